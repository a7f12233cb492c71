import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync, type Stats } from 'node:fs';
import { LIMITS } from '../../syntax/limits';

export const BYTE_ORDER_MARK = '\uFEFF';

/** A file that cannot be used, and why. */
export class FileError extends Error {
  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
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
function statsOf(file: string): Stats | string {
  try {
    return statSync(file, { throwIfNoEntry: false }) ?? REASONS.ENOENT;
  } catch (error) {
    return describeIoError(error);
  }
}

const stampOf = (stats: Stats | string): string =>
  typeof stats === 'string' ? '' : `${stats.mtimeMs}:${stats.ctimeMs}:${stats.size}`;

const withoutMark = (text: string): string => (text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text);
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

/**
 * The one place that reads users' files. Staged text (fixes in progress) lies over open buffers, which lie over the
 * disk. Paths are absolute, and no text has a byte-order mark.
 */
export class FileStore {
  private readonly disk = new Map<string, DiskEntry>();
  private readonly buffers = new Map<string, string>();
  private readonly staged = new Map<string, string>();
  private readonly listeners: ((file: string) => void)[] = [];

  /** The listener hears of each file whose text or existence may have changed. */
  onChange(listener: (file: string) => void): void {
    this.listeners.push(listener);
  }

  /** @throws FileError */
  read(file: string): string {
    const content = this.staged.get(file) ?? this.unstaged(file);
    if (content instanceof FileError) throw content;
    return content;
  }

  tryRead(file: string): string | undefined {
    const content = this.staged.get(file) ?? this.unstaged(file);
    return content instanceof FileError ? undefined : content;
  }

  /** As `tryRead`, but a file that is not in memory stays out of it. */
  peek(file: string): string | undefined {
    if (this.disk.has(file) || this.buffers.has(file) || this.staged.has(file)) return this.tryRead(file);
    const content = readFromDisk(file, statsOf(file));
    return content instanceof FileError ? undefined : content;
  }

  /** True also for a file that is there but cannot be read. */
  exists(file: string): boolean {
    if (this.staged.has(file) || this.buffers.has(file)) return true;
    try {
      return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
    } catch {
      return false;
    }
  }

  isOpen(file: string): boolean {
    return this.buffers.has(file);
  }

  /** Opens a buffer, or replaces its text. */
  setBuffer(file: string, text: string): void {
    const before = this.unstaged(file);
    this.buffers.set(file, withoutMark(text));
    if (before !== this.buffers.get(file)) this.announce(file);
  }

  closeBuffer(file: string): void {
    this.buffers.delete(file);
    this.changedOnDisk(file);
  }

  /** The file was written, created or deleted. */
  changedOnDisk(file: string): void {
    this.disk.delete(file);
    this.announce(file);
  }

  /** The files read so far that have changed on disk since, for clients that watch none. */
  staleFiles(): string[] {
    return [...this.disk].filter(([file, entry]) => entry.stamp !== stampOf(statsOf(file))).map(([file]) => file);
  }

  stage(file: string, text: string): void {
    this.staged.set(file, text);
    this.announce(file);
  }

  /** What staging has changed. `before` is undefined for a new file. */
  stagedChanges(): FileChange[] {
    return [...this.staged].flatMap(([file, after]) => {
      const before = this.unstaged(file);
      return before === after ? [] : [{ file, before: before instanceof FileError ? undefined : before, after }];
    });
  }

  discardStaged(files: readonly string[] = [...this.staged.keys()]): void {
    for (const file of files) if (this.staged.delete(file)) this.announce(file);
  }

  private unstaged(file: string): string | FileError {
    const buffer = this.buffers.get(file);
    if (buffer !== undefined) return buffer.length > LIMITS.fileBytes ? new FileError(file, TOO_LARGE) : buffer;
    let entry = this.disk.get(file);
    if (!entry) {
      const stats = statsOf(file);
      this.disk.set(file, (entry = { stamp: stampOf(stats), content: readFromDisk(file, stats) }));
    }
    return entry.content;
  }

  private announce(file: string): void {
    for (const listener of this.listeners) listener(file);
  }
}

export interface FileChange {
  file: string;
  before: string | undefined;
  after: string;
}
