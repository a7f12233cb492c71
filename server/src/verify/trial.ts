import type { EditLog } from '../engine/edit-log';
import type { MigrationRun, Move } from '../engine/migration-run';
import type { CompilerError, Verdict } from '../engine/verdict';
import type { Compiler } from './cargo/compiler';
import type { Check, Comparison } from './checks/check';
import { baselineVerdict } from './checks/errors';
import { ObjectionLog, type Pinned } from './objection-log';
import { verdictWith, type Verifier } from './verifier';
import type { Workspace } from './workspace';

export interface PinnedObjection {
  check: Check;
  errors: Pinned[];
}

/** One move to an edition, in a trial. */
export interface Attempt {
  trial: Trial;
  run: MigrationRun;
  move: Move;
  amendments: readonly Amendment[];
  /** Undefined if the user turned it off. */
  bodies?: Check;
}

/** Stages what a bump needs besides, for the project to stay as it was. Returns its notes. */
export type Amendment = (attempt: Attempt) => Promise<Record<string, string>>;

/** Tries out what one log stages in a workspace. */
export class Trial {
  readonly objections: ObjectionLog;
  /** What steps have found out on their way, for the verdict. */
  readonly remarks: Comparison[] = [];

  constructor(
    readonly workspace: Workspace,
    readonly compiler: Compiler,
    readonly verifier: Verifier,
    readonly log: EditLog,
    /** Those that each step must pass. */
    private readonly checks = verifier.checks,
  ) {
    this.objections = new ObjectionLog(workspace.engine.files, log);
  }

  /** What the checks, or those up to `until`, hold against all that is staged. */
  async objectionToStaged(during: CompilerError['during'], until?: Check): Promise<PinnedObjection | undefined> {
    const checks = until ? this.checks.slice(0, this.checks.indexOf(until) + 1) : this.checks;
    const objection = await this.verifier.objectionTo(this.workspace.version(), checks);
    return objection && { ...objection, errors: this.objections.pin(objection.errors, during) };
  }

  /** The verdict of all checks, by default on what is staged. `failure` is the verb for a build of the old code that failed. */
  async conclude(
    version = this.workspace.version(),
    failure = 'did not build before',
  ): Promise<{ verdict: Verdict; comparisons: Comparison[] }> {
    const { compiler, verifier, objections } = this;
    const comparisons = [...(await verifier.comparisonsOf(version)), ...this.remarks];
    const verdict = verdictWith(baselineVerdict(compiler, failure), comparisons);
    const snapshot = compiler.snapshotOf(version);
    return { comparisons, verdict: { ...verdict, errors: objections.fromOriginal(verdict.errors), snapshot } };
  }
}
