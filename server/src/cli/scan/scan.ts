import { statSync } from 'node:fs';
import type { Engine } from '../../engine/engine';
import { completeWorklist, type Worklist } from '../../engine/worklist';
import type { Task } from '../../engine/task';
import { isManifestFile } from '../../driver/manifest-checker';
import type { FileChange } from '../../project/files/file-store';
import type { Discovery } from '../../project/model';
import type { FileReport, FixSummary } from '../results/entries';
import { economizeMemory } from '../../tuning';
import { fixAll } from './scan-fixes';
import { runJob, type Job, type JobResult, type ScanRequest } from './scan-job';
import { runInThreads } from './scan-threads';
import { BYTES_PER_THREAD, threadsFor } from './thread-count';

export interface Scan {
  worklist: Worklist;
  /** In order of path. */
  reports: FileReport[];
  changes: FileChange[];
  fixes: FixSummary;
}

function sizeOf(file: string): number {
  try {
    return statSync(file).size;
  } catch {
    return 0;
  }
}

const bytesOf = (files: readonly string[]): number => files.reduce((sum, file) => sum + sizeOf(file), 0);

/** One job a package, so that its summaries are made once. The largest come first. */
function jobsOf(engine: Engine, found: Discovery): { job: Job; bytes: number }[] {
  const jobs = new Map<string | undefined, Job>(
    found.packages.map(({ manifestFile: manifest }) => [manifest, { manifest, whole: true, files: [] }]),
  );
  for (const file of found.files.filter((candidate) => !isManifestFile(candidate))) {
    const manifest = engine.projects.packageOf(file)?.manifestFile;
    if (!jobs.has(manifest)) jobs.set(manifest, { manifest, whole: false, files: [] });
    jobs.get(manifest)!.files.push(file);
  }
  return [...jobs.values()].map((job) => ({ job, bytes: bytesOf(job.files) })).sort((a, b) => b.bytes - a.bytes);
}

async function runJobs(
  engine: Engine,
  found: Discovery,
  request: ScanRequest,
  task: Task,
  asked?: number,
): Promise<JobResult[]> {
  const sized = jobsOf(engine, found);
  const total = sized.reduce((sum, { bytes }) => sum + bytes, 0);
  const threads = asked ?? threadsFor(total);
  const jobs = sized.flatMap(({ job, bytes }) => {
    const count = Math.min(Math.round((bytes / total) * threads), job.files.length);
    return count > 1 ? Array.from({ length: count }, (_, index) => ({ ...job, part: { index, count } })) : [job];
  });

  const doneIn = new Map<Job, number>();
  let done = 0;
  const onFiles = (job: Job, count: number): void => {
    done += count - (doneIn.get(job) ?? 0);
    doneIn.set(job, count);
    task.onProgress?.({
      stage: 'Checking',
      done,
      total: Math.max(done, found.files.length),
    });
  };
  if (total > BYTES_PER_THREAD && jobs.length > 1) economizeMemory();
  return runInThreads(engine, jobs, request, Math.max(1, Math.min(threads, jobs.length)), task.signal, onFiles);
}

/** Has several threads fill the cache, for work that one thread will then do. */
export async function checkAhead(
  engine: Engine,
  found: Discovery,
  request: ScanRequest,
  task: Task,
  asked?: number,
): Promise<void> {
  const threads = asked ?? threadsFor(bytesOf(found.files));
  const undrawn = { ...request, view: { ...request.view, drawn: false } };
  if (threads > 1 && request.cacheFolder !== undefined) await runJobs(engine, found, undrawn, task, threads);
}

function inOrder({ files }: Worklist, reports: readonly FileReport[]): FileReport[] {
  const byFile = new Map(reports.map((report) => [report.file, report]));
  return files.map((file) => byFile.get(file)!);
}

/** Checks or fixes all that was discovered. `threads` overrides the choice by size, and never changes the result. */
export async function scan(
  engine: Engine,
  found: Discovery,
  request: ScanRequest,
  task: Task,
  threads?: number,
): Promise<Scan> {
  if (request.fixes) {
    if (bytesOf(found.files) > BYTES_PER_THREAD && found.packages.length > 1) economizeMemory();
    await checkAhead(engine, found, request, task, threads);
    const worklist = completeWorklist(engine, found);
    const { reports, fixes } = await fixAll(engine, worklist.files, request, task);
    engine.save();
    return { worklist, reports: inOrder(worklist, reports), changes: engine.files.stagedChanges(), fixes };
  }
  const results = await runJobs(engine, found, request, task, threads);
  const reaches = new Map(results.flatMap(({ job, reach }) => (reach ? [[job.manifest!, reach]] : [])));
  const worklist = completeWorklist(engine, found, reaches);
  const reports = results.flatMap((result) => result.reports);
  const scanned = new Set(reports.map(({ file }) => file));
  const manifests = { whole: false, files: worklist.files.filter((file) => !scanned.has(file)) };
  const rest = await runJob(engine, manifests, request, { signal: task.signal });
  const fixes = { fixed: {}, blockers: 0, audit: [] };
  return { worklist, reports: inOrder(worklist, reports.concat(rest.reports)), changes: [], fixes };
}
