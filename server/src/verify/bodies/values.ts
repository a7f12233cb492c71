import type { Listing } from './listing';
import type { Position } from './mir-text';

/**
 * What an operand comes to, with the locals that only pass a value on left out. So it does not matter how those are
 * numbered, or whether a fix has given one a name.
 */
export interface Value {
  /**
   * A `variable` is a parameter, a call's result, or a local that changes. A `capture` is a field of the closure. The
   * four kinds of projection have their base as the first part.
   */
  readonly kind: 'variable' | 'capture' | 'literal' | 'operation' | 'borrow' | 'deref' | 'field' | 'variant' | 'index';
  /** The local, the literal, the number of the field, or an operation with `$` for each part. */
  readonly text: string;
  readonly parts: readonly Value[];
  /** Of a field. */
  readonly type?: string;
  readonly position?: Position;
}

export const operation = (text: string, ...parts: Value[]): Value => ({ kind: 'operation', text, parts });
export const UNIT = operation('()');

export const isProjection = ({ kind }: Value): boolean =>
  kind === 'deref' || kind === 'field' || kind === 'variant' || kind === 'index';

/** What a place, or a reference to one, starts from. */
export const baseOf = (value: Value): Value =>
  isProjection(value) || value.kind === 'borrow' ? baseOf(value.parts[0]) : value;

const isUnsizing = ({ kind, text }: Value): boolean => kind === 'operation' && /^\$ as .*\(Unsize\b/.test(text);

/** What a reference leads to, however often it was borrowed anew or made a slice. */
export const referentOf = (value: Value): Value =>
  value.kind === 'borrow' || value.kind === 'deref' || isUnsizing(value) ? referentOf(value.parts[0]) : value;

export const dereferenced = (value: Value): Value =>
  value.kind === 'borrow' ? value.parts[0] : { kind: 'deref', text: '', parts: [value] };

/** `&*x` is `x`, and a raw borrow is as good as a reference that is cast. */
export const borrowed = (value: Value): Value =>
  value.kind === 'deref' ? value.parts[0] : { kind: 'borrow', text: '', parts: [value] };

export function fieldOf(value: Value, text: string, type: string): Value {
  const isTuple = value.kind === 'operation' && /^\((?:\$, )*\$,?\)$/.test(value.text);
  return isTuple ? value.parts[Number(text)] : { kind: 'field', text, parts: [value], type };
}

const BORROW = /^&(?:mut |raw (?:const|mut) (?:\(fake\) )?|fake \w+ )?\$$/;
const SAME_POINTER = /^\$ as .* \((?:Subtype|PointerCoercion\(MutToConstPointer.*\))\)$/;

/** An operation, unless it only passes its operand on. */
export function applied(text: string, parts: readonly Value[], position: Position | undefined): Value {
  const [first] = parts;
  if (text === '$' || SAME_POINTER.test(text)) return first;
  if (BORROW.test(text)) return borrowed(first);
  if (text === 'const ()') return UNIT;
  // This is how the pointer is taken out of a `Box`.
  const unique = text.endsWith('(Transmute)') && first?.kind === 'field' ? first.parts[0] : undefined;
  if (unique?.type?.startsWith('std::ptr::Unique<')) return unique.parts[0];
  const value: Value = { kind: 'operation', text: text.replace(/, (?:Implicit|AsCast)\)\)$/, '))'), parts, position };
  // A reference that leaves a block is coerced inside it, and again outside.
  return isUnsizing(value) && first.text === value.text ? first : value;
}

/** The values and all that they are made of, the outermost first. */
export function partsOf(...values: Value[]): Set<Value> {
  const all = new Set(values);
  for (const { parts } of all) for (const part of parts) all.add(part);
  return all;
}

export const captureNameOf = ({ captures }: Listing, { text }: Value): string =>
  captures.get(Number(text))?.name ?? text;
