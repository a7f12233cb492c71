import { LSPErrorCodes, MessageType, ResponseError, type CancellationToken } from 'vscode-languageserver';
import type { ExecuteCommandParams } from 'vscode-languageserver';
import { ALL_LINTS } from '../../lints/registry';
import { resolveEdit } from '../features/action-edits';
import { rulesOutAny, withoutRefutations } from '../features/compiler-notes';
import { explainLint } from '../features/markdown';
import type { Session } from '../session/session';
import { COMMANDS, plain } from '../wire/protocol';
import type { CommandArgument, CommandResult, Outcome, Revertible } from '../wire/protocol';
import { Applier } from './applying';
import { hasUnseenChange } from './checked-project';
import { jobFor } from './command-job';
import { committerFor } from './committing';
import { Delivery } from './delivery';
import { fileFixesFor } from './file-fixes';
import { failed, invalid, untrusted } from './errors';
import { History, revertibleOf } from './history';
import { JobQueue } from './job-queue';
import type { JobResult, JobStart } from './jobs';
import { readinessOutcome } from './readiness-page';
import { Reverter } from './revert';

const TITLES = {
  fix: 'Edition fixes',
  migrate: 'Edition migration',
  tidy: 'Edition tidying',
  verify: 'Edition check by cargo',
  rename: 'Rename',
};

interface Call {
  argument: CommandArgument;
  params: ExecuteCommandParams;
  token: CancellationToken;
}

/** What rustc has ruled out does not hold for code that changed while it ran. */
function overtaken(result: JobResult): JobResult {
  if (!result.notes || !rulesOutAny(result.notes)) return result;
  const verdict = 'The code changed while cargo ran, so nothing is ruled out. Verify again.';
  return { ...result, notes: withoutRefutations(result.notes, () => true), verdict, message: verdict, isWarning: true };
}

/** Runs `workspace/executeCommand`. No command writes a file: the client makes every edit. */
export class Commands {
  private readonly queue: JobQueue;
  private readonly delivery: Delivery;
  private readonly applier: Applier;
  private readonly reverter: Reverter;

  constructor(private readonly session: Session) {
    this.queue = new JobQueue(session);
    this.delivery = new Delivery(session);
    const history = new History(session);
    this.applier = new Applier(session, this.delivery, history);
    this.reverter = new Reverter(session, this.delivery, history);
  }

  get revertible(): Revertible[] {
    return this.reverter.inPlace.map(revertibleOf);
  }

  async run(params: ExecuteCommandParams, token: CancellationToken): Promise<CommandResult> {
    const { ui, features, openFiles } = this.session;
    const argument: CommandArgument = params.arguments?.[0] ?? {};
    openFiles.lookUnderBuffers();
    try {
      if (params.command === COMMANDS.explain) return await this.explain(argument.lint);
      const result = await this.dispatch({ argument, params, token });
      if (!argument.quiet) void this.show(result);
      return result;
    } catch (error) {
      const isFailure = error instanceof ResponseError && error.code !== LSPErrorCodes.RequestCancelled;
      if (isFailure && !features.showsErrors) ui.tell(plain(error.message), MessageType.Error);
      throw error;
    }
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async dispatch(call: Call): Promise<CommandResult> {
    const { session } = this;
    const { argument, params } = call;
    switch (params.command) {
      case COMMANDS.fixWorkspace:
        return this.runJob('fix', call);
      case COMMANDS.migrate:
        return this.runJob('migrate', call);
      case COMMANDS.rename:
        return this.runJob('rename', call);
      case COMMANDS.verify:
        if (session.configuration.isTrusted) return this.runJob('verify', call);
        throw untrusted();
      case COMMANDS.tidy:
        return this.runJob('tidy', call);
      case COMMANDS.fixFile:
        return this.fixFile(argument);
      case COMMANDS.revertMigration:
        return this.reverter.revert(argument);
      case COMMANDS.showReadiness:
        return { applied: false, ...readinessOutcome(session.ui, (await session.scan.settled()).packages) };
      case COMMANDS.applyAction:
        return (
          (await this.delivery.apply('Edition fix', resolveEdit(session, argument))) ?? { applied: true, message: '' }
        );
      default:
        throw invalid(`There is no command ${JSON.stringify(params.command)}.`);
    }
  }

  /** The details go into the message where the client does not open the report. */
  private async show({ message, verdict = message, isWarning, report }: Outcome): Promise<void> {
    const { ui } = this.session;
    const text = (await ui.openPage(report)) ? verdict : message;
    if (text) ui.tell(plain(text), isWarning ? MessageType.Warning : MessageType.Info);
  }

  private async explain(name: string | undefined): Promise<CommandResult> {
    const { ui } = this.session;
    const lint = ALL_LINTS.find((candidate) => candidate.name === name?.replaceAll('-', '_'));
    if (!lint) throw invalid('This command needs the name of a lint, as in { "lint": "keyword_idents_2024" }.');
    const message = explainLint(lint);
    if (!(await ui.openPage(ui.writePage(lint.name, message)))) ui.tell(message);
    return { applied: false, message };
  }

  private async fixFile(argument: CommandArgument): Promise<CommandResult> {
    const { changes, message } = fileFixesFor(this.session, argument);
    if (changes.length === 0) return { applied: false, message };
    const isSaved = this.session.features.writesFiles && argument.save === true && argument.range !== undefined;
    const outcome = { message, verdict: plain(message) };
    return this.delivery.deliver(TITLES.fix, this.delivery.withSavedLineEnds(changes), isSaved, outcome);
  }

  private runJob(does: JobStart['does'], call: Call): Promise<CommandResult> {
    const { engine, openFiles } = this.session;
    let revision = 0;
    const prepare = async (hasWaited: boolean): Promise<JobStart> => {
      if (hasWaited) await this.delivery.untilLastIsSeen();
      this.delivery.forgetLast();
      openFiles.lookUnderBuffers();
      revision = engine.revision;
      const start = jobFor(this.session, does, call.argument);
      if (call.argument.commit !== true) return start;
      if (does === 'fix' || does === 'verify') throw invalid('Only a migration or tidying has steps to commit.');
      const committer = await committerFor(this.session, start.parts[0]?.path ?? start.base);
      if (typeof committer === 'string') throw failed(`Nothing was done: ${committer}.`);
      return start;
    };
    const request = { title: TITLES[does], prepare, token: call.token, progressToken: call.params.workDoneToken };
    return this.queue.run(request, (result, release) => {
      openFiles.catchUp();
      const isOvertaken = does === 'verify' && (revision !== engine.revision || hasUnseenChange(this.session, result));
      return this.finish(does, call, isOvertaken ? overtaken(result) : result, release);
    });
  }

  private async finish(
    does: JobStart['does'],
    { argument, token }: Call,
    job: JobResult,
    release: () => void,
  ): Promise<CommandResult> {
    const { connection, ui } = this.session;
    const { changes, message, verdict, isWarning, page, places, notes, verdicts = [], pullRequest } = job;
    if (notes) this.session.setCompilerNotes(notes, verdicts);
    if (page) connection.console.info(page);
    const request = pullRequest && ui.writePage('pull-request', pullRequest);
    const link = request ? `\n\n[The text for the pull request](${request})` : '';
    const report = page && ui.writePage(`${does}-report`, page + link);
    const outcome = { message, verdict: plain(verdict), isWarning, report };
    if (changes.length === 0) return { applied: false, ...outcome, places };
    return this.applier.apply({ title: TITLES[does], job, argument, token, release }, outcome);
  }
}
