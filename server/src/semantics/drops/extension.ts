import type { SyntaxNode } from '../../syntax/node';
import type { BodyTypes } from '../bodies/body-types';
import { dropImplOf } from './destructors';
import { blockEndingIn, type Access } from './places';

const AGGREGATES = new Set([
  'parenthesized_expression',
  'unsafe_block',
  'tuple_expression',
  'array_expression',
  'struct_expression',
  'field_initializer_list',
  'field_initializer',
  'shorthand_field_initializer',
  'type_cast_expression',
  'reference_expression',
  'else_clause',
]);

export const isConstructorCall = (body: BodyTypes, call: SyntaxNode | undefined): boolean =>
  call?.kind === 'call_expression' && body.callees.get(call.children[0])?.def.is('struct', 'variant') === true;

/** The expression whose value is the node's, or holds it, with no code run on it. */
export function wrapperOf(body: BodyTypes, node: SyntaxNode): SyntaxNode | undefined {
  const { parent, field } = node;
  if (!parent || AGGREGATES.has(parent.kind)) return parent;
  if (parent.kind === 'macro_invocation') return node.kind === 'block' ? parent : undefined;
  if (parent.kind === 'if_expression') return field === 'condition' ? undefined : parent;
  if (parent.kind === 'match_arm') return field === 'value' ? parent.parent?.parent : undefined;
  if (parent.kind === 'arguments') return isConstructorCall(body, parent.parent) ? parent.parent : undefined;
  return blockEndingIn(node);
}

/** The outermost expression that only holds the node's value. */
export function outermostWrapperOf(body: BodyTypes, node: SyntaxNode): SyntaxNode {
  for (let outer = wrapperOf(body, node); outer; outer = wrapperOf(body, node)) node = outer;
  return node;
}

/** The `let`, constant or static that keeps a temporary alive for as long as its own names. */
export function extenderOf(body: BodyTypes, { place, context }: Access): SyntaxNode | undefined {
  const { parent } = place;
  if (parent?.kind === 'let_declaration' && context === 'match') {
    const pattern = parent.get('pattern');
    return pattern?.source.tokens.words.slice(pattern.first, pattern.last).includes('ref') ? parent : undefined;
  }
  if (parent?.kind !== 'reference_expression') return undefined;
  const { parent: owner, field } = outermostWrapperOf(body, parent);
  return field === 'value' && /^(let_declaration|const_item|static_item)$/.test(owner!.kind) ? owner : undefined;
}

/** Whether a borrow of the expression may be one of a constant, which lives for ever. */
export function mayBePromoted(body: BodyTypes, node: SyntaxNode): boolean {
  if (dropImplOf(body.typeOf(node))) return false;
  if (node.kind === 'identifier' || node.kind === 'self') return body.callees.has(node) || /^\p{Lu}/u.test(node.word);
  if (node.kind === 'macro_invocation') return !/^(vec|format|format_args)$/.test(node.word);
  if (node.kind === 'call_expression' && !isConstructorCall(body, node)) return false;
  if (/^(if|match|try|await)_expression$/.test(node.kind)) return false;
  if (node.kind === 'scoped_identifier' || node.kind === 'closure_expression') return true;
  return node.children.every((child) => child.field === 'name' || child.field === 'type' || mayBePromoted(body, child));
}
