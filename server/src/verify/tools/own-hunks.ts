import { diffLines } from '../../engine/line-diff';

/** Lines `from` to `to` of one text stand in place of the lines `start` to `end` of another. */
interface Hunk {
  from: number;
  to: number;
  start: number;
  end: number;
}

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

function hunksOf(before: string, after: string): Hunk[] {
  const hunks: Hunk[] = [];
  let [old, now] = [0, 0];
  for (const { sign, lines } of diffLines(before, after)) {
    if (sign !== ' ' && (hunks.at(-1)?.to !== old || hunks.at(-1)?.end !== now))
      hunks.push({ from: old, to: old, start: now, end: now });
    if (sign !== '+') old += lines.length;
    if (sign !== '-') now += lines.length;
    if (sign !== ' ') Object.assign(hunks.at(-1)!, { to: old, end: now });
  }
  return hunks;
}

/** A part of a formatter's diff is safe by itself if it only moves white space and trailing commas. */
const essenceOf = (lines: readonly string[]): string =>
  lines
    .join('')
    .replace(/\s+/g, '')
    .replace(/,(?=[)\]}>]|$)/g, '');

/**
 * For a file that was not formatted before it was edited: the edited text, with the formatter's layout only where the
 * edits are and the old text was in order.
 */
export function withOwnHunks(before: string, formattedBefore: string, after: string, formatted: string): string {
  const [edits, flaws] = [hunksOf(before, after), hunksOf(before, formattedBefore)];
  const [lines, formattedLines] = [linesOf(after), linesOf(formatted)];
  for (const { from, to, start, end } of hunksOf(after, formatted).reverse()) {
    const own = edits.filter((edit) => edit.start < Math.max(to, from + 1) && from < edit.end);
    if (own.length === 0) continue;
    const oldFrom = own[0].from - Math.max(0, own[0].start - from);
    const oldTo = own.at(-1)!.to + Math.max(0, to - own.at(-1)!.end);
    const wasInOrder = !flaws.some((flaw) => flaw.from <= oldTo && oldFrom <= flaw.to);
    const wanted = formattedLines.slice(start, end);
    if (wasInOrder && essenceOf(lines.slice(from, to)) === essenceOf(wanted)) lines.splice(from, to - from, ...wanted);
  }
  return lines.join('');
}
