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
import {
  COMMANDS,
  describeReadiness,
  type FindingCounts,
  type FindingRow,
  type PackageReadiness,
} from '../server/src/lsp/wire/protocol';
import { memo } from '../server/src/project/memo';
import { notify } from './notices';
import { argumentFor } from './packages';
import { itemOf, selectionOf } from './readiness-rows';
import type { FileNode, FindingNode, LintNode, Node, PackageNode, WorkspaceLintNode } from './readiness-rows';
import type { Server } from './server';

const BY_FILE = 'rustEdition.groupsByFile';
const ACROSS_PACKAGES = 'rustEdition.groupsAcrossPackages';
/** A second click within this time belongs to a double click. By then another row may be under the pointer. */
const DOUBLE_CLICK_MS = 600;

type FixableNode = PackageNode | LintNode | WorkspaceLintNode | FileNode | FindingNode;

function groupsOf(rows: readonly FindingRow[], key: 'lint' | 'uri'): [string, FindingRow[]][] {
  const groups = new Map<string, FindingRow[]>();
  for (const row of rows) memo(groups, row[key], () => []).push(row);
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
}

function fileNodes(entry: PackageReadiness, findings: readonly FindingRow[], lint?: string): Node[] {
  const files = groupsOf(findings, 'uri');
  return files.map(([uri, rows]) => ({ type: 'file', entry, uri, lint, rows, isAlone: files.length === 1 }));
}

function workspaceLintNodes(packages: readonly PackageReadiness[]): Node[] {
  const nodes = new Map<string, WorkspaceLintNode>();
  for (const entry of packages) {
    for (const { lint, ...counts } of entry.lints) {
      const node = memo(nodes, lint, () => ({ type: 'workspaceLint' as const, lint, entries: [], counts: {} }));
      node.entries.push(entry);
      for (const key of Object.keys(counts) as (keyof FindingCounts)[])
        node.counts[key] = (node.counts[key] ?? 0) + counts[key];
    }
  }
  return [...nodes.values()].sort((a, b) => (a.lint < b.lint ? -1 : 1));
}

/** VS Code passes no row to a button that is pressed while the rows are rebuilt. */
function onRow<Row extends Node>(command: string, run: (row: Row) => unknown): Disposable {
  return commands.registerCommand(command, (row: Row | undefined) =>
    row ? run(row) : notify({ message: 'The list was being updated, so nothing was done. Press the button again.' }),
  );
}

/** Packages, their lints, the files of each, and the findings there. The level of lints can be left out, or come first. */
export class ReadinessView implements TreeDataProvider<Node> {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly owned: Disposable;
  private shown = '';
  private lastFix = -Infinity;

  constructor(
    private readonly server: Server,
    private readonly state: Memento,
  ) {
    for (const key of [BY_FILE, ACROSS_PACKAGES]) void commands.executeCommand('setContext', key, state.get(key));
    const view = window.createTreeView('rustEdition.readiness', { treeDataProvider: this, showCollapseAll: true });
    this.owned = Disposable.from(
      view,
      server.onDidChange(() => {
        view.description = server.readiness?.scanning ? 'scanning' : undefined;
        this.refresh();
      }),
      onRow('rustEdition.row.fix', (node: FixableNode) => this.fix(node)),
      onRow('rustEdition.row.migrate', ({ entry }: PackageNode) =>
        commands.executeCommand(COMMANDS.migrate, argumentFor(entry)),
      ),
      onRow('rustEdition.row.explain', ({ lint }: LintNode) => commands.executeCommand(COMMANDS.explain, { lint })),
      commands.registerCommand('rustEdition.view.byFile', () => this.group(BY_FILE, true)),
      commands.registerCommand('rustEdition.view.byLint', () => this.group(BY_FILE, false)),
      commands.registerCommand('rustEdition.view.acrossPackages', () => this.group(ACROSS_PACKAGES, true)),
      commands.registerCommand('rustEdition.view.byPackage', () => this.group(ACROSS_PACKAGES, false)),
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
    if (!node && this.state.get(ACROSS_PACKAGES)) {
      // What is wrong with these belongs to no lint.
      const unchecked = packages.filter(({ counts }) => counts.skippedFiles + counts.incompleteFiles > 0);
      const skipped = await Promise.all(unchecked.map(async (entry) => (await this.server.findingsOf(entry)).skipped));
      const nodes = [
        ...skipped.flat().map((file): Node => ({ type: 'skipped', ...file })),
        ...workspaceLintNodes(packages),
      ];
      if (nodes.length > 0) return nodes;
    }
    if (!node) return packages.map((entry) => ({ type: 'package', entry, isAlone: packages.length === 1 }));
    if (node.type === 'package') return this.childrenOf(node.entry);
    if (node.type === 'workspaceLint') return this.packagesOf(node);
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

  private packagesOf({ lint, entries }: WorkspaceLintNode): Promise<Node[]> {
    const nodeOf = async (entry: PackageReadiness): Promise<Node> => {
      const rows = (await this.server.findingsOf(entry)).findings.filter((row) => row.lint === lint);
      return { type: 'lint', entry, lint, rows, isUnderLint: true };
    };
    return Promise.all(entries.map(nodeOf));
  }

  private async group(key: string, isOn: boolean): Promise<void> {
    await Promise.all([this.state.update(key, isOn), commands.executeCommand('setContext', key, isOn)]);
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
    const previous = this.lastFix;
    this.lastFix = Date.now();
    if (this.lastFix - previous < DOUBLE_CLICK_MS) return;
    if (node.type === 'workspaceLint') return commands.executeCommand(COMMANDS.fixWorkspace, { lint: node.lint });
    if (node.type === 'file') return commands.executeCommand(COMMANDS.fixWorkspace, { uri: node.uri, lint: node.lint });
    if (node.type !== 'finding') {
      const lint = node.type === 'lint' ? node.lint : undefined;
      return commands.executeCommand(COMMANDS.fixWorkspace, { ...argumentFor(node.entry), lint });
    }
    const { row } = node;
    // `showTextDocument` would keep the document open for minutes after its tab is closed.
    await commands.executeCommand('vscode.open', Uri.parse(row.uri), { selection: selectionOf(row) });
    // A fix that needs review is for the user to pick.
    if (!row.hasAutomaticFix) return commands.executeCommand('editor.action.quickFix');
    const { uri, lint, range } = row;
    await commands.executeCommand(COMMANDS.fixFile, { uri, lint, range, save: true });
  }
}
