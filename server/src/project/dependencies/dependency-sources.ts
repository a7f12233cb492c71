import { dirname, join } from 'node:path';
import { CargoConfig } from './cargo-config';
import type { DiskView } from '../files/disk-view';
import { canonicalGitUrl, Downloads } from './downloads';
import { Lockfile, type Locked } from './lockfile';
import type { Manifests } from '../manifests/manifest';
import { readDependency } from '../manifests/manifest-dependencies';
import { derived, type Derived } from '../../query/reads';
import { memo } from '../memo';
import type { Dependency, Package } from '../model';
import type { Packages } from '../workspaces/packages';
import { manifestIn } from '../files/paths';
import { meetsRequirement } from '../manifests/versions';

const isFromGit = (locked: Locked): boolean => locked.source?.startsWith('git+') ?? false;

/** Whether `[patch.KEY]` is about the source that the dependency names. */
function patchCovers(key: string, { git, registry }: Dependency): boolean {
  return git ? canonicalGitUrl(key) === canonicalGitUrl(git) : key === (registry ?? 'crates-io');
}

/** Finds the source of dependencies as the user's workspace resolves them. */
export class DependencySources {
  private readonly downloads: Downloads;
  private readonly found = new Map<string, Map<Dependency, Derived<Package | undefined>>>();
  private readonly lockfiles = new Map<string, Derived<Lockfile | undefined>>();
  private readonly configs = new Map<string, Derived<CargoConfig>>();

  /** @param reachedFrom By a dependency's folder, the folder of the workspace whose lockfile governs it. */
  constructor(
    private readonly disk: DiskView,
    private readonly manifests: Manifests,
    packages: Packages,
    private readonly cargoHome: string,
    private readonly reachedFrom: Map<string, string>,
  ) {
    this.downloads = new Downloads(cargoHome, disk, packages);
  }

  sourceOf(dependent: Package, dependency: Dependency, root = this.lockingFolderOf(dependent)): Package | undefined {
    const found = memo(this.found, root, () => new Map<Dependency, Derived<Package | undefined>>());
    return derived(found, dependency, () => {
      const source = this.find(root, dependent, dependency);
      if (source && !this.reachedFrom.has(source.directory)) this.reachedFrom.set(source.directory, root);
      return source;
    });
  }

  lockingFolderOf(dependent: Package): string {
    return this.reachedFrom.get(dependent.directory) ?? dirname(dependent.workspaceManifestFile);
  }

  configIn(directory: string): CargoConfig {
    return derived(this.configs, directory, () => new CargoConfig(directory, this.cargoHome, this.disk));
  }

  private find(root: string, dependent: Package, dependency: Dependency): Package | undefined {
    const { packageName, requirement, path, git } = dependency;
    const atPath = path === undefined ? undefined : this.downloads.packageIn(path, packageName);
    // A package that was vendored from git keeps the paths of its repository, which lead nowhere.
    if (atPath || (path !== undefined && !this.isVendored(root, dependent))) return atPath;

    const patches = this.patchesOf(root, dependency);
    const patched = patches
      .map((patch) => (patch.path === undefined ? undefined : this.downloads.packageIn(patch.path, packageName)))
      .find((found) => found && meetsRequirement(found.version, requirement));
    const fitting = (this.lockfileIn(root)?.usedBy(dependent, packageName) ?? []).filter(({ version }) =>
      meetsRequirement(version, requirement),
    );
    const wantsGit = Boolean(git ?? path) || patches.some((patch) => patch.git);
    const locked = fitting.filter((entry) => entry.source && isFromGit(entry) === wantsGit);
    // Cargo keeps to a locked version when the patch has another one.
    if (patched && (locked.length === 0 || fitting.some(({ version }) => version === patched.version))) return patched;
    if (locked.length > 0) return locked.length === 1 ? this.lockedSource(root, locked[0], dependency) : undefined;
    if (wantsGit || dependency.registry || requirement === undefined || fitting.length > 0) return undefined;
    return this.downloads.newest(this.registryFolders(root, dependency), packageName, requirement);
  }

  private lockedSource(root: string, locked: Locked, dependency: Dependency): Package | undefined {
    const { name, version, source = '' } = locked;
    if (!isFromGit(locked)) return this.downloads.exact(this.registryFolders(root, dependency), name, version);
    const url = canonicalGitUrl(source);
    const vendored = this.configIn(root).replacementOf((_, git) => git !== undefined && canonicalGitUrl(git) === url);
    if (vendored) return this.downloads.exact([vendored], name, version);
    return this.downloads.checkedOut(url, source.split('#')[1] ?? '', name, version);
  }

  private registryFolders(root: string, { registry }: Dependency): string[] {
    const vendored = this.configIn(root).replacementOf((name, git) => !git && (name === 'crates-io') === !registry);
    return vendored ? [vendored] : this.downloads.registryFolders();
  }

  private isVendored(root: string, { directory }: Package): boolean {
    return this.configIn(root).vendorFolders().includes(dirname(directory));
  }

  /** From `[patch]` in the configuration and the root manifest, and from the older `[replace]`. */
  private patchesOf(root: string, dependency: Dependency): Dependency[] {
    const manifest = this.manifests.at(manifestIn(root)).manifest?.root;
    const layers = [...this.configIn(root).layers, ...(manifest ? [{ table: manifest, base: root }] : [])];
    return layers
      .flatMap(({ table, base }) => {
        const patches = [...(table.get('patch')?.entries ?? [])].flatMap(([source, entries]) =>
          patchCovers(source, dependency) ? [...(entries.entries ?? [])] : [],
        );
        return [...patches, ...(table.get('replace')?.entries ?? [])].map(([key, value]) =>
          readDependency({ key: key.replace(/^.*#|[:@].*/g, ''), kind: 'normal', value }, base),
        );
      })
      .filter((patch) => patch.packageName === dependency.packageName);
  }

  private lockfileIn(root: string): Lockfile | undefined {
    return derived(this.lockfiles, root, () => {
      const text = this.disk.text(join(root, 'Cargo.lock'));
      return text === undefined ? undefined : new Lockfile(text);
    });
  }
}
