import { dirname } from 'node:path';
import { OLDEST_EDITION } from '../../syntax/edition';
import type { DiskView } from '../files/disk-view';
import { environmentOf } from '../manifests/environment';
import { editionOf, isInherited, problemAt, type Manifest, type Manifests } from '../manifests/manifest';
import { dependenciesOf } from '../manifests/manifest-dependencies';
import { derived, type Derived } from '../../query/reads';
import type { Package, ProjectSettings, Skipped } from '../model';
import { manifestIn } from '../files/paths';
import { readSettings } from '../manifests/settings';
import { targetsOf } from '../manifests/targets';
import type { TomlValue } from '../manifests/toml';
import { pinnedToolchainIn } from '../manifests/toolchain-file';
import type { Workspaces } from './workspaces';

export interface PackageState {
  /** Absent for a virtual manifest, and for a broken one that never was good. */
  package?: Package;
  /** Of a virtual manifest. */
  settings?: ProjectSettings;
  problem?: Skipped;
}

function publishingOf(field: (key: string) => TomlValue | undefined): Package['publishing'] {
  const publish = field('publish');
  if (publish && publish.boolean !== true) return publish.strings.length > 0 ? undefined : 'never';
  return field('description') && (field('license') || field('license-file')) ? undefined : 'unready';
}

export function lintLevelsOf(manifest: Manifest, root: Manifest | undefined): Package['lintLevels'] {
  const own = manifest.root.get('lints');
  const tables = isInherited(own) ? root?.workspace?.get('lints') : own;
  const ofClippy = [...(tables?.get('clippy')?.entries ?? [])].map(
    ([name, value]) => [`clippy::${name}`, value] as const,
  );
  return (
    [...(tables?.get('rust')?.entries ?? []), ...ofClippy]
      .map(([name, value]) => ({ name, value, priority: value.get('priority')?.number ?? 0 }))
      // Within one priority, Cargo passes the names to rustc in reverse order.
      .sort((a, b) => a.priority - b.priority || (a.name < b.name ? 1 : -1))
      .flatMap(({ name, value }) => {
        const level = value.string ?? value.get('level')?.string;
        return level ? [{ name: name.replaceAll('-', '_'), level }] : [];
      })
  );
}

/** Makes packages of manifests, with what they inherit filled in. */
export class Packages {
  private readonly states = new Map<string, Derived<PackageState>>();
  private readonly manifestFolders = new Map<string, Derived<string | undefined>>();

  constructor(
    private readonly disk: DiskView,
    private readonly manifests: Manifests,
    private readonly workspaces: Workspaces,
    private readonly lastGood: Map<string, Package>,
  ) {}

  /** The nearest folder with a manifest, from this one up. */
  manifestFolderOf(directory: string): string | undefined {
    return derived(this.manifestFolders, directory, () => {
      if (this.disk.hasManifest(directory)) return directory;
      return dirname(directory) === directory ? undefined : this.manifestFolderOf(dirname(directory));
    });
  }

  /** The state of the manifest in this very folder. */
  in(directory: string): PackageState {
    return derived(this.states, directory, () => {
      const state = this.load(directory);
      if (state.package) this.lastGood.set(directory, state.package);
      else this.lastGood.delete(directory);
      return state;
    });
  }

  /** As `in`, for a package that no lint will look at. */
  downloadedIn(directory: string): PackageState {
    const state = this.in(directory);
    this.manifests.release(manifestIn(directory));
    return state;
  }

  /** The root manifest of the workspace that has this folder's manifest as its root or as a member. */
  workspaceOf(directory: string): Manifest | undefined {
    const { manifest } = this.manifests.at(manifestIn(directory));
    const root = manifest && this.workspaces.rootOf(manifest).manifest;
    return root && (root === manifest || this.workspaces.hasMember(root, directory)) ? root : undefined;
  }

  private load(directory: string): PackageState {
    const { manifest, problem: ownProblem } = this.manifests.at(manifestIn(directory));
    const table = manifest?.package;
    if (!manifest || !table) {
      const { settings, problem } = readSettings(manifest, 'workspace');
      return { settings, problem: ownProblem ?? problem };
    }

    const { manifest: root, problem: rootProblem } = this.workspaces.rootOf(manifest);
    const field = (key: string): TomlValue | undefined =>
      isInherited(table.get(key)) ? root?.workspace?.get('package', key) : table.get(key);
    const inheritanceProblem = (key: string): Skipped | undefined => {
      if (!table.get(key) || field(key)) return undefined;
      const cause = root ? `[workspace.package] of ${root.file} has none` : 'the package is in no workspace';
      return problemAt(manifest, table.get(key)!, `\`${key}\` is inherited, but ${cause}`);
    };
    const editionProblem = inheritanceProblem('edition');
    const problem = ownProblem ?? rootProblem ?? editionProblem ?? inheritanceProblem('rust-version');
    if (editionProblem) return { package: this.lastGood.get(directory), problem };

    const workspace = this.workspaceOf(directory);
    const [shared, own] = [readSettings(workspace, 'workspace'), readSettings(manifest, 'package')];
    const edition = editionOf(field('edition')) ?? OLDEST_EDITION;
    const features = [...(manifest.root.get('features')?.entries ?? [])];
    return {
      problem: problem ?? own.problem ?? shared.problem,
      package: {
        name: table.get('name')?.string ?? '',
        version: field('version')?.string ?? '0.0.0',
        directory,
        manifestFile: manifest.file,
        workspaceManifestFile: (workspace ?? manifest).file,
        edition,
        inheritsEdition: isInherited(table.get('edition')),
        rustVersion: field('rust-version')?.string,
        inheritsRustVersion: isInherited(table.get('rust-version')),
        publishing: publishingOf(field),
        pinnedToolchain: pinnedToolchainIn(directory, this.disk),
        ...targetsOf(manifest, edition, this.disk),
        dependencies: dependenciesOf(manifest, root),
        features: new Map(features.map(([name, value]) => [name, value.strings])),
        lintLevels: lintLevelsOf(manifest, root),
        inheritsLints: isInherited(manifest.root.get('lints')),
        environment: environmentOf(manifest, root, this.disk),
        settings: { ...shared.settings, ...own.settings },
      },
    };
  }
}
