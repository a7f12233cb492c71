import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync, type Stats } from 'node:fs';
import { LIMITS } from '../../syntax/limits';
import { memo } from '../memo';
import { realPathIn, realPathOf } from './paths';

export const BYTE_ORDER_MARK = '\uFEFF';

/** A file that cannot be used, and why. */
export class FileError extends Error {
  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    // There is one for each file that was looked for in vain, and a stack costs more than the look.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(`${file}: ${reason}`);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

const REASONS: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'permission denied',
  ELOOP: 'its symbolic links form a loop',
};

/** Says what an error of the file system means, without repeating the path. */
export function describeIoError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

interface DiskEntry {
  content: string | FileError;
  stamp: string;
}

/** The reason, where there are none. */
export function statsOf(file: string): Stats | string {
  try {
    return statSync(file, { throwIfNoEntry: false }) ?? REASONS.ENOENT;
  } catch (error) {
    return describeIoError(error);
  }
}

/** No program can keep a file's `ctime` as it was. */
export const stampOf = (stats: Stats | string): string =>
  typeof stats === 'string' ? '' : `${stats.mtimeMs}:${stats.ctimeMs}:${stats.size}`;

export const withoutMark = (text: string): string => (text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text);
const TOO_LARGE = `larger than the limit of ${LIMITS.fileBytes / 1024 / 1024} MB`;

function readFromDisk(file: string, stats: Stats | string): string | FileError {
  if (typeof stats === 'string') return new FileError(file, stats);
  try {
    if (!stats.isFile()) return new FileError(file, 'not a regular file');
    if (stats.size > LIMITS.fileBytes) return new FileError(file, TOO_LARGE);
    const bytes = readFileSync(file);
    const head = bytes.toString('hex', 0, 2);
    if (head === 'fffe' || head === 'feff' || (bytes.length > 1 && (bytes[0] === 0) !== (bytes[1] === 0))) {
      return new FileError(file, 'encoded as UTF-16 or UTF-32; Rust needs UTF-8');
    }
    const text = bytes.toString('utf8');
    if (isUtf8(bytes)) return withoutMark(text);
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    return new FileError(file, `not valid UTF-8 on line ${line} (Latin-1 or another code page?); Rust needs UTF-8`);
  } catch (error) {
    return new FileError(file, describeIoError(error));
  }
}

/** One file, however many names it has. */
class Entry {
  readonly names = new Set<string>();
  disk: DiskEntry | undefined;
  buffer: string | undefined;
  /** Null for a file that is to be deleted. */
  staged: string | null | undefined;

  constructor(readonly realPath: string) {}
}

/**
 * The one place that reads users' files. Staged text (fixes in progress) lies over open buffers, which lie over the
 * disk. Paths are absolute, and no text has a byte-order mark. Names that lead to one file share all three.
 */
export class FileStore {
  private readonly byName = new Map<string, Entry>();
  private readonly byRealPath = new Map<string, Entry>();
  /** With the name that each was first staged under. */
  private readonly staged = new Map<Entry, string>();
  private readonly open = new Set<Entry>();
  private readonly realFolders = new Map<string, string>();
  private readonly foreignStamps = new Map<string, string>();
  private readonly listeners: ((file: string) => void)[] = [];

  /** The listener hears of each name whose text or existence may have changed. */
  onChange(listener: (file: string) => void): void {
    this.listeners.push(listener);
  }

  /** Equal for all names of one file. */
  realPathOf(file: string): string {
    return this.entryOf(file).realPath;
  }

  textOrError(file: string): string | FileError {
    const { staged } = this.entryOf(file);
    return staged === null ? new FileError(file, 'it has been moved') : (staged ?? this.unstaged(file));
  }

  /** @throws FileError */
  read(file: string): string {
    const content = this.textOrError(file);
    if (content instanceof FileError) throw content;
    return content;
  }

  tryRead(file: string): string | undefined {
    const content = this.textOrError(file);
    return content instanceof FileError ? undefined : content;
  }

  /** The text that is on disk now, whatever lies over it. */
  savedText(file: string): string | undefined {
    const content = readFromDisk(file, statsOf(file));
    return content instanceof FileError ? undefined : content;
  }

  /** The text on disk of a file that is not the user's, or none. It is not kept, but `staleFiles` watches it. */
  readForeign(file: string): string {
    const stats = statsOf(file);
    this.foreignStamps.set(file, stampOf(stats));
    try {
      if (typeof stats !== 'string' && stats.isFile() && stats.size <= LIMITS.fileBytes)
        return withoutMark(readFileSync(file, 'utf8'));
    } catch {
      // What it defines is then unknown.
    }
    return '';
  }

  /** True also for a file that is there but cannot be read. */
  exists(file: string): boolean {
    if (this.staged.size > 0 && this.entryOf(file).staged === null) return false;
    const stats = statsOf(file);
    if (typeof stats !== 'string' && stats.isFile()) return true;
    if (this.staged.size + this.open.size === 0) return false;
    const { staged, buffer } = this.entryOf(file);
    return (staged ?? buffer) !== undefined;
  }

  isOpen(file: string): boolean {
    return this.entryOf(file).buffer !== undefined;
  }

  /** The real paths of the files that are open or staged. */
  overlaidFiles(): string[] {
    return [...this.open, ...this.staged.keys()].map(({ realPath }) => realPath);
  }

  /** Opens a buffer, or replaces its text. */
  setBuffer(file: string, text: string): void {
    const [entry, before] = [this.entryOf(file), this.unstaged(file)];
    entry.buffer = withoutMark(text);
    this.open.add(entry);
    if (before !== entry.buffer) this.announce(entry);
  }

  closeBuffer(file: string): void {
    this.entryOf(file).buffer = undefined;
    this.open.delete(this.entryOf(file));
    this.changedOnDisk(file);
  }

  /** The file was written, created or deleted, or a link now leads elsewhere. */
  changedOnDisk(file: string): void {
    this.foreignStamps.delete(file);
    this.realFolders.clear();
    const before = this.entryOf(file);
    if (before.buffer === undefined && before.staged === undefined) {
      before.names.delete(file);
      this.byName.delete(file);
    }
    for (const entry of new Set([before, this.entryOf(file)])) {
      entry.disk = undefined;
      this.announce(entry);
    }
  }

  /** The files read so far that have changed on disk since, for clients that watch none. */
  staleFiles(): string[] {
    const own = [...this.byName].flatMap(([file, { disk }]): [string, string][] => (disk ? [[file, disk.stamp]] : []));
    return [...own, ...this.foreignStamps]
      .filter(([file, stamp]) => stamp !== stampOf(statsOf(file)))
      .map(([file]) => file);
  }

  /** Null deletes the file. */
  stage(file: string, text: string | null): void {
    const entry = this.entryOf(file);
    entry.staged = text;
    if (!this.staged.has(entry)) this.staged.set(entry, file);
    this.announce(entry);
  }

  /** What staging has changed, once for each file. `before` is undefined for a new one. */
  stagedChanges(): FileChange[] {
    return [...this.staged].flatMap(([{ staged = '' }, file]) => {
      const text = this.unstaged(file);
      const change = { file, before: text instanceof FileError ? undefined : text, ...contentOf(staged) };
      return isChange(change) ? [change] : [];
    });
  }

  discardStaged(files: readonly string[] = [...this.staged.values()]): void {
    for (const entry of files.map((file) => this.entryOf(file))) {
      entry.staged = undefined;
      if (this.staged.delete(entry)) this.announce(entry);
    }
  }

  private entryOf(file: string): Entry {
    return memo(this.byName, file, () => {
      const realPath = realPathIn(file, (folder) => memo(this.realFolders, folder, () => realPathOf(folder)));
      const entry = memo(this.byRealPath, realPath, () => new Entry(realPath));
      entry.names.add(file);
      return entry;
    });
  }

  private unstaged(file: string): string | FileError {
    const entry = this.entryOf(file);
    const { buffer } = entry;
    if (buffer !== undefined) return buffer.length > LIMITS.fileBytes ? new FileError(file, TOO_LARGE) : buffer;
    if (!entry.disk) {
      const stats = statsOf(file);
      entry.disk = { stamp: stampOf(stats), content: readFromDisk(file, stats) };
    }
    return entry.disk.content;
  }

  private announce({ names }: Entry): void {
    for (const file of names) for (const listener of this.listeners) listener(file);
  }
}

export interface FileChange {
  file: string;
  before: string | undefined;
  after: string;
  /** `after` is then empty. A file that is moved is deleted under one name, and new under another. */
  isDeleted?: true;
}

export const contentOf = (text: string | null): Pick<FileChange, 'after' | 'isDeleted'> =>
  text === null ? { after: '', isDeleted: true } : { after: text };

export const isChange = ({ before, after, isDeleted }: FileChange): boolean =>
  before !== (isDeleted ? undefined : after);
