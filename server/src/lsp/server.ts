import {
  CodeActionKind,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  ExecuteCommandRequest,
  TextDocumentSyncKind,
  type CancellationToken,
  type Connection,
  type InitializeResult,
} from 'vscode-languageserver';
import { version } from '../../../package.json';
import { Engine } from '../engine/engine';
import { serverCacheFolder } from './background/cache-flags';
import { resolveEdit } from './features/action-edits';
import { codeActionsAt } from './features/code-actions';
import { Commands } from './commands/commands';
import { cancelled } from './commands/errors';
import { hoverAt } from './features/hover';
import { pathOf } from './wire/positions';
import { COMMANDS, FIX_ALL_KIND, METHODS, SECTION, SOURCE, type FindingsParams } from './wire/protocol';
import { Session } from './session/session';
import { Transport } from './wire/transport';

const WATCHED = ['**/*.rs', '**/Cargo.{toml,lock}', '**/{,.}rustfmt.toml', '**/{,.}rust-project.json'];

function describeServer({ features }: Session): InitializeResult {
  const codeActionKinds = [CodeActionKind.QuickFix, FIX_ALL_KIND];
  const commands = Object.values(COMMANDS).filter((name) => name !== COMMANDS.applyAction || !features.actionLiterals);
  return {
    serverInfo: { name: SOURCE, version },
    capabilities: {
      positionEncoding: 'utf-16',
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: { includeText: false } },
      hoverProvider: true,
      codeActionProvider: features.actionLiterals ? { codeActionKinds, resolveProvider: true } : true,
      executeCommandProvider: { commands, workDoneProgress: true },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
}

function begin({ connection, features, configuration, scan }: Session): void {
  const refused = (error: Error): void =>
    connection.console.warn(`The client refused a registration: ${error.message}`);
  if (features.registersWatchers) {
    const watchers = WATCHED.map((globPattern) => ({ globPattern }));
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(refused);
  }
  if (features.registersConfiguration) {
    connection.client.register(DidChangeConfigurationNotification.type, { section: SECTION }).catch(refused);
  }
  void configuration.pull();
  scan.startSoon();
}

function listenToChanges(session: Session, transport: Transport): void {
  const { connection, openFiles, configuration, scan, engine } = session;
  connection.onDidOpenTextDocument(({ textDocument }) => openFiles.open(textDocument));
  connection.onDidChangeTextDocument((params) => openFiles.change(params, !transport.hasQueuedChanges));
  connection.onDidCloseTextDocument(({ textDocument }) => openFiles.close(textDocument.uri));
  connection.onDidSaveTextDocument(({ textDocument }) => {
    const document = session.documents.atUri(textDocument.uri);
    document?.savedState.markSaved(document.text.getText());
    openFiles.lookUnderBuffers();
    scan.flushAfter('none');
  });
  connection.onDidChangeConfiguration((params) => configuration.settingsChanged(params?.settings));
  connection.onNotification('workspace/didChangeWorkspaceFolders', ({ event }) => configuration.foldersChanged(event));
  connection.onDidChangeWatchedFiles(({ changes }) => {
    openFiles.lookUnderBuffers();
    // A buffer hides its file, and a build writes many that are not the user's. Polling covers any that were read.
    const isRelevant = (file: string): boolean =>
      !engine.files.isOpen(file) && (file.endsWith('.json') || !engine.projects.isExcluded(file));
    const files = changes.flatMap(({ uri }) => pathOf(uri) ?? []).filter(isRelevant);
    if (files.length === 0) return;
    openFiles.changedOnDisk(files);
    scan.changedOnDisk(files);
    scan.outdate();
  });
}

function listenToRequests(session: Session, commands: Commands): void {
  const { connection, scan } = session;
  /** Answers on the present text, or as soon as the client cancels. */
  const answer = <T>(token: CancellationToken, work: () => T | Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      const cancel = (): void => reject(cancelled());
      if (token.isCancellationRequested) return cancel();
      token.onCancellationRequested(cancel);
      session.openFiles.catchUp();
      Promise.resolve(work()).then(resolve, reject);
    });
  connection.onHover((params, token) => answer(token, () => hoverAt(session, params)));
  connection.onCodeAction((params, token) => answer(token, () => codeActionsAt(session, params)));
  connection.onCodeActionResolve((action, token) =>
    answer(token, () => (action.data ? { ...action, edit: resolveEdit(session, action.data) } : action)),
  );
  // A cancelled command answers only once it has cleaned up and ended its progress.
  connection.onRequest(ExecuteCommandRequest.type, (params, token) => commands.run(params, token));
  // With no parameters, the library passes the token in their place.
  connection.onRequest(METHODS.readiness, (...given) =>
    answer(given.at(-1) as CancellationToken, () => {
      session.openFiles.lookUnderBuffers();
      return scan.settled();
    }),
  );
  connection.onRequest(METHODS.revertible, () => commands.revertible);
  connection.onRequest(METHODS.findings, ({ manifest }: FindingsParams) => scan.findingsOf(manifest ?? null));
}

function survive(connection: Connection): void {
  const log = (error: unknown): void => connection.console.error(String((error as Error | undefined)?.stack ?? error));
  process.on('uncaughtException', log).on('unhandledRejection', log);
}

/** Serves one client over stdio, and ends the process when that client leaves. */
export async function startServer(): Promise<void> {
  // The scan's thread does the writing.
  const engine = await Engine.create({ cacheFolder: serverCacheFolder(), isCacheReadOnly: true });
  const transport = new Transport();
  const { connection } = transport;
  survive(connection);
  connection.onInitialize((params) => {
    const session = new Session(connection, engine, params);
    const commands = new Commands(session);
    listenToChanges(session, transport);
    listenToRequests(session, commands);
    connection.onInitialized(() => begin(session));
    transport.beforeExit = async () => {
      session.scan.stop();
      await commands.stop();
    };
    connection.onShutdown(transport.beforeExit);
    return describeServer(session);
  });
  connection.listen();
}
