import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { stampOf, statsOf, type FileStore } from '../files/file-store';
import { upFrom } from '../files/paths';

/** No library has its modules here. */
const OTHER_FOLDERS = new Set(['.git', 'target', 'tests', 'benches', 'examples']);

function stampsUnder(folder: string, isTop: boolean): string {
  try {
    const stamps = readdirSync(folder, { withFileTypes: true }).map((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return isTop && OTHER_FOLDERS.has(entry.name) ? '' : stampsUnder(path, false);
      return entry.name.endsWith('.rs') ? `${path} ${stampOf(statsOf(path))}\n` : '';
    });
    return stamps.join('');
  } catch {
    return '';
  }
}

/**
 * By its folder, a whole downloaded package as one input. It is not meant to change, so the stamps of its files stand
 * for their texts, and a later run need not read them.
 */
export function defineDownloadStamps(database: Database, files: FileStore): Query<string> {
  const stamps = database.define<string>({
    name: 'download',
    isInput: true,
    compute: (folder) => digestOf(stampsUnder(folder, true)),
    digest: (stamp) => stamp,
  });
  files.onChange((file) => {
    for (const folder of upFrom(file)) stamps.invalidate(folder);
  });
  return stamps;
}
