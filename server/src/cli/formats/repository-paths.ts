import { dirname, resolve } from 'node:path';
import { isWithin, portableRelative, realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import { checkoutOf } from '../../pull-request/checkout';

/** A checkout that was unpacked from an archive has no `.git`, and then only the runner knows its top. */
function rootFor(file: string): string {
  const here = realPathOf(resolve('.'));
  const workspace = process.env.GITHUB_WORKSPACE && realPathOf(process.env.GITHUB_WORKSPACE);
  const candidates = [checkoutOf(here), checkoutOf(dirname(file)), workspace];
  return candidates.find((folder) => folder && isWithin(folder, file)) || here;
}

/** GitHub places a file by its path from the top of the repository, wherever the command ran. */
export class RepositoryPaths {
  /** That of the first file asked for. */
  private top: string | undefined;
  private readonly paths = new Map<string, string>();

  get root(): string {
    return (this.top ??= rootFor(realPathOf(resolve('.'))));
  }

  /** `file` is absolute, or relative to the working directory. One outside the repository comes back absolute. */
  of(file: string): string {
    return memo(this.paths, file, () => {
      const real = realPathOf(resolve(file));
      this.top ??= rootFor(real);
      return isWithin(this.top, real) ? portableRelative(this.top, real) || '.' : real;
    });
  }
}
