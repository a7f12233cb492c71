import { readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import type { Projects } from '../model';

/** By name. Empty for a folder that cannot be read. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** The user's own files below a folder whose names have the ending. */
export function filesUnder(projects: Projects, folder: string, ending: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isFile()) return entry.name.endsWith(ending) && !projects.isExcluded(path) ? [path] : [];
    const isEntered =
      entry.isDirectory() && entry.name !== 'node_modules' && !projects.isExcluded(join(path, `any${ending}`));
    return isEntered ? filesUnder(projects, path, ending) : [];
  });
}
