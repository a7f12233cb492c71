import { MessageType, type Connection, type InitializeParams } from 'vscode-languageserver';
import type { Engine } from '../../engine/engine';
import type { FileResult } from '../../engine/finding';
import { BackgroundScan } from '../background/background-scan';
import { checkGuarded, emptyResult, isOurs } from './checking';
import { CompilerNotes, type Notes } from '../features/compiler-notes';
import { Configuration } from './configuration';
import { Documents, type OpenDocument } from './documents';
import { featuresOf, type Features } from './capabilities';
import { OpenFiles } from './open-files';
import { settingsFor, type Settings } from './settings';
import { UserInterface } from './user-interface';

/** The server's state from `initialize` on. */
export class Session {
  readonly features: Features;
  readonly ui: UserInterface;
  readonly configuration: Configuration;
  readonly documents = new Documents();
  readonly scan = new BackgroundScan(this);
  readonly openFiles = new OpenFiles(this);
  compilerNotes: CompilerNotes;

  constructor(
    readonly connection: Connection,
    readonly engine: Engine,
    params: InitializeParams,
  ) {
    this.compilerNotes = new CompilerNotes(engine);
    this.features = featuresOf(params.capabilities);
    this.ui = new UserInterface(connection, this.features);
    const warn = (problem: string): void => this.ui.tell(problem, MessageType.Warning);
    this.configuration = new Configuration(connection, this.features, warn, params);
    // What the compiler said was said for the old settings.
    this.configuration.onChange = () => this.setCompilerNotes(new Map());
  }

  settingsFor(file: string): Settings {
    return settingsFor(this.configuration.current, file);
  }

  check({ file, text }: OpenDocument): FileResult {
    if (!isOurs(this.engine, file, text.languageId)) return emptyResult(this.engine, file);
    const settings = this.settingsFor(file);
    const result = checkGuarded(this.engine, file, settings, (line) => this.connection.console.error(line));
    return this.compilerNotes.over(result);
  }

  setCompilerNotes(notes: Notes): void {
    this.compilerNotes = new CompilerNotes(this.engine, notes);
    this.openFiles.doubtAll();
    this.scan.outdate();
    this.scan.flushAfter('local');
  }
}
