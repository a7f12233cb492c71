import { once } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { Engine } from '../../engine/engine';
import type { Task } from '../../engine/task';
import { runJob, type Job, type JobResult, type ScanRequest } from './scan-job';

/** Analysis recurses as deep as the code nests. Each thread pays for its own young generation, so that is kept small. */
const RESOURCE_LIMITS = { stackSizeMb: 64, maxYoungGenerationSizeMb: 48 };

/** What all threads of a scan share. */
interface Plan {
  readonly jobs: readonly Job[];
  readonly request: ScanRequest;
  readonly threads: number;
  /** By job, 0 until a thread takes it, and then one more than that thread's number. */
  readonly taken: Int32Array;
}

type Message = { job: number; filesDone: number; result?: JobResult };

/**
 * Takes the next job until none is left. The jobs are sorted by size and every other thread starts at the small end,
 * so that the largest packages are not all in memory at once.
 */
async function work(
  engine: Engine,
  plan: Plan,
  thread: number,
  tell: (message: Message) => void,
  signal?: AbortSignal,
): Promise<void> {
  const order = [...plan.jobs.keys()];
  for (const job of thread % 2 === 0 ? order : order.reverse()) {
    if (Atomics.compareExchange(plan.taken, job, 0, thread + 1) !== 0) continue;
    const onProgress: Task['onProgress'] = ({ done }) => {
      if (plan.threads > 1) engine.shareDependencies();
      tell({ job, filesDone: done });
    };
    const result = await runJob(engine, plan.jobs[job], plan.request, { signal, onProgress });
    tell({ job, filesDone: result.reports.length, result });
  }
}

/** The life of a worker thread, which has an engine of its own. */
export async function serveJobs(): Promise<void> {
  const { plan, thread } = workerData as { plan: Plan; thread: number };
  const engine = await Engine.create(plan.request);
  await work(engine, plan, thread, (message) => parentPort!.postMessage(message));
  engine.save();
}

/** This thread works too. The results are in the order of the jobs. */
export async function runInThreads(
  engine: Engine,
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
  const receive = ({ job, filesDone, result }: Message): void => {
    onFiles(jobs[job], filesDone);
    if (result) results[job] = result;
  };
  const workers = Array.from({ length: threads - 1 }, (_, index) =>
    new Worker(__filename, { workerData: { plan, thread: index + 1 }, resourceLimits: RESOURCE_LIMITS })
      .on('message', receive)
      .on('error', (error) => stop.abort(error)),
  );
  const endings = workers.map((worker) => new Promise((wake) => worker.on('exit', wake)));
  signal?.addEventListener('abort', abort);
  try {
    signal?.throwIfAborted();
    await work(engine, plan, 0, receive, stop.signal);
    engine.save();
    // A worker that has had no job may still be starting, and has nothing to save.
    if (plan.taken.some((taker) => taker > 1)) await Promise.race([Promise.all(endings), once(stop.signal, 'abort')]);
    stop.signal.throwIfAborted();
    if (jobs.some((_, job) => !results[job])) throw new Error('a worker thread stopped');
    return results;
  } finally {
    signal?.removeEventListener('abort', abort);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
