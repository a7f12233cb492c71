import { randomUUID } from 'node:crypto';
import { commands, EventEmitter, ProgressLocation, Uri, window, workspace, type LogOutputChannel } from 'vscode';
import {
  CancellationTokenSource,
  CodeActionRequest,
  ExecuteCommandRequest,
  LanguageClient,
  State,
  TransportKind,
  WorkDoneProgress,
  type CodeAction,
  type LanguageClientOptions,
  type StaticFeature,
} from 'vscode-languageclient/node';
import {
  COMMANDS,
  METHODS,
  SECTION,
  type FindingRow,
  type PackageFindings,
  type PackageReadiness,
  type PreviewParams,
  type Readiness,
} from '../server/src/lsp/wire/protocol';
import { chooseMigration } from './packages';
import type { Preview } from './preview';

const STARTING: Readiness = { packages: [], scanning: true, findingsVersion: 0 };

const OFFER_PREVIEW: StaticFeature = {
  fillClientCapabilities: (capabilities) => (capabilities.experimental = { rustEditionPreview: true }),
  initialize: () => {},
  getState: () => ({ kind: 'static' }),
  clear: () => {},
};

/** The language server, and the last thing that it said of readiness. */
export class Server {
  /** Undefined while the server is stopped. */
  readiness: Readiness | undefined = STARTING;
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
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

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: Error) => this.output.warn(`The server did not stop: ${error.message}`));
  }

  async findingsOf({ manifest }: PackageReadiness): Promise<PackageFindings> {
    if (!this.client?.isRunning()) return { findings: [], skipped: [] };
    return this.client.sendRequest(METHODS.findings, { manifest });
  }

  /** Returns false if the finding has no automatic fix, or is no longer there. */
  async applyFix({ uri, range, lint }: FindingRow): Promise<boolean> {
    const client = this.client;
    if (!client?.isRunning()) return false;
    const params = { textDocument: { uri }, range, context: { diagnostics: [], only: ['quickfix'] } };
    const actions = ((await client.sendRequest(CodeActionRequest.type, params)) ?? []) as CodeAction[];
    const isOfRow = ({ diagnostics }: CodeAction): boolean =>
      diagnostics?.[0].code === lint && JSON.stringify(diagnostics[0].range) === JSON.stringify(range);
    const edit = actions.find((action) => action.isPreferred && isOfRow(action))?.edit;
    return edit !== undefined && workspace.applyEdit(await client.protocol2CodeConverter.asWorkspaceEdit(edit));
  }

  private async start(): Promise<void> {
    const run = { module: this.module, transport: TransportKind.stdio };
    const client = new LanguageClient(SECTION, 'Rust Edition', run, this.options());
    this.client = client;
    client.registerFeature(OFFER_PREVIEW);
    client.onNotification(METHODS.readinessChanged, (readiness: Readiness) => this.update(readiness));
    client.onRequest(METHODS.preview, (params: PreviewParams) => this.preview.confirm(params));
    client.onDidChangeState(({ newState }) => {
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
        { scheme: 'file', language: 'markdown' },
        { scheme: 'file', pattern: '**/{Cargo.toml,rustfmt.toml,.rustfmt.toml}' },
      ],
      outputChannel: this.output,
      // The settings are here too, so that the first diagnostics already follow them.
      initializationOptions: () => ({
        [SECTION]: workspace.getConfiguration().get(SECTION),
        workspaceTrusted: workspace.isTrusted,
      }),
      middleware: {
        executeCommand: (command, given, next) => {
          const isLong = [COMMANDS.fixWorkspace, COMMANDS.migrate, COMMANDS.verify].some((name) => name === command);
          return isLong ? this.runLong(command, given[0]) : next(command, given);
        },
        window: {
          showDocument: async ({ uri }) => {
            await commands.executeCommand('markdown.showPreviewToSide', Uri.parse(uri));
            return { success: true };
          },
        },
      },
    };
  }

  /** Shows the server's progress in a notification that has a Cancel button. */
  private async runLong(command: string, given: unknown): Promise<unknown> {
    const argument = given ?? (command === COMMANDS.migrate ? await chooseMigration(this.readiness) : {});
    const client = this.client;
    if (!argument || !client) return undefined;
    const workDoneToken = randomUUID();
    const cancellation = new CancellationTokenSource();
    let report: (message?: string) => void = () => {};
    let end = (): void => {};
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (event) => {
      if (event.kind === 'end') return end();
      if (event.kind === 'report') return report(event.message);
      const ended = new Promise<void>((resolve) => (end = resolve));
      const options = { location: ProgressLocation.Notification, title: event.title, cancellable: true };
      void window.withProgress(options, (progress, token) => {
        report = (message) => progress.report({ message });
        token.onCancellationRequested(() => cancellation.cancel());
        return ended;
      });
    });
    try {
      const params = { command, arguments: [argument], workDoneToken };
      return await client.sendRequest(ExecuteCommandRequest.type, params, cancellation.token);
    } catch (error) {
      if (cancellation.token.isCancellationRequested) return undefined;
      throw error;
    } finally {
      end();
      listener.dispose();
    }
  }
}
