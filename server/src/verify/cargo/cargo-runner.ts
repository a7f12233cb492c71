import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Task } from '../../engine/task';
import { isWithin, realPathOf, upFrom } from '../../project/files/paths';
import type { Package } from '../../project/model';
import { cargoConfigIn, rustcWrapperOf, rustdocFlagsOf } from '../copy/config-paths';
import type { Shadow } from '../copy/shadow';
import { WorkspaceCopy } from '../copy/workspace-copy';
import { runProgram, type ProgramRequest, type ProgramResult } from '../tools/program';
import type { Toolchain } from '../tools/toolchain';
import { describeConfiguration, type Configuration } from './configurations';
import { isMacroInUse, withProbe } from './probe';
import { Wrapper } from './wrapper';

export interface WorkspaceRequest extends Task {
  workspaceManifest: string;
  members: readonly Package[];
  /** The members whose code may change. */
  changing: readonly Package[];
  /** The members whose doctests will be asked for. */
  documented: readonly Package[];
  /** Where the user would run cargo: the root, or a folder below it. */
  folder: string;
  /** The files that the analysis reached. */
  sources: readonly string[];
  /** The sets of features and the platforms that the user named. */
  features: readonly string[];
  targets: readonly string[];
}

/** What `cargo metadata` says of the user's own workspace. */
export interface Layout {
  target_directory: string;
  build_directory?: string;
  packages: { manifest_path: string; targets: { kind: string[] }[] }[];
}

const FIRST_RUST_WITH_WRAPPER = '1.56';
const FIRST_RUST_WITH_CONFIG_FLAG = '1.63';
const FIRST_RUST_WITH_BUILD_DIR = '1.91';
/** The kinds of target whose output a test may look for beside its own program. */
const FOUND_BY_TESTS = ['bin', 'example', 'cdylib', 'dylib', 'staticlib'];

export async function layoutOf(toolchain: Toolchain, manifest: string): Promise<Layout | undefined> {
  const args = ['metadata', '--no-deps', '--format-version=1', '--manifest-path', manifest];
  const { stdout } = await toolchain.run('cargo', args);
  return stdout.startsWith('{') ? (JSON.parse(stdout) as Layout) : undefined;
}

/** Starts cargo on a copy of one workspace, with the dependencies that the user has built. */
export class CargoRunner {
  readonly copy: WorkspaceCopy;
  readonly wrapper: Wrapper;
  readonly rustdocFlags: string[];
  /** For what is ours alone. A project that has no target folder gets none. */
  readonly ownFolder: string;
  /** The members in one group, or in two if the user's folder has a configuration of its own. That one comes first. */
  readonly parts: Package[][];
  private readonly probed: string[];
  private hasProbes = true;
  private readonly root: string;
  private readonly members: Map<string, Package>;
  /** Where the user's dependencies are built. */
  private readonly sharedFolder: string | undefined;

  constructor(
    readonly request: WorkspaceRequest,
    readonly toolchain: Toolchain,
    readonly shadow: Shadow,
    private readonly layout: Layout | undefined,
  ) {
    const { members, folder } = request;
    const root = (this.root = dirname(request.workspaceManifest));
    this.members = new Map(members.map((member) => [realPathOf(member.manifestFile), member]));
    const buildFolders = layout ? [layout.build_directory ?? layout.target_directory, layout.target_directory] : [];
    const used = buildFolders.slice(0, 1).find(existsSync);
    this.ownFolder = used ? join(used, 'rust-edition-lsp') : join(shadow.folder, 'target');
    // Braces would be read as a template.
    this.sharedFolder = toolchain.has(FIRST_RUST_WITH_CONFIG_FLAG) && !used?.includes('{') ? used : undefined;

    const config = cargoConfigIn(folder);
    const below = members.filter(({ directory }) => isWithin(folder, directory));
    this.parts = [below, members.filter((member) => !below.includes(member))].filter((part) => part.length > 0);
    this.rustdocFlags = rustdocFlagsOf(config);
    this.wrapper = new Wrapper(shadow.folder, this.ownFolder, rustcWrapperOf(config));
    this.probed = request.documented
      .filter((member) => !isMacroInUse(member, members))
      .map(({ manifestFile }) => realPathOf(manifestFile));
    const addProbe = (text: string): string => (this.hasProbes ? withProbe(text, this.wrapper.probeSource) : text);
    const manifests = layout?.packages.map((each) => each.manifest_path) ?? [...this.members.keys()];
    this.copy = new WorkspaceCopy(shadow, {
      ...{ root, config, sources: request.sources },
      members: manifests.map((file) => realPathOf(dirname(file))),
      buildFolders: buildFolders.map(realPathOf).filter((each) => !isWithin(each, realPathOf(root))),
      memory: join(this.ownFolder, `${basename(shadow.folder)}.time`),
      adapters: new Map(this.probed.map((file) => [file, addProbe])),
    });
  }

  get forcesLints(): boolean {
    return this.toolchain.has(FIRST_RUST_WITH_WRAPPER);
  }

  showProbes(areShown: boolean): void {
    if (areShown === this.hasProbes) return;
    this.hasProbes = areShown;
    for (const file of this.probed) this.shadow.putAgain(file);
  }

  /** The member whose manifest in the copy this is. */
  memberAt(manifest: string): Package | undefined {
    return this.members.get(realPathOf(this.shadow.originOf(manifest)));
  }

  /** Cargo starts in a real folder, since that decides the toolchain and the configuration. */
  folderOf({ only = [] }: Partial<Configuration>): string {
    return only.every((member) => this.parts[0].includes(member)) ? this.request.folder : this.root;
  }

  run(program: string, args: readonly string[], request: ProgramRequest): Promise<ProgramResult> {
    return runProgram(program, args, { ...request, signal: this.request.signal, onStart: this.shadow.janitor.watch });
  }

  /** Runs a command of cargo that compiles nothing. */
  ask(command: string, configuration?: Configuration, args: readonly string[] = []): Promise<ProgramResult> {
    const cwd = this.folderOf(configuration ?? {});
    return this.run('cargo', [command, ...this.argumentsOf(configuration), ...args], { cwd, env: this.toolchain.env });
  }

  build(
    command: 'check' | 'test',
    configuration: Configuration,
    args: readonly string[],
    extra: Partial<ProgramRequest>,
  ): Promise<ProgramResult> {
    const { toolchain, ownFolder } = this;
    const splits = toolchain.has(FIRST_RUST_WITH_BUILD_DIR);
    // A test finds programs beside itself, so it must lie with ours, and ours must not pass for the user's.
    const kinds = this.layout?.packages.flatMap(({ targets }) => targets.flatMap(({ kind }) => kind)) ?? [];
    const isApart = command === 'test' && (!splits || kinds.some((kind) => FOUND_BY_TESTS.includes(kind)));
    const build = (isApart ? undefined : this.sharedFolder) ?? ownFolder;
    const place = [
      `--target-dir=${splits ? ownFolder : build}`,
      ...(splits && !build.includes('{') ? [`--config=build.build-dir=${JSON.stringify(build)}`] : []),
    ];
    const needsWrapper = this.forcesLints && (!isApart || this.wrapper.capsLints);
    return this.run(
      'cargo',
      [command, '--message-format=json', ...place, ...this.argumentsOf(configuration), ...args],
      {
        ...extra,
        cwd: this.folderOf(configuration),
        onErrorLine: (line) => this.tell(line),
        env: {
          ...toolchain.env,
          ...(needsWrapper && this.wrapper.env),
          ...(configuration.withClippy && this.wrapper.clippyEnv),
          CARGO_INCREMENTAL: '0',
          ...extra.env,
        },
      },
    );
  }

  /** Says what is going on. What it returns is to hear of each crate that cargo finishes. */
  announce(title: string, configuration?: Configuration): () => void {
    const isSpecial = configuration && (configuration.flags.length > 0 || configuration.only?.length);
    const stage = isSpecial ? `${title}, ${describeConfiguration(configuration)}` : title;
    let done = 0;
    const report = (): void => this.request.onProgress?.({ stage, done: done++ });
    report();
    this.request.onOutput?.(`# ${stage}`);
    return report;
  }

  /** Passes on what cargo wrote for a person. */
  tell(text: string): void {
    const { onOutput } = this.request;
    if (onOutput) for (const line of this.shadow.withRealPaths(text).trimEnd().split(/\r?\n/)) onOutput(line);
  }

  private argumentsOf(configuration: Configuration | undefined): string[] {
    const { members, workspaceManifest, folder } = this.request;
    const only = configuration?.only;
    const nearest = [...upFrom(folder)].flatMap((up) => members.filter(({ directory }) => directory === up));
    // On resolver 1, the flags for features reach only the package whose manifest cargo is given.
    const start = only?.length === 1 ? only[0] : only?.length === 0 && folder !== this.root ? nearest[0] : undefined;
    const manifest = start?.manifestFile ?? workspaceManifest;
    // `--package` could also mean a dependency of that name.
    const others = members.filter((member) => only && !only.includes(member)).map(({ name }) => `--exclude=${name}`);
    const settings = this.toolchain.has(FIRST_RUST_WITH_CONFIG_FLAG) ? this.copy.settings : [];
    return [
      `--manifest-path=${this.shadow.pathOf(join(realPathOf(dirname(manifest)), basename(manifest)))}`,
      '--color=never',
      ...settings.map((each) => `--config=${each}`),
      ...(configuration && only?.length !== 0 ? ['--workspace', ...others] : []),
      ...(configuration?.flags ?? []),
    ];
  }
}
