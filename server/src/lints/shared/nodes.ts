import type { Semantics } from '../../semantics/facade';
import { hasModifier, isItem, kindSet, tailOf, unparenthesized, type SyntaxNode } from '../../syntax/node';

/** Visits the code of a body, through macro calls, but not items or log messages. Returning false skips a node's children. */
export function walkBody(node: SyntaxNode, semantics: Semantics, visit: (node: SyntaxNode) => boolean | void): void {
  if (isItem(node) || node.kind === 'ERROR' || visit(node) === false) return;
  const { children } = node;
  for (let at = 0; at < children.length; at++) walkBody(children[at], semantics, visit);
  if (node.kind !== 'macro_invocation' || semantics.isMessage(node)) return;
  const { kind, roots } = semantics.contentOf(node);
  if (kind !== 'unseen') for (const root of roots) walkBody(root, semantics, visit);
}

/** What allows an unsafe operation at the node, if anything does. */
export function unsafeContextOf(node: SyntaxNode): 'block' | 'function' | undefined {
  const context = node.closest('unsafe_block', 'function_item', 'const_item', 'static_item');
  if (context?.kind === 'unsafe_block') return 'block';
  return context?.kind === 'function_item' && hasModifier(context, 'unsafe') ? 'function' : undefined;
}

export const isPath = ({ kind: type }: SyntaxNode): boolean => type === 'identifier' || type === 'scoped_identifier';

/** Whether the expression names a place in memory, and is not a new value. */
export function isPlace(expression: SyntaxNode): boolean {
  const node = unparenthesized(expression);
  if (node.kind === 'field_expression' || node.kind === 'index_expression') return true;
  return isPath(node) || node.kind === 'self' || (node.kind === 'unary_expression' && node.word === '*');
}

const VALUE_HOLDERS = kindSet('let_declaration', 'match_arm', 'const_item', 'static_item');

/**
 * The largest expression around the node that can go in a block by itself without ending a temporary early: that of
 * its statement, `let`, match arm, closure or block.
 */
export function statementExpressionOf(node: SyntaxNode): SyntaxNode {
  let current = node;
  for (let parent = node.parent; parent; current = parent, parent = parent.parent) {
    const isMacroRoot = parent.parent?.kind === 'macro_invocation' && !parent.parent.children.includes(parent);
    const endsTemporaries =
      (parent.kind === 'block' && (!isMacroRoot || tailOf(parent) !== current)) ||
      parent.kind === 'expression_statement' ||
      (current.field === 'value' && VALUE_HOLDERS.has(parent.kind)) ||
      (current.field === 'body' && parent.kind === 'closure_expression');
    if (endsTemporaries || parent.source !== node.source || (isMacroRoot && parent.kind === 'block')) break;
  }
  return current;
}

/** Whether a span of source holds a comment between two tokens. */
export function hasCommentBetween(left: SyntaxNode, rightStart: number): boolean {
  return /\/[/*]/.test(left.source.text.slice(left.end, rightStart));
}
