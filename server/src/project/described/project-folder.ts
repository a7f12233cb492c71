import { dirname, join } from 'node:path';
import type { DiskView } from '../files/disk-view';
import { isWithin, upFrom } from '../files/paths';

/** The files in which Bazel, Buck, Meson, GN, Soong and Make are told how to build a crate. */
export const BUILD_FILE_NAMES: readonly string[] = [
  ...['BUILD', 'BUILD.bazel', 'MODULE.bazel', 'WORKSPACE', 'WORKSPACE.bazel', 'BUCK', 'TARGETS'],
  ...['meson.build', 'BUILD.gn', 'Android.bp', 'Makefile', 'makefile', 'GNUmakefile', 'Kbuild'],
];

const BUILD_FOLDER_MARKS = ['CACHEDIR.TAG', 'build.ninja'];

/**
 * The folder of the sources that a description is about. That is its own, unless it lies in a build folder, as Meson's
 * does: then it is the topmost of the folders above the crates that have a build file.
 */
export function projectFolderOf(description: string, rootFiles: readonly string[], disk: DiskView): string {
  const own = dirname(description);
  const outside = rootFiles.filter((file) => !isWithin(own, file));
  const isBuildFolder = BUILD_FOLDER_MARKS.some((mark) => disk.exists(join(own, mark)));
  if (outside.length === 0 || (outside.length < rootFiles.length && !isBuildFolder)) return own;
  const above = [...upFrom(dirname(outside[0]))].filter((folder) => outside.every((file) => isWithin(folder, file)));
  let top: string | undefined;
  for (const folder of above) {
    if (BUILD_FILE_NAMES.some((name) => disk.exists(join(folder, name)))) top = folder;
    else if (top) break;
    if (isWithin(folder, own) || disk.list(folder).has('.git')) break;
  }
  return top ?? above[0] ?? own;
}
