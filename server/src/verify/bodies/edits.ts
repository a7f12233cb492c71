import { diffArrays } from 'diff';
import { memo } from '../../project/memo';

export interface EditedFile {
  readonly before: string;
  readonly after: string;
}

/** Each stretch of lines that was replaced: where it starts in either text, and its lines. */
interface Hunk {
  readonly oldStart: number;
  readonly newStart: number;
  readonly olds: readonly string[];
  readonly news: readonly string[];
}

const NUMBER = /(\d+)/;

function hunksOf({ before, after }: EditedFile): Hunk[] {
  const hunks: Hunk[] = [];
  let [oldStart, newStart, isOpen] = [1, 1, false];
  for (const { added, removed, value } of diffArrays(before.split('\n'), after.split('\n'))) {
    if (added || removed) {
      const hunk = isOpen ? hunks.pop()! : { oldStart, newStart, olds: [], news: [] };
      hunks.push(added ? { ...hunk, news: value } : { ...hunk, olds: value });
    }
    isOpen = added || removed;
    if (!added) oldStart += value.length;
    if (!removed) newStart += value.length;
  }
  return hunks;
}

/** Knows which differences between two builds are only those between the two texts. */
export class Edits {
  private readonly hunks = new Map<EditedFile, Hunk[]>();
  private readonly answers = new Map<string, boolean>();

  constructor(private readonly files: readonly EditedFile[]) {}

  /** Whether the texts differ only in lines and columns that the edits moved, as `line!()` puts them into a message. */
  onlyMoveNumbers(old: string, now: string): boolean {
    const [olds, news] = [old.split(NUMBER), now.split(NUMBER)];
    const isExplained = (part: string, at: number): boolean =>
      part === news[at] || (at % 2 === 1 && this.moved(Number(part), Number(news[at])));
    return olds.length === news.length && olds.every(isExplained);
  }

  /** Whether these are an edited file before and after, as `include_str!` gives it. */
  areOneFile(old: string, now: string): boolean {
    return this.files.some(({ before, after }) => before !== '' && old.replace(before, () => after) === now);
  }

  private moved(old: number, now: number): boolean {
    return memo(this.answers, `${old} ${now}`, () =>
      this.files.some((file) => this.movedLine(file, old, now) || this.movedColumn(file, old, now)),
    );
  }

  private movedLine(file: EditedFile, old: number, now: number): boolean {
    const hunk = this.hunksIn(file).findLast(({ oldStart }) => oldStart <= old);
    if (!hunk || old > file.before.split('\n').length) return false;
    const [beyond, newEnd] = [old - hunk.oldStart - hunk.olds.length, hunk.newStart + hunk.news.length];
    return beyond >= 0 ? now === newEnd + beyond : now >= hunk.newStart && now < newEnd;
  }

  private movedColumn(file: EditedFile, old: number, now: number): boolean {
    const callAt = (line: string, column: number): string | undefined =>
      /^(?:[\w:]+!|#\[)/.exec([...line].slice(column - 1).join(''))?.[0].replace(/^crate/, '');
    return this.hunksIn(file).some(({ olds, news }) =>
      olds.some((line) => callAt(line, old) && news.some((other) => callAt(other, now) === callAt(line, old))),
    );
  }

  private hunksIn(file: EditedFile): Hunk[] {
    return memo(this.hunks, file, () => hunksOf(file));
  }
}
