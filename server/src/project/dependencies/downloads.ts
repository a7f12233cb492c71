import { join } from 'node:path';
import type { DiskView } from '../files/disk-view';
import type { Package } from '../model';
import type { Packages } from '../workspaces/packages';
import { manifestIn } from '../files/paths';
import { meetsRequirement, newestFirst } from '../manifests/versions';

const VERSION = /^\d+\.\d+\.\d+(-[\w.-]+)?(\+[\w.-]+)?$/;
/** How far below the top of a git checkout a package is looked for. */
const CHECKOUT_DEPTH = 5;

/** Cargo takes these spellings of a repository's address for one. */
export function canonicalGitUrl(url: string): string {
  return url
    .replace(/^git\+|[?#].*/g, '')
    .replace(/(\.git)?\/*$/, '')
    .toLowerCase();
}

/** Finds packages in the folders that Cargo unpacks them to. */
export class Downloads {
  constructor(
    private readonly cargoHome: string,
    private readonly disk: DiskView,
    private readonly packages: Packages,
  ) {}

  /** The folders of unpacked crates, one for each registry or mirror that was used. */
  registryFolders(): string[] {
    const parent = join(this.cargoHome, 'registry', 'src');
    return this.list(parent).map((name) => join(parent, name));
  }

  /** `cargo vendor` leaves the version out of the folder's name where it can. */
  exact(folders: string[], name: string, version: string): Package | undefined {
    for (const folder of folders) {
      for (const directory of [join(folder, `${name}-${version}`), join(folder, name)]) {
        const found = this.disk.hasManifest(directory) ? this.packages.downloadedIn(directory).package : undefined;
        if (found?.name === name && found.version === version) return found;
      }
    }
    return undefined;
  }

  newest(folders: string[], name: string, requirement: string | undefined): Package | undefined {
    const versions = folders.flatMap((folder) =>
      this.list(folder).flatMap((entry) => {
        if (entry === name) return this.packageIn(join(folder, name), name)?.version ?? [];
        return entry.startsWith(`${name}-`) ? entry.slice(name.length + 1) : [];
      }),
    );
    const fitting = versions.filter((version) => VERSION.test(version) && meetsRequirement(version, requirement));
    const [best] = newestFirst(fitting.map((version) => ({ version })));
    return best && this.exact(folders, name, best.version);
  }

  /** A checkout is at `git/checkouts/REPOSITORY-HASH/SHORT_COMMIT`. */
  checkedOut(url: string, commit: string, name: string, version: string): Package | undefined {
    const parent = join(this.cargoHome, 'git', 'checkouts');
    const repository = canonicalGitUrl(url).split('/').at(-1);
    let level = this.list(parent)
      .filter((entry) => entry.toLowerCase().startsWith(`${repository}-`))
      .flatMap((entry) =>
        this.list(join(parent, entry)).flatMap((short) => (commit.startsWith(short) ? join(parent, entry, short) : [])),
      );
    for (let depth = 0; depth <= CHECKOUT_DEPTH; depth++) {
      for (const folder of level) {
        const mentionsName = this.disk.exists(manifestIn(folder)) && this.disk.text(manifestIn(folder))?.includes(name);
        const found = mentionsName ? this.packageIn(folder, name) : undefined;
        if (found?.version === version) return found;
      }
      level = level.flatMap((folder) =>
        [...this.disk.list(folder)].flatMap(([entry, kind]) =>
          kind === 'directory' && !entry.startsWith('.') ? join(folder, entry) : [],
        ),
      );
    }
    return undefined;
  }

  packageIn(directory: string, name: string): Package | undefined {
    const found = this.disk.hasManifest(directory) ? this.packages.in(directory).package : undefined;
    return found?.name === name ? found : undefined;
  }

  private list(directory: string): string[] {
    return [...this.disk.list(directory).keys()];
  }
}
