import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import type { BindingMode, BodyTypes } from '../bodies/body-types';
import { isBindingName } from '../bodies/locals';
import { fieldsOf } from '../types/declarations';
import { UNKNOWN, type Ty } from '../types/ty';

/** What a pattern does to a value of `type`, with the references that it silently looks through spelled out. */
export type Shape = { readonly type: Ty } & (
  | { readonly kind: 'wildcard' | 'comparison' | 'unknown' }
  | { readonly kind: 'binding'; readonly node: SyntaxNode; readonly mode: BindingMode; readonly inner?: Shape }
  | { readonly kind: 'deref'; readonly inner: Shape }
  | { readonly kind: 'alternatives' | 'slice'; readonly items: readonly Shape[] }
  /** `variant` is set for an enum. The keys are those of `fieldKey`. */
  | { readonly kind: 'record'; readonly variant?: string; readonly fields: ReadonlyMap<string, Shape> }
);

export const fieldKey = (variant: string | undefined, name: string): string => (variant ? `${variant}.${name}` : name);

function lastNameOf(path: SyntaxNode): string {
  const named = /^generic_/.test(path.kind) ? path.children[0] : path;
  return unraw(named.source.tokens.words[named.last]);
}

function bindingShape(body: BodyTypes, node: SyntaxNode, type: Ty, mode: BindingMode): Shape {
  if (node.kind !== 'captured_pattern') return { kind: 'binding', type, node, mode };
  const [name, inner] = node.children;
  return { kind: 'binding', type, node: name, mode, inner: inner && shapeOf(body, inner) };
}

function fieldShape(body: BodyTypes, field: SyntaxNode): Shape {
  const pattern = field.get('pattern');
  if (pattern) return shapeOf(body, pattern);
  const { type = UNKNOWN, mode = 'move' } = body.patterns.get(field) ?? {};
  const isMutable = field.childOfKind('mutable_specifier') !== undefined;
  const own = field.word === 'ref' ? (isMutable ? 'ref mut' : 'ref') : isMutable ? 'move' : mode;
  return bindingShape(body, field.get('name')!, type.resolved, own);
}

function recordShape(body: BodyTypes, node: SyntaxNode, type: Ty): Shape {
  const isTuple = node.kind === 'tuple_pattern';
  if (type.kind !== (isTuple ? 'tuple' : 'adt')) return { kind: 'unknown', type };
  const path = node.kind.endsWith('struct_pattern') ? node.children[0] : node;
  const record = type.def?.kind === 'enum' ? type.def.member(lastNameOf(path)) : type.def;
  if (!isTuple && path === node && record?.kind !== 'variant') return { kind: 'comparison', type };
  if (!isTuple && !record) return { kind: 'unknown', type };
  const variant = record?.kind === 'variant' ? record.name : undefined;
  const parts = isTuple ? node.children : path === node ? [] : node.children.slice(1);
  const rest = parts.findIndex((part) => part.kind === 'remaining_field_pattern');
  const count = record ? fieldsOf(record).length : type.args.length;
  const fields = new Map<string, Shape>();
  parts.forEach((part, index) => {
    if (index === rest) return;
    const name = part.kind === 'field_pattern' ? part.get('name') : undefined;
    const position = rest >= 0 && index > rest ? count - (parts.length - index) : index;
    if (name) fields.set(fieldKey(variant, unraw(name.word || name.text)), fieldShape(body, part));
    else fields.set(fieldKey(variant, String(position)), shapeOf(body, part));
  });
  return { kind: 'record', type, variant, fields };
}

function structureShape(body: BodyTypes, node: SyntaxNode, type: Ty): Shape {
  if (node.kind === 'slice_pattern')
    return { kind: 'slice', type, items: node.children.map((item) => shapeOf(body, item)) };
  if (/^(tuple_|tuple_struct_|struct_|generic_)pattern$|identifier$/.test(node.kind) && type.kind !== 'primitive')
    return recordShape(body, node, type);
  return { kind: node.kind === 'macro_invocation' ? 'unknown' : 'comparison', type };
}

export function shapeOf(body: BodyTypes, node: SyntaxNode): Shape {
  const facts = body.patterns.get(node);
  const type = facts?.type.resolved ?? UNKNOWN;
  const inner = node.children.at(-1)!;
  if (node.kind === 'wildcard' || node.kind === 'remaining_field_pattern') return { kind: 'wildcard', type };
  if (!facts) return { kind: 'unknown', type };
  if (node.kind === 'identifier' ? isBindingName(node) : node.kind === 'self' || node.kind === 'captured_pattern')
    return bindingShape(body, node, type, facts.mode);
  if (node.kind === 'mut_pattern') return bindingShape(body, inner, type, 'move');
  if (node.kind === 'ref_pattern') {
    return inner.kind === 'mut_pattern'
      ? bindingShape(body, inner.children.at(-1)!, type, 'ref mut')
      : bindingShape(body, inner, type, 'ref');
  }
  if (node.kind === 'reference_pattern') return { kind: 'deref', type, inner: shapeOf(body, inner) };
  const isParenthesized =
    node.kind === 'tuple_pattern' &&
    node.children.length === 1 &&
    !/^(,|\.\.)$/.test(node.source.tokens.words[node.last - 1]);
  if (node.kind === 'or_pattern' || isParenthesized)
    return { kind: 'alternatives', type, items: node.children.map((item) => shapeOf(body, item)) };
  return facts.skipped.reduceRight<Shape>(
    (shape, reference) => ({ kind: 'deref', type: reference.resolved, inner: shape }),
    structureShape(body, node, facts.skipped.at(-1)?.resolved.inner ?? type),
  );
}

export function isIrrefutable(shape: Shape): boolean {
  switch (shape.kind) {
    case 'wildcard':
      return true;
    case 'binding':
    case 'deref':
      return !shape.inner || isIrrefutable(shape.inner);
    case 'alternatives':
      return shape.items.some(isIrrefutable);
    case 'record':
      return shape.variant === undefined && [...shape.fields.values()].every(isIrrefutable);
    default:
      return false;
  }
}
