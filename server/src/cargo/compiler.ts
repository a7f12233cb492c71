import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { BYTE_ORDER_MARK } from '../project/files/file-store';
import type { Package } from '../project/model';
import { isWithin, realPathOf } from '../project/files/paths';
import { isOlderRust } from '../project/manifests/versions';
import type { Span } from '../syntax/text';
import { uniqueErrors, type Build, type CompilerError, type FeatureSet } from './build';
import { COMPILE_ONLY_FLAGS, doctestFailuresIn, FIRST_RUST_WITH_RUNTOOL } from './doctests';
import { parseMessage, primarySpanOf, withCallSites, type RustcDiagnostic, type RustcSpan } from './messages';
import { runProgram, type ProgramRequest, type ProgramResult } from './program';
import { Shadow } from './shadow';

export interface CompilerRequest {
  workspaceManifest: string;
  members: readonly Package[];
  signal?: AbortSignal;
}

/** What cargo is to see in place of the disk, and who hears of each crate that it finishes. */
export interface Attempt {
  texts: ReadonlyMap<string, string>;
  features: FeatureSet;
  onCrate: () => void;
}

/** Cargo cannot be asked. The message says why. */
export class NoCompiler extends Error {}

const FIRST_RUST_WITH_KEEP_GOING = '1.74';

/** Beside the user's build output, so that dependencies are built once. A project that has none gets none. */
async function cacheFolderOf({ workspaceManifest, signal }: CompilerRequest): Promise<string | undefined> {
  const args = ['metadata', '--no-deps', '--format-version=1', '--manifest-path', workspaceManifest];
  const { stdout } = await runProgram('cargo', args, { cwd: dirname(workspaceManifest), signal });
  const folder = stdout.startsWith('{') && (JSON.parse(stdout) as { target_directory: string }).target_directory;
  return folder && existsSync(folder) ? join(folder, 'rust-edition-lsp') : undefined;
}

/** Cargo, at work on a shadow of one workspace. It runs build scripts and procedural macros, and nothing else. */
export class Compiler {
  private readonly shadow = new Shadow();
  private readonly root: string;
  private readonly realRoot: string;
  private readonly targetFolder: string;
  private readonly members: Map<string, Package>;
  private readonly bytes = new Map<string, Buffer>();

  private constructor(
    private readonly request: CompilerRequest,
    private readonly version: string,
    cacheFolder: string | undefined,
  ) {
    this.root = dirname(request.workspaceManifest);
    this.realRoot = realPathOf(this.root);
    this.targetFolder = cacheFolder ?? join(this.shadow.folder, 'target');
    this.members = new Map(request.members.map((member) => [realPathOf(member.manifestFile), member]));
  }

  /** @throws NoCompiler */
  static async use<T>(request: CompilerRequest, work: (compiler: Compiler) => Promise<T>): Promise<T> {
    const asked = await runProgram('cargo', ['--version'], { ...request, cwd: dirname(request.workspaceManifest) });
    const version = /^cargo (\d+\.\d+)/.exec(asked.stdout)?.[1];
    if (!version) {
      const cause = asked.stderr.trim().split('\n')[0];
      throw new NoCompiler(
        cause.includes('ENOENT') ? 'cargo was not found on the PATH' : `cargo does not run (${cause})`,
      );
    }
    const compiler = new Compiler(request, version, await cacheFolderOf(request));
    try {
      for (const folder of [compiler.root, ...request.members.map((member) => member.directory)]) {
        compiler.shadow.copyTree(folder);
      }
      compiler.shadow.copyFile(join(compiler.root, 'Cargo.lock'));
      return await work(compiler);
    } finally {
      compiler.shadow.remove();
    }
  }

  /** The default features first, and all of them where that can differ. */
  get featureSets(): FeatureSet[] {
    const hasFeatures = (member: Package): boolean =>
      [...(member.features?.keys() ?? [])].some((name) => name !== 'default') ||
      member.dependencies.some((dependency) => dependency.optional);
    return this.request.members.some(hasFeatures) ? ['default', 'all'] : ['default'];
  }

  get checksDoctests(): boolean {
    return !isOlderRust(this.version, FIRST_RUST_WITH_RUNTOOL);
  }

  /** Checks all targets of all members. The lint groups are reported whatever the code allows. */
  async check(attempt: Attempt, lintGroups: readonly string[] = []): Promise<Build> {
    const { features } = attempt;
    const build: Build = { features, succeeded: false, units: new Set(), errors: [], warnings: [], enabled: new Map() };
    const onLine = (line: string): void => {
      const message = parseMessage(line);
      if (!message || !('target' in message)) return;
      const manifest = this.members.get(realPathOf(this.shadow.originOf(message.manifest_path)))?.manifestFile;
      if (message.reason === 'compiler-artifact') {
        attempt.onCrate();
        if (!manifest) return;
        build.enabled.set(manifest, new Set(message.features));
        const { kind, name } = message.target;
        if (kind[0] !== 'custom-build') build.units.add([manifest, kind, name, message.profile.test].join('\0'));
      } else if (message.message.level.startsWith('error')) build.errors.push(this.errorOf(message.message, manifest));
      else if (manifest && lintGroups.length > 0) build.warnings.push(message.message);
    };
    const keepGoing = isOlderRust(this.version, FIRST_RUST_WITH_KEEP_GOING) ? [] : ['--keep-going'];
    const args = ['check', '--workspace', '--all-targets', '--message-format=json', ...keepGoing];
    const env = lintGroups.length > 0 ? { RUSTC_WORKSPACE_WRAPPER: this.writeWrapper(lintGroups) } : undefined;
    const { succeeded, stderr } = await this.cargo(args, attempt, { env, onLine });
    const errors = uniqueErrors(build.errors.filter(({ message }) => !message.startsWith('aborting due to')));
    return { ...build, succeeded, errors: succeeded || errors.length > 0 ? errors : [this.failureOf(stderr)] };
  }

  /** Compiles the doctests of the packages, and runs none. */
  async checkDoctests(attempt: Attempt, packages: readonly Package[]): Promise<CompilerError[]> {
    const { CARGO_ENCODED_RUSTDOCFLAGS: encoded, RUSTDOCFLAGS: spaced = '' } = process.env;
    const flags = [...(encoded?.split('\x1f') ?? spaced.split(' ')).filter(Boolean), ...COMPILE_ONLY_FLAGS];
    const errors: CompilerError[] = [];
    for (const { name, manifestFile, directory } of packages) {
      const others = this.request.members.filter((member) => member.name !== name);
      // As a workspace, so that features are unified as in the check; by exclusion, as a dependency may share the name.
      const args = ['test', '--doc', '--workspace', ...others.map((member) => `--exclude=${member.name}`)];
      const { stdout } = await this.cargo(args, attempt, { env: { CARGO_ENCODED_RUSTDOCFLAGS: flags.join('\x1f') } });
      attempt.onCrate();
      for (const { path, line, message, rendered } of doctestFailuresIn(stdout)) {
        const file = [this.fileOf(path), resolve(directory, path)].find(existsSync) ?? manifestFile;
        errors.push({ manifest: manifestFile, file, line, column: 1, message, rendered, inDoctest: true });
      }
    }
    return errors;
  }

  /** What `cfg` names hold on this machine, such as `unix` and `target_os="linux"`. */
  async hostConfiguration(): Promise<Set<string>> {
    const { stdout } = await runProgram('rustc', ['--print=cfg'], { cwd: this.root, signal: this.request.signal });
    return new Set(stdout.split(/\r?\n/).filter(Boolean));
  }

  /** Where a span of the last check is in the user's files. Undefined in dependencies, std and generated code. */
  locate(span: RustcSpan): { file: string; span: Span } | undefined {
    const path = resolve(this.shadow.pathOf(this.realRoot), span.file_name);
    if (this.shadow.originOf(path) === path || !existsSync(path)) return undefined;
    if (!this.bytes.has(path)) this.bytes.set(path, readFileSync(path));
    const offsetOf = (byte: number): number => {
      const text = this.bytes.get(path)!.toString('utf8', 0, byte);
      return text.length - Number(text.startsWith(BYTE_ORDER_MARK));
    };
    return { file: this.fileOf(path), span: { start: offsetOf(span.byte_start), end: offsetOf(span.byte_end) } };
  }

  /** Spelled as the user's paths are, links and all. */
  private fileOf(printed: string): string {
    const real = this.shadow.originOf(resolve(this.shadow.pathOf(this.realRoot), printed));
    return isWithin(this.realRoot, real) ? join(this.root, relative(this.realRoot, real)) : real;
  }

  private errorOf(diagnostic: RustcDiagnostic, manifest: string | undefined): CompilerError {
    const span = [...withCallSites(primarySpanOf(diagnostic))].find((candidate) => this.locate(candidate));
    return {
      manifest,
      file: span ? this.fileOf(span.file_name) : (manifest ?? this.request.workspaceManifest),
      line: span?.line_start ?? 1,
      column: span?.column_start ?? 1,
      message: diagnostic.message,
      rendered: this.shadow.withRealPaths(diagnostic.rendered ?? diagnostic.message),
      inDoctest: false,
    };
  }

  /** Cargo itself failed, on a manifest, a download or a build script. */
  private failureOf(stderr: string): CompilerError {
    const rendered = this.shadow.withRealPaths(stderr.slice(Math.max(0, stderr.search(/^error/m))));
    const message = rendered.split('\n')[0].replace(/^error: /, '') || 'cargo failed';
    const file = this.request.workspaceManifest;
    return { manifest: undefined, file, line: 1, column: 1, message, rendered, inDoctest: false };
  }

  /** Unlike RUSTFLAGS, a wrapper leaves the user's own flags in force and the dependencies built. */
  private writeWrapper(lintGroups: readonly string[]): string {
    const flags = lintGroups.map((group) => `--force-warn ${group}`).join(' ');
    const [ending, script] =
      process.platform === 'win32' ? ['cmd', `@%* ${flags}\r\n`] : ['sh', `#!/bin/sh\nexec "$@" ${flags}\n`];
    const wrapper = join(this.targetFolder, `${lintGroups.join('+')}.${ending}`);
    mkdirSync(this.targetFolder, { recursive: true });
    writeFileSync(wrapper, script, { mode: 0o755 });
    return wrapper;
  }

  private cargo(args: string[], attempt: Attempt, extra: Partial<ProgramRequest>): Promise<ProgramResult> {
    this.shadow.show(attempt.texts);
    this.bytes.clear();
    const manifest = this.shadow.pathOf(join(this.realRoot, basename(this.request.workspaceManifest)));
    const features = attempt.features === 'all' ? ['--all-features'] : [];
    const folders = { CARGO_TARGET_DIR: this.targetFolder, CARGO_BUILD_BUILD_DIR: this.targetFolder };
    return runProgram('cargo', [...args, ...features, '--color=never', '--manifest-path', manifest], {
      // The real folder decides the toolchain and the configuration.
      cwd: this.root,
      signal: this.request.signal,
      onLine: extra.onLine,
      env: { ...folders, CARGO_INCREMENTAL: '0', ...extra.env },
    });
  }
}
