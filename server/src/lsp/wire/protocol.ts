// What the server adds to LSP. The VS Code client shares this file, so it imports only types.
import type { Range, TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import type { FindingCounts, PackageReadiness } from '../../engine/readiness';

export type { FindingCounts, PackageReadiness };

export const SOURCE = 'rust-edition-lsp';
export const SECTION = 'rustEdition';
export const FIX_ALL_KIND = 'source.fixAll.rustEdition';

export const COMMANDS = {
  fixWorkspace: 'rustEdition.fixWorkspace',
  fixFile: 'rustEdition.fixFile',
  migrate: 'rustEdition.migrate',
  tidy: 'rustEdition.tidy',
  revertMigration: 'rustEdition.revertMigration',
  rename: 'rustEdition.rename',
  verify: 'rustEdition.verify',
  showReadiness: 'rustEdition.showReadiness',
  explain: 'rustEdition.explain',
  /** Stands for a code action in clients that take only commands. */
  applyAction: 'rustEdition.applyAction',
} as const;

export const METHODS = {
  readiness: 'rustEdition/readiness',
  readinessChanged: 'rustEdition/readinessChanged',
  findings: 'rustEdition/findings',
  revertible: 'rustEdition/revertible',
  /** From the server, to clients that state the experimental capability `rustEditionPreview`. */
  preview: 'rustEdition/preview',
  /** From the server, to clients that state the experimental capability `rustEditionWrite`. */
  write: 'rustEdition/write',
} as const;

/** The one, optional argument of a command. */
export interface CommandArgument {
  /** A file or a folder; a `Cargo.toml` stands for its package or workspace. The default is every workspace folder. */
  uri?: string;
  /** The name of a package in the workspace that `uri` lies in. */
  package?: string;
  lint?: string;
  /** With `lint`, Fix This File takes only the finding that has this range. */
  range?: Range;
  /** For Rename, the new name of what is at `range`. The default is a free one. */
  name?: string;
  to?: string | number;
  /** False for a migration that cargo does not check. */
  verify?: boolean;
  /** Cargo also runs the tests, before and after. */
  test?: boolean;
  /** Programs with their arguments, which run before and after in cargo's copy of the project. No shell runs them. */
  verifyWith?: string[][];
  /** A migration goes on to tidy. */
  tidy?: boolean;
  /** What tidying raises `rust-version` to. */
  rustVersion?: string;
  /** Each step becomes a git commit. The client must take `rustEdition/write`. */
  commit?: boolean;
  /** Fixes go through `rustEdition/write`, as a migration does. */
  save?: boolean;
  /** Which of the applied commands to revert. The default is the latest migration that is still in place. */
  id?: string;
  /** A revert leaves the files that were edited since, instead of refusing. */
  keepEdited?: boolean;
  /** The caller shows the result, so the server shows no message and opens no report. */
  quiet?: boolean;
}

/** A place that a report lists. */
export interface ReportPlace {
  /** The heading that it is under, such as `To audit`. */
  section: string;
  uri: string;
  range: Range;
  lint?: string;
  message: string;
  /** Set for a place that a person has to audit: its line, by which it can be found again after edits. */
  auditedLine?: string;
}

/** What a command has to say. */
export interface Outcome {
  /** All of it, in a few sentences. */
  message: string;
  /** One line of plain text. */
  verdict?: string;
  /** It is unverified, held back or refused. */
  isWarning?: boolean;
  /** The URI of a page of Markdown with the details. */
  report?: string;
}

/** A command that was applied. */
export interface Revertible {
  id: string;
  /** What it did, such as `migration of dice to 2024`. */
  title: string;
  packages: string[];
  /** In milliseconds since 1970. */
  appliedAt: number;
}

export interface CommandResult extends Outcome {
  applied: boolean;
  /** Every file was found on disk as the command left it. */
  saved?: boolean;
  commits?: { hash: string; subject: string }[];
  /** The report as the text of a pull request, in Markdown. */
  pullRequest?: string;
  /** What a revert can take back. */
  revertible?: Revertible;
  /** In the text as the command leaves it. */
  places?: ReportPlace[];
  /** The URIs of the files whose edits stopped a revert that `keepEdited` would let go on. */
  edited?: string[];
  /** The URIs of the files that a revert with `keepEdited` has left. */
  kept?: string[];
  /** For a client that takes no `workspace/applyEdit`. */
  edit?: WorkspaceEdit;
}

export interface Readiness {
  packages: PackageReadiness[];
  /** Results are still to come. */
  scanning: boolean;
  /** Changes when the answer to `rustEdition/findings` may have: findings can move while the counts stay. */
  findingsVersion: number;
  /** For each open file of a package that has an `origin`, its `manifest`: a folder does not tell. */
  owners?: Record<string, string>;
  /** Sentences on how the project was read, such as that an edition is a guess. */
  notes?: string[];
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

export interface PreviewFile {
  uri: string;
  before: string;
  after: string;
}

/** The client answers true to have the edit applied, or `"commit"` to have it applied and committed step by step. */
export interface PreviewParams extends Outcome {
  title: string;
  files: PreviewFile[];
  /** The same changes, in the order in which they would be committed. */
  steps: { title: string; files: PreviewFile[] }[];
  /** Whether `"commit"` would work now. */
  canCommit: boolean;
  /** Whether true commits too, because the command asked for that. */
  commits: boolean;
}

/** Texts have no byte-order mark. `before` is absent for a new file, and `after` for one to delete. */
export interface FileWrite {
  uri: string;
  before?: string;
  after?: string;
  /** The same change, for a buffer. */
  edits: TextEdit[];
}

/**
 * The client puts these texts into its buffers and on disk, with no formatting or fixing on save: all of them, or none if
 * a file is no longer as `before`. It answers as to `workspace/applyEdit`.
 */
export interface WriteParams {
  files: FileWrite[];
}

/** Cargo can be asked only where the packages have a Cargo.toml. */
export const undecidedNoteFor = (...packages: PackageReadiness[]): string =>
  `Only the compiler can settle the undecided places${packages.some(({ origin }) => !origin) ? ': verify with cargo' : ''}.`;

const CATEGORY_WORDS: Record<keyof FindingCounts, string> = {
  fixable: 'fixable',
  review: 'to review',
  possible: 'possible',
  undecided: 'undecided',
  warnings: 'not blocking',
};

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** VS Code makes a link, which can run a command, of any `[text](target)` in a message. */
export const withoutLinks = (message: string): string => message.replaceAll('](', '] (');

/** A message is not read as Markdown. */
export const plain = (message: string): string => withoutLinks(message.replaceAll('`', ''));

/** An editor makes mixed line ends alike when it loads a file. */
export const isSameText = (a: string | undefined, b: string | undefined): boolean =>
  a?.replaceAll('\r\n', '\n') === b?.replaceAll('\r\n', '\n');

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
