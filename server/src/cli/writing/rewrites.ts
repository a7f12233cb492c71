import { readFileSync } from 'node:fs';
import { isManifestFile } from '../../driver/manifest-checker';
import { BYTE_ORDER_MARK, describeIoError, type FileChange } from '../../project/files/file-store';
import { realPathOf } from '../../project/files/paths';
import { shownPath } from '../results/records';
import { CommandError } from '../terminal';

/** A change as the disk has it: to the file behind any link, with its byte-order mark. */
export interface Rewrite {
  file: string;
  /** Undefined for a new file. */
  before: string | undefined;
  /** Undefined for a file that is deleted. */
  after: string | undefined;
}

/**
 * Sources come before manifests, since fixed code also builds on its old edition. Deletions come last.
 * @throws CommandError if a file is no longer what the change was made from
 */
export function rewritesOf(changes: readonly FileChange[]): Rewrite[] {
  const rewrites = new Map<string, Rewrite>();
  const order = (a: FileChange, b: FileChange): number =>
    Number(a.isDeleted ?? false) - Number(b.isDeleted ?? false) ||
    Number(isManifestFile(a.file)) - Number(isManifestFile(b.file)) ||
    (a.file < b.file ? -1 : 1);
  for (const change of changes.toSorted(order)) {
    const file = realPathOf(change.file);
    const before = textOnDisk(file);
    const mark = before?.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
    if (before?.slice(mark.length) !== change.before) throw changedError(change.file);
    if (!rewrites.has(file))
      rewrites.set(file, { file, before, after: change.isDeleted ? undefined : mark + change.after });
  }
  return [...rewrites.values()];
}

export const changedError = (file: string): CommandError =>
  new CommandError(`${shownPath(file)}: it has changed since it was read; no file was written`);

/** Undefined if there is no such file. */
export function textOnDisk(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new CommandError(`${shownPath(file)}: ${describeIoError(error)}; no file was written`);
  }
}
