import { isOlderRust } from '../../project/manifests/versions';
import type { Package } from '../../project/model';
import { uniqueErrors, type Build, type Warning } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import { richestOf } from '../cargo/configurations';
import { withNoForcedLints, type Version } from '../version';
import { beforeTheMove, withSettings } from './before-the-move';

export const FIRST_RUST_WITH_LET_CHAINS = '1.88';

export const isLetChain = ({ code, source }: Warning): boolean =>
  code === 'clippy::collapsible_if' && /^(?:[^{]*\{\s*)?if\s+let\b/.test(source);

/** Clippy at the project's own levels, on the packages that are tidied. */
export class Clippy {
  private constructor(
    private readonly compiler: Compiler,
    private readonly packages: readonly Package[],
  ) {}

  /** Or why it cannot be asked, as a clause. */
  static async find(compiler: Compiler, packages: readonly Package[]): Promise<Clippy | string> {
    if (compiler.usable.length === 0) return 'the project does not build';
    const { succeeded } = await compiler.toolchain.run('clippy-driver', ['--version']);
    return succeeded && compiler.runner.forcesLints ? new Clippy(compiler, packages) : 'Clippy is not installed';
  }

  /** Its own and rustc's. */
  async warningsOf(version: Version): Promise<Warning[]> {
    const isOurs = ({ manifest }: Warning): boolean =>
      this.packages.some(({ manifestFile }) => manifestFile === manifest);
    return uniqueErrors((await this.buildsOf(version)).flatMap(({ warnings }) => warnings).filter(isOurs));
  }

  /** What Clippy said before the move. For packages that had moved already, it is asked as if they had not. */
  async oldWarnings(): Promise<Warning[]> {
    const { original, request } = this.compiler;
    const moved = request.members.filter(
      (member) => original.lints.get(member.manifestFile)?.length === 0 && this.holds(member),
    );
    const isMoved = ({ manifest }: Warning): boolean => moved.some(({ manifestFile }) => manifestFile === manifest);
    if (moved.length === 0) return this.warningsOf(original);
    const earlier = beforeTheMove(original, moved);
    const builds = await this.buildsOf(earlier);
    const compiles = (manifest: string | undefined): boolean =>
      builds.every(({ errors }) => errors.every((error) => error.manifest !== manifest)) &&
      builds.some(({ units }) => units.some((unit) => unit.manifest === manifest));
    const old = (await this.warningsOf(earlier)).filter((warning) => !isMoved(warning) || compiles(warning.manifest));
    if (moved.every(({ manifestFile }) => compiles(manifestFile))) return old;
    // Where the code needs its edition by now, only let chains are sure to be new.
    const present = await this.warningsOf(original);
    return [...old, ...present.filter((each) => isMoved(each) && !compiles(each.manifest) && !isLetChain(each))];
  }

  /** How many let chains Clippy would write, were it not for `rust-version`. */
  async letChainsHeldBack(version: Version): Promise<number> {
    const raised = withSettings(version, this.packages, (key, value) =>
      key !== 'edition' && isOlderRust(value, FIRST_RUST_WITH_LET_CHAINS) ? FIRST_RUST_WITH_LET_CHAINS : undefined,
    );
    if (raised.id === version.id || !this.compiler.toolchain.has(FIRST_RUST_WITH_LET_CHAINS)) return 0;
    return (await this.buildsOf(raised, 1))[0].warnings.filter(isLetChain).length;
  }

  private holds({ manifestFile }: Package): boolean {
    return this.packages.some((member) => member.manifestFile === manifestFile);
  }

  /** With the most features that build, and with the default ones. */
  private async buildsOf(version: Version, most = 2): Promise<Build[]> {
    const { compiler } = this;
    const likes = new Set([richestOf(compiler.baselines) ?? compiler.usable[0], compiler.usable[0]]);
    const builds: Build[] = [];
    for (const { configuration } of [...likes].slice(0, most))
      builds.push(await compiler.build(withNoForcedLints(version), { ...configuration, withClippy: true }));
    return builds;
  }
}
