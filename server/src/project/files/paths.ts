import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';

export const MANIFEST_NAME = 'Cargo.toml';
/** In the order that rustfmt looks for them. */
export const RUSTFMT_NAMES: readonly string[] = ['.rustfmt.toml', 'rustfmt.toml'];

/** In the order that rust-analyzer looks for them. */
export const DESCRIPTION_NAMES: readonly string[] = ['rust-project.json', '.rust-project.json'];

export const manifestIn = (directory: string): string => join(directory, MANIFEST_NAME);

/** The folder itself, then each one above it. */
export function* upFrom(directory: string): Generator<string> {
  for (let at = directory; ; at = dirname(at)) {
    yield at;
    if (dirname(at) === at) return;
  }
}

/** True also for the folder itself. */
export function isWithin(directory: string, path: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

/** With `/` on every system, as globs and manifests spell it. */
export function portableRelative(from: string, to: string): string {
  return (to.startsWith(from + sep) ? to.slice(from.length + 1) : relative(from, to)).replaceAll(sep, '/');
}

/** The one name of a file: through every link, and in the disk's letter case. What is missing keeps its own name. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}

/** As `realPathOf`, for a caller that knows that of the folder. Only on Linux is the name itself sure to be the real one. */
export function realPathIn(path: string, realFolderOf: (folder: string) => string): string {
  return process.platform !== 'linux' || isLink(path)
    ? realPathOf(path)
    : join(realFolderOf(dirname(path)), basename(path));
}
