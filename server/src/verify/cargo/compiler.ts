import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { CompilerError, Snapshot } from '../../engine/verdict';
import { isWithin, realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import { Shadow } from '../copy/shadow';
import type { Toolchain } from '../tools/toolchain';
import type { Version } from '../version';
import { buildBaseline } from './baseline';
import type { Build } from './build';
import { BuildReader, type Platform } from './build-reader';
import { CargoRunner, layoutOf, type WorkspaceRequest } from './cargo-runner';
import { flagsOf, type Configuration } from './configurations';
import { flagsAmong } from './probe';

const FIRST_RUST_WITH_KEEP_GOING = '1.74';
/** The code that `unsafe_op_in_unsafe_fn` reports under. */
export const UNSAFE_OPERATION = 'E0133';
/** The last mapping that fits a path wins, and this one fits all and changes none. */
const NO_REMAPPING = '--remap-path-prefix==';

/** `cargo check` on a copy of one workspace. It runs build scripts and procedural macros, and builds no version twice. */
export class Compiler {
  /** The builds of the project as the user has it. The first has the default features. */
  baselines: Build[] = [];
  /** The members that only build with their lints capped at warnings, and what stopped them. */
  readonly deniedLints = new Map<Package, CompilerError[]>();
  private remapsPaths = false;
  private readonly builds = new Map<string, Promise<Build>>();
  private readonly platforms = new Map<string, Platform>();
  private readonly outFolders = new Map<Package, Set<string>>();
  /** The version in the copy, and its builds, whose output is still in the target folder. */
  private shown = { id: '', flags: new Map<Package, string[]>(), builds: new Set<Build>() };

  private constructor(
    readonly runner: CargoRunner,
    readonly original: Version,
    /** By edition, the names of the lints that this rustc has. */
    readonly lints: ReadonlyMap<number, readonly string[]>,
  ) {}

  /** Makes the copy and builds the original, and removes the copy when the work is done. */
  static async use<T>(
    request: WorkspaceRequest,
    toolchain: Toolchain,
    original: Version,
    work: (compiler: Compiler) => Promise<T>,
  ): Promise<T> {
    const { workspaceManifest, members } = request;
    const [layout, lints] = await Promise.all([layoutOf(toolchain, workspaceManifest), toolchain.editionLints()]);
    const shadow = new Shadow(realPathOf(dirname(workspaceManifest)));
    try {
      const runner = new CargoRunner(request, toolchain, shadow, layout);
      const compiler = new Compiler(runner, original, runner.forcesLints ? lints : new Map());
      const hasRootPackage = members.some(({ manifestFile }) => manifestFile === workspaceManifest);
      const flagsReachOneMember = original.resolver === '1' && hasRootPackage && members.length > 1;
      compiler.baselines = await buildBaseline(request, runner.parts, flagsReachOneMember, (configuration) =>
        memo(compiler.builds, keyOf(original, configuration), () => compiler.checkFirst(configuration)),
      );
      return await work(compiler);
    } finally {
      shadow.remove();
    }
  }

  get request(): WorkspaceRequest {
    return this.runner.request;
  }

  get toolchain(): Toolchain {
    return this.runner.toolchain;
  }

  /** The baselines that later builds can be compared with. */
  get usable(): Build[] {
    return this.baselines.filter((build) => build.succeeded || build.units.length > 0);
  }

  build(version: Version, configuration: Configuration): Promise<Build> {
    return memo(this.builds, keyOf(version, configuration), () => this.check(version, configuration));
  }

  /** One for each usable baseline. */
  async buildsOf(version: Version): Promise<Build[]> {
    const builds: Build[] = [];
    for (const { configuration } of this.usable) builds.push(await this.build(version, configuration));
    return builds;
  }

  /** As `build`, but the copy and the target folder then hold that version, so that its calls of rustc can be repeated. */
  async buildOnDisk(version: Version, configuration: Configuration): Promise<Build> {
    const known = await this.build(version, configuration);
    return this.shown.id === version.id && this.shown.builds.has(known) ? known : this.check(version, configuration);
  }

  /** The files that the builds of a version read. */
  snapshotOf({ texts }: Version): Snapshot {
    const compiled = new Set(this.baselines.flatMap(({ units }) => units.flatMap(({ files }) => [...files])));
    return this.runner.copy.snapshotOf(texts, compiled);
  }

  /** Where the member's build script has written its output. */
  outFoldersOf(member: Package): string[] {
    return [...(this.outFolders.get(member) ?? [])];
  }

  /** The runner, once the copy holds the version. Tools that are not ours must not see the probes. */
  showing(version: Version, { withProbes = true } = {}): CargoRunner {
    this.runner.showProbes(withProbes);
    const { copy, wrapper, shadow } = this.runner;
    const changed = copy.show(version.texts);
    const flags = new Map(this.request.members.map((member) => [member, this.flagsFor(member, version)]));
    const touch = (file: string): void => shadow.setTime(realPathOf(file), new Date());
    for (const [member, own] of flags) {
      wrapper.setFlags(member.name, own);
      // Cargo does not see these flags, and would take the last build for fresh.
      if (String(own) !== String(this.shown.flags.get(member) ?? own))
        member.targets.forEach((each) => touch(each.rootFile));
      // A script may read more than it tells cargo, and a file that it no longer writes must be seen to be gone.
      const script = member.targets.find(({ kind }) => kind === 'build');
      if (!script || !changed.some((file) => isWithin(realPathOf(member.directory), file))) continue;
      touch(script.rootFile);
      for (const folder of this.outFoldersOf(member)) {
        rmSync(folder, { recursive: true, force: true });
        mkdirSync(folder, { recursive: true });
      }
    }
    this.shown = { id: version.id, flags, builds: this.shown.id === version.id ? this.shown.builds : new Set() };
    return this.runner;
  }

  private flagsFor(member: Package, { lints }: Version): string[] {
    return [
      ...(lints.get(member.manifestFile) ?? [])
        .filter((edition) => this.lints.has(edition))
        .map((edition) => `--force-warn=rust-${edition}-compatibility`),
      ...(this.deniedLints.has(member) ? ['--cap-lints=warn'] : []),
      ...(this.remapsPaths ? [NO_REMAPPING] : []),
    ];
  }

  /** What stops the original or hides its places, and is no fault of the code, is put out of the way. */
  private async checkFirst(configuration: Configuration): Promise<Build> {
    for (;;) {
      const build = await this.check(this.original, configuration);
      const [capped, remapped] = [this.deniedLints.size, this.remapsPaths];
      this.remapsPaths ||= this.runner.wrapper.hasSeen('--remap-path-prefix');
      for (const member of remapped === this.remapsPaths ? this.request.members : []) {
        const denied = build.errors.filter(({ manifest, isLint }) => isLint && manifest === member.manifestFile);
        if (denied.length > 0 && !this.deniedLints.has(member)) this.deniedLints.set(member, denied);
      }
      const hasMoreFiles = this.runner.copy.supply(build.errors.map(({ rendered }) => rendered));
      if (!hasMoreFiles && capped === this.deniedLints.size && remapped === this.remapsPaths) return build;
    }
  }

  private async check(version: Version, configuration: Configuration): Promise<Build> {
    const runner = this.showing(version);
    const title = configuration.withClippy
      ? 'Clippy'
      : `cargo check, ${version === this.original ? 'before' : 'after'}`;
    const onCrate = runner.announce(title, configuration);
    const forcedCodesOf = ({ manifestFile }: Package): string[] =>
      (version.lints.get(manifestFile) ?? []).flatMap((edition) => [
        ...(this.lints.get(edition) ?? []),
        UNSAFE_OPERATION,
      ]);
    const reader = new BuildReader(runner, forcedCodesOf, onCrate);
    const args = [
      ...(configuration.skipsTests ? [] : ['--all-targets']),
      ...(this.toolchain.has(FIRST_RUST_WITH_KEEP_GOING) ? ['--keep-going'] : []),
    ];
    const result = await runner.build('check', configuration, args, { onLine: reader.onLine });
    for (const member of this.request.members)
      for (const { out_dir } of reader.scriptsOf(member)) memo(this.outFolders, member, () => new Set()).add(out_dir);
    const build = reader.buildOf(configuration, result, await this.platformOf(configuration, reader));
    this.shown.builds.add(build);
    return build;
  }

  /** Asks the rustc that cargo ran, with the flags that it passed, less what was only for that one crate. */
  private async platformOf(configuration: Configuration, reader: BuildReader): Promise<Platform | undefined> {
    const key = `${this.runner.folderOf(configuration)} ${configuration.target}`;
    const isForHost = (kinds: string[]): number =>
      Number(kinds.includes('proc-macro') || kinds.includes('custom-build'));
    const [unit] = reader.artifacts.toSorted(
      (a, b) => isForHost(a.message.target.kind) - isForHost(b.message.target.kind),
    );
    const call = unit && !this.platforms.has(key) && this.runner.wrapper.callThatWrote(unit.message.filenames[0]);
    if (!call) return this.platforms.get(key);
    const { succeeded, stdout } = await this.runner.run(call.program, [...call.args, '--print=cfg'], call);
    const own = new Set(['test', 'proc_macro', ...reader.scriptsOf(unit.member).flatMap(({ cfgs }) => cfgs)]);
    const names = stdout.split(/\r?\n/).filter((name) => name && !name.startsWith('feature=') && !own.has(name));
    const platform = succeeded ? { names, isCross: flagsAmong(call.args, ['--target']).length > 0 } : undefined;
    if (platform && !isForHost(unit.message.target.kind)) this.platforms.set(key, platform);
    return platform;
  }
}

function keyOf({ id }: Version, configuration: Configuration): string {
  return [
    id,
    !configuration.skipsTests,
    !configuration.withClippy,
    configuration.only?.length,
    ...flagsOf(configuration),
  ].join(' ');
}
