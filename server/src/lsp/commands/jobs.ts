import type { MessagePort } from 'node:worker_threads';
import type { Verdict } from '../../cargo/build';
import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import { fixFiles } from '../../engine/fix-files';
import { auditOf, countByLint, sumOfCounts, type AppliedFix } from '../../engine/fixing';
import { planMigration, type Migration } from '../../engine/migration';
import type { Options } from '../../engine/options';
import { completeScope, ScopeError, uniqueSkipped, type Scope } from '../../engine/scope';
import { forEachYielding, type Progress, type Task } from '../../engine/task';
import { verifyScope } from '../../engine/verify/verification';
import { planVerifiedMigration } from '../../engine/verify/verified-migration';
import type { FileChange } from '../../project/files/file-store';
import type { TextEdit } from '../../syntax/text';
import { describeUnsafe, writesUnsafe } from '../features/audits';
import { CompilerNotes, notesOf, type FileNotes, type Notes } from '../features/compiler-notes';
import { minimalEdits } from './minimal-edits';
import { discoverOwn } from '../session/checking';
import { counted } from '../wire/protocol';
import { describeFixes, describeVerdicts, Page, summarizeMigrations, type Summary } from './report';

/** One command. It gets a thread and an engine of its own, so that what it stages is seen by nothing else. */
export interface JobStart {
  role: 'job';
  does: 'fix' | 'migrate' | 'verify';
  /** Workspace folders can differ in their settings. */
  parts: { path: string; packageNames?: string[]; options: Options }[];
  /** What reports name files from. */
  base: string;
  buffers: [file: string, text: string][];
  notes: Notes;
  /** Why cargo is not to check a migration. */
  unverified?: string;
}

export interface JobResult extends Summary {
  changes: (FileChange & { edits: TextEdit[] })[];
  notes?: Notes;
}

export type FromJob =
  { type: 'progress'; progress: Progress } | { type: 'done'; result: JobResult } | { type: 'refused'; message: string };

class Job {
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
    const skipped: Scope['skipped'][] = [];
    for (const { scope, options } of this.scopes()) {
      skipped.push(scope.skipped);
      for (const file of scope.files) applied.push(notes.stageFixes(file, { ...options, log }));
      for (const outcome of await fixFiles(engine, scope.files, { ...options, log }, 'Fixing')) {
        applied.push(outcome.applied);
        skipped.push(outcome.result.skipped);
      }
    }
    const fixes = applied.flat();
    const unsafe = fixes.filter(({ fix }) => writesUnsafe(fix)).length;
    return this.page
      .places('To audit', auditOf(log, fixes))
      .skipped(uniqueSkipped(skipped.flat()))
      .summary('Fixes', [
        fixes.length > 0 ? this.describe(countByLint(fixes)) : 'There is nothing to fix automatically.',
        ...(unsafe > 0 ? [`${describeUnsafe(unsafe)}.`] : []),
      ]);
  }

  async migrate(): Promise<Summary> {
    const { unverified } = this.start;
    const plan = unverified ? planMigration : planVerifiedMigration;
    const parts: Migration[] = [];
    for (const { scope, options } of this.scopes()) parts.push(await plan(this.engine, scope, options));
    const isChanged = this.engine.files.stagedChanges().length > 0;
    const changes = isChanged ? this.describe(sumOfCounts(parts.map((part) => part.fixed))) : 'No file changes.';
    return summarizeMigrations(this.page, parts, changes, isChanged ? unverified : undefined);
  }

  async verify(): Promise<Summary & { notes: Notes }> {
    const notes = new Map(this.start.notes);
    const found: FileNotes[] = [];
    const verdicts: Verdict[] = [];
    for (const { scope, options } of this.scopes()) {
      const { results, verification } = await verifyScope(this.engine, scope, options);
      verdicts.push(...verification);
      await forEachYielding(results, 'Comparing', options, (result) => {
        const difference = notesOf(this.engine.checkFile(result.file, options), result);
        notes.delete(result.file);
        if (difference.added.length + difference.refuted.length > 0) notes.set(result.file, difference);
        found.push(difference);
      });
    }
    const [added, refuted] = [found.flatMap((file) => file.added), found.flatMap((file) => file.refuted)];
    const outcome = `rustc added or confirmed ${counted(added.length, 'finding')} and ruled out ${refuted.length}.`;
    const hasRun = verdicts.some(({ status }) => status !== 'unverified') || added.length > 0;
    return { message: [...describeVerdicts(verdicts), ...(hasRun ? [outcome] : [])].join(' '), notes };
  }

  private describe(fixed: Record<string, number>): string {
    return describeFixes(fixed, this.engine.files.stagedChanges().length);
  }

  /** Each is resolved in its turn, since the one before may have staged new manifests. */
  private *scopes(): Generator<{ scope: Scope; options: Options & Task }> {
    let isEmpty = true;
    for (const { path, packageNames, options } of this.start.parts) {
      const scope = completeScope(this.engine, discoverOwn(this.engine, [path], packageNames));
      if (scope.files.length + scope.skipped.length === 0) continue;
      isEmpty = false;
      yield { scope, options: { ...options, ...this.task } };
    }
    if (isEmpty) throw new ScopeError('no Rust file was found');
  }
}

/** Any message on the port cancels the job. The thread ends once it has cleaned up. */
export async function runJob(engine: Engine, start: JobStart, port: MessagePort): Promise<void> {
  const send = (message: FromJob): void => port.postMessage(message);
  const cancellation = new AbortController();
  port.on('message', () => cancellation.abort());
  for (const [file, text] of start.buffers) engine.files.setBuffer(file, text);
  const task: Task = { signal: cancellation.signal, onProgress: (progress) => send({ type: 'progress', progress }) };
  try {
    const summary = await new Job(engine, start, task)[start.does]();
    const changes = engine.files.stagedChanges();
    // A migration widens to all who inherit an edition, and a member can be a link to anywhere.
    const foreign = changes.find(({ file }) => engine.projects.isDownloaded(file));
    if (foreign) throw new ScopeError(`it would change ${foreign.file}, which belongs to a dependency`);
    const withEdits = changes.map((change) => ({ ...change, edits: minimalEdits(change.before ?? '', change.after) }));
    send({ type: 'done', result: { ...summary, changes: withEdits } });
  } catch (error) {
    if (error instanceof ScopeError) send({ type: 'refused', message: error.message });
    else if (!cancellation.signal.aborted) throw error;
  } finally {
    port.close();
  }
}
