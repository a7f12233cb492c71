import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isWithin, realPathOf } from '../../project/files/paths';
import type { Package } from '../../project/model';
import { cargoConfigIn, rustdocFlagsOf } from '../copy/config-paths';
import { Shadow } from '../copy/shadow';
import { WorkspaceCopy } from '../copy/workspace-copy';
import { isMacroInUse, withProbe } from './probe';
import { runProgram, type ProgramRequest, type ProgramResult } from '../tools/program';
import type { Toolchain } from '../tools/toolchain';
import { Wrapper } from './wrapper';

export interface WorkspaceRequest {
  workspaceManifest: string;
  members: readonly Package[];
  /** The files that the analysis reached. */
  sources: readonly string[];
  /** The members whose doctests will be asked for. */
  documented: readonly Package[];
  signal?: AbortSignal;
  onOutput?: (line: string) => void;
}

/** What `cargo metadata` says of the user's own workspace. */
export interface Layout {
  target_directory: string;
  build_directory?: string;
  packages: { manifest_path: string }[];
}

const FIRST_RUST_WITH_WRAPPER = '1.56';
const FIRST_RUST_WITH_CONFIG_FLAG = '1.63';
const FIRST_RUST_WITH_BUILD_DIR = '1.91';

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
  private readonly root: string;
  private readonly members: Map<string, Package>;
  /** For what is ours alone. A project that has no target folder gets none. */
  private readonly ownFolder: string;
  /** Where the user's dependencies are built. */
  private readonly sharedFolder: string | undefined;

  constructor(
    readonly request: WorkspaceRequest,
    readonly toolchain: Toolchain,
    readonly shadow: Shadow,
    layout: Layout | undefined,
  ) {
    const root = (this.root = dirname(request.workspaceManifest));
    this.members = new Map(request.members.map((member) => [realPathOf(member.manifestFile), member]));
    const buildFolders = layout ? [layout.build_directory ?? layout.target_directory, layout.target_directory] : [];
    const used = buildFolders.slice(0, 1).find(existsSync);
    this.ownFolder = used ? join(used, 'rust-edition-lsp') : join(shadow.folder, 'target');
    // Braces would be read as a template.
    this.sharedFolder = toolchain.has(FIRST_RUST_WITH_CONFIG_FLAG) && !used?.includes('{') ? used : undefined;
    this.wrapper = new Wrapper(shadow.folder, this.ownFolder);

    const config = cargoConfigIn(root);
    this.rustdocFlags = rustdocFlagsOf(config);
    // One probe is needed for the platform's `cfg`s. That of a procedural macro would have it built in full.
    const plain = request.members.find((member) => !member.targets.some((target) => target.isProcMacro));
    const unprobed = request.documented.filter((member) => isMacroInUse(member, request.members));
    const probed = [...request.documented.filter((member) => !unprobed.includes(member)), plain ?? request.members[0]];
    for (const { name } of unprobed) this.wrapper.watch(name);
    const addProbe = (text: string): string => withProbe(text, this.wrapper.probeSource);
    const manifests = layout?.packages.map((each) => each.manifest_path) ?? [...this.members.keys()];
    this.copy = new WorkspaceCopy(shadow, {
      ...{ root, config, sources: request.sources },
      members: manifests.map((file) => realPathOf(dirname(file))),
      buildFolders: buildFolders.map(realPathOf).filter((folder) => !isWithin(folder, realPathOf(root))),
      memory: join(this.ownFolder, `${basename(shadow.folder)}.time`),
      adapters: new Map(probed.map((member) => [realPathOf(member.manifestFile), addProbe])),
    });
  }

  get forcesLints(): boolean {
    return this.toolchain.has(FIRST_RUST_WITH_WRAPPER);
  }

  /** The member whose manifest in the copy this is. */
  memberAt(manifest: string): Package | undefined {
    return this.members.get(realPathOf(this.shadow.originOf(manifest)));
  }

  run(program: string, args: readonly string[], request: ProgramRequest): Promise<ProgramResult> {
    return runProgram(program, args, { ...request, signal: this.request.signal, onStart: this.shadow.janitor.watch });
  }

  cargo(command: 'check' | 'test', args: readonly string[], extra: Partial<ProgramRequest>): Promise<ProgramResult> {
    const { toolchain, shadow, copy, ownFolder, sharedFolder } = this;
    const manifest = shadow.pathOf(join(copy.realRoot, basename(this.request.workspaceManifest)));
    const settings = toolchain.has(FIRST_RUST_WITH_CONFIG_FLAG) ? copy.settings : [];
    // A test build puts programs into the target folder, where they would pass for the user's.
    const splits = toolchain.has(FIRST_RUST_WITH_BUILD_DIR);
    const target = splits || command === 'test' ? ownFolder : (sharedFolder ?? ownFolder);
    const build = sharedFolder ?? ownFolder;
    if (splits && !build.includes('{')) settings.push(`build.build-dir=${JSON.stringify(build)}`);
    const place = [
      '--manifest-path',
      manifest,
      '--target-dir',
      target,
      ...settings.flatMap((each) => ['--config', each]),
    ];
    return this.run('cargo', [command, '--workspace', '--message-format=json', '--color=never', ...place, ...args], {
      ...extra,
      // The real folder decides the toolchain and the configuration.
      cwd: this.root,
      onErrorLine: (line) => this.tell(line),
      env: { ...toolchain.env, ...(this.forcesLints && this.wrapper.env), CARGO_INCREMENTAL: '0', ...extra.env },
    });
  }

  /** Passes on what cargo wrote for a person. */
  tell(text: string): void {
    const { onOutput } = this.request;
    if (onOutput) for (const line of this.shadow.withRealPaths(text).trimEnd().split(/\r?\n/)) onOutput(line);
  }
}
