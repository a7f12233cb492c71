import * as fs from 'node:fs';
import { join } from 'node:path';

export function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The files below a folder, not through links, and not in git's folder or that of a nested build. */
export function* filesBelow(folder: string): Generator<string> {
  const entries = entriesOf(folder);
  for (const entry of entries.some(({ name }) => name === 'CACHEDIR.TAG') ? [] : entries) {
    if (entry.isDirectory() && entry.name !== '.git') yield* filesBelow(join(folder, entry.name));
    else if (entry.isFile()) yield join(folder, entry.name);
  }
}

/** What cannot be read here could not be read by cargo either, but a full disk would pass for a broken project. */
export function ifReadable<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (['ENOSPC', undefined].includes((error as NodeJS.ErrnoException).code)) throw error;
    return undefined;
  }
}

export function stampOf(file: string): string {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return `${stats?.mtimeMs}:${stats?.size}`;
}

/** With no byte-order mark. */
export const textIfReadable = (file: string): string | undefined =>
  ifReadable(() => fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
