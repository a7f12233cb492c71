import { basename, dirname } from 'node:path';
import { Range, ThemeColor, ThemeIcon, TreeItemCollapsibleState, Uri, workspace, type TreeItem } from 'vscode';
import {
  COMMANDS,
  counted,
  describeCounts,
  describeReadiness,
  undecidedNoteFor,
} from '../server/src/lsp/wire/protocol';
import type { FindingCounts, FindingRow, PackageReadiness } from '../server/src/lsp/wire/protocol';
import { argumentFor, canMigrate } from './packages';

export type PackageNode = { type: 'package'; entry: PackageReadiness; isAlone: boolean };
/** With `isUnderLint`, it stands for its package under the workspace's row of that lint. */
export type LintNode = {
  type: 'lint';
  entry: PackageReadiness;
  lint: string;
  rows: FindingRow[];
  isUnderLint?: boolean;
};
export type WorkspaceLintNode = {
  type: 'workspaceLint';
  lint: string;
  entries: PackageReadiness[];
  counts: Partial<FindingCounts>;
};
/** With a `lint`, it stands under that lint's row. */
export type FileNode = {
  type: 'file';
  entry: PackageReadiness;
  uri: string;
  lint?: string;
  rows: FindingRow[];
  isAlone: boolean;
};
export type FindingNode = { type: 'finding'; row: FindingRow; showsLint: boolean };
type SkippedNode = { type: 'skipped'; uri: string; reason: string };
type UndecidedNode = { type: 'undecided'; entry: PackageReadiness };
export type Node = PackageNode | LintNode | WorkspaceLintNode | FileNode | FindingNode | SkippedNode | UndecidedNode;

const { Collapsed, Expanded, None } = TreeItemCollapsibleState;
const icon = (id: string, color?: string): ThemeIcon => new ThemeIcon(id, color ? new ThemeColor(color) : undefined);

/** The most pressing first. */
const CATEGORY_ICONS: Record<keyof FindingCounts, ThemeIcon> = {
  review: icon('warning', 'list.warningForeground'),
  possible: icon('question', 'list.warningForeground'),
  fixable: icon('lightbulb-autofix', 'editorLightBulbAutoFix.foreground'),
  undecided: icon('question'),
  warnings: icon('info'),
};

const HIDDEN = {
  allow: {
    note: 'hidden by allow',
    why: 'An allow hides its warning, but cannot make it compile on the new edition, so it still counts.',
  },
  settings: {
    note: 'hidden by settings',
    why: 'The setting select or ignore hides its warning, but the new edition would still break it, so it still counts.',
  },
};

export const selectionOf = ({ range: { start, end } }: FindingRow): Range =>
  new Range(start.line, start.character, end.line, end.character);

/** The menus in package.json match on these words. */
const traits = (all: Record<string, boolean>): string =>
  Object.keys(all)
    .filter((name) => all[name])
    .join(' ');

const isFixable = ({ category, hasAutomaticFix }: FindingRow): boolean => hasAutomaticFix && category !== 'undecided';

function countsOf(rows: readonly FindingRow[]): Partial<FindingCounts> {
  const counts: Partial<FindingCounts> = {};
  for (const { category } of rows) counts[category] = (counts[category] ?? 0) + 1;
  return counts;
}

function packageItem({ entry, isAlone }: PackageNode): TreeItem {
  const isEmpty = entry.lints.length + entry.counts.skippedFiles + entry.counts.incompleteFiles === 0;
  return {
    id: `package:${entry.manifest}`,
    label: entry.name,
    description: describeReadiness(entry),
    tooltip: `${describeReadiness(entry)}\n${entry.manifest ?? 'Rust files that belong to no package'}`,
    collapsibleState: isEmpty ? None : isAlone ? Expanded : Collapsed,
    iconPath: entry.ready ? icon('pass', 'testing.iconPassed') : icon('package'),
    contextValue: traits({
      fixable: entry.manifest !== null && entry.counts.fixable > 0,
      migratable: canMigrate(entry),
    }),
  };
}

/** The count comes first, because a narrow view cuts off the end of a row. */
const countedLabel = (rows: readonly FindingRow[], name: string): string => `${rows.length} · ${name}`;

const iconOf = (counts: Partial<FindingCounts>): ThemeIcon | undefined =>
  Object.entries(CATEGORY_ICONS).find(([category]) => counts[category as keyof FindingCounts])?.[1];

function workspaceLintItem({ lint, entries, counts }: WorkspaceLintNode): TreeItem {
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const description = `${describeCounts(counts).join(', ')} in ${counted(entries.length, 'package')}`;
  return {
    id: `workspaceLint:${lint}`,
    label: `${total} · ${lint}`,
    description,
    tooltip: `${lint}: ${description}`,
    collapsibleState: Collapsed,
    iconPath: iconOf(counts),
    contextValue: traits({ lint: true, fixable: Boolean(counts.fixable || counts.warnings) }),
  };
}

function lintItem({ entry, lint, rows, isUnderLint }: LintNode): TreeItem {
  const counts = countsOf(rows);
  const hidden = rows.filter(({ hiddenBy }) => hiddenBy).length;
  const description = [...describeCounts(counts), ...(hidden > 0 ? [`${hidden} hidden`] : [])].join(', ');
  return {
    id: `lint:${entry.manifest}:${lint}`,
    label: countedLabel(rows, isUnderLint ? entry.name : lint),
    description,
    tooltip: `${lint}: ${description}`,
    collapsibleState: Collapsed,
    iconPath: isUnderLint ? icon('package') : iconOf(counts),
    contextValue: traits({ lint: !isUnderLint, fixable: entry.manifest !== null && rows.some(isFixable) }),
  };
}

function fileItem({ entry, uri, lint, rows, isAlone }: FileNode): TreeItem {
  const resourceUri = Uri.parse(uri);
  const path = workspace.asRelativePath(resourceUri);
  return {
    id: `file:${entry.manifest}:${lint}:${uri}`,
    label: countedLabel(rows, basename(path)),
    description: dirname(path) === '.' ? undefined : dirname(path),
    tooltip: `${path}: ${describeCounts(countsOf(rows)).join(', ')}`,
    collapsibleState: isAlone ? Expanded : Collapsed,
    iconPath: icon('file'),
    contextValue: traits({ fixable: rows.some(isFixable) }),
  };
}

function findingItem({ row, showsLint }: FindingNode): TreeItem {
  const { lint, message, category, hiddenBy } = row;
  const uri = Uri.parse(row.uri);
  const line = row.range.start.line + 1;
  const { note, why } =
    category === 'undecided' ? { note: 'undecided', why: undecidedNoteFor() } : hiddenBy ? HIDDEN[hiddenBy] : {};
  return {
    label: `Line ${line}`,
    description: [note, showsLint && lint, message.replaceAll('`', '')].filter(Boolean).join(' · '),
    tooltip: [`${workspace.asRelativePath(uri)}:${line}`, `${lint}: ${message}`, why].filter(Boolean).join('\n'),
    iconPath: hiddenBy ? icon('eye-closed') : CATEGORY_ICONS[category],
    contextValue: traits({ finding: category !== 'undecided' }),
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

function undecidedItem({ entry }: UndecidedNode): TreeItem {
  if (entry.origin) return { label: `${entry.counts.undecided} undecided`, tooltip: undecidedNoteFor(entry) };
  const verify = { title: 'Verify', command: COMMANDS.verify, arguments: [entry.manifest ? argumentFor(entry) : {}] };
  return {
    label: `Verify to settle ${entry.counts.undecided} undecided`,
    tooltip: undecidedNoteFor(entry),
    iconPath: icon('verified'),
    command: verify,
  };
}

export function itemOf(node: Node): TreeItem {
  switch (node.type) {
    case 'package':
      return packageItem(node);
    case 'lint':
      return lintItem(node);
    case 'workspaceLint':
      return workspaceLintItem(node);
    case 'file':
      return fileItem(node);
    case 'finding':
      return findingItem(node);
    case 'skipped':
      return skippedItem(node);
    case 'undecided':
      return undecidedItem(node);
  }
}
