import { setTimeout as delay } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { MessageType } from 'vscode-languageserver';
import { NO_DIAGNOSTICS, type FromScan, type ToScan } from './messages';
import { startThread } from './thread';
import { withoutRefutations, type CompilerNotes } from '../features/compiler-notes';
import { uriOf } from '../wire/positions';
import { describeWorkspace, METHODS, type PackageFindings, type Readiness } from '../wire/protocol';
import type { OpenDocument } from '../session/documents';
import type { Session } from '../session/session';
import { sendSpelledDiagnostics } from '../wire/transport';
import type { ProgressBar } from '../session/progress';

/** How long a change waits for the next one. One that bears on other files costs a whole scan, so it waits longer. */
const PAUSE_MS = { none: 0, local: 200, wide: 800 } as const;
const FIRST_WRITE_MS = 20;
const SOON_MS = 2000;
const MOST_RESTARTS = 3;

export type Reach = keyof typeof PAUSE_MS;

/** The server's end of the scan: it passes changes on, and knows whether the results have seen them. */
export class BackgroundScan {
  private worker: Worker | undefined;
  private restarts = 0;
  private failure: Error | undefined;
  private timer: NodeJS.Timeout | undefined;
  private pause = 0;
  private readonly unsent = { buffers: new Set<string>(), changedOnDisk: new Set<string>(), poll: false };
  private sentNotes: CompilerNotes | undefined;
  private notesEpoch = 0;
  private sentEpoch = 0;
  /** Results from before this epoch are known to be out of date. */
  private neededEpoch = 1;
  private last: { epoch: number; readiness: Readiness } = {
    epoch: 0,
    readiness: { packages: [], scanning: true, findingsVersion: 0 },
  };
  private announced = '';
  private progress: ProgressBar | undefined;
  private waiters: { epoch: number; wake: () => void }[] = [];
  private readonly questions = new Map<number, (findings: PackageFindings) => void>();
  private nextQuestion = 0;
  private readonly withDiagnostics = new Set<string>();

  constructor(private readonly session: Session) {}

  get current(): Readiness {
    const { epoch, readiness } = this.last;
    if (epoch >= this.neededEpoch) return readiness;
    const packages = readiness.packages.map((entry) => ({ ...entry, ready: false }));
    return { ...readiness, packages, scanning: !this.failure };
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** The answer for all that has happened up to now, on disk too. */
  async settled(poll = true): Promise<Readiness> {
    this.unsent.poll ||= poll;
    this.flush();
    if (!this.failure) await new Promise<void>((wake) => this.waiters.push({ epoch: this.sentEpoch, wake }));
    return this.current;
  }

  /** For answers that must not wait out a long scan. */
  async soonSettled(): Promise<Readiness> {
    if (this.current.scanning) await Promise.race([this.settled(false), delay(SOON_MS)]);
    return this.current;
  }

  findingsOf(manifest: string | null): Promise<PackageFindings> {
    if (!this.worker) return Promise.resolve({ findings: [], skipped: [] });
    const id = this.nextQuestion++;
    this.post({ type: 'findings', id, manifest });
    return new Promise((resolve) => this.questions.set(id, resolve));
  }

  /** The names of a document's file that have diagnostics from the scan. From now on they are the caller's. */
  takePublished({ realPath }: OpenDocument): string[] {
    const { files } = this.session.engine;
    const names = [...this.withDiagnostics].filter((name) => files.realPathOf(name) === realPath);
    for (const name of names) this.withDiagnostics.delete(name);
    return names;
  }

  /** A buffer was opened, edited or closed. */
  bufferChanged(file: string, reach: Reach): void {
    this.unsent.buffers.add(file);
    this.flushAfter(reach);
  }

  changedOnDisk(files: readonly string[]): void {
    for (const file of files) this.unsent.changedOnDisk.add(file);
    this.flushAfter('local');
  }

  /** Until the scan has caught up, no package is called ready. */
  outdate(): void {
    if (this.neededEpoch > this.sentEpoch && !this.failure) return;
    this.neededEpoch = this.sentEpoch + 1;
    this.announce();
  }

  flushAfter(reach: Reach): void {
    clearTimeout(this.timer);
    this.pause = reach === 'none' ? 0 : Math.max(this.pause, PAUSE_MS[reach]);
    this.timer = setTimeout(() => this.flush(), this.pause);
  }

  /** The scan does not wait for a pause in typing to begin. */
  startSoon(): void {
    // If the first check outlasts the pause, the second timer lets its diagnostics out before a thread is started.
    setTimeout(() => setTimeout(() => this.worker ?? this.flush(), FIRST_WRITE_MS), PAUSE_MS.local);
  }

  stop(): void {
    this.failure = new Error('The server is shut down.');
    void this.worker?.removeAllListeners('message').terminate();
    this.worker = undefined;
    this.release();
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.pause = 0;
    if (this.failure) return;
    this.worker ??= this.start();
    const { documents, configuration, compilerNotes } = this.session;
    const { buffers, changedOnDisk, poll } = this.unsent;
    this.post({
      type: 'update',
      epoch: ++this.sentEpoch,
      settings: configuration.current,
      buffers: [...buffers].map((file) => [file, documents.atFile(file)?.text.getText()]),
      changedOnDisk: [...changedOnDisk],
      large: this.session.largeFiles.files,
      poll,
      ...(compilerNotes !== this.sentNotes && {
        notes: compilerNotes.notes,
        snapshots: [...this.session.snapshots.values()],
      }),
    });
    if (compilerNotes !== this.sentNotes) this.notesEpoch = this.sentEpoch;
    this.sentNotes = compilerNotes;
    buffers.clear();
    changedOnDisk.clear();
    this.unsent.poll = false;
  }

  private post(message: ToScan): void {
    this.worker?.postMessage(message);
  }

  private start(): Worker {
    const { features, documents } = this.session;
    for (const { file } of documents.leadingOnDisk) this.unsent.buffers.add(file);
    this.sentNotes = undefined;
    return startThread({ role: 'scan', support: features.diagnostics, since: performance.timeOrigin })
      .on('message', (message: FromScan) => this.receive(message))
      .on('error', (error) => this.recover(error));
  }

  private recover(error: Error): void {
    this.session.connection.console.error(`The workspace scan stopped: ${error.stack}`);
    this.worker = undefined;
    for (const file of this.withDiagnostics) this.publish(file, NO_DIAGNOSTICS);
    if (++this.restarts > MOST_RESTARTS) {
      this.failure = error;
      const message = `The workspace scan keeps failing, so only open files are checked: ${error.message}`;
      this.session.ui.tell(message, MessageType.Error);
      this.session.openFiles.doubtAll();
    }
    this.outdate();
    this.release();
    this.flush();
  }

  /** Lets go of all that waits on a thread that is gone. */
  private release(): void {
    this.endProgress();
    for (const answer of this.questions.values()) answer({ findings: [], skipped: [] });
    this.questions.clear();
    if (!this.failure) return;
    for (const { wake } of this.waiters.splice(0)) wake();
    this.session.largeFiles.wake();
  }

  private receive(message: FromScan): void {
    switch (message.type) {
      case 'readiness':
        return this.receiveReadiness(message);
      case 'diagnostics':
        return this.publish(message.file, message.json);
      case 'result':
        return this.session.largeFiles.receive(message.result);
      case 'notesLapsed':
        // Newer notes may be on their way to the scan.
        if (message.epoch < this.notesEpoch || this.sentNotes !== this.session.compilerNotes) return;
        return this.session.setCompilerNotes(withoutRefutations(this.session.compilerNotes.notes, () => true));
      case 'outdated':
        this.last = { ...this.last, epoch: 0 };
        return this.announce();
      case 'changedOnDisk':
        this.session.openFiles.lookUnderBuffers();
        return this.session.openFiles.changedOnDisk(message.files);
      case 'skipped':
        return this.session.ui.logSkipped(message.skipped);
      case 'log':
        return this.session.connection.console.error(message.text);
      case 'findings':
        this.questions.get(message.id)?.(message.findings);
        this.questions.delete(message.id);
    }
  }

  private receiveReadiness({ epoch, readiness, progress }: FromScan & { type: 'readiness' }): void {
    for (const note of readiness.notes ?? [])
      if (!this.last.readiness.notes?.includes(note)) this.session.connection.console.info(note);
    this.last = { epoch, readiness };
    this.announce();
    if (readiness.scanning) {
      (this.progress ??= this.session.progress.begin('Rust edition', { hasPercentage: true })).report(progress);
      return;
    }
    this.endProgress();
    const due = this.waiters.filter((waiter) => waiter.epoch <= epoch);
    this.waiters = this.waiters.filter((waiter) => waiter.epoch > epoch);
    for (const { wake } of due) wake();
  }

  private endProgress(): void {
    this.progress?.end(describeWorkspace(this.current.packages));
    this.progress = undefined;
  }

  /** An open file's diagnostics come from the server's own engine, with a version. */
  private publish(file: string, json: string): void {
    const { documents, connection } = this.session;
    if (documents.atFile(file)) return;
    if (json !== NO_DIAGNOSTICS) this.withDiagnostics.add(file);
    else this.withDiagnostics.delete(file);
    sendSpelledDiagnostics(connection, uriOf(file), json);
  }

  private announce(): void {
    const readiness = this.current;
    const json = JSON.stringify(readiness);
    if (json === this.announced) return;
    this.announced = json;
    void this.session.connection.sendNotification(METHODS.readinessChanged, readiness);
  }
}
