import { diffArrays } from 'diff';
import { differenceOf, type TextEdit } from '../syntax/text';

/** The comparison is quadratic in the number of changed lines. Past this, the edits are right but coarser. */
const MOST_CHANGED_LINES = 2000;

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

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
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const edits: TextEdit[] = [];
  let offset = 0;
  const replace = (removed: string[], added: string[]): void => {
    const [olds, news] = removed.length === added.length ? [removed, added] : [[removed.join('')], [added.join('')]];
    olds.forEach((old, index) => {
      if (old !== news[index]) edits.push(narrowed(offset, old, news[index]));
      offset += old.length;
    });
  };

  const parts = diffArrays(oldLines, newLines, { maxEditLength: MOST_CHANGED_LINES });
  let [removed, added]: string[][] = parts ? [[], []] : [oldLines, newLines];
  for (const part of parts ?? []) {
    if (part.removed) removed = removed.concat(part.value);
    else if (part.added) added = added.concat(part.value);
    else {
      replace(removed, added);
      replace(part.value, part.value);
      [removed, added] = [[], []];
    }
  }
  replace(removed, added);
  return edits;
}
