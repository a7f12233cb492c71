import { basename, dirname, join, resolve } from 'node:path';
import type { Database } from '../query/database';
import { choicesAt, folderOf, guessesAt, withDescribedCrates } from './described/described-discovery';
import type { DescribedProject } from './described/described-project';
import { Descriptions, type ProjectLinks } from './described/descriptions';
import type { FileStore } from './files/file-store';
import { isWithin } from './files/paths';
import { Scripts } from './manifests/scripts';
import type { Dependency, Discovery, Package, Projects, ProjectSettings, Skipped } from './model';
import { CargoProjects } from './workspaces/cargo-projects';
import type { PackageState } from './workspaces/packages';

const MAY_BE_SCRIPT = /^[^.]+$|\.rs$/;

/** Cargo's packages, Cargo scripts and the crates of rust-project.json files, as one model. */
export class AllProjects implements Projects {
  private readonly cargo: CargoProjects;
  private readonly scripts: Scripts;
  private readonly known: Descriptions;
  private ownRevision = 0;
  private knownAt = 0;

  constructor(files: FileStore, database: Database) {
    const cargo = (this.cargo = new CargoProjects(files, undefined, database));
    this.scripts = new Scripts(database, files, cargo.disk, () => this.ownRevision++);
    this.known = new Descriptions(database, cargo.disk, (directory) => cargo.isDownloaded(directory));
  }

  get revision(): number {
    return this.cargo.revision + this.ownRevision;
  }

  link(links: ProjectLinks): void {
    if (this.known.link(links)) this.ownRevision++;
  }

  /** Why the descriptions that the user has named cannot be used. */
  get linkProblems(): Skipped[] {
    return this.descriptions.named.flatMap(({ problem }) => problem ?? []);
  }

  /** The rust-project.json that has the say over a file or folder, if one has. */
  descriptionOf(path: string): string | undefined {
    const { descriptions } = this;
    const named = descriptions.named.find(({ file }) => file === path);
    return (named ?? descriptions.governing(join(folderOf(path), 'lib.rs'))?.description)?.file;
  }

  packageOf(file: string): Package | undefined {
    const state = this.stateOf(file);
    return state ? state.package : this.cargo.packageOf(file);
  }

  problemOf(file: string): Skipped | undefined {
    const state = this.stateOf(file);
    return state ? state.problem : this.cargo.problemOf(file);
  }

  settingsOf(file: string): ProjectSettings | undefined {
    const state = this.stateOf(file);
    return state ? state.package?.settings : this.cargo.settingsOf(file);
  }

  membersOf(member: Package): Package[] {
    if (!member.origin) return this.cargo.membersOf(member);
    return member.origin === 'script' || member.isForeign ? [member] : (this.projectOf(member)?.members ?? []);
  }

  /** All the crates of the description that has the package, members or not. */
  cratesBeside(member: Package): Package[] {
    return this.projectOf(member)?.packages ?? [];
  }

  packagesUnder(manifestFile: string): Package[] {
    return this.cargo.packagesUnder(manifestFile);
  }

  sourceOf(dependent: Package, dependency: Dependency, lockingFolder?: string): Package | undefined {
    if (dependent.origin !== 'rust-project') return this.cargo.sourceOf(dependent, dependency, lockingFolder);
    return this.projectOf(dependent)?.holderOf(dependency.path!);
  }

  lockingFolderOf(dependent: Package): string {
    return this.cargo.lockingFolderOf(dependent);
  }

  isExcluded(file: string): boolean {
    const { description, holder } = this.descriptions.governing(file) ?? {};
    if (!description || file === description.file) return !description && this.cargo.isExcluded(file);
    if (this.scriptAt(file) || holder?.manifestFile === file) return holder?.isForeign === true;
    const isOutside = holder ? holder.isForeign || description.project!.isBuildOutput(file) : !description.problem;
    return isOutside || this.cargo.isExcluded(file);
  }

  isDownloaded(directory: string): boolean {
    return this.cargo.isDownloaded(directory);
  }

  rustFilesIn(directory: string): string[] {
    return this.cargo.rustFilesIn(directory);
  }

  discover(given: readonly string[]): Discovery {
    const { descriptions, cargo } = this;
    const paths = given.map((path) => resolve(path));
    const named = descriptions.named.map(({ file }) => file);
    const byCargo = cargo.discover(paths.filter((path) => !named.includes(path)));
    const found = withDescribedCrates(byCargo, paths, descriptions, this);
    const scripts = found.files.flatMap((file) => this.scriptAt(file) ?? []);
    const folders = [...new Set(paths.map(folderOf))];
    const isLoose = (file: string): boolean => file.endsWith('.rs') && !this.packageOf(file) && !this.problemOf(file);
    return {
      packages: [...found.packages, ...scripts.flatMap((script) => script.package ?? [])],
      outsiders: byCargo.outsiders,
      files: found.files,
      skipped: [...found.skipped, ...scripts.flatMap(({ problem }) => problem ?? [])],
      notes: [
        ...choicesAt(folders, found, descriptions, cargo.disk),
        ...(found.notes ?? []),
        ...(found.files.some(isLoose) ? [guessesAt(folders, descriptions, cargo.disk)] : []),
      ],
    };
  }

  private get descriptions(): Descriptions {
    if (this.knownAt !== this.revision) this.known.forget();
    this.knownAt = this.revision;
    return this.known;
  }

  private projectOf(member: Package): DescribedProject | undefined {
    return member.origin === 'rust-project' ? this.descriptions.at(member.workspaceManifestFile).project : undefined;
  }

  private scriptAt(file: string): PackageState | undefined {
    if (!MAY_BE_SCRIPT.test(basename(file))) return undefined;
    // Most files are a package's own, and need not be read for this.
    const owner = this.cargo.packageOf(file);
    return owner && isWithin(join(owner.directory, 'src'), file) ? undefined : this.scripts.at(file);
  }

  /** Undefined where Cargo's manifests have the say. */
  private stateOf(file: string): PackageState | undefined {
    const { descriptions } = this;
    const isBelowDescription = /^\d+$/.test(basename(file)) && this.cargo.disk.exists(dirname(file));
    if (isBelowDescription) return { package: descriptions.at(dirname(file)).project?.holderOf(file) };
    const script = this.scriptAt(file);
    if (script) return script;
    const { description, holder } = descriptions.governing(file) ?? {};
    return description && { package: holder, problem: description.problem };
  }
}
