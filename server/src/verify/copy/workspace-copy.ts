import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Snapshot } from '../../engine/verdict';
import type { CargoConfig } from '../../project/dependencies/cargo-config';
import { isWithin, manifestIn, realPathOf, upFrom } from '../../project/files/paths';
import { digestOf } from '../../engine/snapshot';
import { configPathsOf, dottedKey, type ConfigPath } from './config-paths';
import { ifReadable, stampOf, textIfReadable } from '../../project/files/plain-reads';
import { localPackagesFrom, withPathsMapped, type LocalPackage } from './local-packages';
import type { Shadow } from './shadow';
import { CopyContents } from './contents';

export interface CopyRequest {
  /** As the user spells it. */
  root: string;
  config: CargoConfig;
  /** Real paths of the members' folders. */
  members: readonly string[];
  /** Files that the analysis reached, wherever they lie. */
  sources: readonly string[];
  buildFolders: readonly string[];
  /** A file of our own that outlives the run. */
  memory: string;
  /** By real path, manifests that are to differ from the user's. */
  adapters: ReadonlyMap<string, (text: string) => string>;
}

/** A build that says so may want a file that the copy lacks. */
const MISSES_A_FILE =
  /os error [23]\b|NotFound|not found for module|not exist|No such file|custom build command|panicked/;
/** It names no folder, so the package is a download. */
const FOREIGN_SCRIPT = /custom build command for `[^`(]*`/;
const ALWAYS_READ = /\.(rs|toml|lock)$/;
const UNREAD_FILE = /couldn't read `?(.+?)`?: /g;

/** A workspace in a shadow, with the settings that keep cargo in there. */
export class WorkspaceCopy {
  readonly realRoot: string;
  private readonly contents: CopyContents;
  private readonly paths: ConfigPath[];
  private readonly locals: LocalPackage[];
  /** Path dependencies that are no members. */
  private readonly others: LocalPackage[];
  private isWhole = false;

  constructor(
    readonly shadow: Shadow,
    private readonly request: CopyRequest,
  ) {
    const { members, adapters } = request;
    const root = (this.realRoot = realPathOf(request.root));
    this.paths = configPathsOf(request.config, root);
    const pathsOf = (kind: ConfigPath['kind']): ConfigPath[] => this.paths.filter((each) => each.kind === kind);
    const variables = pathsOf('env').map(({ name }) => name);
    const contents = (this.contents = new CopyContents(shadow, request.buildFolders, variables));

    const folders = [root, ...members, ...pathsOf('patch').map(({ path }) => path)];
    this.locals = localPackagesFrom(folders, textIfReadable, (path) => shadow.reach(path));
    this.others = this.locals.filter(({ name, directory }) => name && !members.includes(directory));
    for (const file of this.locals.map(({ directory }) => realPathOf(manifestIn(directory)))) {
      const adapt = adapters.get(file) ?? ((text: string) => text);
      shadow.adapters.set(file, (text) => adapt(withPathsMapped(text, (path) => shadow.pathOf(path))));
    }
    for (const { directory, name } of this.locals) if (name || directory === root) contents.addPackage(directory);
    for (const { directory, buildScript } of this.locals) {
      for (const folder of upFrom(directory)) contents.addFile(manifestIn(folder));
      contents.addNamedBy(buildScript, directory, root);
    }
    for (const file of [join(root, 'Cargo.lock'), ...request.sources]) contents.addFile(file);
    for (const { path } of [...pathsOf('lockfile'), ...pathsOf('env')]) contents.addPath(resolve(path));
    contents.addSurroundings(root);
    this.keepOthersFresh();
  }

  /** Values for `--config`. */
  get settings(): string[] {
    // A dependency that watches a variable would be built again, now and in the user's next build.
    const paths = this.paths.filter(
      ({ kind, name }) => kind !== 'env' || this.isWhole || this.contents.mentioned.has(name),
    );
    // The wrapper sets the members' output apart from the user's, and their paths that of packages outside the root.
    const inside = this.others.filter(({ directory }) => isWithin(this.realRoot, directory));
    return [
      ...paths.map(({ key, path }) => `${key}=${JSON.stringify(this.shadow.pathOf(path))}`),
      ...inside.map(({ name }) => `${dottedKey('profile', 'dev', 'package', name!, 'codegen-units')}=251`),
    ];
  }

  /** Whether other checkouts get the same lockfile. */
  get sharesLockfile(): boolean {
    const lockfile = this.paths.find(({ kind }) => kind === 'lockfile')?.path ?? join(this.realRoot, 'Cargo.lock');
    return fs.existsSync(lockfile) && !this.contents.isIgnored(lockfile);
  }

  /** What the checks of these texts may have read, if rustc read the files of `compiled`. */
  snapshotOf(texts: ReadonlyMap<string, string>, compiled: ReadonlySet<string>): Snapshot {
    const readsAnything = this.isWhole || this.hasBuildScripts;
    const wasRead = (file: string): boolean =>
      ALWAYS_READ.test(file) || compiled.has(file) || (readsAnything && !this.contents.isIgnored(file));
    return {
      stamps: Object.fromEntries([...this.shadow.originalStamps].filter(([file]) => !texts.has(file) && wasRead(file))),
      digests: Object.fromEntries([...texts].map(([file, text]) => [file, digestOf(text)])),
      folders: [...this.contents.walked],
    };
  }

  /** The user's file for a path that rustc printed, spelled as the user's paths are, links and all. */
  fileOf(printed: string): string {
    const real = this.shadow.originOf(resolve(this.shadow.pathOf(this.realRoot), printed));
    return isWithin(this.realRoot, real) ? join(this.request.root, relative(this.realRoot, real)) : real;
  }

  /** Returns the real paths of the files that changed. */
  show(texts: ReadonlyMap<string, string>): string[] {
    const changed = this.shadow.show(texts);
    this.noticeChanges(changed);
    return changed;
  }

  /** The real paths of the files that builds have written, but for cargo's own. */
  writtenFiles(): string[] {
    if (!this.hasBuildScripts) return [];
    const files = this.shadow.writtenFiles().filter((file) => !file.endsWith('Cargo.lock'));
    this.noticeChanges(files);
    return files;
  }

  /** Brings in more, if a build that failed with these errors may have missed it. */
  supply(complaints: readonly string[]): boolean {
    const complaint = complaints.filter((text) => !FOREIGN_SCRIPT.test(text)).join('\n');
    if (!MISSES_A_FILE.test(complaint)) return false;
    const unread = [...complaint.matchAll(UNREAD_FILE)]
      .map(([, path]) => resolve(this.realRoot, path))
      .filter((file) => fs.existsSync(file) && !fs.existsSync(this.shadow.pathOf(file)));
    for (const file of unread) this.contents.addFile(file);
    return unread.some((file) => fs.existsSync(this.shadow.pathOf(file))) || this.contents.widen(complaint);
  }

  /** Tests may read anything. */
  makeWhole(): void {
    this.isWhole = true;
    this.contents.widen();
  }

  /** Tests and scripts often spell out `target/debug`. */
  linkTargetFolder(folder: string): void {
    const link = this.shadow.pathOf(join(this.realRoot, 'target'));
    if (!fs.existsSync(link)) ifReadable(() => fs.symlinkSync(folder, link, 'junction'));
  }

  private get hasBuildScripts(): boolean {
    return this.locals.some(({ buildScript }) => fs.existsSync(buildScript));
  }

  /** Gives path dependencies the time that they had in the last run, if they are the same, so that cargo reuses them. */
  private keepOthersFresh(): void {
    const { memory, members } = this.request;
    const folders = this.others.map(({ directory }) => directory);
    const isOther = (path: string): boolean =>
      folders.includes([...upFrom(path)].find((up) => folders.includes(up) || members.includes(up))!);
    const paths = this.shadow.contentsOf(folders).filter(isOther).sort();
    if (paths.length === 0) return;
    const stamps = paths.map((path) => path + (this.shadow.has(path) ? stampOf(path) : ''));
    const digest = createHash('sha256').update(stamps.join('\0')).digest('hex');
    const [known, time] = textIfReadable(memory)?.split(' ') ?? [];
    const since = known === digest && Number(time) ? Number(time) : Date.now();
    fs.mkdirSync(dirname(memory), { recursive: true });
    fs.writeFileSync(memory, `${digest} ${since}`);
    for (const path of paths) this.shadow.setTime(path, new Date(since));
  }

  /** What is built from other text than the disk's must not pass for fresh in the next run. */
  private noticeChanges(files: readonly string[]): void {
    const isOther = (file: string): boolean => this.others.some(({ directory }) => isWithin(directory, file));
    if (files.some(isOther)) fs.rmSync(this.request.memory, { force: true });
  }
}
