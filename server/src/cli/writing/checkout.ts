import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../../verify/tools/program';
import { realPathOf, upFrom } from '../../project/files/paths';
import { shownPath } from '../results/records';
import { CommandError } from '../terminal';

/** The top of the git checkout that holds the folder. */
export function checkoutOf(folder: string): string | undefined {
  return [...upFrom(realPathOf(folder))].find((candidate) => existsSync(join(candidate, '.git')));
}

/** The changed, staged and untracked files under the folder. None outside version control. */
export async function uncommittedFiles(folder: string): Promise<string[]> {
  const top = checkoutOf(folder);
  if (!top) return [];
  const status = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--', '.'];
  const git = await runProgram('git', ['--no-optional-locks', '-c', 'core.fsmonitor=false', ...status], {
    cwd: folder,
  });
  if (!git.succeeded) {
    const cause = git.stderr.includes('ENOENT') ? 'git was not found on the PATH' : git.stderr.split('\n')[0];
    throw new CommandError(
      `cannot tell whether ${shownPath(folder)} has uncommitted changes (${cause}); pass --allow-dirty to go on`,
    );
  }
  return git.stdout
    .split('\0')
    .filter(Boolean)
    .map((entry) => join(top, entry.slice('XY '.length)));
}
