import { unverified } from '../engine/verdict';
import type { Toolchain } from './tools/toolchain';
import { isOlderRust } from '../project/manifests/versions';
import { EDITIONS, FIRST_RUST_OF } from '../syntax/edition';
import type { Engine } from '../engine/engine';
import { sumOfCounts } from '../engine/fixing';
import { migrateShares, widenForMigration, type Migration, type MigrationOptions } from '../engine/migration';
import { MigrationRun, type Circumstances } from '../engine/migration-run';
import { uniqueSkipped, type Worklist } from '../engine/worklist';
import { Complaints } from './objection-log';
import { byWorkspace, Subject, tooOldFor } from './workspace';
import { Coverage } from './coverage';
import { Referee, type Depth } from './verifier';
import { StepFixes, type Trial } from './accepted-fixes';
import { StepMove } from './accepted-bump';

/** One pass over the editions. The build that accepts a step also gives rustc's findings for the next. */
async function takeSteps(subject: Subject, referee: Referee, run: MigrationRun, depth: Depth): Promise<Trial> {
  const trial = { subject, referee, run, depth, complaints: new Complaints(subject.engine.files, run.log) };
  for (const step of run.movesFor(subject.shares)) {
    const fixes = new StepFixes(trial, step);
    const fixed = await fixes.quickly();
    if (fixed && (await new StepMove(trial, step, fixed).atOnce())) continue;
    const move = await new StepMove(trial, step, await fixes.carefully()).search();
    const aided = move.refused.length > 0 && (await fixes.yieldingIn(move.refused.flatMap((share) => share.files)));
    const retry = aided && (await new StepMove(trial, step, aided).search());
    (retry && retry.refused.length < move.refused.length ? retry : move).record();
  }
  return trial;
}

async function migrateWithReferee(subject: Subject, referee: Referee, newRun: () => MigrationRun): Promise<Migration> {
  const first = newRun();
  const baseline = new Complaints(subject.engine.files, first.log).pin(referee.verdict().errors, 'before');
  // Doctests and tests are dear. On a way of several steps they wait for the end, unless they then fail.
  const isShort = [...newRun().movesFor(subject.shares)].length === 1;
  let trial = await takeSteps(subject, referee, first, isShort ? 'test' : 'code');
  if (!isShort && (await referee.objections('cargo check, after')).length > 0) {
    first.log.rewind(0);
    trial = await takeSteps(subject, referee, newRun(), 'test');
  }
  const { run, complaints } = trial;
  const coverage = new Coverage(trial, await referee.presentBuilds());
  const verdict = coverage.complete(referee.verdict(), run.applied);
  run.settle((place, reached) => coverage.settles(place, reached));
  return {
    ...run.finish(subject.shares),
    ...complaints.result(),
    verification: [{ ...verdict, errors: complaints.follow(baseline) }],
  };
}

/** The first edition on the way that the toolchain does not know. */
function barrierOf(subject: Subject, toolchain: Toolchain): Circumstances['barrier'] {
  const edition = EDITIONS.find((each) => each <= subject.target && !toolchain.has(FIRST_RUST_OF[each]));
  return edition && { edition, reason: tooOldFor(toolchain, edition) };
}

/** Whether the compiler could move a package that our own analysis holds back. */
const mayBeHelped = ({ packages, left, incomplete }: Migration): boolean =>
  packages.some((move) => move.heldBecause) &&
  (incomplete.length > 0 || left.some(({ context }) => context === 'code' || context === 'macro'));

async function migrateWorkspace(subject: Subject, options: MigrationOptions): Promise<Migration> {
  const { engine, shares } = subject;
  let run = new MigrationRun(engine, options);
  const replan = (circumstances: Circumstances): Promise<Migration> => {
    run.log.rewind(0);
    return migrateShares((run = new MigrationRun(engine, options, circumstances)), shares);
  };
  let plan = await migrateShares(run, shares);
  if (run.log.mark === 0 && !mayBeHelped(plan)) return plan;

  const needs = [FIRST_RUST_OF[subject.target], ...run.applied.flatMap(({ fix }) => fix.minRust ?? [])];
  const toolchain = await subject.toolchain(needs.reduce((a, b) => (isOlderRust(a, b) ? b : a)));
  if ('status' in toolchain) return { ...plan, verification: [toolchain] };
  const barrier = barrierOf(subject, toolchain);
  if (barrier) plan = await replan({ barrier });
  if (barrier && run.log.mark === 0) return { ...plan, verification: [unverified(subject.manifest, barrier.reason)] };

  run.log.rewind(0);
  return subject.withCompiler(toolchain, true, async (compiler) => {
    const referee = await Referee.create(subject, compiler, options.test ?? false);
    const circumstances = { barrier, isVouchedFor: referee.vouches };
    return migrateWithReferee(subject, referee, () => new MigrationRun(engine, options, circumstances));
  });
}

/**
 * As `planMigration`, but what it stages is only what cargo accepts. Cargo works on a copy that holds the open buffers
 * and the staged text, so nothing of the user's is written, not even the lockfile.
 */
export async function planVerifiedMigration(
  engine: Engine,
  worklist: Worklist,
  options: MigrationOptions,
): Promise<Migration> {
  const parts: Migration[] = [];
  for (const shares of byWorkspace(widenForMigration(engine, worklist).shares).values()) {
    parts.push(await migrateWorkspace(new Subject(engine, shares, options), options));
  }
  return {
    packages: parts.flatMap((part) => part.packages),
    steps: parts.flatMap((part) => part.steps),
    fixed: sumOfCounts(parts.map((part) => part.fixed)),
    manifestChanges: [...new Set(parts.flatMap((part) => part.manifestChanges))],
    toUpdate: parts.flatMap((part) => part.toUpdate),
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
