import { basename, dirname, join, resolve } from 'node:path';
import type { DiskView } from '../files/disk-view';
import { problemAt, type Manifest, type Manifests, type ManifestState } from '../manifests/manifest';
import { dependenciesOf } from '../manifests/manifest-dependencies';
import { expandMemberGlob, isGlob } from './member-globs';
import { derived, type Derived } from '../../query/reads';
import type { Skipped } from '../model';
import { isWithin, manifestIn, upFrom } from '../files/paths';

/** Cargo puts this file in each package that it vendors. */
export const VENDOR_MARK = '.cargo-checksum.json';

interface Listed {
  folders: Set<string>;
  missing: Skipped[];
}

/** `exclude` holds plain paths, and gives way to a plain path in `members`. */
function excludes(root: Manifest, directory: string): boolean {
  const covers = (key: string): boolean =>
    root.workspace?.get(key)?.strings.some((path) => isWithin(resolve(root.directory, path), directory)) ?? false;
  return covers('exclude') && !covers('members');
}

/** Which workspace a package is in, and which packages a workspace has. */
export class Workspaces {
  private readonly roots = new WeakMap<Manifest, Derived<ManifestState>>();
  private readonly listed = new Map<Manifest, Derived<Listed>>();
  private readonly members = new Map<Manifest, Derived<Set<string>>>();

  constructor(
    private readonly disk: DiskView,
    private readonly manifests: Manifests,
    private readonly cargoHome: string,
  ) {}

  /** The root that the manifest inherits from. It need not count the package among its members. */
  rootOf(manifest: Manifest): ManifestState {
    return derived(this.roots, manifest, () => {
      if (manifest.workspace) return { manifest };
      return this.pointedRoot(manifest) ?? this.rootAbove(manifest.directory);
    });
  }

  /** Reads the other members only for a package that `members` does not list. */
  hasMember(root: Manifest, directory: string): boolean {
    return this.listedIn(root).folders.has(directory) || this.memberFolders(root).has(directory);
  }

  /** The listed members, and their path dependencies that lie in the workspace or point to it. */
  memberFolders(root: Manifest): ReadonlySet<string> {
    return derived(this.members, root, () => {
      const folders = new Set(this.listedIn(root).folders);
      for (const folder of folders) {
        const { manifest } = this.manifests.at(manifestIn(folder));
        for (const { path } of manifest ? dependenciesOf(manifest, root) : []) {
          if (path && !folders.has(path) && this.adopts(root, path)) folders.add(path);
        }
      }
      return folders;
    });
  }

  missingMembers(root: Manifest): Skipped[] {
    return this.listedIn(root).missing;
  }

  private adopts(root: Manifest, directory: string): boolean {
    if (excludes(root, directory) || !this.disk.hasManifest(directory)) return false;
    const { manifest } = this.manifests.at(manifestIn(directory));
    return manifest ? this.rootOf(manifest).manifest === root : isWithin(root.directory, directory);
  }

  private listedIn(root: Manifest): Listed {
    return derived(this.listed, root, () => {
      const listed: Listed = { folders: new Set(root.package ? [root.directory] : []), missing: [] };
      for (const entry of root.workspace?.get('members')?.items ?? []) {
        const pattern = entry.string ?? '';
        for (const folder of expandMemberGlob(root.directory, pattern, this.disk)) {
          if (excludes(root, folder)) continue;
          if (this.disk.exists(manifestIn(folder))) listed.folders.add(folder);
          else if (!isGlob(pattern)) {
            listed.missing.push(problemAt(root, entry, `the member \`${pattern}\` has no Cargo.toml`));
          }
        }
      }
      return listed;
    });
  }

  private pointedRoot(manifest: Manifest): ManifestState | undefined {
    const pointer = manifest.package?.get('workspace');
    if (pointer?.string === undefined) return undefined;
    const directory = resolve(manifest.directory, pointer.string);
    const state = this.disk.hasManifest(directory) ? this.manifests.at(manifestIn(directory)) : {};
    if (state.manifest?.workspace) return state;
    const cause = `\`workspace\` names \`${pointer.string}\`, which is not the root of a workspace`;
    return { problem: state.problem ?? problemAt(manifest, pointer, cause) };
  }

  private rootAbove(directory: string): ManifestState {
    if (this.disk.exists(join(directory, VENDOR_MARK))) return {};
    for (const folder of upFrom(dirname(directory))) {
      const isPackaging = basename(folder) === 'package' && basename(dirname(folder)) === 'target';
      if (isPackaging || folder === this.cargoHome) break;
      if (!this.disk.hasManifest(folder)) continue;
      const state = this.manifests.at(manifestIn(folder));
      if (!state.manifest) return state;
      if (state.manifest.workspace && !excludes(state.manifest, directory)) return state;
      const pointed = this.pointedRoot(state.manifest);
      if (pointed) return pointed;
    }
    return {};
  }
}
