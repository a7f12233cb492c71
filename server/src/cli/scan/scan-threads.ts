import { parentPort, Worker, workerData } from 'node:worker_threads';
import type { Task } from '../../engine/task';
import { JobRunner } from './job-runner';
import type { Job, JobResult, ScanRequest } from './scan-job';

/** Analysis recurses as deep as the code nests. Each thread pays for its own young generation, so that is kept small. */
const RESOURCE_LIMITS = { stackSizeMb: 64, maxYoungGenerationSizeMb: 48 };

/** What all threads of a scan share. */
interface Plan {
  readonly jobs: readonly Job[];
  readonly request: ScanRequest;
  readonly threads: number;
  /** By job, 1 once a thread has taken it. */
  readonly taken: Int32Array;
}

type Message = { job: number; filesDone: number; result?: JobResult };

/**
 * Takes the next job until none is left. The jobs are sorted by size and every other thread starts at the small end,
 * so that the largest packages are not all in memory at once.
 */
async function work(plan: Plan, thread: number, tell: (message: Message) => void, signal?: AbortSignal): Promise<void> {
  const runner = new JobRunner(plan.request, plan.threads);
  const order = [...plan.jobs.keys()];
  for (const job of thread % 2 === 0 ? order : order.reverse()) {
    if (Atomics.exchange(plan.taken, job, 1) === 1) continue;
    const task: Task = { signal, onProgress: ({ done }) => tell({ job, filesDone: done }) };
    const result = await runner.run(plan.jobs[job], task);
    tell({ job, filesDone: result.reports.length, result });
  }
}

/** The life of a worker thread, which has an engine of its own. */
export function serveJobs(): Promise<void> {
  const { plan, thread } = workerData as { plan: Plan; thread: number };
  return work(plan, thread, (message) => parentPort!.postMessage(message));
}

/** This thread works too. The results are in the order of the jobs. */
export async function runInThreads(
  jobs: readonly Job[],
  request: ScanRequest,
  threads: number,
  signal: AbortSignal | undefined,
  onFiles: (job: Job, done: number) => void,
): Promise<JobResult[]> {
  const plan: Plan = { jobs, request, threads, taken: new Int32Array(new SharedArrayBuffer(jobs.length * 4)) };
  const results: JobResult[] = [];
  const stop = new AbortController();
  const abort = (): void => stop.abort(signal?.reason);
  let left = jobs.length;
  const receive = ({ job, filesDone, result }: Message): void => {
    onFiles(jobs[job], filesDone);
    if (!result) return;
    results[job] = result;
    if (--left === 0) stop.abort();
  };
  const workers = Array.from({ length: threads - 1 }, (_, index) =>
    new Worker(__filename, { workerData: { plan, thread: index + 1 }, resourceLimits: RESOURCE_LIMITS })
      .on('message', receive)
      .on('error', (error) => stop.abort(error))
      .on('exit', (code) => code !== 0 && stop.abort(new Error('a worker thread stopped'))),
  );
  signal?.addEventListener('abort', abort);
  try {
    signal?.throwIfAborted();
    await work(plan, 0, receive, stop.signal);
    if (left > 0 && !stop.signal.aborted) await new Promise((wake) => stop.signal.addEventListener('abort', wake));
    if (left > 0) throw stop.signal.reason;
    return results;
  } finally {
    signal?.removeEventListener('abort', abort);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
