import { setImmediate } from 'node:timers/promises';
import type { Engine } from '../../engine/engine';
import type { FileResult } from '../../engine/finding';
import { isManifestFile } from '../../driver/manifest-checker';
import { describeNotes } from '../../engine/project-notes';
import { completeWorklist, type Worklist } from '../../engine/worklist';
import type { Snapshot } from '../../engine/verdict';
import { portableRelative } from '../../project/files/paths';
import type { Discovery } from '../../project/model';
import { checkGuarded, discoverOwn, enabledIn, enabledWork } from '../session/checking';
import { CompilerNotes, rulesOutAny, withoutRefutations } from '../features/compiler-notes';
import { DEFAULT_SETTINGS, linksOf, settingsFor, type WorkspaceSettings } from '../session/settings';
import { SECTION } from '../wire/protocol';
import { haveBuildInputsChanged } from './build-inputs';
import { pollForEver, wasTouchedSince } from './disk-poll';
import type { FromScan, ScanStart, ToScan, Update } from './messages';
import { ScanResults } from './scan-results';
import { toSent } from './sent-result';

const REPORT_EVERY_MS = 250;
const SAVE_AFTER_MS = 10_000;

/** Keeps every file of the workspace checked, on a thread and an engine of its own. */
export class Scanner {
  private readonly results: ScanResults;
  /** The name of each open file, by real path. */
  private readonly open = new Map<string, string>();
  /** The open files that the server leaves to this thread, and those of them whose result it has yet to get. */
  private large: string[] = [];
  private awaited: string[] = [];
  /** In the order of their checks. */
  private stale = new Set<string>();
  /** For each checked file, whether what its check read is unchanged. */
  private readonly currency = new Map<string, () => boolean>();
  private found: Discovery | undefined;
  private worklist: Worklist | undefined;
  private discovered: Set<string> | undefined;
  private needsScope = true;
  private hasChanges = false;
  /** Of the project model. Settings and notes are no part of what a check records either. */
  private revision = -1;
  private epoch = 0;
  private settings: WorkspaceSettings = { general: DEFAULT_SETTINGS, folders: [] };
  private compilerNotes: CompilerNotes;
  private snapshots: Snapshot[] = [];
  private saveTimer: NodeJS.Timeout | undefined;
  private notes: string[] = [];
  private isRunning = false;

  constructor(
    private readonly engine: Engine,
    private readonly start: ScanStart,
    private readonly send: (message: FromScan) => void,
  ) {
    this.compilerNotes = new CompilerNotes(engine);
    this.results = new ScanResults(start.support, send);
    engine.files.onChange(() => (this.hasChanges = true));
    pollForEver(() => {
      if (this.isRunning || !this.poll()) return;
      send({ type: 'outdated' });
      this.awaited = [...this.large];
      void this.run();
    });
  }

  receive(message: ToScan): void {
    if (message.type === 'update') this.update(message);
    else this.send({ type: 'findings', id: message.id, findings: this.results.findingsOf(message.manifest) });
  }

  private update({ epoch, settings, buffers, changedOnDisk, large, poll, notes, snapshots }: Update): void {
    this.large = large;
    // Steady typing in one file must not keep another waiting.
    this.awaited = [...new Set([...this.awaited, ...large])].filter((file) => large.includes(file));
    this.epoch = epoch;
    if (notes || JSON.stringify(settings) !== JSON.stringify(this.settings)) this.revision = -1;
    this.settings = settings;
    this.engine.projects.link(linksOf(settings));
    for (const [file, text] of buffers) this.setBuffer(file, text);
    this.noteChanges(changedOnDisk);
    if (notes) this.compilerNotes = new CompilerNotes(this.engine, notes);
    this.snapshots = snapshots ?? this.snapshots;
    if (poll && this.worklist) this.poll();
    else if (snapshots || buffers.length > 0) this.lapseNotes();
    void this.run();
  }

  private setBuffer(file: string, text: string | undefined): void {
    const { files } = this.engine;
    const realPath = files.realPathOf(file);
    const names = this.results.namesOf((name) => files.realPathOf(name) === realPath);
    for (const name of names) this.results.forgetPublished(name);
    this.checkFirst(names);
    this.needsScope ||= text === undefined || this.open.get(realPath) !== file;
    if (text === undefined) {
      this.open.delete(realPath);
      files.closeBuffer(file);
    } else {
      this.open.set(realPath, file);
      files.setBuffer(file, text);
    }
  }

  private checkFirst(files: readonly string[]): void {
    const known = files.filter((file) => this.results.has(file));
    if (known.length > 0) this.stale = new Set([...known, ...this.stale]);
  }

  private noteChanges(files: readonly string[]): void {
    for (const file of files) this.engine.files.changedOnDisk(file);
    this.needsScope ||= files.length > 0;
    this.checkFirst(files);
  }

  /** A file that is open brings its package along, even from outside the workspace folders. */
  private discover(): Discovery {
    const open = [...this.open.values()].filter((file) => file.endsWith('.rs') || isManifestFile(file));
    const paths = [
      ...this.settings.folders.map(({ path }) => path),
      ...open.filter((file) => !this.engine.projects.isExcluded(file)),
    ];
    const enabled = paths.filter((path) => settingsFor(this.settings, path).enable);
    return enabledIn(discoverOwn(this.engine, enabled), this.settings);
  }

  /** Tells both engines of the files that have come or gone, and returns them. */
  private noteDiscovery(files: readonly string[]): string[] {
    const [before, now] = [this.discovered, new Set(files)];
    this.discovered = now;
    const changed = before
      ? [...files.filter((file) => !before.has(file)), ...[...before].filter((file) => !now.has(file))]
      : files.filter((file) => wasTouchedSince(file, this.start.since));
    return this.announce(changed);
  }

  private announce(changed: readonly string[]): string[] {
    // A buffer hides its file.
    const files = changed.filter((file) => !this.engine.files.isOpen(file));
    this.noteChanges(files);
    if (files.length > 0) this.send({ type: 'changedOnDisk', files });
    return files;
  }

  /** Returns whether anything has changed. */
  private poll(): boolean {
    const edited = this.announce(this.engine.files.staleFiles());
    const hasLapsed = this.lapseNotes();
    return edited.length + this.noteDiscovery(this.discover().files).length > 0 || hasLapsed;
  }

  /** Returns whether what the compiler has ruled out has lapsed. */
  private lapseNotes(): boolean {
    const { notes } = this.compilerNotes;
    if (!rulesOutAny(notes)) return false;
    if (!this.compilerNotes.isOutdated && !haveBuildInputsChanged(this.engine, this.snapshots)) return false;
    this.compilerNotes = new CompilerNotes(
      this.engine,
      withoutRefutations(notes, () => true),
    );
    this.revision = -1;
    this.send({ type: 'notesLapsed', epoch: this.epoch });
    return true;
  }

  private updateScope(): void {
    const { engine, currency } = this;
    if (this.needsScope || this.revision !== engine.projects.revision) {
      this.found = this.discover();
      if (this.noteDiscovery(this.found.files).length > 0) this.found = this.discover();
    }
    this.worklist = enabledWork(completeWorklist(engine, this.found!), this.settings);
    this.needsScope = this.hasChanges = false;
    this.send({ type: 'skipped', skipped: this.worklist.skipped });
    this.notes = this.describeNotes();

    const { files, outdated } = this.results.setWorklist(this.worklist);
    // What the compiler has said lapses with any change of a name.
    const isAllStale = this.revision !== engine.projects.revision || this.compilerNotes.notes.size > 0;
    this.revision = engine.projects.revision;
    for (const file of currency.keys()) if (!files.has(file)) currency.delete(file);
    const reached = [...files].filter((file) => !this.stale.has(file) && (isAllStale || !currency.get(file)?.()));
    // This engine has read more than the server's, so it may be the first to see how far an edit reaches.
    if (reached.length > 0) this.send({ type: 'outdated' });
    // Those that were waiting go first, so that steady editing cannot keep a file from ever being checked.
    const waiting = [...this.stale].filter((file) => files.has(file));
    this.stale = new Set([...waiting, ...outdated, ...reached]);
  }

  private resultOf(file: string): FileResult {
    const log = (text: string): void => this.send({ type: 'log', text });
    return checkGuarded(this.engine, file, settingsFor(this.settings, file), log);
  }

  private describeNotes(): string[] {
    const [first] = this.settings.folders;
    return describeNotes(this.found!.notes, first?.settings ?? this.settings.general, {
      pathOf: (file) => (first ? portableRelative(first.path, file) : file),
      project: `the setting ${SECTION}.linkedProjects`,
      edition: `the setting ${SECTION}.edition`,
    });
  }

  private check(file: string): void {
    const settings = settingsFor(this.settings, file);
    const { result, isCurrent } = this.engine.track(() => this.resultOf(file));
    this.currency.set(file, isCurrent);
    this.stale.delete(file);
    this.results.record(this.compilerNotes.over(result), settings, this.engine.files.isOpen(file));
  }

  private report(): void {
    const packages = this.results.readiness(this.settings, this.stale);
    const total = this.results.fileCount;
    const owners = this.results.ownersOf(this.open.values());
    this.send({
      type: 'readiness',
      epoch: this.epoch,
      readiness: {
        packages,
        scanning: this.stale.size > 0,
        findingsVersion: this.results.findingsVersion,
        ...(owners.length > 0 && { owners: Object.fromEntries(owners) }),
        ...(this.notes.length > 0 && { notes: this.notes }),
      },
      progress: { stage: 'Checking files', done: total - this.stale.size, total },
    });
  }

  private async run(): Promise<void> {
    if (this.isRunning) return;
    this.isRunning = true;
    let lastReport = this.worklist ? performance.now() : -Infinity;
    for (;;) {
      await setImmediate();
      const awaited = this.awaited.shift();
      if (awaited !== undefined) {
        this.send({ type: 'result', result: toSent(this.compilerNotes.over(this.resultOf(awaited))) });
        continue;
      }
      if (this.needsScope || this.hasChanges || this.revision !== this.engine.projects.revision) this.updateScope();
      const [file] = this.stale;
      if (file === undefined) break;
      if (performance.now() - lastReport > REPORT_EVERY_MS) {
        this.report();
        lastReport = performance.now();
      }
      this.check(file);
    }
    this.isRunning = false;
    // The first scan is saved before it is reported, so that a server that is stopped right then has not lost it.
    if (this.saveTimer === undefined) this.engine.save();
    clearTimeout(this.saveTimer);
    this.saveTimer = setTimeout(() => this.engine.save(), SAVE_AFTER_MS).unref();
    this.report();
  }
}
