import type { Engine } from '../engine/engine';
import {
  joinMigrations,
  migrateShares,
  widenForMigration,
  type Migration,
  type MigrationOptions,
} from '../engine/migration';
import { MigrationRun, type Circumstances } from '../engine/migration-run';
import { unverified } from '../engine/verdict';
import { WorklistError, type Worklist } from '../engine/worklist';
import { isOlderRust } from '../project/manifests/versions';
import { EDITIONS, editionsBetween, FIRST_RUST_OF } from '../syntax/edition';
import { acceptedBump, clearDropWarnings, recordBump, wholeBump, type Bump } from './accepted-bump';
import { acceptedFixes, askRustc, merged, rustcHasMore, withSuggestions } from './accepted-fixes';
import { takeRenames } from './accepted-renames';
import { followed, isAboutDropOrder, settledDrops } from './bodies/settling';
import type { Compiler } from './cargo/compiler';
import { checksOf } from './checks/all-checks';
import { BodiesCheck, skippedBodiesCheck } from './checks/bodies';
import type { Check } from './checks/check';
import { takeClippyFixes } from './clippy/clippy-step';
import { Coverage } from './coverage';
import { allowingGeneratedUnsafe } from './generated-warnings';
import { keepingDependencies } from './old-resolver';
import { migrateWithOwnBuild } from './own-build';
import type { SecondOpinion } from './rustc/second-opinion';
import type { Rustfmt } from './tools/rustfmt';
import type { Toolchain } from './tools/toolchain';
import { Trial, type Attempt } from './trial';
import { Verifier } from './verifier';
import { tooOldFor, Workspace } from './workspace';

// For each edition on the way, the fixes and the bump are staged together and checked once. That is the usual end.
// If rustc has found more than we did, or a check objects, the parts are checked one by one: our fixes on the old
// edition, then rustc's suggestions, then the bump. Each time, what a check objects to is searched for and taken back.

/** Suggestions that overlap take a round each. */
const MOST_ROUNDS = 3;

async function bumpInParts(attempt: Attempt, start: number): Promise<Bump> {
  let fixed = await acceptedFixes(attempt, start);
  let opinion = await askRustc(attempt);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const advice = [...merged(attempt, fixed, opinion, 'try').results.values()];
    const advised = await withSuggestions(attempt, fixed, advice);
    if (!advised) break;
    [fixed, opinion] = [advised, await askRustc(attempt)];
  }
  const bump = await acceptedBump(attempt, merged(attempt, fixed, opinion, 'settled'));

  // Where the new edition fails, rustc may be right also about what we called harmless.
  const { run, move } = attempt;
  run.log.rewind(fixed.mark);
  const files = [...bump.refused.keys()]
    .flat()
    .flatMap((share) => share.files.filter((file) => opinion.speaksOf(file)));
  const advice = files.map((file) => opinion.checkFile(file, run.fixOptions(move), 'yield'));
  const yielded = await withSuggestions(attempt, fixed, advice);
  const retry = yielded && (await acceptedBump(attempt, merged(attempt, yielded, await askRustc(attempt), 'settled')));
  return retry && retry.refused.size < bump.refused.size ? retry : bump;
}

/** For `check` and the editor, while the files are as they are staged now. */
async function keepSettled(
  { trial: { workspace, compiler }, run, move }: Attempt,
  opinion: SecondOpinion,
): Promise<void> {
  const files = move.shares.flatMap((share) => share.files);
  // rustc's word on drop order is not the last.
  const settlements = await opinion.settlements(files, run.fixOptions(move), isAboutDropOrder);
  workspace.engine.settled.keep(workspace.manifest, compiler.snapshotOf(workspace.version()), settlements);
}

/** The packages that stay keep their fixes, and will be checked again as they are now. */
async function keepSettledOfHeld(trial: Trial, run: MigrationRun, { packages }: Migration): Promise<void> {
  for (const edition of EDITIONS) {
    const held = packages.filter(({ to, target }) => editionsBetween(to, target)[0] === edition);
    const shares = trial.workspace.shares.filter((share) =>
      held.some(({ manifest }) => manifest === share.package?.manifestFile),
    );
    const attempt = { trial, run, move: { edition, shares }, amendments: [] };
    if (shares.length > 0 && run.log.mark > 0) await keepSettled(attempt, await askRustc(attempt));
  }
}

/** The build that accepts one move also gives rustc's findings for the next. */
async function takeMove(attempt: Attempt): Promise<void> {
  const { run, move } = attempt;
  const start = run.log.mark;
  const opinion = await askRustc(attempt);
  if (start === 0) await keepSettled(attempt, opinion);
  const fixed = await run.fix(move);
  await clearDropWarnings(attempt, fixed, merged(attempt, fixed, opinion, 'settled'));
  const isSettled = !rustcHasMore(attempt, fixed, opinion);
  const whole = isSettled ? await wholeBump(attempt, merged(attempt, fixed, opinion, 'settled')) : undefined;
  await recordBump(attempt, whole ?? (await bumpInParts(attempt, start)));
}

/** Returns the state of the log before Clippy's rewrites. */
async function tidy(trial: Trial, run: MigrationRun, bodies: Check | undefined): Promise<number> {
  const { workspace, verifier } = trial;
  const move = await run.startTidying(workspace.shares);
  run.record(move, await acceptedFixes({ trial, run, move, amendments: [] }, run.log.mark), {}, new Map());
  const arrived = run.arrivedAmong(workspace.shares);
  verifier.beforeRewrites = workspace.version();
  // The comparison gives its places in the text that is staged.
  if (bodies) await verifier.compare(bodies, verifier.beforeRewrites);
  const { mark } = run.log;
  if (arrived.length > 0) run.note(await takeClippyFixes(trial, arrived));
  return mark;
}

async function migrateWith(
  workspace: Workspace,
  compiler: Compiler,
  rustfmt: Rustfmt | undefined,
  circumstances: Circumstances,
): Promise<Migration> {
  const { engine, options, shares } = workspace;
  const bodies = options.compare === false ? undefined : await BodiesCheck.start(workspace, compiler);
  const checks = checksOf(compiler, bodies ?? skippedBodiesCheck, options, rustfmt);
  const verifier = new Verifier(checks.all, compiler.original);
  const amendments = [keepingDependencies(checks.ofResolver), allowingGeneratedUnsafe];
  const newRun = (): MigrationRun =>
    new MigrationRun(engine, options, { ...circumstances, canProve: bodies?.canProve });
  const takeMoves = async (each: readonly Check[]): Promise<{ trial: Trial; run: MigrationRun; compared: number }> => {
    const run = newRun();
    verifier.beforeRewrites = undefined;
    const trial = new Trial(workspace, compiler, verifier, run.log, each);
    for (const move of run.movesFor(shares)) await takeMove({ trial, run, move, amendments, bodies });
    run.keepRustVersionsTrue(shares);
    return { trial, run, compared: options.tidy ? await tidy(trial, run, bodies) : run.log.mark };
  };

  // On a way of several parts the costly checks wait for the end, unless they then fail.
  const isShort = !options.tidy && [...newRun().movesFor(shares)].length === 1;
  let { trial, run, compared } = await takeMoves(checks.all.filter(({ isCostly }) => isShort || !isCostly));
  if (!isShort && (await verifier.objectionTo(workspace.version()))) {
    run.log.rewind(0);
    ({ trial, run, compared } = await takeMoves(checks.all));
  }
  const { verdict, comparisons } = await trial.conclude();
  const coverage = new Coverage(trial, await compiler.buildsOf(workspace.version()), comparisons);
  run.settle((place, reached) => coverage.settles(place, reached));
  const last = (await takeRenames(trial, run)) ? (await trial.conclude()).verdict : verdict;
  const migration = run.finish(shares);
  await keepSettledOfHeld(trial, run, migration);
  const proof = comparisons.find((each) => each.proof)?.proof;
  return {
    ...migration,
    ...(proof && settledDrops(migration, followed(proof, run.log, compared), engine)),
    ...trial.objections.result(),
    verification: [coverage.complete(last, run.applied, run.renaming.conditions)],
  };
}

/** The first edition on the way that the toolchain does not know. */
function barrierOf(workspace: Workspace, toolchain: Toolchain): Circumstances['barrier'] {
  const edition = EDITIONS.find((each) => each <= workspace.target && !toolchain.has(FIRST_RUST_OF[each]));
  return edition && { edition, reason: tooOldFor(toolchain, edition) };
}

/** Whether the compiler could move a package that our own analysis holds back. */
const mayBeHelped = ({ packages, left, incomplete }: Migration): boolean =>
  packages.some((move) => move.heldBecause) &&
  (incomplete.length > 0 || left.some(({ context }) => context === 'code' || context === 'macro'));

/** With no cargo. If there is a rustfmt, it lays out the edits. */
export async function planFormattedMigration(
  engine: Engine,
  worklist: Worklist,
  options: MigrationOptions,
): Promise<Migration> {
  const parts: Migration[] = [];
  for (const workspace of Workspace.allOf(engine, widenForMigration(engine, worklist).shares, options)) {
    const run = new MigrationRun(engine, { ...options, formatter: await workspace.rustfmt() });
    parts.push(await migrateShares(run, workspace.shares));
  }
  return joinMigrations(parts);
}

async function migrateWorkspace(workspace: Workspace): Promise<Migration> {
  const { engine, shares, options } = workspace;
  if (workspace.packages[0]?.origin) return migrateWithOwnBuild(workspace);
  // A plan with no tools shows whether they are needed, and how new they must be.
  let run = new MigrationRun(engine, options);
  let plan = await migrateShares(run, shares);
  const isTidied = options.tidy && run.arrivedAmong(shares).length > 0;
  if (run.log.mark === 0 && !mayBeHelped(plan) && !isTidied) return plan;

  const needs = [
    FIRST_RUST_OF[workspace.target],
    options.rustVersion ?? [],
    ...run.applied.map(({ fix }) => fix.minRust ?? []),
  ].flat();
  const wanted = needs.reduce((a, b) => (isOlderRust(a, b) ? b : a));
  const toolchain = await workspace.toolchain(wanted);
  if ('status' in toolchain) return { ...plan, verification: [toolchain] };
  if (options.rustVersion && !toolchain.has(options.rustVersion))
    throw new WorklistError(
      `Rust ${toolchain.version} cannot build a project whose \`rust-version\` is ${options.rustVersion}`,
    );
  const barrier = barrierOf(workspace, toolchain);
  if (barrier) {
    run.log.rewind(0);
    plan = await migrateShares((run = new MigrationRun(engine, options, { barrier })), shares);
    if (run.log.mark === 0) return { ...plan, verification: [unverified(workspace.manifest, barrier.reason)] };
  }
  run.log.rewind(0);
  const rustfmt = await workspace.rustfmt(toolchain);
  return workspace.withCompiler(toolchain, workspace.version(), !options.test, (compiler) => {
    const isVouchedFor = compiler.baselines.some((build) => build.succeeded);
    return migrateWith(workspace.formattedBy(rustfmt), compiler, rustfmt, { barrier, isVouchedFor });
  });
}

/**
 * As `planMigration`, but what it stages is only what the checks accept. Cargo works on a copy that holds the open
 * buffers and the staged text, so nothing of the user's is written, not even the lockfile.
 */
export async function planVerifiedMigration(
  engine: Engine,
  worklist: Worklist,
  options: MigrationOptions,
): Promise<Migration> {
  const parts: Migration[] = [];
  for (const workspace of Workspace.allOf(engine, widenForMigration(engine, worklist).shares, options))
    parts.push(await migrateWorkspace(workspace));
  return joinMigrations(parts);
}
