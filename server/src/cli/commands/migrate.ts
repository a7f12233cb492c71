import { unverified } from '../../engine/verdict';
import { widenForMigration, type Migration, type MigrationOptions } from '../../engine/migration';
import { targetEdition } from '../../engine/options';
import { readinessOf, tallyOf, type PackageReadiness, type Tallied } from '../../engine/readiness';
import { fileAfter, type RenameRequest } from '../../engine/rename';
import { completeWorklist, type Worklist } from '../../engine/worklist';
import { planFormattedMigration, planVerifiedMigration } from '../../verify/verified-migration';
import { editionsBetween, OLDEST_EDITION, type Edition } from '../../syntax/edition';
import { renameRecordsOf } from '../formats/renames';
import { checkAhead } from '../scan/scan';
import { dirtyFilesOf, refusalOf } from '../writing/dirty-files';
import { entryOf } from '../results/entries';
import { entryListOf } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { byPlace, Locator } from '../results/records';
import type { Session } from '../session';
import { CommandError } from '../terminal';

const DIRTY_ADVICE = 'Commit or stash them, so that the migration can be reviewed and undone, or pass --allow-dirty.';
const NOT_ASKED = unverified(null, '--no-verify was given');

/** The packages as the migration leaves them. */
function readinessAfter(session: Session, worklist: Worklist, migration: Migration): PackageReadiness[] {
  const now = (file: string): string => fileAfter(migration.movedFiles, file);
  const results = new Map(worklist.files.map((file): [string, Tallied] => [now(file), { findings: [], skipped: [] }]));
  for (const finding of [...migration.left, ...migration.review, ...migration.undecided])
    results.get(finding.file)?.findings.push(finding);
  for (const entry of migration.skipped) results.get(entry.file)?.skipped.push(entry);
  for (const { file, reason } of migration.incomplete) results.get(file)!.incomplete = reason;
  const moves = new Map(migration.packages.map((move) => [move.manifest, move]));
  const byFile = new Map(worklist.files.map((file) => [file, tallyOf(results.get(now(file))!)]));
  return readinessOf(worklist, byFile, session.options).map((entry) => {
    const move = moves.get(entry.manifest)!;
    return { ...entry, edition: String(move.to), ready: entry.ready && !move.heldBecause };
  });
}

/** The first step checks every file, and later checks only what fixes have changed. */
async function checkFirstStep(session: Session, worklist: Worklist): Promise<void> {
  const { engine, options, task, flags } = session;
  const steps = worklist.packages.flatMap(({ edition, settings }) =>
    editionsBetween(edition, targetEdition(options, settings)),
  );
  const request = { ...session.scanRequest(false), options: { ...options, to: Math.min(...steps) as Edition } };
  if (steps.length > 0) await checkAhead(engine, worklist, request, task, flags.jobs);
}

/**
 * Each workspace is migrated by itself, so whether a path names one definition is asked of all together, and before cargo runs.
 * @throws RenameError
 */
function checkedRenames({ engine, flags }: Session, { files }: Worklist): RenameRequest[] | undefined {
  return flags.rename?.map((request) => {
    if (request.within) engine.sources.planRename(files, request, flags.edition ?? OLDEST_EDITION);
    return { ...request, mayBeElsewhere: true };
  });
}

/** With `tidy` as `only`, no package moves. */
export async function migrate(session: Session, tidy: MigrationOptions['tidy']): Promise<Outcome> {
  const { engine, flags, view } = session;
  const { test, compare, accept, rustVersion, verifyWith: commands } = flags;
  if (rustVersion && !tidy) throw new CommandError('--rust-version is a step of tidying; add --tidy');
  const ours = await session.resume();
  const committer = await session.committer();
  const worklist = widenForMigration(engine, completeWorklist(engine, session.found));
  const dirty = flags.allowDirty || flags.diff ? [] : await dirtyFilesOf(worklist, ours);
  await checkFirstStep(session, worklist);
  const options = {
    ...session.options,
    ...session.task,
    test,
    compare,
    accept,
    tidy,
    rustVersion,
    rename: checkedRenames(session, worklist),
    verifyWith: commands && { commands, folder: process.cwd() },
  };
  // A run that would change nothing puts nothing at risk, so it is planned before it is refused.
  if (dirty.length > 0) {
    await planFormattedMigration(engine, worklist, options);
    if (engine.files.stagedChanges().length > 0) throw refusalOf(dirty, DIRTY_ADVICE);
  }
  const migration = await (flags.verify ? planVerifiedMigration : planFormattedMigration)(engine, worklist, options);
  const changes = engine.files.stagedChanges();
  if (dirty.length > 0 && changes.length > 0) throw refusalOf(dirty, DIRTY_ADVICE);
  const verification =
    flags.verify || changes.length === 0 ? await session.confirm(migration.verification) : [NOT_ASKED];

  const locator = new Locator((file) => engine.files.tryRead(file));
  const entries = [...migration.left, ...migration.review].map((finding) => entryOf(finding, locator, view));
  const { packages, manifestChanges, toUpdate, leftOut, compilerErrors, steps, fixed } = migration;
  const withdrawn = migration.withdrawn.map((item) =>
    locator.auditRecordOf({ ...item, message: 'With this fix, the code did not compile or did something else.' }),
  );
  const audit = migration.audit.map((item) => locator.auditRecordOf(item)).sort(byPlace);
  return {
    entries: entryListOf(entries.sort((a, b) => byPlace(a.record, b.record))),
    hiddenBlockers: 0,
    undecided: migration.undecided.map((place) => locator.undecidedRecordOf(place)).sort(byPlace),
    listsUndecided: true,
    packages: readinessAfter(session, worklist, migration),
    skipped: migration.skipped,
    incomplete: migration.incomplete,
    verification,
    renames: flags.rename && renameRecordsOf(migration.renames, (file) => engine.files.tryRead(file)),
    migration: { packages, manifestChanges, toUpdate, leftOut, compilerErrors, withdrawn, tidy },
    changes: {
      fixed,
      audit,
      steps,
      ...(await (committer ? session.commit(committer, changes, steps) : session.deliver(changes))),
    },
  };
}
