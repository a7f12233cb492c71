import type { Verdict } from '../engine/verdict';
import { wasCompiled, type Build } from './cargo/build';
import type { Package } from '../project/model';
import type { Edition } from '../syntax/edition';
import type { Finding } from '../engine/finding';
import type { AppliedFix } from '../engine/fixing';
import type { Trial } from './accepted-fixes';

const MOST_CFGS_SHOWN = 8;

/** What the builds of a finished migration have seen of it. */
export class Coverage {
  constructor(
    private readonly trial: Trial,
    private readonly builds: readonly Build[],
  ) {}

  /** Whether an error that could have been at this undecided place would have shown. */
  settles(place: Finding, reached: Edition): boolean {
    const { subject, referee } = this.trial;
    const owner = subject.engine.sources.packageOf(place.file);
    if (!owner || place.impact !== 'error' || reached < place.edition) return false;
    if (place.context === 'doctest') return place.cfg === null && referee.hasCompiledDoctestsOf(owner.manifestFile);
    const isRustcLint = referee.compiler.lints.get(place.edition)?.includes(place.lint.name);
    // What a procedural macro writes is only compiled where it is called.
    if (owner.targets.some((target) => target.isProcMacro) && (!isRustcLint || place.context !== 'code'))
      return this.hasBuiltUsers(owner);
    // A build cannot show that callers outside the workspace still compile.
    return place.context === 'code' && !isRustcLint && this.hasCompiled(place);
  }

  /** The verdict, with the `cfg`s that hold fixes and that no build had on. */
  complete(verdict: Verdict, applied: readonly AppliedFix[]): Verdict {
    const findings = applied.map(({ finding }) => finding).filter(({ context }) => context !== 'doctest');
    const uncompiledCfgs = [
      ...new Set(findings.flatMap((each) => (each.cfg && !this.hasCompiled(each) ? each.cfg : []))),
    ].sort();
    if (uncompiledCfgs.length === 0) return verdict;
    const shown = uncompiledCfgs.slice(0, MOST_CFGS_SHOWN).map((cfg) => `\`cfg(${cfg})\``);
    const more = uncompiledCfgs.length - shown.length;
    const note = `Fixes under ${shown.join(', ')}${more > 0 ? ` and ${more} more` : ''} were not compiled; --features and --target add builds.`;
    return { ...verdict, uncompiledCfgs, notes: [note, ...verdict.notes] };
  }

  private hasCompiled({ file, cfg }: Finding): boolean {
    return wasCompiled(this.builds, this.trial.subject.engine.files.realPathOf(file), cfg);
  }

  private hasBuiltUsers(macros: Package): boolean {
    const isUser = (member: Package): boolean =>
      member.manifestFile === macros.manifestFile
        ? member.targets.some(({ kind }) => kind === 'test' || kind === 'example')
        : member.dependencies.some(({ packageName }) => packageName === macros.name);
    return this.trial.referee.compiler.request.members.some(isUser) && this.builds.some((build) => build.succeeded);
  }
}
