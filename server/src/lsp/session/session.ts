import { dirname } from 'node:path';
import { MessageType, type Connection, type InitializeParams } from 'vscode-languageserver';
import type { Engine } from '../../engine/engine';
import type { FileResult } from '../../engine/finding';
import type { Snapshot, Verdict } from '../../engine/verdict';
import { isWithin, portableRelative } from '../../project/files/paths';
import { BackgroundScan } from '../background/background-scan';
import { checkGuarded, emptyResult, isOurs } from './checking';
import { CompilerNotes, rulesOutAny, type Notes } from '../features/compiler-notes';
import { Configuration } from './configuration';
import { Documents, type OpenDocument } from './documents';
import { featuresOf, type Features } from './capabilities';
import { nameInFolders } from './file-names';
import { LargeFiles } from './large-files';
import { OpenFiles } from './open-files';
import { ProgressBars } from './progress';
import { linksOf, settingsFor, type Settings } from './settings';
import { UserInterface } from './user-interface';

const MOST_NAMED_FILES = 3;

/** The server's state from `initialize` on. */
export class Session {
  readonly features: Features;
  readonly ui: UserInterface;
  readonly progress: ProgressBars;
  readonly configuration: Configuration;
  readonly documents: Documents;
  readonly scan = new BackgroundScan(this);
  readonly openFiles = new OpenFiles(this);
  readonly largeFiles = new LargeFiles(this);
  compilerNotes: CompilerNotes;
  /** The files that the compiler's notes were made from, by workspace. */
  readonly snapshots = new Map<string | null, Snapshot>();

  constructor(
    readonly connection: Connection,
    readonly engine: Engine,
    params: InitializeParams,
  ) {
    this.compilerNotes = new CompilerNotes(engine);
    this.features = featuresOf(params);
    this.ui = new UserInterface(connection, this.features);
    this.progress = new ProgressBars(connection, this.features);
    const warn = (problem: string): void => this.ui.tell(problem, MessageType.Warning);
    this.configuration = new Configuration(connection, this.features, warn, params);
    this.documents = new Documents(engine.files, (path) => this.nameOf(path));
    engine.projects.link(linksOf(this.configuration.current));
    this.configuration.onChange = () => {
      engine.projects.link(linksOf(this.configuration.current));
      this.openFiles.followFolders();
      // What the compiler said was said for the old settings.
      this.setCompilerNotes(new Map());
    };
  }

  settingsFor(file: string): Settings {
    return settingsFor(this.configuration.current, file);
  }

  /** The engine's name for a path that the client has spelled. */
  nameOf(path: string): string {
    const folders = this.configuration.current.folders.map((folder) => folder.path);
    return nameInFolders(path, folders);
  }

  /** How messages name a file: from its workspace folder, with that folder's name if there are several. */
  labelOf(file: string): string {
    const { folders } = this.configuration.current;
    const folder = folders.find(({ path }) => isWithin(path, file))?.path;
    return folder === undefined ? file : portableRelative(folders.length > 1 ? dirname(folder) : folder, file);
  }

  labelsOf(files: readonly string[]): string {
    const labels = files.slice(0, MOST_NAMED_FILES).map((file) => this.labelOf(file));
    const more = files.length - labels.length;
    return labels.join(', ') + (more > 0 ? ` and ${more} more` : '');
  }

  isChecked(document: OpenDocument): boolean {
    const { file, text } = document;
    if (this.documents.isAbandoned(document)) return false;
    return this.settingsFor(file).enable && isOurs(this.engine, file, text.languageId);
  }

  check(document: OpenDocument): FileResult {
    const { file } = document;
    const check = (): FileResult =>
      this.isChecked(document) ? this.compilerNotes.over(this.checkHere(file)) : emptyResult(this.engine, file);
    return this.largeFiles.resultOf(document) ?? this.documents.asLeader(document, check);
  }

  /** On this thread, and without what the compiler has said. */
  checkHere(file: string): FileResult {
    return checkGuarded(this.engine, file, this.settingsFor(file), (line) => this.connection.console.error(line));
  }

  setCompilerNotes(notes: Notes, verdicts: readonly Verdict[] = []): void {
    if (!rulesOutAny(notes)) this.snapshots.clear();
    for (const { workspace, snapshot } of verdicts) if (snapshot) this.snapshots.set(workspace, snapshot);
    this.compilerNotes = new CompilerNotes(this.engine, notes);
    this.openFiles.doubtAll();
    this.scan.outdate();
    this.scan.flushAfter('local');
  }
}
