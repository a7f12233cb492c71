import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withScratch } from '../support/cache';

/** Lends a copy that may be edited. Links to the original's neighbours keep its path dependencies in reach. */
export function withWorkspaceCopy<T>(root: string, use: (copy: string) => Promise<T>): Promise<T> {
  return withScratch((parent) => {
    const isWanted = (path: string): boolean => basename(path) !== '.git' && !existsSync(join(path, 'CACHEDIR.TAG'));
    for (const name of readdirSync(dirname(root))) {
      if (name === basename(root))
        cpSync(root, join(parent, name), { recursive: true, filter: isWanted, verbatimSymlinks: true });
      else if (name !== 'Cargo.toml' && name !== '.git') symlinkSync(join(dirname(root), name), join(parent, name));
    }
    return use(join(parent, basename(root)));
  });
}
