import { readFileSync } from 'node:fs';
import { isManifestFile } from '../lints/cargo/manifest-checker';
import { BYTE_ORDER_MARK, describeIoError, type FileChange } from '../project/file-store';
import { realPathOf } from '../project/paths';
import { shownPath } from './records';
import { CommandError } from './terminal';

/** A change as the disk has it: to the file behind any link, with its byte-order mark. */
export interface Rewrite {
  file: string;
  before: string;
  after: string;
}

/**
 * Sources come before manifests, since fixed code also builds on its old edition.
 * @throws CommandError if a file is no longer what the change was made from
 */
export function rewritesOf(changes: readonly FileChange[]): Rewrite[] {
  const rewrites = new Map<string, Rewrite>();
  const order = (a: FileChange, b: FileChange): number =>
    Number(isManifestFile(a.file)) - Number(isManifestFile(b.file)) || (a.file < b.file ? -1 : 1);
  for (const change of changes.toSorted(order)) {
    const file = realPathOf(change.file);
    const before = unchangedText(
      change.file,
      (text) => text === change.before || text === BYTE_ORDER_MARK + change.before,
    );
    const mark = before === change.before ? '' : BYTE_ORDER_MARK;
    if (!rewrites.has(file)) rewrites.set(file, { file, before, after: mark + change.after });
  }
  return [...rewrites.values()];
}

/** @throws CommandError unless the file holds a text that `isExpected` */
export function unchangedText(file: string, isExpected: (text: string) => boolean): string {
  let reason = 'it has changed since it was read';
  try {
    const text = readFileSync(file, 'utf8');
    if (isExpected(text)) return text;
  } catch (error) {
    reason = describeIoError(error);
  }
  throw new CommandError(`${shownPath(file)}: ${reason}; no file was written`);
}
