import type { Connection, InitializeParams, WorkspaceFoldersChangeEvent } from 'vscode-languageserver';
import type { Features } from './capabilities';
import { isRecord } from '../wire/parameters';
import { pathOf, uriOf } from '../wire/positions';
import { SECTION } from '../wire/protocol';
import { readSettings, sectionOf, type Settings, type WorkspaceSettings } from './settings';

/** The workspace folders and their settings, from whichever of the three ways the client sends them. */
export class Configuration {
  current: WorkspaceSettings;
  /** Only the client can say so, at start: a setting could come from the workspace itself. */
  readonly isTrusted: boolean;
  onChange: () => void = () => {};
  /** The URIs of the folders, by path. */
  private readonly folders = new Map<string, string>();
  private readonly initial: unknown;
  private pushed: unknown;
  /** By folder; the key undefined is for files outside them all. */
  private pulled = new Map<string | undefined, unknown>();
  private latestPull = 0;
  private reported = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly features: Features,
    private readonly warn: (problem: string) => void,
    { workspaceFolders, rootUri, rootPath, initializationOptions }: InitializeParams,
  ) {
    // A null `rootUri` means no workspace. Helix still sends its working folder as `rootPath` then.
    const root = rootUri === undefined && typeof rootPath === 'string' && rootPath ? uriOf(rootPath) : rootUri;
    this.addFolders(workspaceFolders?.length ? workspaceFolders : root ? [{ uri: root }] : []);
    this.initial = sectionOf(initializationOptions);
    this.isTrusted = ![initializationOptions, this.initial].some(
      (options) => isRecord(options) && options.workspaceTrusted === false,
    );
    this.current = this.read();
  }

  async settingsChanged(settings: unknown): Promise<void> {
    if (settings !== null && settings !== undefined) this.pushed = sectionOf(settings);
    await this.pull();
  }

  async foldersChanged({ added, removed }: WorkspaceFoldersChangeEvent): Promise<void> {
    for (const { uri } of removed) this.folders.delete(pathOf(uri) ?? '');
    this.addFolders(added);
    this.update();
    await this.pull();
  }

  async pull(): Promise<void> {
    if (this.features.givesConfiguration) {
      const thisPull = ++this.latestPull;
      const scopes = [[undefined, undefined], ...this.folders];
      const answers = await this.connection.workspace
        .getConfiguration(scopes.map(([, scopeUri]) => ({ scopeUri, section: SECTION })))
        .catch((error: Error) => this.connection.console.warn(`The client gave no settings: ${error.message}`));
      if (thisPull !== this.latestPull) return;
      if (Array.isArray(answers)) this.pulled = new Map(scopes.map(([path], index) => [path, answers[index]]));
    }
    this.update();
  }

  private addFolders(folders: readonly { uri: string }[]): void {
    for (const { uri } of folders) {
      const path = pathOf(uri);
      if (path) this.folders.set(path, uri);
    }
  }

  private update(): void {
    const next = this.read();
    if (JSON.stringify(next) === JSON.stringify(this.current)) return;
    this.current = next;
    this.onChange();
  }

  private read(): WorkspaceSettings {
    const problems = new Set<string>();
    const settingsOf = (path?: string): Settings => {
      const pulled = this.pulled.get(path) ?? this.pulled.get(undefined);
      return readSettings([this.initial, this.pushed, pulled], (problem) => problems.add(problem));
    };
    const folders = [...this.folders.keys()].map((path) => ({ path, settings: settingsOf(path) }));
    const general = settingsOf();
    for (const problem of problems) if (!this.reported.has(problem)) this.warn(problem);
    this.reported = problems;
    return { general, folders };
  }
}
