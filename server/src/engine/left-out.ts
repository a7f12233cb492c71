import { manifestIn } from '../project/files/paths';
import { workspaceFolderOf } from '../project/model';
import type { Edition } from '../syntax/edition';
import type { Engine } from './engine';
import { targetEdition, type Options } from './options';
import type { Share } from './worklist';

/** A package near the migrated ones that is still on an older edition. */
export interface LeftOut {
  name: string;
  /** The path to give to `migrate`. */
  directory: string;
  edition: Edition;
}

/** A template's name is none that Cargo takes. */
const PACKAGE_NAME = /^[\p{L}\p{N}_-]+$/u;

/** The other members of the shares' workspaces, and the packages in their folders that are no members, such as `fuzz/`. */
export function packagesLeftOut({ projects }: Engine, shares: readonly Share[], options: Options): LeftOut[] {
  const taken = shares.flatMap((share) => share.package ?? []);
  const manifests = new Set(taken.map(({ manifestFile }) => manifestFile));
  const roots = [...new Set(taken.filter(({ origin }) => origin !== 'script').map(workspaceFolderOf))];
  const { packages, outsiders = [] } = projects.discover(roots);
  return [...packages, ...outsiders.flatMap((folder) => projects.packagesUnder(manifestIn(folder)))]
    .filter(({ manifestFile, name }) => !manifests.has(manifestFile) && PACKAGE_NAME.test(name))
    .filter(({ edition, settings }) => edition < targetEdition(options, settings))
    .map(({ name, directory, edition, origin, manifestFile }) => ({
      name,
      directory: origin ? manifestFile : directory,
      edition,
    }));
}
