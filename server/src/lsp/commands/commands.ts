import { basename } from 'node:path';
import {
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ProgressToken,
  type CancellationToken,
  type ExecuteCommandParams,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { ALL_LINTS } from '../../lints/registry';
import { resolveEdit } from '../features/action-edits';
import type { FromJob, JobResult, JobStart } from './jobs';
import { startThread } from '../background/thread';
import { failed, invalid, jobFor } from './command-scope';
import { explainLint } from '../features/markdown';
import { COMMANDS, METHODS, type CommandArgument, type CommandResult, type PreviewParams } from '../wire/protocol';
import type { Session } from '../session/session';
import { withoutLinks } from '../session/user-interface';
import { workspaceEditOf } from './workspace-edit';

const JOBS = new Map<string, JobStart['does']>([
  [COMMANDS.fixWorkspace, 'fix'],
  [COMMANDS.migrate, 'migrate'],
  [COMMANDS.verify, 'verify'],
]);
const TITLES = { fix: 'Edition fixes', migrate: 'Edition migration', verify: 'Edition check by cargo' };

export const cancelled = (): ResponseError => new ResponseError(LSPErrorCodes.RequestCancelled, 'It was cancelled.');

/** Runs `workspace/executeCommand`. No command writes a file: each ends in at most one edit by the client. */
export class Commands {
  private running: { cancel: () => void; ended: Promise<unknown> } | undefined;

  constructor(private readonly session: Session) {}

  async run(params: ExecuteCommandParams, token: CancellationToken): Promise<CommandResult> {
    const { session } = this;
    const argument: CommandArgument = params.arguments?.[0] ?? {};
    session.openFiles.catchUp();
    if (params.command === COMMANDS.explain) return this.explain(argument.lint);
    if (params.command === COMMANDS.applyAction) return this.apply('Edition fix', resolveEdit(session, argument), '');
    const does = JOBS.get(params.command);
    if (!does) throw invalid(`There is no command ${JSON.stringify(params.command)}.`);
    if (does === 'verify' && !session.configuration.isTrusted) {
      throw failed("Cargo would run the project's build scripts, so it is not run in a workspace that is not trusted.");
    }
    if (this.running) throw failed('Another command is still running. Wait for it, or cancel it.');

    const result = await this.runJob(jobFor(session, does, argument), token, params.workDoneToken);
    if (result.notes) session.setCompilerNotes(result.notes);
    if (result.changes.length > 0) {
      const outcome = await this.deliver(does, result, token);
      if (!outcome.applied) return outcome;
    }
    const wasPreviewed = result.changes.length > 0 && this.isPreviewed(does);
    session.ui.tell(wasPreviewed ? 'The migration is applied. One Undo takes it back.' : result.message);
    if (result.page) session.connection.console.info(result.page);
    if (result.page && session.features.showsDocuments) void session.ui.showPage(`${does}-report`, result.page);
    return { applied: result.changes.length > 0, message: result.message };
  }

  /** Resolves once cargo is gone and its copy of the workspace is removed. */
  async stop(): Promise<void> {
    this.running?.cancel();
    await this.running?.ended;
  }

  private async explain(name: string | undefined): Promise<CommandResult> {
    const lint = ALL_LINTS.find((candidate) => candidate.name === name?.replaceAll('-', '_'));
    if (!lint) throw invalid('This command needs the name of a lint, as in { "lint": "keyword_idents_2024" }.');
    const message = explainLint(lint);
    await this.session.ui.showPage(lint.name, message);
    return { applied: false, message };
  }

  private async runJob(
    start: JobStart,
    token: CancellationToken,
    given: ProgressToken | undefined,
  ): Promise<JobResult> {
    const { connection } = this.session;
    const worker = startThread(start);
    let outcome: JobResult | ResponseError = cancelled();
    let isCancelled = false;
    const cancel = (): void => {
      isCancelled = true;
      worker.postMessage('cancel');
    };
    token.onCancellationRequested(cancel);
    const progress = this.session.progress.begin(TITLES[start.does], { onCancel: cancel, given });
    worker.on('message', (message: FromJob) => {
      if (message.type === 'progress') progress.report(message.progress);
      else outcome = message.type === 'done' ? message.result : failed(`Nothing was done: ${message.message}.`);
    });
    worker.on('error', (error) => {
      connection.console.error(String(error.stack));
      outcome = failed(`The command failed, and changed nothing: ${error.message}`);
    });
    this.running = { cancel, ended: new Promise((resolve) => worker.on('exit', resolve)) };
    await this.running.ended;
    this.running = undefined;
    progress.end('done');
    if (isCancelled) throw cancelled();
    if (outcome instanceof ResponseError) throw outcome;
    return outcome;
  }

  private async deliver(
    does: JobStart['does'],
    { changes, message }: JobResult,
    token: CancellationToken,
  ): Promise<CommandResult> {
    const { connection, documents, features } = this.session;
    const created = changes.find(({ before }) => before === undefined);
    if (created && features.appliesEdits && !features.createsFiles) {
      return this.refuse(`This editor cannot create ${basename(created.file)}; use the rust-edition-lsp command`);
    }
    if (this.isPreviewed(does) && !this.firstStale(changes)) {
      const files = changes.map(({ file, before = '', after }) => ({ uri: documents.uriOf(file), before, after }));
      const preview: PreviewParams = { title: TITLES[does], message: withoutLinks(message), files };
      const isApproved = await connection.sendRequest(METHODS.preview, preview);
      if (isApproved !== true) return { applied: false, message: 'The migration was discarded.' };
    }
    if (token.isCancellationRequested) throw cancelled();
    const stale = this.firstStale(changes);
    if (stale) return this.refuse(`${basename(stale)} has changed meanwhile; run the command again`);
    return this.apply(TITLES[does], workspaceEditOf(changes, documents, features), message);
  }

  private isPreviewed(does: JobStart['does']): boolean {
    return does === 'migrate' && this.session.features.previewsEdits;
  }

  /** Not every client checks versions, and none can for a closed file. */
  private firstStale(changes: JobResult['changes']): string | undefined {
    const { engine, openFiles } = this.session;
    openFiles.catchUp();
    openFiles.lookAtDisk();
    return changes.find(({ file, before }) => engine.files.tryRead(file) !== before)?.file;
  }

  private async apply(label: string, edit: WorkspaceEdit, message: string): Promise<CommandResult> {
    const { connection, features } = this.session;
    if (!features.appliesEdits) return { ...this.refuse('This editor takes no edits from a server'), edit };
    // VS Code saves the files of a refactoring, instead of opening a tab for each.
    const answer = await connection.workspace.applyEdit({ label, edit, metadata: { isRefactoring: true } });
    if (answer?.applied) return { applied: true, message };
    return this.refuse(`The editor refused the edit${answer?.failureReason ? `: ${answer.failureReason}` : ''}`);
  }

  private refuse(reason: string): CommandResult {
    const message = `Not applied. ${reason}.`;
    this.session.ui.tell(message, MessageType.Warning);
    return { applied: false, message };
  }
}
