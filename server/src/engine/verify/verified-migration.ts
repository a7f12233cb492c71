import { uniqueErrors, type CompilerError } from '../../cargo/build';
import type { Compiler } from '../../cargo/compiler';
import { byWorkspace, unsavedTexts, withCompiler } from './compiling';
import type { Engine } from '../engine';
import type { FileResult, Finding } from '../finding';
import { stageRound, sumOfCounts } from '../fixing';
import { migrateShares, widenForMigration, type Migration, type MigrationOptions } from '../migration';
import { MigrationRun, type Bumped, type Fixed, type Group, type Step } from '../migration-run';
import { Referee } from './referee';
import { uniqueSkipped, type Scope, type Share } from '../scope';
import { SecondOpinion } from './verification';

/** Builds spent on one search for what the compiler refuses. What is undecided by then is not applied. */
const MOST_TRIALS = 64;

/** As many of the items as pass together, found by halving. Each batch is tried as a whole first. */
async function sift<T>(batches: T[][], passes: (items: T[]) => Promise<boolean>): Promise<T[]> {
  let kept: T[] = [];
  const pending = batches.filter((batch) => batch.length > 0);
  for (let trial = 0; trial < MOST_TRIALS && pending.length > 0; trial++) {
    const batch = pending.shift()!;
    if (await passes([...kept, ...batch])) kept = [...kept, ...batch];
    else if (batch.length > 1) pending.push(batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1));
  }
  return kept;
}

const hasErrors = (group: Group, errors: readonly CompilerError[]): boolean =>
  group.some((share) => errors.some((error) => error.manifest === share.package?.manifestFile));

/** The slow way, for a migration that the compiler refused as a whole: one edition at a time, keeping what it can. */
class CarefulMigration {
  private readonly errors: CompilerError[] = [];
  private readonly withdrawn: { finding: Finding; mark: number }[] = [];

  constructor(
    private readonly run: MigrationRun,
    private readonly engine: Engine,
    private readonly compiler: Compiler,
    private readonly referee: Referee,
    private readonly options: MigrationOptions,
  ) {}

  async migrate(shares: readonly Share[]): Promise<Migration> {
    const { run } = this;
    for (const step of run.stepsFor(shares)) await this.move(step, await this.fixSoundly(step));
    const migration = run.finish(shares);
    const withdrawn = this.withdrawn.map(({ finding: { file, span, lint }, mark }) => ({
      file,
      span: run.log.spanNow(file, span, mark),
      lint: lint.name,
    }));
    return { ...migration, compilerErrors: uniqueErrors(this.errors), withdrawn };
  }

  /** Applies the fixes that compile on the present edition. */
  private async fixSoundly(step: Step): Promise<Fixed> {
    const { run, referee } = this;
    const start = run.log.mark;
    // A finding is known again by where it was before any fix moved it.
    const idOf = ({ file, lint, span }: Finding): string =>
      `${file}\0${lint.name}\0${run.log.offsetThen(file, span.start, start)}`;
    const ids = new Map<Finding, string>();
    const refix = (admits: (id: string) => boolean): Promise<Fixed> => {
      run.log.rewind(start);
      return run.fix(step, (finding) => admits(ids.set(finding, idOf(finding)).get(finding)!));
    };
    const all = await refix(() => true);
    const errors = all.applied.length > 0 ? await referee.objections('cargo check, with the fixes') : [];
    if (errors.length === 0) return all;

    const files = new Set(errors.map((error) => error.file));
    const idsWhere = (suspect: boolean): string[] =>
      all.applied.filter(({ finding }) => files.has(finding.file) === suspect).map(({ finding }) => ids.get(finding)!);
    const withDoctests =
      errors.some((error) => error.inDoctest) || all.applied.some(({ finding }) => finding.context === 'doctest');
    const sound = await sift([idsWhere(false), idsWhere(true)], async (trial) => {
      const admitted = new Set(trial);
      await refix((id) => admitted.has(id));
      return (await referee.objections('Looking for the fix that fails', withDoctests)).length === 0;
    });
    const kept = new Set(sound);
    const fixed = await refix((id) => kept.has(id));
    const refused = new Set(all.applied.map(({ finding }) => ids.get(finding)).filter((id) => !kept.has(id!)));
    for (const finding of [...fixed.results.values()].flatMap((result) => result.findings)) {
      if (refused.has(idOf(finding))) this.withdrawn.push({ finding, mark: fixed.mark });
    }
    return fixed;
  }

  /** Bumps the packages that compile on the new edition, if need be with rustc's suggestions for what we missed. */
  private async move(step: Step, fixed: Fixed): Promise<void> {
    const { run, referee } = this;
    const { movable, held } = run.decide(step, fixed);
    const aided = new Set<Group>();
    let advice: Map<string, FileResult> | undefined;
    const stage = (groups: readonly Group[]): Bumped => {
      run.log.rewind(fixed.mark);
      const files = new Set(groups.flatMap((group) => (aided.has(group) ? group.flatMap((share) => share.files) : [])));
      const options = {
        ...run.fixOptions(step),
        only: (finding: Finding) => finding.impact === 'error' && this.isNew(finding, fixed),
      };
      const aids = [...files].flatMap((file) => stageRound(run.log, advice!.get(file)!, options));
      return { applied: aids, notes: run.bump(step, groups) };
    };
    const objectionsTo = (groups: readonly Group[]): Promise<CompilerError[]> => {
      stage(groups);
      return referee.objections(`cargo check, on ${step.edition}`);
    };

    let moving = movable;
    const firstErrors = new Map<Group, CompilerError[]>();
    while (moving.length > 0) {
      const errors = await objectionsTo(moving);
      if (errors.length === 0) break;
      let refused = moving.filter((group) => hasErrors(group, errors));
      const unaided = refused.filter((group) => !aided.has(group));
      if (unaided.length > 0) {
        for (const group of unaided)
          firstErrors.set(
            group,
            errors.filter((error) => hasErrors(group, [error])),
          );
        for (const group of unaided) aided.add(group);
        run.log.rewind(fixed.mark);
        advice ??= await this.askRustc(step);
        continue;
      }
      if (refused.length === 0) {
        // The errors are in a manifest, or in a package that uses the macros of one that moved.
        const kept = await sift([moving], async (groups) => (await objectionsTo(groups)).length === 0);
        refused = moving.filter((group) => !kept.includes(group));
      }
      for (const group of refused) {
        for (const error of firstErrors.get(group) ?? errors) this.errors.push(error);
        for (const share of group) held.set(share, `the compiler reports new errors on ${step.edition}`);
      }
      moving = moving.filter((group) => !refused.includes(group));
    }
    run.record(step, fixed, stage(moving), held);
  }

  /** False for a finding whose fix was withdrawn. */
  private isNew(finding: Finding, fixed: Fixed): boolean {
    return !this.withdrawn.some(
      ({ finding: { file, span }, mark }) =>
        mark === fixed.mark && file === finding.file && span.start === finding.span.start,
    );
  }

  private async askRustc(step: Step): Promise<Map<string, FileResult>> {
    const options = { ...this.options, ...this.run.fixOptions(step) };
    const opinion = await SecondOpinion.ask(this.engine, this.compiler, step.shares, options);
    const files = step.shares.flatMap((share) => share.files);
    // Manifests have their turn in the bump.
    const inCode = (result: FileResult): FileResult => ({
      ...result,
      findings: result.findings.filter((finding) => finding.context !== 'manifest'),
    });
    return new Map(files.map((file) => [file, inCode(opinion.checkFile(file, options))]));
  }
}

async function migrateWorkspace(
  engine: Engine,
  shares: readonly Share[],
  options: MigrationOptions,
): Promise<Migration> {
  const original = unsavedTexts(engine, shares);
  let run = new MigrationRun(engine, options);
  let migration = await migrateShares(run, shares);
  if (run.log.mark === 0 && migration.incomplete.length === 0) return migration;
  const verdict = await withCompiler(engine, shares, options, async (compiler, workspace) => {
    const referee = await Referee.create(engine, compiler, shares, original, options);
    const isVouchedFor = referee.verdict(workspace).status === 'verified';
    const startOver = (): MigrationRun => {
      run.log.rewind(0);
      return (run = new MigrationRun(engine, options, isVouchedFor));
    };
    if (isVouchedFor && migration.incomplete.length > 0) migration = await migrateShares(startOver(), shares);
    if ((await referee.objections('cargo check, after')).length > 0) {
      migration = await new CarefulMigration(startOver(), engine, compiler, referee, options).migrate(shares);
    }
    return referee.verdict(workspace);
  });
  return { ...migration, verification: [verdict] };
}

/**
 * As `planMigration`, but what it stages is only what cargo accepts. Cargo works on a copy that holds the open buffers
 * and the staged text, so nothing of the user's is written, not even the lockfile.
 */
export async function planVerifiedMigration(
  engine: Engine,
  scope: Scope,
  options: MigrationOptions,
): Promise<Migration> {
  const parts: Migration[] = [];
  for (const shares of byWorkspace(widenForMigration(engine, scope).shares).values()) {
    parts.push(await migrateWorkspace(engine, shares, options));
  }
  return {
    packages: parts.flatMap((part) => part.packages),
    fixed: sumOfCounts(parts.map((part) => part.fixed)),
    manifestChanges: [...new Set(parts.flatMap((part) => part.manifestChanges))],
    left: parts.flatMap((part) => part.left),
    review: parts.flatMap((part) => part.review),
    undecided: parts.flatMap((part) => part.undecided),
    audit: parts.flatMap((part) => part.audit),
    skipped: uniqueSkipped(parts.flatMap((part) => part.skipped)),
    incomplete: parts.flatMap((part) => part.incomplete),
    compilerErrors: parts.flatMap((part) => part.compilerErrors),
    withdrawn: parts.flatMap((part) => part.withdrawn),
    verification: parts.flatMap((part) => part.verification),
  };
}
