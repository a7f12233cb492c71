import type { Semantics } from '../../semantics/semantics';
import { hasModifier, isItem, tailOf, unparenthesized, type SyntaxNode } from '../../syntax/node';

/** Visits the code of a body, through macro calls, but not items or log messages. Returning false skips a node's children. */
export function walkBody(node: SyntaxNode, semantics: Semantics, visit: (node: SyntaxNode) => boolean | void): void {
  if (isItem(node) || node.type === 'ERROR' || visit(node) === false) return;
  const { children } = node;
  for (let at = 0; at < children.length; at++) walkBody(children[at], semantics, visit);
  if (node.type !== 'macro_invocation' || semantics.isMessage(node)) return;
  const { kind, roots } = semantics.contentOf(node);
  if (kind !== 'unseen') for (const root of roots) walkBody(root, semantics, visit);
}

/** What allows an unsafe operation at the node, if anything does. */
export function unsafeContextOf(node: SyntaxNode): 'block' | 'function' | undefined {
  const context = node.closest('unsafe_block', 'function_item', 'const_item', 'static_item');
  if (context?.type === 'unsafe_block') return 'block';
  return context?.type === 'function_item' && hasModifier(context, 'unsafe') ? 'function' : undefined;
}

export const isPath = ({ type }: SyntaxNode): boolean => type === 'identifier' || type === 'scoped_identifier';

/** Whether the expression names a place in memory, and is not a new value. */
export function isPlace(expression: SyntaxNode): boolean {
  const node = unparenthesized(expression);
  if (node.type === 'field_expression' || node.type === 'index_expression') return true;
  return isPath(node) || node.type === 'self' || (node.type === 'unary_expression' && node.word === '*');
}

/**
 * The largest expression around the node that can go in a block by itself without ending a temporary early: that of
 * its statement, `let`, match arm, closure or block.
 */
export function statementExpressionOf(node: SyntaxNode): SyntaxNode {
  let current = node;
  for (let parent = node.parent; parent; current = parent, parent = parent.parent) {
    const isMacroRoot = parent.parent?.type === 'macro_invocation' && !parent.parent.children.includes(parent);
    const isOwnScope =
      (parent.type === 'block' && (!isMacroRoot || tailOf(parent) !== current)) ||
      parent.type === 'expression_statement' ||
      (current.field === 'value' && /^(let_declaration|match_arm|const_item|static_item)$/.test(parent.type)) ||
      (current.field === 'body' && parent.type === 'closure_expression');
    if (isOwnScope || parent.source !== node.source || (isMacroRoot && parent.type === 'block')) break;
  }
  return current;
}

/** Whether a span of source holds a comment between two tokens. */
export function hasCommentBetween(left: SyntaxNode, rightStart: number): boolean {
  return /\/[/*]/.test(left.source.text.slice(left.end, rightStart));
}
