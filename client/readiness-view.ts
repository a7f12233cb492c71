import {
  commands,
  Disposable,
  EventEmitter,
  Uri,
  window,
  type Memento,
  type TreeDataProvider,
  type TreeItem,
} from 'vscode';
import { COMMANDS, describeReadiness, type FindingRow, type PackageReadiness } from '../server/src/lsp/wire/protocol';
import { memo } from '../server/src/project/memo';
import { argumentFor } from './packages';
import { itemOf, selectionOf } from './readiness-rows';
import type { FileNode, FindingNode, LintNode, Node, PackageNode } from './readiness-rows';
import type { Server } from './server';

const BY_FILE = 'rustEdition.groupsByFile';

type FixableNode = PackageNode | LintNode | FileNode | FindingNode;

function groupsOf(rows: readonly FindingRow[], key: 'lint' | 'uri'): [string, FindingRow[]][] {
  const groups = new Map<string, FindingRow[]>();
  for (const row of rows) memo(groups, row[key], () => []).push(row);
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
}

function fileNodes(entry: PackageReadiness, findings: readonly FindingRow[], lint?: string): Node[] {
  const files = groupsOf(findings, 'uri');
  return files.map(([uri, rows]) => ({ type: 'file', entry, uri, lint, rows, isAlone: files.length === 1 }));
}

/** Packages, their lints, the files of each, and the findings there. The level of lints can be left out. */
export class ReadinessView implements TreeDataProvider<Node> {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly owned: Disposable;
  private shown = '';

  constructor(
    private readonly server: Server,
    private readonly state: Memento,
  ) {
    void commands.executeCommand('setContext', BY_FILE, state.get(BY_FILE));
    const view = window.createTreeView('rustEdition.readiness', { treeDataProvider: this, showCollapseAll: true });
    this.owned = Disposable.from(
      view,
      server.onDidChange(() => {
        view.description = server.readiness?.scanning ? 'scanning' : undefined;
        this.refresh();
      }),
      commands.registerCommand('rustEdition.row.fix', (node: FixableNode) => this.fix(node)),
      commands.registerCommand('rustEdition.row.migrate', ({ entry }: PackageNode) =>
        commands.executeCommand(COMMANDS.migrate, argumentFor(entry)),
      ),
      commands.registerCommand('rustEdition.row.explain', ({ lint }: LintNode) =>
        commands.executeCommand(COMMANDS.explain, { lint }),
      ),
      commands.registerCommand('rustEdition.view.byFile', () => this.groupByFile(true)),
      commands.registerCommand('rustEdition.view.byLint', () => this.groupByFile(false)),
      // The view's own buttons pass the selected row, which the server's commands would take for a scope.
      commands.registerCommand('rustEdition.view.fix', () => commands.executeCommand(COMMANDS.fixWorkspace)),
      commands.registerCommand('rustEdition.view.verify', () => commands.executeCommand(COMMANDS.verify)),
    );
  }

  dispose(): void {
    this.owned.dispose();
  }

  getTreeItem(node: Node): TreeItem {
    return itemOf(node);
  }

  async getChildren(node?: Node): Promise<Node[]> {
    const packages = this.server.readiness?.packages ?? [];
    if (!node) return packages.map((entry) => ({ type: 'package', entry, isAlone: packages.length === 1 }));
    if (node.type === 'package') return this.childrenOf(node.entry);
    if (node.type === 'lint') return fileNodes(node.entry, node.rows, node.lint);
    if (node.type !== 'file') return [];
    const rows = node.rows.toSorted((a, b) => a.range.start.line - b.range.start.line);
    return rows.map((row) => ({ type: 'finding', row, showsLint: !node.lint }));
  }

  private async childrenOf(entry: PackageReadiness): Promise<Node[]> {
    const { findings, skipped } = await this.server.findingsOf(entry);
    const lints = groupsOf(findings, 'lint').map(([lint, rows]): Node => ({ type: 'lint', entry, lint, rows }));
    return [
      ...(entry.counts.undecided > 0 ? [{ type: 'undecided', entry } as const] : []),
      ...skipped.map((file): Node => ({ type: 'skipped', ...file })),
      ...(this.state.get(BY_FILE) ? fileNodes(entry, findings) : lints),
    ];
  }

  private async groupByFile(isByFile: boolean): Promise<void> {
    await Promise.all([this.state.update(BY_FILE, isByFile), commands.executeCommand('setContext', BY_FILE, isByFile)]);
    this.changes.fire();
  }

  /** VS Code drops a click on a row that is being rebuilt, so rows are rebuilt only when they would differ. */
  private refresh(): void {
    const { packages = [], findingsVersion } = this.server.readiness ?? {};
    const rows = packages.map((entry) => [entry.manifest, entry.name, describeReadiness(entry), entry.lints]);
    const shown = JSON.stringify([findingsVersion, rows]);
    if (shown !== this.shown) this.changes.fire();
    this.shown = shown;
  }

  private async fix(node: FixableNode): Promise<void> {
    if (node.type === 'file') return commands.executeCommand(COMMANDS.fixWorkspace, { uri: node.uri, lint: node.lint });
    if (node.type !== 'finding') {
      const lint = node.type === 'lint' ? node.lint : undefined;
      return commands.executeCommand(COMMANDS.fixWorkspace, { ...argumentFor(node.entry), lint });
    }
    const { row } = node;
    await window.showTextDocument(Uri.parse(row.uri), { selection: selectionOf(row) });
    // A fix that needs review is for the user to pick.
    if (!row.hasAutomaticFix) return commands.executeCommand('editor.action.quickFix');
    // An error that `allow` or a setting hides still counts, but has no lightbulb.
    if (await this.server.applyFix(row)) return;
    await commands.executeCommand(COMMANDS.fixWorkspace, { uri: row.uri, lint: row.lint });
  }
}
