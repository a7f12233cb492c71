import { diffArrays } from 'diff';
import { memo } from '../../project/memo';

export interface EditedFile {
  readonly file: string;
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
const EXTERN_CRATE = /\bextern\s+crate\b/;
const CAPTURE_LIST = /\buse<([^<>]*)>/g;
const RUST_VERSION = /^\s*rust-version\s*=\s*["']([\d.]+)/m;

/** The macro or attribute that starts at a column. */
const callAt = (line: string, column: number): string | undefined =>
  /^(?:[\w:#]+!|#\[)/.exec([...line].slice(column - 1).join(''))?.[0].replace(/^crate|r#/g, '');

class MovedLines {
  private readonly olds: string[];
  private readonly news: string[];
  private readonly hunks: Hunk[] = [];

  constructor({ before, after }: EditedFile) {
    [this.olds, this.news] = [before.split('\n'), after.split('\n')];
    let [oldStart, newStart, isOpen] = [1, 1, false];
    for (const { added, removed, value } of diffArrays(this.olds, this.news)) {
      if (added || removed) {
        const hunk = isOpen ? this.hunks.pop()! : { oldStart, newStart, olds: [], news: [] };
        this.hunks.push(added ? { ...hunk, news: value } : { ...hunk, olds: value });
      }
      isOpen = added || removed;
      if (!added) oldStart += value.length;
      if (!removed) newStart += value.length;
    }
  }

  movedLine(old: number, now: number): boolean {
    const hunk = this.hunks.findLast(({ oldStart }) => oldStart <= old);
    if (!hunk || old > this.olds.length) return false;
    // Among equal lines, the difference may have paired the wrong ones.
    if (this.olds[old - 1].includes('!') && this.olds[old - 1].trim() === this.news.at(now - 1)?.trim()) return true;
    const [beyond, newEnd] = [old - hunk.oldStart - hunk.olds.length, hunk.newStart + hunk.news.length];
    return beyond >= 0 ? now === newEnd + beyond : now >= hunk.newStart && now < newEnd;
  }

  movedColumn(old: number, now: number): boolean {
    return this.hunks.some(({ olds, news }) =>
      olds.some((line) => callAt(line, old) && news.some((other) => callAt(other, now) === callAt(line, old))),
    );
  }
}

/** Knows which differences between two builds are only those between the two texts. */
export class Edits {
  readonly removeExternCrate: boolean;
  /** Matches the type parameters that the edited files list in a `use<…>`. */
  private readonly listedParameter: RegExp | undefined;
  private readonly sources: readonly EditedFile[];
  private readonly lines = new Map<EditedFile, MovedLines>();
  private readonly answers = new Map<string, boolean>();

  constructor(private readonly files: readonly EditedFile[]) {
    this.sources = files.filter(({ file }) => !/\.(?:toml|md)$/.test(file));
    this.removeExternCrate = this.sources.some(
      ({ before, after }) => before.split(EXTERN_CRATE).length > after.split(EXTERN_CRATE).length,
    );
    const lists = this.sources.flatMap(({ after }) => [...after.matchAll(CAPTURE_LIST)].map(([, list]) => list));
    const names = new Set(lists.join().match(/(?<!')\b[A-Z]\w*/g));
    this.listedParameter = names.size > 0 ? new RegExp(`\\b(${[...names].join('|')})\\b`) : undefined;
  }

  /** Whether the texts differ only in that `impl Trait` arguments have got names, which `use<…>` needs. */
  onlyNameParameters(old: string, now: string): boolean {
    if (!this.listedParameter || !old.includes('impl ')) return false;
    const parts = now.split(this.listedParameter);
    const pattern = parts.map((part, at) => (at % 2 === 1 ? `(?:${part}|impl .+?)` : part.replace(/[^\w\s]/g, '\\$&')));
    return new RegExp(`^${pattern.join('')}$`, 's').test(old);
  }

  /** Whether the texts differ only in lines and columns that the edits moved, as `line!()` puts them into a message. */
  onlyMoveNumbers(old: string, now: string): boolean {
    const [olds, news] = [old.split(NUMBER), now.split(NUMBER)];
    const isExplained = (part: string, at: number): boolean =>
      part === news[at] || (at % 2 === 1 && this.moved(Number(part), Number(news[at])));
    return olds.length === news.length && olds.every(isExplained);
  }

  /** Whether the texts differ in an edited file that `include_str!` gives, or in the `rust-version` that `env!` does. */
  areQuoted(old: string, now: string): boolean {
    return this.files.some(({ before, after }) => {
      const [oldRust = '', newRust] = [before, after].map((text) => RUST_VERSION.exec(text)?.[1]);
      return (
        (before !== '' && old.replace(before, () => after) === now) ||
        (newRust !== undefined && now.replace(newRust, oldRust) === old)
      );
    });
  }

  private moved(old: number, now: number): boolean {
    const hasMoved = (lines: MovedLines): boolean => lines.movedLine(old, now) || lines.movedColumn(old, now);
    return memo(this.answers, `${old} ${now}`, () =>
      this.sources.some((file) => hasMoved(memo(this.lines, file, () => new MovedLines(file)))),
    );
  }
}
