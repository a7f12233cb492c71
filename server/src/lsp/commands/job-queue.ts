import { ResponseError, type CancellationToken, type ProgressToken } from 'vscode-languageserver';
import { startThread } from '../background/thread';
import type { ProgressBar } from '../session/progress';
import type { Session } from '../session/session';
import { cancelled, failed } from './errors';
import type { FromJob, JobResult, JobStart } from './jobs';

export interface JobRequest {
  title: string;
  /** Called when the job's turn has come, so that it sees what those before it have changed. */
  prepare: (hasWaited: boolean) => Promise<JobStart>;
  token: CancellationToken;
  progressToken: ProgressToken | undefined;
}

/** Runs jobs one after the other, each on a thread of its own. */
export class JobQueue {
  private readonly turns = new Set<Promise<void>>();
  private readonly running = new Map<AbortController, Promise<unknown>>();

  constructor(private readonly session: Session) {}

  /** The next job waits until `finish` has ended, or has called `release`. */
  async run<T>(request: JobRequest, finish: (result: JobResult, release: () => void) => Promise<T>): Promise<T> {
    const earlier = [...this.turns];
    let release = (): void => {};
    const turn = new Promise<void>((resolve) => (release = () => (this.turns.delete(turn), resolve())));
    this.turns.add(turn);
    const cancellation = new AbortController();
    const work = this.work(request, earlier, cancellation);
    this.running.set(cancellation, work);
    try {
      return await finish(await work, release);
    } finally {
      this.running.delete(cancellation);
      release();
    }
  }

  /** Resolves once cargo is gone and its copy of the workspace is removed. */
  async stop(): Promise<void> {
    for (const cancellation of this.running.keys()) cancellation.abort();
    await Promise.allSettled(this.running.values());
  }

  private async work(request: JobRequest, earlier: Promise<void>[], cancellation: AbortController): Promise<JobResult> {
    const { signal } = cancellation;
    const onCancel = (): void => cancellation.abort();
    request.token.onCancellationRequested(onCancel);
    const progress = this.session.progress.begin(request.title, { onCancel, given: request.progressToken });
    try {
      if (earlier.length > 0) progress.report({ stage: 'Waiting for the command before it', done: 0 });
      await Promise.race([Promise.all(earlier), new Promise((resolve) => signal.addEventListener('abort', resolve))]);
      const start = signal.aborted ? undefined : await request.prepare(earlier.length > 0);
      if (!start || signal.aborted) throw cancelled();
      return await this.onThread(start, progress, signal);
    } finally {
      progress.end('done');
    }
  }

  private async onThread(start: JobStart, progress: ProgressBar, signal: AbortSignal): Promise<JobResult> {
    const log = this.session.connection.console;
    const worker = startThread(start);
    let outcome: JobResult | ResponseError = cancelled();
    signal.addEventListener('abort', () => worker.postMessage('cancel'));
    worker.on('message', (message: FromJob) => {
      if (message.type === 'progress') progress.report(message.progress);
      else if (message.type === 'output') log.log(message.line);
      else outcome = message.type === 'done' ? message.result : failed(`Nothing was done: ${message.message}.`);
    });
    worker.on('error', (error) => {
      log.error(String(error.stack));
      outcome = failed(`The command failed, and changed nothing: ${error.message}`);
    });
    await new Promise((resolve) => worker.on('exit', resolve));
    if (signal.aborted) throw cancelled();
    if (outcome instanceof ResponseError) throw outcome;
    return outcome;
  }
}
