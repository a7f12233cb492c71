import { kindSet, type SyntaxNode } from '../../syntax/node';
import type { BodyTypes } from '../bodies/body-types';
import { mentionsIn } from './captures';
import { dropImplOf } from './drop-impls';
import { blockEndingIn, type Access, type PlaceSite } from './places';

const AGGREGATES = kindSet(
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
);
const EXTENDERS = kindSet('let_declaration', 'const_item', 'static_item');
const NEVER_CONSTANT = kindSet(
  'if_expression',
  'match_expression',
  'try_expression',
  'await_expression',
  'async_block',
);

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
  return field === 'value' && EXTENDERS.has(owner!.kind) ? owner : undefined;
}

/** Whether a borrow of the expression may be one of a constant, which lives for ever. */
export function mayBePromoted(site: PlaceSite, node: SyntaxNode): boolean {
  const { body, semantics } = site;
  if (dropImplOf(body.typeOf(node)) || NEVER_CONSTANT.has(node.kind)) return false;
  // A macro's variable stands for any value.
  if (node.word.startsWith('$') && node.first === node.last) return false;
  if (node.kind === 'identifier' || node.kind === 'self')
    return !semantics.locals.bindingOf(node) && node.word !== 'self';
  if (node.kind === 'macro_invocation') {
    const content = semantics.contentOf(node);
    if (content.kind === 'std') return content.macro.takes === 'tokens';
    return content.kind === 'unseen' || content.roots.every((root) => mayBePromoted(site, root));
  }
  if (node.kind === 'call_expression' && !isConstructorCall(body, node)) return false;
  if (node.kind === 'closure_expression')
    return mentionsIn(semantics, node).every(({ binding }) => node.holds(binding));
  if (node.kind === 'scoped_identifier') return true;
  return node.children.every((child) => child.field === 'name' || child.field === 'type' || mayBePromoted(site, child));
}
