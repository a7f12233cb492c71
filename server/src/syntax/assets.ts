import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The path of a file that ships with the package, from the bundle and from source alike. */
export function assetPath(relative: string): string {
  let folder = __dirname;
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, relative);
}
