import { indentAt, insert, lineEndAt, lineStartAt } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';

const OPENING = 'unsafe {';

/** Whether the comments right above the line give a reason already. Attributes may stand between. */
function followsSafetyComment(text: string, line: number): boolean {
  for (let end = line; end > 0; end = lineStartAt(text, end - 1)) {
    const above = text.slice(lineStartAt(text, end - 1), end).trim();
    if (!above.startsWith('//') && !above.startsWith('#[')) return false;
    if (/SAFETY:/i.test(above)) return true;
  }
  return false;
}

/**
 * Gives the `unsafe` block that a fix writes the comment that Clippy's `undocumented_unsafe_blocks` asks for. The comment
 * gives no argument, only what one would have to show.
 */
export function withSafetyComment(fix: Fix, tokens: Tokens): Fix {
  const { toShow, edits } = fix;
  const opening = edits.find(({ newText, file }) => !file && newText.includes(OPENING));
  if (!toShow || !opening) return fix;
  const { text } = tokens;
  const line = lineStartAt(text, opening.start);
  const [indent, lineEnd] = [indentAt(text, line), lineEndAt(text, line)];
  const comment = `// SAFETY: unaudited. To be shown: ${toShow}.${lineEnd}`;
  const [first, before] = [tokens.indexAt(line + indent.length), tokens.indexAt(opening.start - 1)];
  // Clippy looks only within the function's body, and a line may start inside a string or a comment.
  const fitsAbove =
    tokens.starts[first] === line + indent.length && !tokens.words.slice(first, before + 1).includes('fn');
  if (fitsAbove && followsSafetyComment(text, line)) return fix;
  const added = fitsAbove
    ? insert(line + indent.length, comment + indent)
    : insert(opening.start, lineEnd + indent + comment + indent);
  const attribute = edits.filter(({ start, newText }) => start === added.start && newText.startsWith('#['));
  return {
    ...fix,
    edits: [...attribute, added, ...edits.filter((edit) => !attribute.includes(edit))],
  };
}
