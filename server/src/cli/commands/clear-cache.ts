import { describeIoError } from '../../project/files/file-store';
import { cacheFolderOf, clearCacheFolder, type CacheFlags } from '../../query/cache-folder';
import { CommandError, oneLine } from '../terminal';

/** Returns what to tell the user. */
export function clearCache(flags: CacheFlags): string {
  const folder = cacheFolderOf(flags);
  if (folder === undefined) throw new CommandError('this user has no cache folder; name one with --cache-dir');
  try {
    return `Removed ${(clearCacheFolder(folder) / 1e6).toFixed(1)} MB from ${oneLine(folder)}.\n`;
  } catch (error) {
    throw new CommandError(`${folder}: ${describeIoError(error)}`);
  }
}
