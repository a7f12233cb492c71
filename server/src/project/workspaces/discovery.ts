import { lstatSync, readdirSync, type Dirent } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { kindOfEntry, kindOfPath } from '../files/disk-view';
import type { Exclusions } from '../files/exclusions';
import { describeIoError, type FileStore } from '../files/file-store';
import type { Manifests } from '../manifests/manifest';
import type { Discovery, Package, Skipped } from '../model';
import type { Packages } from './packages';
import { isWithin, MANIFEST_NAME, manifestIn, realPathOf, RUSTFMT_NAMES } from '../files/paths';
import type { Workspaces } from './workspaces';

export interface ProjectParts {
  manifests: Manifests;
  workspaces: Workspaces;
  packages: Packages;
  exclusions: Exclusions;
}

interface Walk {
  /** The folder that was named, or that of a member. */
  top: string;
  /** Whether a package met on the way is entered. */
  admits: (directory: string) => boolean;
  /** False directly under a virtual manifest, where no edition governs a Rust file. */
  takesSources: boolean;
}

const isConfiguration = (name: string): boolean => name === MANIFEST_NAME || RUSTFMT_NAMES.includes(name);

function whyMissing(path: string): string {
  try {
    return lstatSync(path).isSymbolicLink() ? 'a symbolic link that leads nowhere' : 'not a regular file or folder';
  } catch (error) {
    return describeIoError(error).replace('no such file', 'no such file or folder');
  }
}

/** One search for the packages and files that some paths stand for. */
export class Discoverer {
  private readonly packages = new Set<Package>();
  /** By real path, so that no file is listed twice. */
  private readonly files = new Map<string, string>();
  /** The files in the order met, again where paths overlap. */
  private readonly met: string[] = [];
  private readonly skipped = new Map<string, Skipped>();
  private readonly outsiders = new Set<string>();
  private readonly walked = new Set<string>();
  private readonly enteredFolders = new Set<string>();
  /** Links are followed last, so that a file is listed under its own name if it has one here. */
  private readonly links: (() => void)[] = [];

  constructor(
    private readonly store: FileStore,
    private readonly parts: ProjectParts,
  ) {}

  discover(paths: readonly string[]): Discovery {
    for (const path of paths.map((given) => resolve(given))) {
      if (kindOfPath(path) === 'directory') this.addFolder(path);
      else if (this.store.exists(path)) this.addNamedFile(path);
      else this.skip({ file: path, reason: whyMissing(path) });
    }
    for (const follow of this.links) follow();
    return {
      packages: [...this.packages].sort((a, b) => (a.directory < b.directory ? -1 : 1)),
      files: [...this.files.values()].sort(),
      skipped: [...this.skipped.values()],
      outsiders: [...this.outsiders].sort(),
    };
  }

  private addNamedFile(file: string): void {
    if (basename(file).endsWith('.toml') && !isConfiguration(basename(file))) {
      return this.skip({ file, reason: 'not a Rust file, a Cargo.toml or a rustfmt.toml' });
    }
    this.addFile(file, realPathOf(file));
    const owner = this.parts.packages.manifestFolderOf(dirname(file));
    if (owner !== undefined) this.addPackage(owner);
  }

  private addFolder(folder: string): void {
    const owner = this.parts.packages.manifestFolderOf(folder);
    if (owner === folder) return this.addRoot(folder);
    const before = this.met.length;
    if (owner !== undefined) {
      this.walk(folder, { top: folder, admits: this.memberTest(owner), takesSources: true }, true);
      const owns = (file: string): boolean => this.parts.packages.manifestFolderOf(dirname(file)) === owner;
      if (this.met.slice(before).some(owns)) this.addPackage(owner);
    }
    // A folder that holds only packages from outside the workspace was named for those.
    if (this.met.length === before) this.walk(folder, { top: folder, admits: () => true, takesSources: true }, true);
  }

  /** A folder with a manifest: its package, its members, and the files of each. */
  private addRoot(folder: string): void {
    const real = realPathOf(folder);
    this.met.push(manifestIn(folder));
    if (this.enteredFolders.has(real)) return;
    this.enteredFolders.add(real);
    this.addPackage(folder);
    const { manifest } = this.parts.manifests.at(manifestIn(folder));
    const takesSources = !manifest || manifest.package !== undefined;
    this.walk(folder, { top: folder, admits: this.memberTest(folder), takesSources }, true);
    if (!manifest?.workspace) return;
    for (const problem of this.parts.workspaces.missingMembers(manifest)) this.skip(problem);
    for (const member of this.parts.workspaces.memberFolders(manifest)) {
      if (!this.parts.exclusions.isExcludedBySettings(member)) this.addRoot(member);
    }
  }

  private memberTest(owner: string): Walk['admits'] {
    // A broken manifest may be a workspace's, so what is under it is still analysed.
    if (!this.parts.manifests.at(manifestIn(owner)).manifest) return () => true;
    const root = this.parts.packages.workspaceOf(owner);
    return (directory) => root !== undefined && this.parts.workspaces.hasMember(root, directory);
  }

  /** `again` is false behind a link, where a folder that was seen before would mean a loop. */
  private walk(folder: string, walk: Walk, again: boolean, real = realPathOf(folder)): void {
    if (this.walked.has(real) && !again) return;
    this.walked.add(real);
    for (const entry of this.entriesOf(folder)) {
      const kind = kindOfEntry(folder, entry);
      const isWanted = isConfiguration(entry.name) || (walk.takesSources && /^[^.].*\.rs$/s.test(entry.name));
      if (kind !== 'directory' && !isWanted) continue;
      const path = join(folder, entry.name);
      if (entry.name !== MANIFEST_NAME && this.parts.exclusions.leavesOut(path, kind ?? 'file', walk.top)) continue;
      if (!kind) this.skip({ file: path, reason: whyMissing(path) });
      else if (entry.isSymbolicLink()) this.links.push(() => this.followLink(path, kind === 'file', walk));
      else if (kind === 'file') this.addFile(path, join(real, entry.name));
      else this.enter(path, join(real, entry.name), walk, again);
    }
  }

  private enter(folder: string, real: string, walk: Walk, again: boolean): void {
    if (this.parts.packages.manifestFolderOf(folder) !== folder) this.walk(folder, walk, again, real);
    else if (walk.admits(folder)) this.addRoot(folder);
    else this.outsiders.add(folder);
  }

  private followLink(link: string, isFile: boolean, walk: Walk): void {
    const real = realPathOf(link);
    if (this.parts.exclusions.isDownloaded(isFile ? dirname(real) : real)) return;
    if (isFile) this.addFile(link, real);
    // A link to a folder above would draw in all that lies beside the project.
    else if (!isWithin(real, realPathOf(walk.top))) this.enter(link, real, walk, false);
  }

  private entriesOf(folder: string): Dirent[] {
    try {
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      this.skip({ file: folder, reason: describeIoError(error) });
      return [];
    }
  }

  private addFile(file: string, real: string): void {
    this.met.push(file);
    if (!this.files.has(real)) this.files.set(real, file);
  }

  private addPackage(folder: string): void {
    const { package: found, problem } = this.parts.packages.in(folder);
    if (found) this.packages.add(found);
    if (problem) this.skip(problem);
  }

  private skip(problem: Skipped): void {
    this.skipped.set(`${problem.file}\0${problem.reason}`, problem);
  }
}
