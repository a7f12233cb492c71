import type { Verdict } from '../engine/verdict';
import { wasCompiled, type Build } from './cargo/build';
import type { Package } from '../project/model';
import type { Edition } from '../syntax/edition';
import type { Finding } from '../engine/finding';
import type { AppliedFix } from '../engine/fixing';
import type { Comparison } from './checks/check';
import type { Trial } from './trial';
import { someOf } from './wording';

type Conditional = Pick<Finding, 'file' | 'cfg'>;

/** What the builds of a finished migration have seen of it. */
export class Coverage {
  constructor(
    private readonly trial: Trial,
    private readonly builds: readonly Build[],
    private readonly comparisons: readonly Comparison[],
  ) {}

  /** Whether an error that could have been at this undecided place would have shown. */
  settles(place: Finding, reached: Edition): boolean {
    const { workspace, compiler } = this.trial;
    const owner = workspace.engine.sources.packageOf(place.file);
    if (!owner || place.impact !== 'error' || reached < place.edition) return false;
    if (place.context === 'doctest')
      return place.cfg === null && this.comparisons.some((each) => each.compiledDoctests?.includes(owner.manifestFile));
    const isRustcLint = compiler.lints.get(place.edition)?.includes(place.lint.name);
    // What a procedural macro writes is only compiled where it is called.
    if (owner.targets.some((target) => target.isProcMacro) && (!isRustcLint || place.context !== 'code'))
      return this.hasBuiltUsers(owner);
    // A build cannot show that callers outside the workspace still compile.
    return place.context === 'code' && !isRustcLint && this.hasCompiled(place);
  }

  /** The verdict, with the `cfg`s that hold fixes and that no build had on. */
  complete(verdict: Verdict, applied: readonly AppliedFix[], renamed: readonly Conditional[]): Verdict {
    const findings = applied.map(({ finding }) => finding).filter(({ context }) => context !== 'doctest');
    const uncompiledCfgs = [
      ...new Set([...findings, ...renamed].flatMap((each) => (each.cfg && !this.hasCompiled(each) ? each.cfg : []))),
    ].sort();
    if (uncompiledCfgs.length === 0) return verdict;
    const shown = someOf(uncompiledCfgs.map((cfg) => `\`cfg(${cfg})\``));
    const note = `Fixes under ${shown} were not compiled; --features and --target add builds.`;
    return { ...verdict, uncompiledCfgs, notes: [note, ...verdict.notes] };
  }

  private hasCompiled({ file, cfg }: Conditional): boolean {
    return wasCompiled(this.builds, this.trial.workspace.engine.files.realPathOf(file), cfg);
  }

  private hasBuiltUsers(macros: Package): boolean {
    const isUser = (member: Package): boolean =>
      member.manifestFile === macros.manifestFile
        ? member.targets.some(({ kind }) => kind === 'test' || kind === 'example')
        : member.dependencies.some(({ packageName }) => packageName === macros.name);
    return this.trial.compiler.request.members.some(isUser) && this.builds.some((build) => build.succeeded);
  }
}
