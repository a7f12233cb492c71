import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { commands, Disposable, EventEmitter, Range, TreeItemCheckboxState, Uri, window, workspace } from 'vscode';
import type { Memento, TreeDataProvider, TreeItem } from 'vscode';
import { COMMANDS, plain, type CommandResult } from '../server/src/lsp/wire/protocol';

const STORED = 'rustEdition.audits';
const HAS_AUDITS = 'rustEdition.hasAudits';

/** A place where a fix has written `unsafe` or stepped around a check. */
interface Audit {
  /** Of the command that made it. */
  commandId: string;
  uri: string;
  line: number;
  lineText: string;
  message: string;
}

function textOf(uri: Uri): string {
  const document = workspace.textDocuments.find((open) => open.uri.toString() === uri.toString());
  try {
    return document?.getText() ?? readFileSync(uri.fsPath, 'utf8');
  } catch {
    return '';
  }
}

/** Edits move a place, so it is the nearest line that still has its text. */
function presentLineOf({ uri, line, lineText }: Audit): number {
  const lines = textOf(Uri.parse(uri)).split('\n');
  const candidates = lines.flatMap((text, index) => (text.trim() === lineText ? [index] : []));
  return candidates.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0] ?? line;
}

/** The places to audit. They stay, also over a reload, until they are ticked off or their command is reverted. */
export class AuditView implements TreeDataProvider<Audit> {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly view = window.createTreeView('rustEdition.audits', { treeDataProvider: this });
  private readonly owned: Disposable;
  private audits: Audit[] = [];

  constructor(private readonly state: Memento) {
    this.owned = Disposable.from(
      this.view,
      this.view.onDidChangeCheckboxState(({ items }) =>
        this.keep(this.audits.filter((audit) => !items.some(([ticked]) => ticked === audit))),
      ),
      commands.registerCommand('rustEdition.audit.open', (audit: Audit) => {
        const line = presentLineOf(audit);
        return commands.executeCommand('vscode.open', Uri.parse(audit.uri), { selection: new Range(line, 0, line, 0) });
      }),
    );
    this.keep(state.get<Audit[]>(STORED, []));
  }

  dispose(): void {
    this.owned.dispose();
  }

  follow(command: string, { applied, revertible, places = [], kept: keptUris = [] }: CommandResult): void {
    if (!applied || !revertible) return;
    if (command === COMMANDS.revertMigration) {
      // A file that stayed as edited still has its fixes.
      const kept = keptUris.map((uri) => Uri.parse(uri).toString());
      return this.keep(
        this.audits.filter(
          ({ commandId, uri }) => commandId !== revertible.id || kept.includes(Uri.parse(uri).toString()),
        ),
      );
    }
    const added = places.flatMap(({ uri, range, auditedLine, message }): Audit[] =>
      auditedLine === undefined
        ? []
        : [{ commandId: revertible.id, uri, line: range.start.line, lineText: auditedLine, message }],
    );
    // After `git checkout`, the same fixes may be made again.
    const keyOf = ({ uri, line, lineText, message }: Audit): string => JSON.stringify([uri, line, lineText, message]);
    this.keep([...new Map([...this.audits, ...added].map((audit) => [keyOf(audit), audit])).values()]);
  }

  getChildren(): Audit[] {
    return this.audits;
  }

  getTreeItem(audit: Audit): TreeItem {
    const uri = Uri.parse(audit.uri);
    return {
      label: `${basename(uri.fsPath)}:${audit.line + 1}`,
      description: audit.lineText,
      tooltip: `${workspace.asRelativePath(uri)}\n${plain(audit.message)}`,
      checkboxState: { state: TreeItemCheckboxState.Unchecked, tooltip: 'Tick off as audited' },
      command: { title: 'Open', command: 'rustEdition.audit.open', arguments: [audit] },
    };
  }

  private keep(audits: Audit[]): void {
    this.audits = audits;
    this.view.description = `${audits.length} left`;
    void this.state.update(STORED, audits);
    void commands.executeCommand('setContext', HAS_AUDITS, audits.length > 0);
    this.changes.fire();
  }
}
