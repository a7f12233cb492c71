import { basename, dirname, resolve } from 'node:path';
import { Engine } from '../engine/engine';
import type { FixOptions } from '../engine/fixing';
import { describeNotes } from '../engine/project-notes';
import type { RenameRequest } from '../engine/rename';
import { discoverWorklist } from '../engine/worklist';
import type { Step } from '../engine/steps';
import type { Task } from '../engine/task';
import type { Verdict } from '../engine/verdict';
import { folderOf } from '../project/described/described-discovery';
import type { ProjectLinks } from '../project/described/descriptions';
import { FileError, type FileChange } from '../project/files/file-store';
import { DESCRIPTION_NAMES, realPathOf } from '../project/files/paths';
import { workspaceFolderOf, type Discovery } from '../project/model';
import type { Committer } from '../pull-request/commits';
import { cacheFolderOf, type CacheFlags } from '../query/cache-folder';
import type { Edition } from '../syntax/edition';
import type { View } from './results/entries';
import type { Delivery } from './results/outcome';
import { shownPath } from './results/records';
import { reportStreamOf } from './results/reporting';
import type { ScanRequest } from './scan/scan-job';
import { rewritesOf } from './writing/rewrites';
import { CommandError, oneLine, plural, print, wantsColour, type ColorChoice } from './terminal';

export interface Flags extends CacheFlags {
  to?: Edition;
  edition?: Edition;
  package?: string[];
  project?: string[];
  select?: string[];
  ignore?: string[];
  all?: boolean;
  diff?: boolean;
  applyReview?: boolean;
  format: 'human' | 'short' | 'json' | 'github' | 'sarif' | 'markdown';
  color: ColorChoice;
  jobs?: number;
  verify?: boolean;
  features?: string[];
  target?: string[];
  test?: boolean;
  compare?: boolean;
  accept?: string[];
  allowDirty?: boolean;
  commit?: boolean;
  tidy?: boolean;
  rustVersion?: string;
  /** Programs with their arguments. */
  verifyWith?: string[][];
  rename?: RenameRequest[];
}

/** On Windows and macOS, another letter case would name a file that no module tree knows. */
function inDiskCase(given: string): string {
  const path = resolve(given);
  const real = realPathOf(path);
  return real.toLowerCase() === path.toLowerCase() ? real : path;
}

/** What `check`, `fix` and `migrate` have in common: the project that the arguments name, and the way to change it. */
export class Session {
  readonly options: FixOptions & { folder: string };
  readonly view: View;
  found: Discovery;

  private constructor(
    readonly engine: Engine,
    readonly paths: string[],
    private readonly links: ProjectLinks,
    readonly flags: Flags,
    readonly task: Task,
  ) {
    const { to, edition, select, ignore, all, applyReview, format, color, features, target: targets } = flags;
    this.options = { to, edition, select, ignore, all, applyReview, features, targets, folder: paths[0] };
    this.view = { all: all ?? false, drawn: format === 'human', colour: wantsColour(color, reportStreamOf(flags)) };
    this.found = discoverWorklist(engine, paths, flags.package);
    if (this.found.files.length + this.found.skipped.length === 0) {
      const isDescribed = paths.some((path) => engine.projects.descriptionOf(path));
      const missing = isDescribed ? 'no file of a workspace member' : 'no Rust file and no Cargo.toml';
      throw new CommandError(`found ${missing} in ${paths.map(shownPath).join(', ')}`);
    }
  }

  static async open(paths: readonly string[], flags: Flags, task: Task): Promise<Session> {
    const projects = (flags.project ?? []).map(inDiskCase);
    const absolute = paths.length > 0 ? paths.map(inDiskCase) : projects.length > 0 ? projects : [inDiskCase('.')];
    const given = absolute.filter((path) => DESCRIPTION_NAMES.includes(basename(path)));
    const links = { named: [...new Set([...projects, ...given])], folders: [...new Set(absolute.map(folderOf))] };
    const engine = await Engine.create({ cacheFolder: cacheFolderOf(flags), links });
    // Without the description, every finding would rest on a guess.
    for (const { file, reason } of engine.projects.linkProblems) throw new FileError(shownPath(file), reason);
    const session = new Session(engine, absolute, links, flags, task);
    const wording = { pathOf: shownPath, project: '--project', edition: '--edition' };
    for (const note of describeNotes(session.found.notes, session.options, wording))
      await print(process.stderr, `note: ${oneLine(note)}\n`);
    return session;
  }

  scanRequest(fixes: boolean): ScanRequest {
    const { options, links, view, paths, flags } = this;
    return { options, links, view, paths, fixes, cacheFolder: cacheFolderOf(flags) };
  }

  /** The root of the first workspace, where a later run with the same arguments will look for the journal. */
  get projectFolder(): string {
    const [file = this.paths[0]] = this.found.files;
    const first = this.found.packages[0] ?? this.engine.projects.packageOf(file);
    return first ? workspaceFolderOf(first) : dirname(file);
  }

  /** Finishes the writes of a run that was killed, and returns its files. */
  async resume(): Promise<string[]> {
    if (this.flags.diff) return [];
    const files = (await import('./writing/writing')).resumeWriting(this.projectFolder);
    if (files.length === 0) return [];
    for (const file of this.engine.files.staleFiles()) this.engine.files.changedOnDisk(file);
    this.found = discoverWorklist(this.engine, this.paths, this.flags.package);
    await print(
      process.stderr,
      `note: an interrupted run had changes for ${plural(files.length, 'file')}, now written\n`,
    );
    return files;
  }

  /** The verdicts, as far as they still hold for the project on disk, with the staged changes. */
  async confirm(verdicts: readonly Verdict[]): Promise<Verdict[]> {
    const { changedSince, verdictDespite } = await import('../engine/snapshot');
    const textOf = (file: string): string | undefined => this.engine.files.tryRead(file);
    return verdicts.map((verdict) =>
      verdictDespite(verdict, verdict.snapshot ? changedSince(verdict.snapshot, textOf).map(shownPath) : []),
    );
  }

  /** With `--commit`, the checkout to commit in. Ask before the work begins. */
  async committer(): Promise<Committer | undefined> {
    if (!this.flags.commit) return undefined;
    const committer = await (await import('../pull-request/commits')).Committer.open(this.projectFolder);
    const dirty = await committer.dirtyFiles();
    if (dirty.length === 0) return committer;
    throw (await import('./writing/dirty-files')).refusalOf(
      dirty,
      'Commit or stash them, so that --commit takes only its own changes.',
    );
  }

  /** Writes and commits the steps that make up the changes. */
  async commit(committer: Committer, changes: readonly FileChange[], steps: readonly Step[]): Promise<Delivery> {
    const { writeAll } = await import('./writing/writing');
    // It throws if a file has changed since it was read.
    rewritesOf(changes);
    this.task.signal?.throwIfAborted();
    const committed = await committer.commit(steps, (some) => writeAll(rewritesOf(some), this.projectFolder));
    return { files: changes.map(({ file }) => file).sort(), committed };
  }

  /** Writes the changes, or with `--diff` makes a patch of them. */
  async deliver(changes: readonly FileChange[]): Promise<Delivery> {
    const rewrites = rewritesOf(changes);
    const files = changes.map(({ file }) => file).sort();
    if (this.flags.diff)
      return { files, patch: (await import('./writing/patch')).patchOf(rewrites, this.projectFolder) };
    const { writeAll } = await import('./writing/writing');
    this.task.signal?.throwIfAborted();
    writeAll(rewrites, this.projectFolder);
    return { files };
  }
}
