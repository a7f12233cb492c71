import { parentPort, Worker, workerData } from 'node:worker_threads';
import type { Task } from '../engine/task';
import { JobRunner } from './job-runner';
import type { Job, JobResult, ScanRequest } from './scan-job';

/** Analysis recurses as deep as the code nests. Each thread pays for its own young generation, so that is kept small. */
const RESOURCE_LIMITS = { stackSizeMb: 64, maxYoungGenerationSizeMb: 24 };

type Message = { filesDone: number } | { result: JobResult };

/** The life of a worker thread, which has an engine of its own. */
export function serveJobs(): void {
  const { request, threads } = workerData as { request: ScanRequest; threads: number };
  const runner = new JobRunner(request, threads);
  const post = (message: Message): void => parentPort!.postMessage(message);
  parentPort!.on('message', (job: Job) => {
    const task: Task = { onProgress: ({ done }) => post({ filesDone: done }) };
    void runner.run(job, task).then((result) => post({ result }));
  });
}

function runOn(worker: Worker, job: Job, onFiles: (done: number) => void): Promise<JobResult> {
  return new Promise<JobResult>((resolve, reject) => {
    worker.on('message', (message: Message) =>
      'result' in message ? resolve(message.result) : onFiles(message.filesDone),
    );
    worker.on('error', reject);
    worker.on('exit', () => reject(new Error('a worker thread stopped')));
    worker.postMessage(job);
  }).finally(() => ['message', 'error', 'exit'].forEach((event) => worker.removeAllListeners(event)));
}

/**
 * Each thread takes the next job when it is free. The jobs are sorted by size and every other thread starts at the
 * small end, so that the largest packages are not all in memory at once. The results are in the order of the jobs.
 */
export async function runInThreads(
  jobs: readonly Job[],
  request: ScanRequest,
  threads: number,
  signal: AbortSignal | undefined,
  onFiles: (job: Job, done: number) => void,
): Promise<JobResult[]> {
  const workers = jobs
    .slice(0, threads)
    .map(() => new Worker(__filename, { workerData: { request, threads }, resourceLimits: RESOURCE_LIMITS }));
  const stop = (): Promise<unknown> => Promise.all(workers.map((worker) => worker.terminate()));
  signal?.addEventListener('abort', stop);
  const results: JobResult[] = [];
  const waiting = [...jobs.keys()];
  try {
    await Promise.all(
      workers.map(async (worker, position) => {
        while (waiting.length > 0) {
          const index = (position % 2 === 0 ? waiting.shift() : waiting.pop())!;
          results[index] = await runOn(worker, jobs[index], (done) => onFiles(jobs[index], done));
          onFiles(jobs[index], results[index].reports.length);
        }
      }),
    );
    return results;
  } finally {
    signal?.removeEventListener('abort', stop);
    await stop();
    signal?.throwIfAborted();
  }
}
