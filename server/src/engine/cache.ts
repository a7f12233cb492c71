import { readFileSync } from 'node:fs';
import { CacheFolder } from '../query/cache-folder';
import { digestOf } from '../query/digest';
import { FACTS_FILE } from '../semantics/std/facts-file';
import { assetPath } from '../syntax/assets';

/** All that findings depend on in this program. The bundle holds its version. */
const BUILD_FILES = ['dist/main.js', FACTS_FILE];

export interface CacheChoice {
  /** Without it, nothing is kept between runs. */
  cacheFolder?: string;
  isCacheReadOnly?: boolean;
  /** Below 1 for one of several engines in a process. */
  memoryShare?: number;
}

export function openCache({ cacheFolder, isCacheReadOnly }: CacheChoice): CacheFolder | undefined {
  if (cacheFolder === undefined) return undefined;
  const build = BUILD_FILES.map((file) => digestOf(readFileSync(assetPath(file)))).join();
  return new CacheFolder(cacheFolder, build, isCacheReadOnly);
}
