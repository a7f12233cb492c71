import { isOlderRust } from '../../project/manifests/versions';
import type { PinnedToolchain } from '../../project/model';
import { runProgram, type ProgramResult } from './program';

/** Verifying must not download a toolchain. */
export const NO_DOWNLOADS = { RUSTUP_AUTO_INSTALL: '0' };

/** Cargo cannot be asked. The message says why. */
export class NoCompiler extends Error {}

export interface ToolchainRequest {
  cwd: string;
  signal?: AbortSignal;
  pin?: PinnedToolchain;
  /** The release that the work calls for. */
  wanted: string;
}

/** An installed Rust. */
export class Toolchain {
  /** For every program of it. */
  readonly env: Record<string, string> = { ...NO_DOWNLOADS };
  version = '';
  /** A sentence, if it is not the one that the project pins. */
  note: string | undefined;

  private constructor(
    private readonly request: ToolchainRequest,
    readonly name?: string,
  ) {
    if (name) this.env.RUSTUP_TOOLCHAIN = name;
  }

  /**
   * The project's own. Where that is pinned and is missing or too old, the oldest installed one that will do.
   * @throws NoCompiler
   */
  static async choose(request: ToolchainRequest): Promise<Toolchain> {
    const { pin, wanted } = request;
    const own = new Toolchain(request);
    const cause = await own.start();
    if (own.has(wanted)) return own;
    const other = pin && !process.env.RUSTUP_TOOLCHAIN ? await own.substitute(pin) : undefined;
    if (other) {
      const flaw = isOlderRust(pin!.version, wanted) ? `is older than ${wanted}` : 'is not installed';
      other.note = `The toolchain was ${other.name} (Rust ${other.version}), since the pinned ${pin!.channel} ${flaw}.`;
      return other;
    }
    if (own.version) return own;
    throw new NoCompiler(
      cause.includes('ENOENT') ? 'cargo was not found on the PATH' : `cargo does not run (${cause})`,
    );
  }

  has(release: string): boolean {
    return this.version !== '' && !isOlderRust(this.version, release);
  }

  run(program: string, args: readonly string[]): Promise<ProgramResult> {
    return runProgram(program, args, { cwd: this.request.cwd, signal: this.request.signal, env: this.env });
  }

  /** The lints of each of rustc's compatibility groups, by edition. */
  async editionLints(): Promise<Map<number, string[]>> {
    const { stdout } = await this.run(process.env.RUSTC || 'rustc', ['-W', 'help']);
    const groups = [...stdout.matchAll(/^\s*rust-(\d{4})-compatibility +(.*)/gm)];
    return new Map(groups.map(([, edition, names]) => [Number(edition), names.replaceAll('-', '_').split(', ')]));
  }

  /** Returns what went wrong. */
  private async start(): Promise<string> {
    const { stdout, stderr } = await this.run('cargo', ['--version']);
    this.version = /^cargo (\d+\.\d+)/.exec(stdout)?.[1] ?? '';
    return stderr.trim().split('\n')[0];
  }

  private async substitute(pin: PinnedToolchain): Promise<Toolchain | undefined> {
    const { stdout } = await this.run('rustup', ['toolchain', 'list']);
    const installed = (stdout.match(/^\S+/gm) ?? []).map((name) => new Toolchain(this.request, name));
    await Promise.all(installed.map((toolchain) => toolchain.start()));
    const isAlike = ({ name }: Toolchain): number =>
      Number(name!.startsWith('nightly') === pin.channel.startsWith('nightly'));
    const isEnough = (toolchain: Toolchain): number => Number(toolchain.has(pin.version));
    return installed
      .filter((toolchain) => toolchain.has(this.request.wanted))
      .sort(
        (a, b) =>
          isAlike(b) - isAlike(a) || isEnough(b) - isEnough(a) || Number(!b.has(a.version)) - Number(!a.has(b.version)),
      )[0];
  }
}
