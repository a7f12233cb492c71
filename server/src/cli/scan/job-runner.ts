import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Engine } from '../../engine/engine';
import type { Task } from '../../engine/task';
import type { WrittenPaths } from '../../project/workspaces/outward-paths';
import { runJob, type Job, type JobResult, type ScanRequest } from './scan-job';

/** What the heaps of all threads may hold together between two jobs. */
const HEAP_BUDGET = 170 * 1024 * 1024;

/** V8 otherwise lets a heap grow to four times what is live before it collects. */
export function economizeMemory(): void {
  setFlagsFromString('--heap-growing-percent=40');
  setFlagsFromString('--expose-gc');
}

/** Runs jobs on one thread. An engine remembers all that it has read, so a full one is replaced between packages. */
export class JobRunner {
  private engine: Engine | undefined;
  private readonly writtenPaths: WrittenPaths = new Map();

  constructor(
    private readonly request: ScanRequest,
    private readonly threads: number,
  ) {}

  async run(job: Job, task: Task): Promise<JobResult> {
    if (this.engine && getHeapStatistics().used_heap_size > HEAP_BUDGET / this.threads) {
      this.engine = undefined;
      // Collecting is cheap while so little is live, and garbage would pass for a full engine next time.
      runInNewContext('globalThis.gc?.()');
    }
    this.engine ??= await Engine.create(this.writtenPaths);
    return runJob(this.engine, job, this.request, task);
  }
}
