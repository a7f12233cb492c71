// What the server adds to LSP. The VS Code client shares this file, so it imports only types.
import type { Range, WorkspaceEdit } from 'vscode-languageserver';
import type { FindingCounts, PackageReadiness } from '../../engine/readiness';

export type { FindingCounts, PackageReadiness };

export const SOURCE = 'rust-edition-lsp';
export const SECTION = 'rustEdition';
export const FIX_ALL_KIND = 'source.fixAll.rustEdition';

export const COMMANDS = {
  fixWorkspace: 'rustEdition.fixWorkspace',
  migrate: 'rustEdition.migrate',
  verify: 'rustEdition.verify',
  explain: 'rustEdition.explain',
  /** Stands for a code action in clients that take only commands. */
  applyAction: 'rustEdition.applyAction',
} as const;

export const METHODS = {
  readiness: 'rustEdition/readiness',
  readinessChanged: 'rustEdition/readinessChanged',
  findings: 'rustEdition/findings',
  /** From the server, to clients that state the experimental capability `rustEditionPreview`. */
  preview: 'rustEdition/preview',
} as const;

/** The one, optional argument of a command. */
export interface CommandArgument {
  /** A file or a folder; a `Cargo.toml` stands for its package or workspace. The default is every workspace folder. */
  uri?: string;
  /** The name of a package in the workspace that `uri` lies in. */
  package?: string;
  lint?: string;
  to?: string | number;
  /** False for a migration that cargo does not check. */
  verify?: boolean;
}

export interface CommandResult {
  applied: boolean;
  message: string;
  /** For a client that takes no `workspace/applyEdit`. */
  edit?: WorkspaceEdit;
}

export interface Readiness {
  packages: PackageReadiness[];
  /** Results are still to come. */
  scanning: boolean;
  /** Changes when the answer to `rustEdition/findings` may have: findings can move while the counts stay. */
  findingsVersion: number;
}

export interface FindingsParams {
  /** As in `PackageReadiness`. */
  manifest: string | null;
}

export interface FindingRow {
  lint: string;
  uri: string;
  range: Range;
  message: string;
  category: keyof FindingCounts;
  hasAutomaticFix: boolean;
  /** Why it has no diagnostic although it counts: an `allow`, or `select` or `ignore`. */
  hiddenBy?: 'allow' | 'settings';
}

export interface PackageFindings {
  findings: FindingRow[];
  /** Files that were not checked, or not fully. */
  skipped: { uri: string; reason: string }[];
}

/** The client answers true to have the edit applied. */
export interface PreviewParams {
  title: string;
  message: string;
  files: { uri: string; before: string; after: string }[];
}

const CATEGORY_WORDS: Record<keyof FindingCounts, string> = {
  fixable: 'fixable',
  review: 'to review',
  possible: 'possible',
  undecided: 'undecided',
  warnings: 'not blocking',
};

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function describeCounts(counts: Partial<FindingCounts>): string[] {
  return Object.entries(CATEGORY_WORDS).flatMap(([key, words]) => {
    const count = counts[key as keyof FindingCounts];
    return count ? [`${count} ${words}`] : [];
  });
}

/** Such as `2021 → 2024: 7 fixable, 2 to review`. */
export function describeReadiness({ edition, target, ready, counts }: PackageReadiness): string {
  const { fixable, review, possible, undecided } = counts;
  const left = describeCounts({ fixable, review: review + possible, undecided });
  if (counts.skippedFiles > 0) left.push(`${counted(counts.skippedFiles, 'file')} skipped`);
  if (counts.incompleteFiles > 0) left.push(`syntax errors in ${counted(counts.incompleteFiles, 'file')}`);
  const state = ready ? 'ready' : left.join(', ') || 'scanning';
  return `${edition === target ? edition : `${edition} → ${target}`}: ${state}`;
}

/** One line for all packages, such as `3 of 5 packages ready`. */
export function describeWorkspace(packages: readonly PackageReadiness[]): string {
  if (packages.length === 0) return 'no package';
  if (packages.length === 1) return `${packages[0].name} ${describeReadiness(packages[0])}`;
  return `${packages.filter(({ ready }) => ready).length} of ${packages.length} packages ready`;
}
