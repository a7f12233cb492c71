import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { realPathOf, upFrom } from '../project/files/paths';
import { runProgram, type ProgramRequest, type ProgramResult } from '../verify/tools/program';

/** Git cannot do what was asked. The message is for the user. */
export class GitError extends Error {}

/** The top of the git checkout that holds the folder. */
export function checkoutOf(folder: string): string | undefined {
  return [...upFrom(realPathOf(folder))].find((candidate) => existsSync(join(candidate, '.git')));
}

export const causeOf = ({ stderr }: ProgramResult): string =>
  stderr.includes('ENOENT') ? 'git was not found on the PATH' : stderr.trim().split('\n').at(-1)!;

/** For a command that only reads. */
export const askGit = (args: readonly string[], request: ProgramRequest): Promise<ProgramResult> =>
  runProgram('git', ['--no-optional-locks', '-c', 'core.fsmonitor=false', ...args], request);

/**
 * The changed, staged and untracked files under the folder. None outside version control.
 * @throws GitError
 */
export async function uncommittedFiles(folder: string): Promise<string[]> {
  const top = checkoutOf(folder);
  if (!top) return [];
  const git = await askGit(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--', '.'], {
    cwd: folder,
  });
  if (!git.succeeded) throw new GitError(`cannot tell whether ${folder} has uncommitted changes (${causeOf(git)})`);
  return git.stdout
    .split('\0')
    .filter(Boolean)
    .map((entry) => join(top, entry.slice('XY '.length)));
}
