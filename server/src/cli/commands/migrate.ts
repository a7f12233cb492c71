import { dirname } from 'node:path';
import { unverified } from '../../engine/verdict';
import { planMigration, widenForMigration, type Migration } from '../../engine/migration';
import { targetEdition } from '../../engine/options';
import { readinessOf, tallyOf, type PackageReadiness, type Tallied } from '../../engine/readiness';
import { completeWorklist, type Worklist } from '../../engine/worklist';
import { planVerifiedMigration } from '../../verify/verified-migration';
import { editionsBetween, type Edition } from '../../syntax/edition';
import { checkAhead } from '../scan/scan';
import { uncommittedFiles } from '../writing/checkout';
import { entryOf } from '../results/entries';
import { entryListOf } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { byPlace, Locator, shownPath } from '../results/records';
import type { Session } from '../session';
import { CommandError } from '../terminal';

const MOST_LISTED = 10;
const NOT_ASKED = unverified(null, '--no-verify was given');

/** Less the files that an interrupted run of ours wrote. */
async function dirtyFilesOf(worklist: Worklist, ours: readonly string[]): Promise<string[]> {
  const manifests = worklist.shares.flatMap(({ package: member, files }) =>
    member ? [member.workspaceManifestFile] : files,
  );
  const dirty = new Set<string>();
  for (const folder of new Set(manifests.map(dirname)))
    for (const file of await uncommittedFiles(folder)) dirty.add(file);
  for (const file of ours) dirty.delete(file);
  return [...dirty];
}

function refusalOf(dirty: readonly string[]): CommandError {
  const lines = dirty.slice(0, MOST_LISTED).map((file) => `  ${shownPath(file)}`);
  if (dirty.length > MOST_LISTED) lines.push(`  and ${dirty.length - MOST_LISTED} more`);
  const advice = 'Commit or stash them, so that the migration can be reviewed and undone, or pass --allow-dirty.';
  return new CommandError(['these files have uncommitted changes:', ...lines, advice].join('\n'));
}

/** The packages as the migration leaves them. */
function readinessAfter(session: Session, worklist: Worklist, migration: Migration): PackageReadiness[] {
  const results = new Map(worklist.files.map((file): [string, Tallied] => [file, { findings: [], skipped: [] }]));
  for (const finding of [...migration.left, ...migration.review, ...migration.undecided])
    results.get(finding.file)?.findings.push(finding);
  for (const entry of migration.skipped) results.get(entry.file)?.skipped.push(entry);
  for (const { file, reason } of migration.incomplete) results.get(file)!.incomplete = reason;
  const moves = new Map(migration.packages.map((move) => [move.manifest, move]));
  const byFile = new Map([...results].map(([file, result]) => [file, tallyOf(result)]));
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

export async function migrate(session: Session): Promise<Outcome> {
  const { engine, flags, view } = session;
  const ours = await session.resume();
  const worklist = widenForMigration(engine, completeWorklist(engine, session.found));
  const dirty = flags.allowDirty || flags.diff ? [] : await dirtyFilesOf(worklist, ours);
  await checkFirstStep(session, worklist);
  // A run that would change nothing puts nothing at risk, so it is planned before it is refused.
  const plan = flags.verify && dirty.length === 0 ? planVerifiedMigration : planMigration;
  const migration = await plan(engine, worklist, { ...session.options, ...session.task, test: flags.test });
  const changes = engine.files.stagedChanges();
  if (dirty.length > 0 && changes.length > 0) throw refusalOf(dirty);

  const locator = new Locator((file) => engine.files.tryRead(file));
  const entries = [...migration.left, ...migration.review].map((finding) => entryOf(finding, locator, view));
  const { packages, manifestChanges, toUpdate, compilerErrors } = migration;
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
    verification: flags.verify || changes.length === 0 ? await session.confirm(migration.verification) : [NOT_ASKED],
    migration: { packages, manifestChanges, toUpdate, compilerErrors, withdrawn },
    changes: { fixed: migration.fixed, audit, ...(await session.deliver(changes)) },
  };
}
