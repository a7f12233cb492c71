import { diffArrays } from 'diff';
import { diffLines } from './line-diff';
import { differenceOf, type TextEdit } from '../syntax/text';

/** A position inside a surrogate pair or a CRLF means nothing to an editor. */
function isInsideCharacter(text: string, offset: number): boolean {
  return offset > 0 && /^(?:[\uD800-\uDBFF][\uDC00-\uDFFF]|\r\n)$/.test(text.slice(offset - 1, offset + 1));
}

function narrowed(offset: number, before: string, after: string): TextEdit {
  const difference = differenceOf(before, after);
  let { start, end } = difference;
  let newEnd = start + difference.newText.length;
  if (isInsideCharacter(before, start) || isInsideCharacter(after, start)) start--;
  if (isInsideCharacter(before, end) || isInsideCharacter(after, newEnd)) [end, newEnd] = [end + 1, newEnd + 1];
  return { start: offset + start, end: offset + end, newText: after.slice(start, newEnd) };
}

/** Small edits that turn `before` into `after`, so that cursors, marks and folds stay where they are. */
export function minimalEdits(before: string, after: string): TextEdit[] {
  const edits: TextEdit[] = [];
  let offset = 0;
  const replace = (removed: string[], added: string[]): void => {
    const [olds, news] = removed.length === added.length ? [removed, added] : [[removed.join('')], [added.join('')]];
    olds.forEach((old, index) => {
      if (old !== news[index]) edits.push(narrowed(offset, old, news[index]));
      offset += old.length;
    });
  };

  let [removed, added]: string[][] = [[], []];
  for (const { sign, lines } of diffLines(before, after)) {
    if (sign === '-') removed = removed.concat(lines);
    else if (sign === '+') added = added.concat(lines);
    else {
      replace(removed, added);
      replace(lines, lines);
      [removed, added] = [[], []];
    }
  }
  replace(removed, added);
  return edits;
}

/** Comparing takes time in the square of the differences. */
const MOST_WORD_DIFFERENCES = 400;

const wordsOf = (text: string): string[] => text.match(/\s+|\w+|[^]/gu) ?? [];

/** As `minimalEdits`, but within lines that were broken anew it also spares the words that stay. */
export function wordEdits(before: string, after: string): TextEdit[] {
  return minimalEdits(before, after).flatMap((edit) => {
    const [olds, news] = [wordsOf(before.slice(edit.start, edit.end)), wordsOf(edit.newText)];
    const parts = diffArrays(olds, news, { maxEditLength: MOST_WORD_DIFFERENCES });
    if (!parts) return [edit];
    const edits: TextEdit[] = [];
    let [start, end, newText] = [edit.start, edit.start, ''];
    for (const { added, removed, value } of [...parts, { added: false, removed: false, value: [] }]) {
      const text = value.join('');
      if (added) newText += text;
      else if (removed) end += text.length;
      else {
        if (start < end || newText) edits.push({ start, end, newText });
        [start, end, newText] = [end + text.length, end + text.length, ''];
      }
    }
    return edits;
  });
}
