import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ifReadable, textIfReadable } from '../../project/files/plain-reads';

const SHARED_PARTS = ['refs', 'packed-refs', 'reftable', 'shallow', 'info'];
const OWN_PARTS = ['HEAD', 'logs/HEAD'];

/** What git prints, or nothing if it is missing or fails. It starts none of the repository's programs. */
function askGit(cwd: string, args: readonly string[], input?: string): string {
  const options = { cwd, input, encoding: 'utf8', maxBuffer: Infinity, windowsHide: true } as const;
  const { status, stdout } = spawnSync('git', ['--no-optional-locks', '-c', 'core.fsmonitor=false', ...args], options);
  return status === 0 ? stdout : '';
}

/** The files and whole folders below this one that git ignores. None outside a checkout. */
export function ignoredBelow(folder: string): string[] {
  const listing = askGit(folder, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
  // Rules that cover the whole folder say nothing of its parts.
  return listing.split('\0').flatMap((name) => (resolve(folder, name) === folder ? [] : resolve(folder, name)));
}

/**
 * Build scripts ask git for the commit, and even `git status` writes. So the copy gets a repository of its own, which
 * borrows the objects of the real one.
 */
export function copyRepository(dotGit: string, to: string): void {
  const top = dirname(dotGit);
  const folders = askGit(top, [`--git-dir=${dotGit}`, 'rev-parse', '--absolute-git-dir', '--git-common-dir']);
  const [own, shared] = folders.split('\n').map((folder) => resolve(top, folder));
  const config = folders && textIfReadable(join(shared, 'config'));
  if (!config) return;
  for (const folder of ['objects/info', 'refs', 'hooks']) fs.mkdirSync(join(to, folder), { recursive: true });
  fs.writeFileSync(join(to, 'objects/info/alternates'), `${join(shared, 'objects')}\n`);
  fs.writeFileSync(join(to, 'config'), config.replace(/^\s*(worktree|bare|fsmonitor|hookspath)\s*=.*$/gim, ''));
  for (const part of [...SHARED_PARTS, ...OWN_PARTS]) {
    const from = join(OWN_PARTS.includes(part) ? own : shared, part);
    ifReadable(() => fs.cpSync(from, join(to, part), { recursive: true, dereference: true }));
  }
  // The index may lie in several files, so git writes it anew.
  const entries = askGit(top, ['ls-files', '-z', '--stage']);
  const index = ['-c', 'core.hooksPath=hooks', 'update-index', '-z', '--index-info'];
  askGit(dirname(to), [`--git-dir=${to}`, ...index], entries);
}

/** The latest commits that changed the file, the newest first. */
export const commitsOf = (file: string): string[] =>
  askGit(dirname(file), ['rev-list', '--max-count=500', 'HEAD', '--', basename(file)]).match(/\w+/g) ?? [];

/** Empty if the commit has no such file. */
export const textAt = (commit: string, file: string): string =>
  askGit(dirname(file), ['cat-file', 'blob', `${commit}:./${basename(file)}`]);
