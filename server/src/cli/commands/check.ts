import { EditLog } from '../../engine/edit-log';
import { incompleteOf } from '../../engine/finding';
import type { Formatter } from '../../engine/formatter';
import { readinessOf } from '../../engine/readiness';
import { fileAfter, stageRenames } from '../../engine/rename';
import type { Step } from '../../engine/steps';
import { completeWorklist, uniqueSkipped, type Worklist } from '../../engine/worklist';
import type { Committer } from '../../pull-request/commits';
import { renameRecordsOf, type RenameRecord } from '../formats/renames';
import { reportOf, type FileReport } from '../results/entries';
import { joinLists } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { byPlace, Locator } from '../results/records';
import { scan, type Scan } from '../scan/scan';
import { fixAll } from '../scan/scan-fixes';
import type { Session } from '../session';

function outcomeOf(session: Session, worklist: Worklist, reports: readonly FileReport[]): Outcome {
  return {
    entries: joinLists(reports.map((report) => report.entries)),
    hiddenBlockers: reports.reduce((sum, report) => sum + report.hiddenBlockers, 0),
    undecided: reports.flatMap((report) => report.undecided),
    listsUndecided: session.view.all,
    packages: readinessOf(worklist, new Map(reports.map((report) => [report.file, report.tally])), session.options),
    skipped: uniqueSkipped([...worklist.skipped, ...reports.flatMap((report) => report.skipped)]),
    incomplete: reports.flatMap(incompleteOf),
  };
}

function scanOf(session: Session, fixes: boolean): Promise<Scan> {
  return scan(session.engine, session.found, session.scanRequest(fixes), session.task, session.flags.jobs);
}

async function checkWithCompiler(session: Session): Promise<Outcome> {
  const { engine, found, options, view, task } = session;
  const worklist = completeWorklist(engine, found);
  const { verifyWorklist } = await import('../../verify/verification');
  const { results, verification } = await verifyWorklist(engine, worklist, { ...options, ...task });
  const locator = new Locator((file) => engine.files.tryRead(file));
  const reports = results.map((result) => reportOf(result, locator, view));
  return { ...outcomeOf(session, worklist, reports), verification: await session.confirm(verification) };
}

export async function check(session: Session): Promise<Outcome> {
  if (session.flags.verify) return checkWithCompiler(session);
  if (session.flags.diff) return fix(session, true);
  const { worklist, reports } = await scanOf(session, false);
  return outcomeOf(session, worklist, reports);
}

/** Renames go before the fixes, which then find less to make raw. */
async function rename(session: Session, formatter?: Formatter): Promise<{ renames?: RenameRecord[]; steps: Step[] }> {
  const { engine, found, flags } = session;
  if (!flags.rename) return { steps: [] };
  const log = new EditLog(engine.files);
  const { files } = completeWorklist(engine, found);
  const { items, moves } = await stageRenames(engine, files, flags.rename, { log, formatter, edition: flags.edition });
  session.found = { ...found, files: found.files.map((file) => fileAfter(moves, file)) };
  return { renames: renameRecordsOf(items, (file) => engine.files.tryRead(file)), steps: log.steps() };
}

async function fixAndCommit(session: Session, committer: Committer): Promise<Outcome> {
  const { engine, task } = session;
  const [{ Rustfmt }, { NO_DOWNLOADS }] = [
    await import('../../verify/tools/rustfmt'),
    await import('../../verify/tools/toolchain'),
  ];
  const request = { cwd: session.projectFolder, signal: task.signal, env: NO_DOWNLOADS };
  const formatter = await Rustfmt.find(engine, session.found.packages, request);
  const { renames, steps: renaming } = await rename(session, formatter);
  const worklist = completeWorklist(engine, session.found);
  const {
    reports,
    fixes,
    steps: fixing,
  } = await fixAll(engine, worklist.files, session.scanRequest(true), task, {
    formatter,
  });
  const steps = [...renaming, ...fixing];
  const delivery = await session.commit(committer, engine.files.stagedChanges(), steps);
  return {
    ...outcomeOf(session, worklist, reports),
    renames,
    changes: { fixed: fixes.fixed, audit: fixes.audit.sort(byPlace), steps, ...delivery },
  };
}

/** With `asCheck`, what the patch would mend still counts as left. */
export async function fix(session: Session, asCheck = false): Promise<Outcome> {
  await session.resume();
  const committer = await session.committer();
  if (committer) return fixAndCommit(session, committer);
  const { renames } = await rename(session);
  const { worklist, reports, changes, fixes } = await scanOf(session, true);
  return {
    ...outcomeOf(session, worklist, reports),
    renames,
    unappliedBlockers: asCheck ? fixes.blockers : 0,
    changes: { fixed: fixes.fixed, audit: fixes.audit.sort(byPlace), ...(await session.deliver(changes)) },
  };
}
