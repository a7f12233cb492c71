import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { stampOf, statsOf, type FileStore } from '../files/file-store';
import { upFrom } from '../files/paths';

/** No library has its modules here. */
const OTHER_FOLDERS = new Set(['.git', 'target', 'tests', 'benches', 'examples']);

/** Cargo writes this once it has unpacked a package. */
const UNPACKED_MARK = '.cargo-ok';

/** A file that is as cargo unpacked it has the same stamp on every machine, so a cache in CI outlives the download. */
function downloadStampOf(file: string, unpackedAt: number): string {
  const stats = statsOf(file);
  return typeof stats !== 'string' && stats.ctimeMs <= unpackedAt ? String(stats.size) : stampOf(stats);
}

function stampsUnder(folder: string, unpackedAt: number, isTop: boolean): string {
  try {
    const stamps = readdirSync(folder, { withFileTypes: true }).map((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory())
        return isTop && OTHER_FOLDERS.has(entry.name) ? '' : stampsUnder(path, unpackedAt, false);
      return entry.name.endsWith('.rs') ? `${path} ${downloadStampOf(path, unpackedAt)}\n` : '';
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
    isMachineWide: true,
    compute(folder) {
      const mark = statsOf(join(folder, UNPACKED_MARK));
      return digestOf(stampsUnder(folder, typeof mark === 'string' ? 0 : mark.ctimeMs, true));
    },
    digest: (stamp) => stamp,
  });
  files.onChange((file) => {
    for (const folder of upFrom(file)) stamps.invalidate(folder);
  });
  return stamps;
}
