import { diffArrays } from 'diff';

/** Lines, each with its line end, that both texts have (` `), or only the old (`-`) or the new one (`+`). */
export interface LineRun {
  readonly sign: ' ' | '-' | '+';
  readonly lines: string[];
}

/** Comparing is quadratic in the changed lines, and a fix may change thousands, so it goes window by window. */
const WINDOW = 200;

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

export function diffLines(before: string, after: string): LineRun[] {
  const [olds, news] = [linesOf(before), linesOf(after)];
  const runs: LineRun[] = [];
  for (let [oldAt, newAt] = [0, 0]; oldAt < olds.length || newAt < news.length;) {
    const parts = diffArrays(olds.slice(oldAt, oldAt + WINDOW), news.slice(newAt, newAt + WINDOW));
    // What follows the last common line may match lines of the next window.
    const settled = parts.findLastIndex(({ added, removed }) => !added && !removed) + 1 || parts.length;
    for (const { added, removed, value } of parts.slice(0, settled)) {
      runs.push({ sign: added ? '+' : removed ? '-' : ' ', lines: value });
      if (!added) oldAt += value.length;
      if (!removed) newAt += value.length;
    }
  }
  return runs;
}
