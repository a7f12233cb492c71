import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { isWithin, realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import type { Edition } from '../../syntax/edition';
import type { Build } from './build';
import { BuildReader, type Platform } from './build-reader';
import { CargoRunner, layoutOf, type WorkspaceRequest } from './cargo-runner';
import type { Configuration } from './configurations';
import { Shadow } from '../copy/shadow';
import { checkDoctests, type DoctestResult } from './doctests';
import { flagsAmong } from './probe';
import { outputsOf, outputText } from './script-outputs';
import { runTests, type TestResult } from './tests';
import type { Toolchain } from '../tools/toolchain';

/** A workspace as cargo is to see it. */
export interface State {
  /** In place of the disk. */
  texts: ReadonlyMap<string, string>;
  /** By manifest, the editions whose compatibility lints are reported, whatever the code allows. */
  lints: ReadonlyMap<string, readonly Edition[]>;
}

export interface Attempt {
  state: State;
  configuration: Configuration;
  /** Hears of each crate that cargo finishes. */
  onCrate: () => void;
}

const FIRST_RUST_WITH_KEEP_GOING = '1.74';
/** The code that `unsafe_op_in_unsafe_fn` reports under. */
export const UNSAFE_OPERATION = 'E0133';

/** Cargo, at work on a copy of one workspace. It runs build scripts and procedural macros, and tests on request. */
export class Compiler {
  /** The members that only build with their lints capped at warnings. */
  readonly capped = new Set<Package>();
  private readonly platforms = new Map<string | undefined, Platform>();
  private readonly outFolders = new Map<Package, Set<string>>();

  private constructor(
    private readonly runner: CargoRunner,
    /** By edition, the names of the lints that this rustc has. */
    readonly lints: ReadonlyMap<number, readonly string[]>,
  ) {}

  static async use<T>(
    request: WorkspaceRequest,
    toolchain: Toolchain,
    work: (compiler: Compiler) => Promise<T>,
  ): Promise<T> {
    const [layout, lints] = await Promise.all([
      layoutOf(toolchain, request.workspaceManifest),
      toolchain.editionLints(),
    ]);
    const shadow = new Shadow(realPathOf(dirname(request.workspaceManifest)));
    try {
      const runner = new CargoRunner(request, toolchain, shadow, layout);
      return await work(new Compiler(runner, runner.forcesLints ? lints : new Map()));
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

  /** The user's file for a path that rustc printed. */
  fileOf(printed: string): string {
    return this.runner.copy.fileOf(printed);
  }

  /** As `check`, for the project as the user has it. What stops it and is no fault of the code is put out of the way. */
  async checkFirst(attempt: Attempt): Promise<Build> {
    for (;;) {
      const build = await this.check(attempt);
      const denying = this.request.members.filter(
        (member) =>
          !this.capped.has(member) &&
          build.errors.some(({ manifest, isLint }) => isLint && manifest === member.manifestFile),
      );
      for (const member of denying) this.capped.add(member);
      const complaints = build.errors.map(({ rendered }) => rendered);
      if (!this.runner.copy.supply(complaints) && denying.length === 0) return build;
    }
  }

  /** Checks all targets of all members. */
  async check({ state, configuration, onCrate }: Attempt): Promise<Build> {
    const { runner } = this;
    this.show(state);
    const reader = new BuildReader(runner, new Set([UNSAFE_OPERATION, ...[...this.lints.values()].flat()]), onCrate);
    const keepGoing = this.toolchain.has(FIRST_RUST_WITH_KEEP_GOING) ? ['--keep-going'] : [];
    const args = ['--all-targets', ...keepGoing, ...configuration.flags];
    const result = await runner.cargo('check', args, { onLine: reader.onLine });

    const outputs: Build['outputs'] = runner.copy
      .writtenFiles()
      .map((name) => ({ manifest: undefined, name, text: outputText(runner.shadow.pathOf(name)) }));
    for (const member of this.request.members) {
      for (const script of reader.scriptsOf(member)) memo(this.outFolders, member, () => new Set()).add(script.out_dir);
      // It runs twice if the package is also built for another's build script, and those runs end in any order.
      const runs = reader.scriptsOf(member).toSorted((a, b) => a.out_dir.localeCompare(b.out_dir));
      for (const output of runs.flatMap((script) => outputsOf(member.manifestFile, script))) outputs.push(output);
    }
    const libraries = reader.artifacts
      .filter(({ message }) => message.target.doctest && !message.profile.test)
      .map(
        ({ member, message: { target } }) => [member.manifestFile, { target, user: reader.userOf(member) }] as const,
      );
    return {
      ...{ configuration, succeeded: result.succeeded, errors: reader.errorsAfter(result) },
      ...reader.findings(await this.platformOf(configuration, reader)),
      ...{ outputs, libraries: new Map(libraries) },
    };
  }

  /** The build must be of the state that was checked last. */
  checkDoctests(build: Build, only?: ReadonlySet<string>): Promise<DoctestResult> {
    return checkDoctests(this.runner, build, only);
  }

  runTests({ state, configuration, onCrate }: Attempt, timeout?: number): Promise<TestResult> {
    this.runner.copy.makeWhole();
    this.show(state);
    return runTests(this.runner, configuration, onCrate, timeout);
  }

  private show({ texts, lints }: State): void {
    const { copy, wrapper, shadow } = this.runner;
    const changed = copy.show(texts);
    // A script may read more than it tells cargo, and a file that it no longer writes must be seen to be gone.
    for (const [member, folders] of this.outFolders) {
      const directory = realPathOf(member.directory);
      const script = member.targets.find(({ kind }) => kind === 'build');
      if (!script || !changed.some((file) => isWithin(directory, file))) continue;
      shadow.setTime(realPathOf(script.rootFile), new Date());
      for (const folder of folders) {
        rmSync(folder, { recursive: true, force: true });
        mkdirSync(folder, { recursive: true });
      }
    }
    const flagsOf = (member: Package): string[] => [
      ...(lints.get(member.manifestFile) ?? [])
        .filter((edition) => this.lints.has(edition))
        .map((edition) => `--force-warn=rust-${edition}-compatibility`),
      ...(this.capped.has(member) ? ['--cap-lints=warn'] : []),
    ];
    wrapper.prepare(new Map(this.request.members.map((member) => [member.name, flagsOf(member)])));
  }

  /** Asks the rustc that cargo ran, with the flags that it passed, less what was only for the probe's package. */
  private async platformOf({ target }: Configuration, reader: BuildReader): Promise<Platform | undefined> {
    for (const member of this.request.members) {
      if (this.platforms.has(target)) break;
      const call = this.runner.wrapper.probeOf(member.name);
      if (!call) continue;
      const { succeeded, stdout } = await this.runner.run(call.program, [...call.args, '--print=cfg'], call);
      const own = new Set(reader.scriptsOf(member).flatMap(({ cfgs }) => cfgs));
      const names = stdout.split(/\r?\n/).filter((name) => name && !name.startsWith('feature=') && !own.has(name));
      if (succeeded) this.platforms.set(target, { names, isCross: flagsAmong(call.args, ['--target']).length > 0 });
    }
    return this.platforms.get(target);
  }
}
