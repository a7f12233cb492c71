import { join, parse, resolve, sep } from 'node:path';
import type { DiskView } from '../files/disk-view';
import { loadPicomatch } from '../libraries';
import { realPathOf } from '../files/paths';

export const isGlob = (pattern: string): boolean => /[*?[]/.test(pattern);

function matcherOf(segment: string): (name: string) => boolean {
  if (segment === '*') return () => true;
  // Cargo's globs have `*`, `?` and `[…]`, and nothing else is special.
  const escaped = segment.replace(/[(){}|+@]/g, '\\$&');
  return loadPicomatch()(escaped, { dot: true, nonegate: true, posix: true });
}

function foldersIn(directory: string, disk: DiskView): string[] {
  return [...disk.list(directory)].flatMap(([name, kind]) => (kind === 'directory' ? [name] : []));
}

function foldersBelow(directory: string, disk: DiskView, seen = new Set<string>()): string[] {
  const real = realPathOf(directory);
  if (seen.has(real)) return [];
  seen.add(real);
  return [directory, ...foldersIn(directory, disk).flatMap((name) => foldersBelow(join(directory, name), disk, seen))];
}

/** The folders that an entry of `workspace.members` stands for. */
export function expandMemberGlob(root: string, pattern: string, disk: DiskView): string[] {
  const start = parse(pattern).root;
  const segments = pattern.slice(start.length).split(sep === '/' ? '/' : /[\\/]/);
  let folders = [resolve(root, start)];
  for (const segment of segments) {
    if (segment === '**') {
      folders = folders.flatMap((folder) => foldersBelow(folder, disk));
    } else if (isGlob(segment)) {
      const matches = matcherOf(segment);
      folders = folders.flatMap((folder) =>
        foldersIn(folder, disk).flatMap((name) => (matches(name) ? [join(folder, name)] : [])),
      );
    } else {
      folders = folders.map((folder) => join(folder, segment));
    }
  }
  return folders;
}
