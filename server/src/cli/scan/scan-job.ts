import type { CacheChoice } from '../../engine/cache';
import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import { blocksBump } from '../../engine/finding';
import { fixFiles } from '../../engine/fix-files';
import { auditOf, countByLint, type AppliedFix, type FixOptions } from '../../engine/fixing';
import { reachOf, type Reach } from '../../engine/worklist';
import { forEachYielding, type Task } from '../../engine/task';
import type { FileChange } from '../../project/files/file-store';
import { reportOf, type FileReport, type FixSummary, type View } from '../results/entries';
import { Locator } from '../results/records';

/** What is the same for all jobs of a run. */
export interface ScanRequest extends CacheChoice {
  options: Omit<FixOptions, 'only' | 'log'>;
  view: View;
  fixes: boolean;
  /** The paths that the user gave. A file among them is fixed even if no target reaches it. */
  paths: string[];
}

/** The Rust of one package, or a part of it; or files that need no package's modules. */
export interface Job {
  manifest?: string;
  /** Whether the files that the package reaches are added to `files`. */
  whole: boolean;
  files: string[];
  /** Of every `count` files, it takes the one at `index`. */
  part?: { index: number; count: number };
}

export interface JobResult {
  job: Job;
  reach: Reach | undefined;
  reports: FileReport[];
  changes: FileChange[];
  fixes: FixSummary;
}

/** Fixes stay staged in the engine, and are in the result too. */
export async function runJob(engine: Engine, job: Job, request: ScanRequest, task: Task): Promise<JobResult> {
  const owner = job.manifest === undefined ? undefined : engine.projects.packageOf(job.manifest);
  const reach = owner && reachOf(engine, owner);
  const files = [...new Set([...job.files, ...(job.whole ? (reach?.files ?? []) : [])])]
    .sort()
    .filter((_, index) => !job.part || index % job.part.count === job.part.index);
  const locator = (): Locator => new Locator((file) => engine.files.tryRead(file));
  const reports = new Map<string, FileReport>();
  const applied: AppliedFix[] = [];
  const log = new EditLog(engine.files);

  if (request.fixes) {
    const named = new Set(request.paths);
    const options: FixOptions & Task = {
      ...request.options,
      ...task,
      log,
      fixUnlinked: true,
      only: (finding) => finding.context !== 'unlinked' || named.has(finding.file),
    };
    for (const outcome of await fixFiles(engine, files, options, 'Fixing')) {
      for (const one of outcome.applied) applied.push(one);
      reports.set(outcome.result.file, reportOf(outcome.result, locator(), request.view));
    }
  } else {
    await forEachYielding(files, 'Checking', task, (file) => {
      reports.set(file, reportOf(engine.checkFile(file, request.options), locator(), request.view));
    });
  }

  const places = locator();
  const fixes = {
    fixed: countByLint(applied),
    blockers: applied.filter(({ finding }) => blocksBump(finding)).length,
    audit: auditOf(log, applied).map((item) => places.auditRecordOf(item)),
  };
  const changes = engine.files.stagedChanges().filter(({ file }) => log.hasChanged(file, 0));
  return { job, reach, reports: [...reports.values()], changes, fixes };
}
