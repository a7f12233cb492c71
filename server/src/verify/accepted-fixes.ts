import { chosenFix, stageRound, type AppliedFix, type FixOptions } from '../engine/fixing';
import { blocksBump, type FileResult, type Finding } from '../engine/finding';
import type { Fixed, MigrationRun, Move } from '../engine/migration-run';
import { countedIn } from '../engine/readiness';
import type { Complaints, Pinned } from './objection-log';
import type { Subject } from './workspace';
import { isOpenToRustc, type Purpose } from './rustc/reconciling';
import { depthOf, type Depth, type Referee } from './verifier';
import { isWorthTrying } from './rustc/rustc-findings';
import { SecondOpinion } from './rustc/second-opinion';
import { sift } from './search';

/** What the parts of a verified migration share. */
export interface Trial {
  subject: Subject;
  run: MigrationRun;
  referee: Referee;
  complaints: Complaints;
  /** How far each step is checked. */
  depth: Depth;
}

/** Suggestions that overlap take a round each. */
const MOST_ROUNDS = 3;
/** An error this many characters from a fix is likely to be its fault. */
const NEAR = 200;

/** Stages the fixes that `admits` lets through, on the text from before them. */
type Staging = (admits: (finding: Finding) => boolean) => Promise<AppliedFix[]>;

/** The fixes of one step: ours, and then rustc's for what is left, as far as cargo accepts them on the old edition. */
export class StepFixes {
  private readonly start: number;
  private readonly options: FixOptions;
  /** The ids of the findings whose fixes were taken back. */
  private readonly refused = new Set<string>();
  private readonly ids = new WeakMap<Finding, string>();
  private fixed!: Fixed;

  constructor(
    private readonly trial: Trial,
    private readonly step: Move,
  ) {
    this.start = trial.run.log.mark;
    this.options = trial.run.fixOptions(step);
  }

  /** With no further build. Undefined if rustc has found something that calls for a look at the fixed code. */
  async quickly(): Promise<Fixed | undefined> {
    const opinion = await this.ask();
    await this.stageOurs((finding) => !!this.idOf(finding));
    const blockers = (fixed: Fixed): number => [...fixed.results.values()].flatMap(countedIn).filter(blocksBump).length;
    const merged = this.merged(opinion, 'try');
    const hasAdvice = [...merged.results.values()].some((result) =>
      result.findings.some((each) => this.isAdvised(each)),
    );
    return hasAdvice || blockers(merged) > blockers(this.fixed) ? undefined : this.merged(opinion, 'settled');
  }

  /** Goes on from `quickly`. */
  async carefully(): Promise<Fixed> {
    const { run, complaints } = this.trial;
    run.log.rewind(this.fixed.mark);
    await this.keepSound(this.fixed.applied, this.stageOurs);
    for (const finding of [...this.fixed.results.values()].flatMap((result) => result.findings)) {
      if (this.refused.has(this.idOf(finding))) complaints.withdraw(finding);
    }
    let opinion = await this.ask();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (!(await this.takeAdvice([...this.merged(opinion, 'try').results.values()]))) break;
      opinion = await this.ask();
    }
    return this.merged(opinion, 'settled');
  }

  /** Goes on from `carefully`, for files that failed on the new edition. Undefined if rustc has no more to offer. */
  async yieldingIn(files: readonly string[]): Promise<Fixed | undefined> {
    this.trial.run.log.rewind(this.fixed.mark);
    const opinion = await this.ask();
    const advice = files
      .filter((file) => opinion.speaksOf(file))
      .map((file) => opinion.checkFile(file, this.options, 'yield'));
    return (await this.takeAdvice(advice)) ? this.merged(await this.ask(), 'settled') : undefined;
  }

  private readonly stageOurs: Staging = async (admits) => {
    this.trial.run.log.rewind(this.start);
    this.fixed = await this.trial.run.fix(this.step, admits);
    return this.fixed.applied;
  };

  /** False if nothing came of it. */
  private async takeAdvice(advice: readonly FileResult[]): Promise<boolean> {
    const { subject, run } = this.trial;
    const { mark, applied: earlier, results: old } = this.fixed;
    const advised = new Set(advice.flatMap((result) => result.findings).filter((finding) => this.isAdvised(finding)));
    const stage: Staging = async (admits) => {
      run.log.rewind(mark);
      const only = (finding: Finding): boolean => advised.has(finding) && admits(finding);
      return advice.flatMap((result) => stageRound(run.log, result, { ...this.options, only }));
    };
    const applied = advised.size > 0 ? await this.keepSound(await stage(() => true), stage) : [];
    if (applied.length === 0) return false;
    const edited = applied.map(
      ({ finding: { file } }) => [file, subject.engine.checkFile(file, this.options)] as const,
    );
    this.fixed = { applied: [...earlier, ...applied], results: new Map([...old, ...edited]), mark: run.log.mark };
    return true;
  }

  /** Takes back those of the staged fixes that cargo objects to, and returns the others. */
  private async keepSound(all: AppliedFix[], stage: Staging): Promise<AppliedFix[]> {
    const { referee, complaints, depth } = this.trial;
    for (let applied = all; ;) {
      const errors = applied.length > 0 ? await referee.objections('cargo check, with the fixes', depth) : [];
      if (errors.length === 0) return applied;
      const pinned = complaints.pin(errors, 'fix');
      complaints.add(pinned);
      const passes = async (ids: string[]): Promise<boolean> => {
        const admitted = new Set(ids);
        await stage((finding) => admitted.has(this.idOf(finding)));
        return (await referee.objections('Looking for the fix that fails', depthOf(errors))).length === 0;
      };
      const kept = new Set(await sift(this.leastSuspectFirst(applied, pinned), passes));
      const dropped = applied.map(({ finding }) => this.idOf(finding)).filter((id) => !kept.has(id));
      // An objection that does not come again, as from a flaky test, would never be traced.
      for (const id of dropped.length > 0 ? dropped : kept) this.refused.add(id);
      applied = await stage((finding) => kept.has(this.idOf(finding)) && !this.refused.has(this.idOf(finding)));
    }
  }

  private leastSuspectFirst(applied: readonly AppliedFix[], errors: readonly Pinned[]): string[][] {
    const batches: Set<string>[] = [new Set(), new Set(), new Set()];
    for (const { finding } of applied) {
      const offset = Number(this.idOf(finding).split('\0')[0]);
      const inFile = errors.filter(({ file }) => file === finding.file);
      const isNear = inFile.some((error) => Math.abs(error.offset - offset) < NEAR);
      batches[Number(inFile.length > 0) + Number(isNear)].add(this.idOf(finding));
    }
    return batches.map((batch) => [...batch]);
  }

  /** A finding is known again by where it was before any fix moved it. Ask first while its span is current. */
  private idOf(finding: Finding): string {
    const { file, lint, span } = finding;
    if (!this.ids.has(finding))
      this.ids.set(finding, [this.trial.run.log.offsetThen(file, span.start, 0), file, lint.name].join('\0'));
    return this.ids.get(finding)!;
  }

  private isAdvised(finding: Finding): boolean {
    const fix = chosenFix(finding, { ...this.options, applyReview: false });
    return !!fix && isWorthTrying(fix) && !this.refused.has(this.idOf(finding));
  }

  private async ask(): Promise<SecondOpinion> {
    const { subject, referee, run } = this.trial;
    return SecondOpinion.form(subject, referee.compiler, await referee.presentBuilds(), this.options, run.log);
  }

  /** What the fixes left, as rustc sees it too. */
  private merged(opinion: SecondOpinion, purpose: Purpose): Fixed {
    const isOpen = (result: FileResult | undefined): boolean =>
      !!result && countedIn(result).some((finding) => isOpenToRustc(finding, purpose));
    const results = new Map(this.fixed.results);
    for (const file of new Set(this.step.shares.flatMap((share) => share.files))) {
      if (opinion.addsTo(file) || isOpen(results.get(file)))
        results.set(file, opinion.checkFile(file, this.options, purpose));
    }
    return { ...this.fixed, results };
  }
}
