import { join, relative } from 'node:path';
import { isWithin, realPathOf, upFrom } from '../../project/files/paths';

/**
 * The name that a scan of the folders knows a file by. A client may open a folder through a link and its files by their
 * real paths, or the other way round, or in another letter case. A link inside a folder keeps its name, since that
 * decides its module.
 */
export function nameInFolders(path: string, folders: readonly string[]): string {
  const real = realPathOf(path);
  const known = folders.map((folder) => ({ folder, realFolder: realPathOf(folder) }));
  for (const ancestor of upFrom(path)) {
    const realAncestor = realPathOf(ancestor);
    const folder = known.find(({ realFolder }) => realFolder === realAncestor)?.folder;
    if (folder === undefined) continue;
    const [given, onDisk] = [relative(ancestor, path), relative(realAncestor, real)];
    return join(folder, given.toLowerCase() === onDisk.toLowerCase() ? onDisk : given);
  }
  const holder = known.find(({ realFolder }) => isWithin(realFolder, real));
  return holder ? join(holder.folder, relative(holder.realFolder, real)) : path;
}
