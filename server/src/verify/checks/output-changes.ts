const MOST_LINES_SHOWN = 8;

/** Times, versions and line numbers differ from run to run. */
const withoutNumbers = (text: string): string => text.replace(/\d+/g, '0');
const wordsOf = (text: string): string[] => withoutNumbers(text).match(/\w+/g) ?? [];
const linesOf = (text: string): string[] => text.split('\n').map((line) => line.trim());

/** The items of `some`, each as often as it is there more often than in `others`. */
function beyond(some: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of others) counts.set(item, (counts.get(item) ?? 0) + 1);
  return some.filter((item) => counts.set(item, (counts.get(item) ?? 0) - 1).get(item)! < 0);
}

/** What the edits of the sources account for in an output that copies from them. */
export class Explanations {
  private readonly removedWords = new Set<string>();
  private readonly addedLines = new Set<string>();

  add(before: string, after: string): void {
    const [olds, news] = [linesOf(before), linesOf(after)];
    const [removed, added] = [beyond(olds, news), beyond(news, olds)];
    for (const word of beyond(wordsOf(removed.join(' ')), wordsOf(added.join(' ')))) this.removedWords.add(word);
    for (const line of added) this.addedLines.add(withoutNumbers(line));
  }

  /**
   * How an output has changed in a way that the edits do not explain, as lines of a diff; none if it has not.
   * @param again The output of a second run on the old code. What differs between those two is noise.
   */
  changesOf(name: string, before: string, after: string, again = before): string[] {
    if (before === after) return [];
    const steady = beyond(wordsOf(before), beyond(wordsOf(before), wordsOf(again)));
    const lost = new Set(beyond(steady, wordsOf(after)).filter((word) => !this.removedWords.has(word)));
    const [olds, news, repeats] = [before, after, again].map((text) => linesOf(withoutNumbers(text)));
    // The compiler judges what is added to Rust code.
    const judgesAdditions = !name.endsWith('.rs') && beyond(repeats, olds).length === 0;
    const gained = new Set(
      judgesAdditions ? beyond(news, olds).filter((line) => line && !this.addedLines.has(line)) : [],
    );
    const removed = beyond(linesOf(before), linesOf(after)).filter((line) =>
      wordsOf(line).some((word) => lost.has(word)),
    );
    const added = beyond(linesOf(after), linesOf(before)).filter((line) => gained.has(withoutNumbers(line)));
    const shown = (sign: string, lines: string[]): string[] =>
      lines.slice(0, MOST_LINES_SHOWN).map((line) => sign + line.slice(0, 200));
    return [...shown('-', removed), ...shown('+', added)];
  }
}
