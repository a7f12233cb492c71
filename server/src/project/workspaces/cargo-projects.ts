import { dirname, join } from 'node:path';
import { Database } from '../../query/database';
import type { Query } from '../../query/query';
import { defaultCargoHome } from '../dependencies/cargo-config';
import { DependencySources } from '../dependencies/dependency-sources';
import { Discoverer, type ProjectParts } from './discovery';
import { DiskView } from '../files/disk-view';
import { Exclusions } from '../files/exclusions';
import type { FileStore } from '../files/file-store';
import { Manifests } from '../manifests/manifest';
import type { Dependency, Discovery, Package, Projects, ProjectSettings, Skipped } from '../model';
import { Packages, type PackageState } from './packages';
import { Workspaces } from './workspaces';

/** Cargo's view of the disk, worked out on demand and dropped as a whole when something that it read changes. */
export class CargoProjects implements Projects {
  revision = 0;
  private readonly home: Query<string>;
  readonly disk: DiskView;
  private readonly manifests: Manifests;
  private readonly lastGood = new Map<string, Package>();
  private readonly reachedFrom = new Map<string, string>();
  private parts: ProjectParts & { sources: DependencySources };

  constructor(
    private readonly files: FileStore,
    private readonly cargoHome = defaultCargoHome(),
    database = new Database(),
  ) {
    this.home = database.define({
      name: 'cargo home',
      isInput: true,
      isMachineWide: true,
      compute: () => cargoHome,
      digest: String,
    });
    const forget = (): void => {
      this.revision++;
      this.manifests.forget();
      this.parts = this.createParts();
    };
    this.disk = new DiskView(files, forget, database);
    this.manifests = new Manifests(this.disk);
    this.parts = this.createParts();
  }

  packageOf(file: string): Package | undefined {
    return this.stateOf(file).package;
  }

  problemOf(file: string): Skipped | undefined {
    return this.stateOf(file).problem;
  }

  settingsOf(file: string): ProjectSettings | undefined {
    const state = this.stateOf(file);
    return state.package?.settings ?? state.settings;
  }

  membersOf(member: Package): Package[] {
    const root = this.parts.packages.workspaceOf(member.directory);
    return root ? this.packagesUnder(root.file) : [member];
  }

  packagesUnder(manifestFile: string): Package[] {
    const { manifest } = this.manifests.at(manifestFile);
    const folders = manifest?.workspace ? this.parts.workspaces.memberFolders(manifest) : [dirname(manifestFile)];
    return [...folders].flatMap((folder) => this.parts.packages.in(folder).package ?? []);
  }

  sourceOf(dependent: Package, dependency: Dependency, lockingFolder?: string): Package | undefined {
    // A later run may have another home, with the old one still on disk.
    this.home.get('');
    return this.parts.sources.sourceOf(dependent, dependency, lockingFolder);
  }

  lockingFolderOf(dependent: Package): string {
    return this.parts.sources.lockingFolderOf(dependent);
  }

  isExcluded(file: string): boolean {
    return this.parts.exclusions.isExcluded(file);
  }

  isDownloaded(directory: string): boolean {
    return this.parts.exclusions.isDownloaded(directory);
  }

  rustFilesIn(directory: string): string[] {
    const isRust = ([name, kind]: [string, string]): boolean => kind === 'file' && name.endsWith('.rs');
    return [...this.disk.list(directory)]
      .filter(isRust)
      .map(([name]) => join(directory, name))
      .sort();
  }

  discover(paths: readonly string[]): Discovery {
    return new Discoverer(this.files, this.parts).discover(paths);
  }

  private stateOf(file: string): PackageState {
    const folder = this.parts.packages.manifestFolderOf(dirname(file));
    return folder === undefined ? {} : this.parts.packages.in(folder);
  }

  private createParts(): CargoProjects['parts'] {
    const { disk, manifests, cargoHome } = this;
    const workspaces = new Workspaces(disk, manifests, cargoHome);
    const packages = new Packages(disk, manifests, workspaces, this.lastGood);
    const sources = new DependencySources(disk, manifests, packages, cargoHome, this.reachedFrom);
    const exclusions = new Exclusions(disk, manifests, packages, sources, cargoHome);
    return { manifests, workspaces, packages, sources, exclusions };
  }
}
