import { diffLines } from '../../engine/line-diff';
import { differenceOf, type TextEdit } from '../../syntax/text';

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
