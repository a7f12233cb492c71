import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { kindOfPath } from '../../project/files/disk-view';
import { ifReadable, textIfReadable } from './disk';

const SHARED_PARTS = ['refs', 'packed-refs', 'reftable', 'shallow', 'info'];
const OWN_PARTS = ['HEAD', 'index', 'logs/HEAD'];

/**
 * Build scripts ask git for the commit, and even `git status` writes. So the copy gets a repository of its own, which
 * borrows the objects of the real one.
 */
export function copyRepository(dotGit: string, to: string): void {
  // In a linked worktree or a submodule, `.git` is a file that names the folder.
  const named = kindOfPath(dotGit) === 'file' ? /^gitdir: (.*)/.exec(textIfReadable(dotGit) ?? '')?.[1] : undefined;
  const own = named ? resolve(dirname(dotGit), named) : dotGit;
  const shared = resolve(own, textIfReadable(join(own, 'commondir'))?.trim() ?? '.');
  const config = textIfReadable(join(shared, 'config'));
  if (config === undefined) return;
  for (const folder of ['objects/info', 'refs', 'hooks']) fs.mkdirSync(join(to, folder), { recursive: true });
  fs.writeFileSync(join(to, 'objects/info/alternates'), `${join(shared, 'objects')}\n`);
  fs.writeFileSync(join(to, 'config'), config.replace(/^\s*(worktree|bare|fsmonitor|hookspath)\s*=.*$/gim, ''));
  for (const part of [...SHARED_PARTS, ...OWN_PARTS]) {
    const from = join(OWN_PARTS.includes(part) ? own : shared, part);
    ifReadable(() => fs.cpSync(from, join(to, part), { recursive: true, dereference: true }));
  }
}
