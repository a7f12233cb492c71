import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { commands, Range, TabInputText, Uri, window, workspace, WorkspaceEdit } from 'vscode';
import type { Tab, TextDocument } from 'vscode';
import type { ApplyWorkspaceEditResult } from 'vscode-languageclient';
import { isSameText, type FileWrite, type WriteParams } from '../server/src/lsp/wire/protocol';

const BYTE_ORDER_MARK = '\uFEFF';

interface Target extends FileWrite {
  path: string;
  document: TextDocument | undefined;
  onDisk: string | undefined;
}

/** @throws if the file is read-only, or is not what the change was made from */
function targetOf(write: FileWrite): Target {
  const path = Uri.parse(write.uri).fsPath;
  const document = workspace.textDocuments.find(({ uri }) => uri.scheme === 'file' && uri.fsPath === path);
  const onDisk = existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  if (onDisk !== undefined) accessSync(path, constants.W_OK);
  const text = document?.getText() ?? onDisk?.replace(/^\uFEFF/, '');
  if (!isSameText(text, write.before)) throw new Error(`${workspace.asRelativePath(path)} has changed meanwhile`);
  return { ...write, path, document, onDisk };
}

function put(path: string, text: string | undefined): void {
  if (text === undefined) return rmSync(path, { force: true });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

const contentOf = ({ onDisk, after }: Target): string | undefined =>
  after !== undefined && onDisk?.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK + after : after;

/** A buffer has one kind of line end, and saving it gives that to every line. */
function restoreLineEnds(target: Target): void {
  const { path, after, document } = target;
  const isMixed = after!.includes('\r\n') && /(^|[^\r])\n/.test(after!);
  if (isMixed && !document!.isDirty && isSameText(document!.getText(), after)) put(path, contentOf(target));
}

function editOf(targets: readonly Target[]): WorkspaceEdit {
  const edit = new WorkspaceEdit();
  for (const { document, edits } of targets) {
    for (const { range, newText } of edits) {
      const { start, end } = range;
      edit.replace(document!.uri, new Range(start.line, start.character, end.line, end.character), newText);
    }
  }
  return edit;
}

function tabsOf({ uri }: TextDocument): Tab[] {
  const tabs = window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.filter(({ input }) => input instanceof TabInputText && input.uri.toString() === uri.toString());
}

/** A plain save would format and fix, and so redo what a revert takes back. Only the active editor can be saved without. */
async function saveAsTheyAre(documents: readonly TextDocument[]): Promise<void> {
  if (documents.length === 0) return;
  const shown = window.tabGroups.all.map(({ activeTab, viewColumn, isActive }) => ({
    activeTab,
    viewColumn,
    isActive,
  }));
  for (const document of documents) {
    const [tab] = tabsOf(document);
    await window.showTextDocument(document, { viewColumn: tab?.group.viewColumn, preview: false });
    // VS Code says why a save has failed, and the server finds out which.
    await commands.executeCommand('workbench.action.files.saveWithoutFormatting').then(undefined, () => {});
    if (!tab && !document.isDirty) await window.tabGroups.close(tabsOf(document));
  }
  for (const { activeTab, viewColumn, isActive } of shown) {
    if (!(activeTab?.input instanceof TabInputText)) continue;
    await window.showTextDocument(activeTab.input.uri, { viewColumn, preserveFocus: !isActive });
  }
}

/** Open files are edited and saved. The others are written directly, so that they get no tab. */
export async function writeFiles({ files }: WriteParams): Promise<ApplyWorkspaceEditResult> {
  const isInBuffer = ({ document, after }: Target): boolean => document !== undefined && after !== undefined;
  const written: Target[] = [];
  let targets: Target[];
  try {
    targets = files.map(targetOf);
    for (const target of targets.filter((each) => !isInBuffer(each))) {
      written.push(target);
      put(target.path, contentOf(target));
    }
    const edit = editOf(targets.filter(isInBuffer));
    if (edit.size > 0 && !(await workspace.applyEdit(edit))) throw new Error('an open file took no edit');
  } catch (error) {
    for (const { path, onDisk } of written) put(path, onDisk);
    return { applied: false, failureReason: (error as Error).message };
  }
  await window.tabGroups.close(written.flatMap(({ document }) => (document ? tabsOf(document) : [])));
  await saveAsTheyAre(targets.filter(isInBuffer).map(({ document }) => document!));
  targets.filter(isInBuffer).forEach(restoreLineEnds);
  return { applied: true };
}
