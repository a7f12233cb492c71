import { parseArgs } from 'node:util';
import { cacheFolderOf } from '../../query/cache-folder';

/** By the flags that the server was started with, among which an editor may have put any of its own. */
export function serverCacheFolder(): string | undefined {
  const { values } = parseArgs({
    options: { 'no-cache': { type: 'boolean' }, 'cache-dir': { type: 'string' } },
    strict: false,
  });
  const folder = values['cache-dir'];
  return cacheFolderOf({ cache: !values['no-cache'], cacheDir: typeof folder === 'string' ? folder : undefined });
}
