import { dirname } from 'node:path';
import type { Worklist } from '../../engine/worklist';
import { workspaceFolderOf } from '../../project/model';
import { GitError, uncommittedFiles } from '../../pull-request/checkout';
import { shownPath } from '../results/records';
import { CommandError } from '../terminal';

const MOST_LISTED = 10;

/** Less `ours`, the files that an interrupted run wrote. */
export async function dirtyFilesOf(worklist: Worklist, ours: readonly string[]): Promise<string[]> {
  const folders = worklist.shares.flatMap(({ package: member, files }) =>
    member ? [workspaceFolderOf(member)] : files.map(dirname),
  );
  const dirty = new Set<string>();
  try {
    for (const folder of new Set(folders)) for (const file of await uncommittedFiles(folder)) dirty.add(file);
  } catch (error) {
    throw error instanceof GitError ? new CommandError(`${error.message}; pass --allow-dirty to go on`) : error;
  }
  for (const file of ours) dirty.delete(file);
  return [...dirty];
}

export function refusalOf(dirty: readonly string[], advice: string): CommandError {
  const lines = dirty.slice(0, MOST_LISTED).map((file) => `  ${shownPath(file)}`);
  if (dirty.length > MOST_LISTED) lines.push(`  and ${dirty.length - MOST_LISTED} more`);
  return new CommandError(['these files have uncommitted changes:', ...lines, advice].join('\n'));
}
