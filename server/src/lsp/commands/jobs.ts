import type { MessagePort } from 'node:worker_threads';
import type { Verdict } from '../../engine/verdict';
import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import { fixFiles } from '../../engine/fix-files';
import { auditOf, countByLint, type AppliedFix } from '../../engine/fixing';
import {
  joinMigrations,
  planMigration,
  widenForMigration,
  type Migration,
  type MigrationOptions,
} from '../../engine/migration';
import type { Options } from '../../engine/options';
import type { Step } from '../../engine/steps';
import { completeWorklist, WorklistError, uniqueSkipped, type Worklist } from '../../engine/worklist';
import { forEachYielding, type Progress, type Task } from '../../engine/task';
import { verifyWorklist } from '../../verify/verification';
import { planFormattedMigration, planVerifiedMigration } from '../../verify/verified-migration';
import type { ProjectLinks } from '../../project/described/descriptions';
import { kindOfPath } from '../../project/files/disk-view';
import type { FileChange } from '../../project/files/file-store';
import { workspaceFolderOf } from '../../project/model';
import type { TextEdit } from '../../syntax/text';
import { describeUnsafe, writesUnsafe } from '../features/audits';
import { CompilerNotes, notesOf, type Notes } from '../features/compiler-notes';
import { minimalEdits } from '../../engine/minimal-edits';
import { discoverOwn, enabledIn, enabledWork } from '../session/checking';
import { settingsFor, type WorkspaceSettings } from '../session/settings';
import { SECTION } from '../wire/protocol';
import { pullRequestOf } from './pull-request';
import { renameJob, type AskedRename } from './rename-job';
import { Page, type Summary } from './report';
import { describeFixes, summarizeMigration, summarizeVerification } from './summaries';

/** One command. It gets a thread and an engine of its own, so that what it stages is seen by nothing else. */
export interface JobStart {
  role: 'job';
  does: 'fix' | 'migrate' | 'tidy' | 'verify' | 'rename';
  rename?: AskedRename;
  /** Workspace folders can differ in their settings. */
  parts: { path: string; packageNames?: string[]; options: MigrationOptions }[];
  settings: WorkspaceSettings;
  /** What reports name files from. */
  base: string;
  links: ProjectLinks;
  buffers: [file: string, text: string][];
  notes: Notes;
  /** Otherwise no program is run, not even rustfmt. */
  isTrusted: boolean;
  /** Why cargo is not to check a migration. */
  unverified?: string;
}

interface Work extends Summary {
  notes?: Notes;
  steps?: Step[];
  verdicts?: Verdict[];
  pullRequest?: string;
}

export interface JobResult extends Work {
  changes: (FileChange & { edits: TextEdit[] })[];
  /** The folders of the Cargo workspaces that it worked in. */
  roots: string[];
  base: string;
}

export type FromJob =
  | { type: 'progress'; progress: Progress }
  | { type: 'output'; line: string }
  | { type: 'done'; result: JobResult }
  | { type: 'refused'; message: string };

/** A migration widens to all who inherit an edition, and a member can be a link to anywhere. */
function refuseForeign(engine: Engine, { settings }: JobStart, file: string): void {
  if (engine.projects.isDownloaded(file))
    throw new WorklistError(`it would change ${file}, which belongs to a dependency`);
  if (settingsFor(settings, file).enable) return;
  throw new WorklistError(`it would change ${file}, for which the setting ${SECTION}.enable is off`);
}

class Job {
  readonly roots = new Set<string>();
  private readonly page: Page;

  constructor(
    private readonly engine: Engine,
    private readonly start: JobStart,
    private readonly task: Task,
  ) {
    this.page = new Page(engine, start.base);
  }

  async fix(): Promise<Summary> {
    const { engine } = this;
    const notes = new CompilerNotes(engine, this.start.notes);
    const log = new EditLog(engine.files);
    const applied: AppliedFix[][] = [];
    const skipped: Worklist['skipped'][] = [];
    for (const { worklist, options } of this.worklists()) {
      skipped.push(worklist.skipped);
      for (const file of worklist.files) applied.push(notes.stageFixes(file, { ...options, log }));
      for (const outcome of await fixFiles(engine, worklist.files, { ...options, log }, 'Fixing')) {
        applied.push(outcome.applied);
        skipped.push(outcome.result.skipped);
      }
    }
    const fixes = applied.flat();
    const unsafe = fixes.filter(({ fix }) => writesUnsafe(fix)).length;
    return this.page
      .audits(auditOf(log, fixes))
      .skipped(uniqueSkipped(skipped.flat()))
      .summary('Fixes', [
        fixes.length > 0
          ? describeFixes(countByLint(fixes), engine.files.stagedChanges().length)
          : 'There is nothing to fix automatically.',
        ...(unsafe > 0 ? [`${describeUnsafe(unsafe)}.`] : []),
      ]);
  }

  async migrate(): Promise<Work> {
    const { unverified, isTrusted, base } = this.start;
    const plan = !isTrusted ? planMigration : unverified ? planFormattedMigration : planVerifiedMigration;
    const parts: Migration[] = [];
    for (const { worklist, options } of this.worklists()) {
      for (const { manifestFile } of widenForMigration(this.engine, worklist).packages) {
        refuseForeign(this.engine, this.start, manifestFile);
      }
      parts.push(await plan(this.engine, worklist, options));
    }
    const migration = joinMigrations(parts);
    const files = this.engine.files.stagedChanges().length;
    return {
      ...summarizeMigration(this.page, migration, { files, unverified, onlyTidies: this.start.does === 'tidy' }),
      steps: migration.steps,
      verdicts: migration.verification,
      pullRequest: files > 0 ? pullRequestOf(this.engine, migration, base) : undefined,
    };
  }

  rename(): Promise<Work> {
    return renameJob(this.engine, this.start.rename!, this.page);
  }

  async verify(): Promise<Work> {
    const notes = new Map(this.start.notes);
    const counts = { added: 0, refuted: 0, undecided: 0 };
    const verdicts: Verdict[] = [];
    for (const { worklist, options, settings } of this.worklists()) {
      const { results, verification } = await verifyWorklist(this.engine, worklist, options);
      verdicts.push(...verification);
      await forEachYielding(results, 'Comparing', options, (result) => {
        const difference = notesOf(
          this.engine.checkFile(result.file, { ...settings, withoutSettled: true }),
          result,
          settings,
        );
        notes.delete(result.file);
        if (difference.added.length + difference.refuted.length > 0) notes.set(result.file, difference);
        counts.added += difference.added.length;
        counts.refuted += difference.refuted.length;
        counts.undecided += result.undecided?.length ?? 0;
      });
    }
    return { ...summarizeVerification(this.page, verdicts, counts), notes, verdicts };
  }

  /** Each is resolved in its turn, since the one before may have staged new manifests. */
  private *worklists(): Generator<{ worklist: Worklist; settings: Options; options: MigrationOptions }> {
    let isEmpty = true;
    for (const { path, packageNames, options } of this.start.parts) {
      const found = enabledIn(discoverOwn(this.engine, [path], packageNames), this.start.settings);
      const reached = completeWorklist(this.engine, found);
      // An edition holds for all files of its package.
      const worklist = ['migrate', 'tidy'].includes(this.start.does)
        ? reached
        : enabledWork(reached, this.start.settings);
      if (worklist.files.length + worklist.skipped.length === 0) continue;
      isEmpty = false;
      for (const { package: owner } of worklist.shares) if (owner) this.roots.add(workspaceFolderOf(owner));
      const folder = kindOfPath(path) === 'directory' ? path : undefined;
      yield { worklist, settings: options, options: { ...options, ...this.task, folder } };
    }
    if (isEmpty) throw new WorklistError('no Rust file was found');
  }
}

/** Any message on the port cancels the job. The thread ends once it has cleaned up. */
export async function runJob(engine: Engine, start: JobStart, port: MessagePort): Promise<void> {
  const send = (message: FromJob): void => port.postMessage(message);
  const cancellation = new AbortController();
  port.on('message', () => cancellation.abort());
  for (const [file, text] of start.buffers) engine.files.setBuffer(file, text);
  const task: Task = {
    signal: cancellation.signal,
    onProgress: (progress) => send({ type: 'progress', progress }),
    onOutput: (line) => send({ type: 'output', line }),
  };
  try {
    const job = new Job(engine, start, task);
    const summary = await job[start.does === 'tidy' ? 'migrate' : start.does]();
    const changes = engine.files.stagedChanges();
    for (const { file } of changes) refuseForeign(engine, start, file);
    const withEdits = changes.map((change) => ({ ...change, edits: minimalEdits(change.before ?? '', change.after) }));
    send({ type: 'done', result: { ...summary, changes: withEdits, roots: [...job.roots], base: start.base } });
  } catch (error) {
    if (error instanceof WorklistError) send({ type: 'refused', message: error.message });
    else if (!cancellation.signal.aborted) throw error;
  } finally {
    port.close();
  }
}
