import { basename } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { ApplyWorkspaceEditResult, WorkspaceEdit } from 'vscode-languageserver';
import type { Session } from '../session/session';
import { METHODS, type CommandResult, type WriteParams } from '../wire/protocol';
import { failed } from './errors';
import { textEditsOf, workspaceEditOf, type FileEdits } from './workspace-edit';

/** Clients hold changes back for a moment before they send them. */
const ECHO = { patienceMs: 3000, pauseMs: 50 };

/** `after` is undefined for a file to delete. */
export interface Change extends FileEdits {
  after: string | undefined;
}

export function refusal(reason: string): CommandResult {
  return { applied: false, message: `Not applied. ${reason}.`, isWarning: true };
}

function refusalOf(answer: ApplyWorkspaceEditResult | null): CommandResult | undefined {
  if (answer?.applied) return undefined;
  return refusal(`The editor refused the edit${answer?.failureReason ? `: ${answer.failureReason}` : ''}`);
}

/** Hands changes to the client; the server writes no file of the user's. Each way returns a refusal, or nothing. */
export class Delivery {
  private last: readonly Change[] = [];

  constructor(private readonly session: Session) {}

  /** The text of each file, in the buffers and on disk as they are now. */
  presentTexts(changes: readonly Change[]): (string | undefined)[] {
    const { engine, openFiles } = this.session;
    openFiles.lookAtDisk();
    return changes.map(({ file }) => engine.files.tryRead(file));
  }

  /** Not every client checks versions, and none can for a closed file. */
  obstacleTo(changes: readonly Change[], isSaved: boolean): CommandResult | undefined {
    const { appliesEdits, createsFiles, deletesFiles } = this.session.features;
    if (appliesEdits && !isSaved) {
      const created = changes.find(({ before }) => before === undefined && !createsFiles);
      const deleted = changes.find(({ after }) => after === undefined && !deletesFiles);
      if (created)
        return refusal(`This editor cannot create ${basename(created.file)}; use the rust-edition-lsp command`);
      if (deleted) return refusal(`This editor cannot delete ${basename(deleted.file)}; delete it and try again`);
    }
    const texts = this.presentTexts(changes);
    const stale = changes.find(({ before }, index) => texts[index] !== before);
    return stale && refusal(`${basename(stale.file)} has changed meanwhile; run the command again`);
  }

  async deliver(label: string, changes: readonly Change[], isSaved: boolean): Promise<CommandResult | undefined> {
    const { documents, features } = this.session;
    const refused =
      this.obstacleTo(changes, isSaved) ??
      (await (isSaved ? this.write(changes) : this.apply(label, workspaceEditOf(changes, documents, features))));
    if (!refused) this.last = changes;
    return refused;
  }

  async apply(label: string, edit: WorkspaceEdit): Promise<CommandResult | undefined> {
    const { connection, features } = this.session;
    if (!features.appliesEdits) return { ...refusal('This editor takes no edits from a server'), edit };
    // VS Code saves the files of a refactoring, instead of opening a tab for each.
    return refusalOf(await connection.workspace.applyEdit({ label, edit, metadata: { isRefactoring: true } }));
  }

  /**
   * A command that follows at once would otherwise make the same edits again.
   * @throws ResponseError if the client does not report them
   */
  async untilLastIsSeen(): Promise<void> {
    const isUnseen = (): boolean =>
      this.presentTexts(this.last).some((text, index) => text === this.last[index].before);
    for (let waited = 0; isUnseen(); waited += ECHO.pauseMs) {
      if (waited > ECHO.patienceMs)
        throw failed("The editor has not reported the last command's edits; run this again.");
      await delay(ECHO.pauseMs);
    }
  }

  /** What was delivered earlier may have been undone since. */
  forgetLast(): void {
    this.last = [];
  }

  private async write(changes: readonly Change[]): Promise<CommandResult | undefined> {
    const { connection, documents, openFiles, scan } = this.session;
    const params: WriteParams = {
      files: changes.map((change) => {
        const { file, before, after } = change;
        return { uri: documents.uriOf(file), before, after, edits: textEditsOf(change, documents) };
      }),
    };
    const refused = refusalOf(await connection.sendRequest(METHODS.write, params));
    const closed = changes.map(({ file }) => file).filter((file) => !documents.atFile(file));
    openFiles.changedOnDisk(closed);
    scan.changedOnDisk(closed);
    scan.outdate();
    return refused;
  }
}
