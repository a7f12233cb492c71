import { setTimeout as delay } from 'node:timers/promises';
import type { ApplyWorkspaceEditResult, WorkspaceEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Session } from '../session/session';
import { isSameText, METHODS, plain, type CommandResult, type Outcome, type WriteParams } from '../wire/protocol';
import { failed } from './errors';
import { textEditsOf, workspaceEditOf, type FileEdits } from './workspace-edit';

/** Clients hold changes back for a moment before they send them. */
const ECHO = { patienceMs: 3000, pauseMs: 50 };

/** `after` is undefined for a file to delete. */
export interface Change extends FileEdits {
  after: string | undefined;
  /** `before` as it is on disk, where that has other line ends. */
  original?: string;
}

export function refusal(reason: string): CommandResult {
  return { applied: false, message: `Not applied. ${reason}.`, isWarning: true };
}

function refusalOf(answer: ApplyWorkspaceEditResult | null): CommandResult | undefined {
  if (answer?.applied) return undefined;
  return refusal(`The editor refused the edit${answer?.failureReason ? `: ${answer.failureReason}` : ''}`);
}

/** Hands changes to the client; the server writes no file of the user's. */
export class Delivery {
  private last: readonly Change[] = [];

  constructor(private readonly session: Session) {}

  /** The text of each file, in the buffers and on disk as they are now. */
  presentTexts(changes: readonly { file: string }[]): (string | undefined)[] {
    const { engine, openFiles } = this.session;
    openFiles.lookAtDisk();
    return changes.map(({ file }) => engine.files.tryRead(file));
  }

  /** Not every client checks versions, and none can for a closed file. */
  obstacleTo(changes: readonly Change[], isSaved: boolean): CommandResult | undefined {
    const { appliesEdits, createsFiles, deletesFiles } = this.session.features;
    const labelOf = ({ file }: Change): string => this.session.labelOf(file);
    if (appliesEdits && !isSaved) {
      const created = changes.find(({ before }) => before === undefined && !createsFiles);
      const deleted = changes.find(({ after }) => after === undefined && !deletesFiles);
      if (created) return refusal(`This editor cannot create ${labelOf(created)}; use the rust-edition-lsp command`);
      if (deleted) return refusal(`This editor cannot delete ${labelOf(deleted)}; delete it and try again`);
    }
    const texts = this.presentTexts(changes);
    const stale = changes.find(({ before }, index) => texts[index] !== before);
    if (stale) return refusal(`${labelOf(stale)} has changed meanwhile; run the command again`);
    const outdated = changes.find(({ file }) => this.isBehindDisk(file));
    return outdated && refusal(`${labelOf(outdated)} has changed on disk; reload it and run the command again`);
  }

  /** The result has `outcome` if all went well. */
  async deliver(label: string, changes: readonly Change[], isSaved: boolean, outcome: Outcome): Promise<CommandResult> {
    const { documents, engine, features } = this.session;
    const refused =
      this.obstacleTo(changes, isSaved) ??
      (await (isSaved ? this.write(changes) : this.apply(label, workspaceEditOf(changes, documents, features))));
    if (refused) return refused;
    this.last = changes;
    if (!isSaved) return { ...outcome, applied: true };
    const unsaved = changes.filter(({ file, after }) => !isSameText(engine.files.savedText(file), after));
    if (unsaved.length === 0) return { ...outcome, applied: true, saved: true };
    const names = this.session.labelsOf(unsaved.map(({ file }) => file));
    const message = `Changed, but not saved: ${names}. Until you save, the project on disk is only partly changed.`;
    return { ...outcome, applied: true, saved: false, message, verdict: plain(message), isWarning: true };
  }

  /** An editor makes mixed line ends alike when it loads a file. These changes keep those that are on disk. */
  withSavedLineEnds(changes: readonly Change[]): Change[] {
    const { documents, engine } = this.session;
    return changes.map((change) => {
      const saved = documents.atFile(change.file) && engine.files.savedText(change.file);
      if (!saved || change.after === undefined || saved === change.before || !isSameText(saved, change.before))
        return change;
      const after = TextDocument.applyEdits(TextDocument.create('', '', 0, saved), textEditsOf(change, documents));
      return isSameText(after, change.after) ? { ...change, after, original: saved } : change;
    });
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
      this.presentTexts(this.last).some(
        (text, index) => text === this.last[index].before && this.last[index].edits.length > 0,
      );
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

  /** Saving such a buffer would undo what has happened on disk. */
  private isBehindDisk(file: string): boolean {
    const { documents, engine } = this.session;
    const document = documents.atFile(file);
    if (!document?.isOnDisk || document.savedState.of(document.text.getText()) === 'edited') return false;
    return !isSameText(engine.files.tryRead(file), engine.files.savedText(file));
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
