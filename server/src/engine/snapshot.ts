import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Snapshot, Verdict } from './verdict';
import { entriesOf, stampOf, textIfReadable } from '../project/files/plain-reads';

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/**
 * The files that are no longer what verification saw.
 * @param textOf The text of a file that was edited or open in an editor. By default, that on disk.
 */
export function changedSince({ stamps, digests, folders }: Snapshot, textOf = textIfReadable): string[] {
  const sources = folders.flatMap((folder) =>
    entriesOf(folder).flatMap((entry) =>
      entry.isFile() && entry.name.endsWith('.rs') ? join(folder, entry.name) : [],
    ),
  );
  return [
    ...Object.keys(digests).filter((file) => digestOf(textOf(file) ?? '') !== digests[file]),
    ...Object.keys(stamps).filter((file) => stampOf(file) !== stamps[file]),
    ...sources.filter((file) => !(file in stamps || file in digests)),
  ];
}

/** A verdict holds only for the files that it was reached on. `changed` names those that differ, as they are to be shown. */
export function verdictDespite(verdict: Verdict, changed: readonly string[]): Verdict {
  if (changed.length === 0 || verdict.status === 'unverified') return verdict;
  const others = changed.length > 1 ? ` and ${changed.length - 1} more` : '';
  return {
    ...verdict,
    status: 'unverified',
    detail: `${changed[0]}${others} changed after the checks had read the project`,
  };
}
