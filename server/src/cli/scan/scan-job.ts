import type { CacheChoice } from '../../engine/cache';
import type { Engine } from '../../engine/engine';
import type { FixOptions } from '../../engine/fixing';
import { reachOf, type Reach } from '../../engine/worklist';
import { forEachYielding, type Task } from '../../engine/task';
import type { ProjectLinks } from '../../project/described/descriptions';
import { reportOf, type FileReport, type View } from '../results/entries';
import { Locator } from '../results/records';

/** What is the same for all jobs of a run. */
export interface ScanRequest extends CacheChoice {
  options: Omit<FixOptions, 'only' | 'log'>;
  links: ProjectLinks;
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
}

/** A job only checks, so its result does not depend on what its thread has done before. */
export async function runJob(engine: Engine, job: Job, request: ScanRequest, task: Task): Promise<JobResult> {
  const owner = job.manifest === undefined ? undefined : engine.projects.packageOf(job.manifest);
  const reach = owner && reachOf(engine, owner);
  const files = [...new Set([...job.files, ...(job.whole ? (reach?.files ?? []) : [])])]
    .sort()
    .filter((_, index) => !job.part || index % job.part.count === job.part.index);
  const reports: FileReport[] = [];
  await forEachYielding(files, 'Checking', task, (file) => {
    const locator = new Locator((each) => engine.files.tryRead(each));
    reports.push(reportOf(engine.checkFile(file, request.options), locator, request.view));
  });
  return { job, reach, reports };
}
