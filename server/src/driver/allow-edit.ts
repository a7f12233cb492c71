import { isItem, type SyntaxNode } from '../syntax/node';
import type { Source } from '../syntax/source';
import { contains, insert, type Span, type TextEdit } from '../syntax/text';
import { layoutAt } from '../lints/written';

/** Puts `#[allow(lint)]` on the innermost `let` or item around the span: other statements may not take attributes. */
export function allowEditAt(source: Source, span: Span, lint: string): TextEdit | undefined {
  let holder: SyntaxNode | undefined;
  for (
    let node: SyntaxNode | undefined = source.root;
    node;
    node = node.children.find((child) => contains(child, span))
  ) {
    if (node.kind === 'deferred') node = source.parseDeferred(node);
    if (isItem(node) || node.kind === 'let_declaration') holder = node;
  }
  if (!holder) return undefined;
  const { startsLine, lineEnd, indent } = layoutAt(holder);
  return insert(holder.start, `#[allow(${lint})]${startsLine ? lineEnd + indent : ' '}`);
}
