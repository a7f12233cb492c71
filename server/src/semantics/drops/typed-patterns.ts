import { kindSet, type SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import type { BindingMode, BodyTypes } from '../bodies/body-types';
import { fieldsOf } from '../types/declarations';
import { UNKNOWN, type Ty } from '../types/ty';

/** What a pattern does to a value of `type`, with the references that it silently looks through spelled out. */
export type TypedPattern = { readonly type: Ty } & (
  | { readonly kind: 'wildcard' | 'comparison' | 'unknown' }
  | { readonly kind: 'binding'; readonly node: SyntaxNode; readonly mode: BindingMode; readonly inner?: TypedPattern }
  | { readonly kind: 'deref'; readonly inner: TypedPattern }
  | { readonly kind: 'alternatives' | 'slice'; readonly items: readonly TypedPattern[] }
  /** `variant` is set for an enum. The keys are those of `fieldKey`. */
  | { readonly kind: 'record'; readonly variant?: string; readonly fields: ReadonlyMap<string, TypedPattern> }
);

export const fieldKey = (variant: string | undefined, name: string): string => (variant ? `${variant}.${name}` : name);

const GENERIC_PATHS = kindSet('generic_pattern', 'generic_type', 'generic_type_with_turbofish', 'generic_function');
const WITH_FIELDS = kindSet('struct_pattern', 'tuple_struct_pattern');
const WITHOUT_FIELDS = kindSet('identifier', 'scoped_identifier', 'generic_pattern');

function lastNameOf(path: SyntaxNode): string {
  const named = GENERIC_PATHS.has(path.kind) ? path.children[0] : path;
  return unraw(named.source.tokens.words[named.last]);
}

function bindingPattern(body: BodyTypes, node: SyntaxNode, type: Ty, mode: BindingMode): TypedPattern {
  if (node.kind !== 'captured_pattern') return { kind: 'binding', type, node, mode };
  const [name, inner] = node.children;
  return { kind: 'binding', type, node: name, mode, inner: inner && typedPatternOf(body, inner) };
}

function fieldPattern(body: BodyTypes, field: SyntaxNode): TypedPattern {
  const pattern = field.get('pattern');
  if (pattern) return typedPatternOf(body, pattern);
  const { type = UNKNOWN, mode = 'move' } = body.patterns.get(field) ?? {};
  const isMutable = field.childOfKind('mutable_specifier') !== undefined;
  const own = field.word === 'ref' ? (isMutable ? 'ref mut' : 'ref') : isMutable ? 'move' : mode;
  return bindingPattern(body, field.get('name')!, type.resolved, own);
}

function recordPattern(body: BodyTypes, node: SyntaxNode, type: Ty): TypedPattern {
  const isTuple = node.kind === 'tuple_pattern';
  if (type.kind !== (isTuple ? 'tuple' : 'adt')) return { kind: 'unknown', type };
  const path = WITH_FIELDS.has(node.kind) ? node.children[0] : node;
  const record = type.def?.kind === 'enum' ? type.def.member(lastNameOf(path)) : type.def;
  if (!isTuple && path === node && record?.kind !== 'variant') return { kind: 'comparison', type };
  if (!isTuple && !record) return { kind: 'unknown', type };
  const variant = record?.kind === 'variant' ? record.name : undefined;
  const parts = isTuple ? node.children : path === node ? [] : node.children.slice(1);
  const rest = parts.findIndex((part) => part.kind === 'remaining_field_pattern');
  const count = record ? fieldsOf(record).length : type.args.length;
  const fields = new Map<string, TypedPattern>();
  parts.forEach((part, index) => {
    if (index === rest) return;
    const name = part.kind === 'field_pattern' ? part.get('name') : undefined;
    const position = rest >= 0 && index > rest ? count - (parts.length - index) : index;
    if (name) fields.set(fieldKey(variant, unraw(name.word || name.text)), fieldPattern(body, part));
    else fields.set(fieldKey(variant, String(position)), typedPatternOf(body, part));
  });
  return { kind: 'record', type, variant, fields };
}

function structurePattern(body: BodyTypes, node: SyntaxNode, type: Ty): TypedPattern {
  if (node.kind === 'slice_pattern')
    return { kind: 'slice', type, items: node.children.map((item) => typedPatternOf(body, item)) };
  const isRecord = node.kind === 'tuple_pattern' || WITH_FIELDS.has(node.kind) || WITHOUT_FIELDS.has(node.kind);
  if (isRecord && type.kind !== 'primitive') return recordPattern(body, node, type);
  return { kind: node.kind === 'macro_invocation' ? 'unknown' : 'comparison', type };
}

export function typedPatternOf(body: BodyTypes, node: SyntaxNode): TypedPattern {
  const facts = body.patterns.get(node);
  const type = facts?.type.resolved ?? UNKNOWN;
  const inner = node.children.at(-1)!;
  if (node.kind === 'wildcard' || node.kind === 'remaining_field_pattern') return { kind: 'wildcard', type };
  if (!facts) return { kind: 'unknown', type };
  if (node.kind === 'identifier' ? body.types.has(node) : node.kind === 'self' || node.kind === 'captured_pattern')
    return bindingPattern(body, node, type, facts.mode);
  if (node.kind === 'mut_pattern') return bindingPattern(body, inner, type, 'move');
  if (node.kind === 'ref_pattern') {
    return inner.kind === 'mut_pattern'
      ? bindingPattern(body, inner.children.at(-1)!, type, 'ref mut')
      : bindingPattern(body, inner, type, 'ref');
  }
  if (node.kind === 'reference_pattern') return { kind: 'deref', type, inner: typedPatternOf(body, inner) };
  const isParenthesized =
    node.kind === 'tuple_pattern' &&
    node.children.length === 1 &&
    ![',', '..'].includes(node.source.tokens.words[node.last - 1]);
  if (node.kind === 'or_pattern' || isParenthesized)
    return { kind: 'alternatives', type, items: node.children.map((item) => typedPatternOf(body, item)) };
  return facts.skipped.reduceRight<TypedPattern>(
    (pattern, reference) => ({ kind: 'deref', type: reference.resolved, inner: pattern }),
    structurePattern(body, node, facts.skipped.at(-1)?.resolved.inner ?? type),
  );
}

export function isIrrefutable(pattern: TypedPattern): boolean {
  switch (pattern.kind) {
    case 'wildcard':
      return true;
    case 'binding':
    case 'deref':
      return !pattern.inner || isIrrefutable(pattern.inner);
    case 'alternatives':
      return pattern.items.some(isIrrefutable);
    case 'record':
      return pattern.variant === undefined && [...pattern.fields.values()].every(isIrrefutable);
    default:
      return false;
  }
}
