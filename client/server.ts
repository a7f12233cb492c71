import { commands, EventEmitter, window, workspace, type LogOutputChannel } from 'vscode';
import {
  DidSaveTextDocumentNotification,
  LanguageClient,
  State,
  TransportKind,
  type LanguageClientOptions,
  type StaticFeature,
} from 'vscode-languageclient/node';
import {
  COMMANDS,
  METHODS,
  SECTION,
  type CommandResult,
  type PackageFindings,
  type PackageReadiness,
  type PreviewParams,
  type Readiness,
} from '../server/src/lsp/wire/protocol';
import { writeFiles } from './file-writes';
import { openPage } from './notices';
import type { Preview } from './preview';
import { runCommand } from './server-commands';

const STARTING: Readiness = { packages: [], scanning: true, findingsVersion: 0 };

const EXTENSIONS: StaticFeature = {
  fillClientCapabilities: (capabilities) =>
    (capabilities.experimental = {
      rustEditionPreview: true,
      rustEditionWrite: true,
      rustEditionCommandLinks: true,
      rustEditionAsksName: true,
    }),
  initialize: () => {},
  getState: () => ({ kind: 'static' }),
  clear: () => {},
};

function isEnabled(): boolean {
  const scopes = workspace.workspaceFolders?.length ? workspace.workspaceFolders : [null];
  return scopes.some((scope) => workspace.getConfiguration(SECTION, scope).get('enable') !== false);
}

/** The language server, and the last thing that it said of readiness. */
export class Server {
  /** Undefined while the server is stopped. */
  readiness: Readiness | undefined = STARTING;
  /** The setting `enable` is off in every folder, so no server runs. */
  isOff = false;
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly results = new EventEmitter<[command: string, result: CommandResult]>();
  readonly onDidRunCommand = this.results.event;
  private client: LanguageClient | undefined;
  private restarted: Promise<void> = Promise.resolve();

  constructor(
    private readonly module: string,
    private readonly output: LogOutputChannel,
    private readonly preview: Preview,
  ) {}

  /** Restarts queue up, so that two of them never leave two servers. */
  restart(): Promise<void> {
    return (this.restarted = this.restarted.then(() => this.stop()).then(() => this.start()));
  }

  followSettings(): void {
    // The client library is about to tell the server of the same change, and shows an error if that finds it stopping.
    setTimeout(() => this.isOff === isEnabled() && void this.restart());
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: Error) => this.output.warn(`The server did not stop: ${error.message}`));
  }

  async findingsOf({ manifest }: PackageReadiness): Promise<PackageFindings> {
    if (!this.client?.isRunning()) return { findings: [], skipped: [] };
    return this.client.sendRequest(METHODS.findings, { manifest });
  }

  private async start(): Promise<void> {
    this.isOff = !isEnabled();
    await commands.executeCommand('setContext', 'rustEdition.off', this.isOff);
    // The commands follow what the server is told. VS Code's own key for this can be unset in a remote window.
    await commands.executeCommand('setContext', 'rustEdition.trusted', workspace.isTrusted);
    if (this.isOff) return this.update(undefined);
    const run = { module: this.module, transport: TransportKind.stdio };
    const client = new LanguageClient(SECTION, 'Rust Edition', run, this.options());
    this.client = client;
    client.registerFeature(EXTENSIONS);
    client.onNotification(METHODS.readinessChanged, (readiness: Readiness) => this.update(readiness));
    client.onRequest(METHODS.preview, (params: PreviewParams) => this.preview.confirm(params));
    client.onRequest(METHODS.write, writeFiles);
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped && this.preview.discard()) {
        void window.showWarningMessage('The server has stopped, so the previewed migration is discarded.');
      }
      if (client !== this.client || newState === State.Running) return;
      this.update(newState === State.Starting ? STARTING : undefined);
    });
    // The library has told the user why, and the status bar offers a restart.
    await client.start().catch(() => this.update(undefined));
  }

  private update(readiness: Readiness | undefined): void {
    if (!readiness !== !this.readiness || readiness === STARTING) {
      void commands.executeCommand('setContext', 'rustEdition.running', readiness !== undefined);
    }
    this.readiness = readiness;
    this.changes.fire();
  }

  private options(): LanguageClientOptions {
    return {
      documentSelector: [
        { scheme: 'file', language: 'rust' },
        { scheme: 'untitled', language: 'rust' },
        { scheme: 'file', language: 'markdown' },
        { scheme: 'file', pattern: '**/{Cargo,rustfmt,.rustfmt,clippy,.clippy,rust-toolchain}.toml' },
        { scheme: 'file', pattern: '**/rust-toolchain' },
      ],
      markdown: { isTrusted: { enabledCommands: [COMMANDS.explain] } },
      outputChannel: this.output,
      // The settings are here too, so that the first diagnostics already follow them.
      initializationOptions: () => ({
        [SECTION]: workspace.getConfiguration().get(SECTION),
        workspaceTrusted: workspace.isTrusted,
      }),
      middleware: {
        // The server cannot tell an unedited document whose file is gone from a new one.
        didOpen: async (document, next) => {
          const { version } = document;
          await next(document);
          if (document.isDirty || document.isUntitled || document.version !== version || !this.client?.isRunning())
            return;
          const textDocument = { uri: document.uri.toString() };
          await this.client.sendNotification(DidSaveTextDocumentNotification.type, { textDocument });
        },
        executeCommand: async (command, given, next) => {
          if (command === COMMANDS.explain || !this.client) return next(command, given);
          const result = await runCommand(this.client, this.preview, this.readiness?.packages ?? [], command, given[0]);
          if (result) this.results.fire([command, result]);
          return result;
        },
        window: {
          showDocument: async ({ uri }) => {
            await openPage(uri);
            return { success: true };
          },
        },
      },
    };
  }
}
