import { basename } from 'node:path';
import {
  commands,
  Disposable,
  EventEmitter,
  Range,
  ThemeColor,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
  workspace,
  type TreeDataProvider,
} from 'vscode';
import {
  COMMANDS,
  describeCounts,
  describeReadiness,
  type FindingCounts,
  type FindingRow,
  type PackageReadiness,
} from '../server/src/lsp/wire/protocol';
import { argumentFor, canMigrate } from './packages';
import type { Server } from './server';

type PackageNode = { type: 'package'; entry: PackageReadiness };
type LintNode = {
  type: 'lint';
  entry: PackageReadiness;
  counts: PackageReadiness['lints'][number];
  rows: FindingRow[];
};
type FindingNode = { type: 'finding'; row: FindingRow };
type SkippedNode = { type: 'skipped'; uri: string; reason: string };
type Node = PackageNode | LintNode | FindingNode | SkippedNode;

const icon = (id: string, color?: string): ThemeIcon => new ThemeIcon(id, color ? new ThemeColor(color) : undefined);

const CATEGORY_ICONS: Record<keyof FindingCounts, ThemeIcon> = {
  fixable: icon('lightbulb-autofix', 'editorLightBulbAutoFix.foreground'),
  review: icon('warning', 'list.warningForeground'),
  possible: icon('question', 'list.warningForeground'),
  undecided: icon('question'),
  warnings: icon('info'),
};

const selectionOf = ({ range: { start, end } }: FindingRow): Range =>
  new Range(start.line, start.character, end.line, end.character);

/** The menus in package.json match on these words. */
const traits = (all: Record<string, boolean>): string =>
  Object.keys(all)
    .filter((name) => all[name])
    .join(' ');

function packageItem({ entry }: PackageNode, isAlone: boolean): TreeItem {
  const { Collapsed, Expanded, None } = TreeItemCollapsibleState;
  const isEmpty = entry.lints.length + entry.counts.skippedFiles + entry.counts.incompleteFiles === 0;
  return {
    id: `package:${entry.manifest}`,
    label: entry.name,
    description: describeReadiness(entry),
    tooltip: entry.manifest ?? 'Rust files that belong to no package',
    collapsibleState: isEmpty ? None : isAlone ? Expanded : Collapsed,
    iconPath: entry.ready ? icon('pass', 'testing.iconPassed') : icon('package'),
    contextValue: traits({
      fixable: entry.manifest !== null && entry.counts.fixable > 0,
      migratable: canMigrate(entry),
    }),
  };
}

function lintItem({ entry, counts, rows }: LintNode): TreeItem {
  const worst = (['review', 'possible', 'fixable'] as const).find((category) => counts[category] > 0) ?? 'warnings';
  return {
    id: `lint:${entry.manifest}:${counts.lint}`,
    label: counts.lint,
    description: describeCounts(counts).join(', '),
    collapsibleState: TreeItemCollapsibleState.Collapsed,
    iconPath: CATEGORY_ICONS[worst],
    contextValue: traits({ lint: true, fixable: entry.manifest !== null && rows.some((row) => row.hasAutomaticFix) }),
  };
}

function findingItem({ row }: FindingNode): TreeItem {
  const uri = Uri.parse(row.uri);
  const line = row.range.start.line + 1;
  return {
    label: `${basename(uri.fsPath)}:${line}`,
    description: row.message,
    tooltip: `${workspace.asRelativePath(uri)}:${line}\n${row.message}`,
    iconPath: CATEGORY_ICONS[row.category],
    contextValue: traits({ finding: true }),
    command: { title: 'Open', command: 'vscode.open', arguments: [uri, { selection: selectionOf(row) }] },
  };
}

function skippedItem(node: SkippedNode): TreeItem {
  const uri = Uri.parse(node.uri);
  return {
    label: basename(uri.fsPath),
    description: node.reason,
    tooltip: `${workspace.asRelativePath(uri)}\n${node.reason}`,
    iconPath: icon('error', 'list.errorForeground'),
    command: { title: 'Open', command: 'vscode.open', arguments: [uri] },
  };
}

/** Packages, their lints, and the findings of each. */
export class ReadinessView implements TreeDataProvider<Node> {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly owned: Disposable;
  private shown = '';

  constructor(private readonly server: Server) {
    const view = window.createTreeView('rustEdition.readiness', { treeDataProvider: this, showCollapseAll: true });
    this.owned = Disposable.from(
      view,
      server.onDidChange(() => {
        view.description = server.readiness?.scanning ? 'scanning' : undefined;
        this.refresh();
      }),
      commands.registerCommand('rustEdition.row.fix', (node: PackageNode | LintNode | FindingNode) => this.fix(node)),
      commands.registerCommand('rustEdition.row.migrate', ({ entry }: PackageNode) =>
        commands.executeCommand(COMMANDS.migrate, argumentFor(entry)),
      ),
      commands.registerCommand('rustEdition.row.explain', ({ counts }: LintNode) =>
        commands.executeCommand(COMMANDS.explain, { lint: counts.lint }),
      ),
      // The view's own buttons pass the selected row, which the server's commands would take for a scope.
      commands.registerCommand('rustEdition.view.fix', () => commands.executeCommand(COMMANDS.fixWorkspace)),
      commands.registerCommand('rustEdition.view.verify', () => commands.executeCommand(COMMANDS.verify)),
    );
  }

  dispose(): void {
    this.owned.dispose();
  }

  getTreeItem(node: Node): TreeItem {
    if (node.type === 'package') return packageItem(node, this.server.readiness?.packages.length === 1);
    if (node.type === 'lint') return lintItem(node);
    return node.type === 'finding' ? findingItem(node) : skippedItem(node);
  }

  async getChildren(node?: Node): Promise<Node[]> {
    if (!node) return this.server.readiness?.packages.map((entry) => ({ type: 'package', entry })) ?? [];
    if (node.type === 'lint') return node.rows.map((row) => ({ type: 'finding', row }));
    if (node.type !== 'package') return [];
    const { entry } = node;
    const { findings, skipped } = await this.server.findingsOf(entry);
    const rowsOf = (lint: string): FindingRow[] => findings.filter((row) => row.lint === lint);
    return [
      ...skipped.map((file): Node => ({ type: 'skipped', ...file })),
      ...entry.lints.map((counts): Node => ({ type: 'lint', entry, counts, rows: rowsOf(counts.lint) })),
    ];
  }

  /** VS Code drops a click on a row that is being rebuilt, so rows are rebuilt only when they would differ. */
  private refresh(): void {
    const { packages = [], findingsVersion } = this.server.readiness ?? {};
    const rows = packages.map((entry) => [entry.manifest, entry.name, describeReadiness(entry), entry.lints]);
    const shown = JSON.stringify([findingsVersion, rows]);
    if (shown !== this.shown) this.changes.fire();
    this.shown = shown;
  }

  private async fix(node: PackageNode | LintNode | FindingNode): Promise<void> {
    if (node.type !== 'finding') {
      const lint = node.type === 'lint' ? node.counts.lint : undefined;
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
