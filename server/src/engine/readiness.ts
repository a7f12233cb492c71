import type { Package } from '../project/model';
import { OLDEST_EDITION } from '../syntax/edition';
import { isAccepted, threatensBump, type FileResult, type Finding } from './finding';
import { targetEdition, type Options } from './options';
import type { Worklist, Share } from './worklist';

/** Each finding is in one of these. All but `warnings` stand in the way of the bump. */
export interface FindingCounts {
  /** Certain, with an automatic fix. */
  fixable: number;
  /** Certain, and for a person to mend. */
  review: number;
  possible: number;
  /** No finding, but a place that only the compiler can settle. */
  undecided: number;
  /** The bump would only add a warning, or the file is in no target. */
  warnings: number;
}

/** What readiness needs to know of one file: small, plain data. */
export interface FileTally {
  lints: Record<string, FindingCounts>;
  skipped: boolean;
  incomplete: boolean;
}

/** An element of `packages`, in JSON output and over LSP. */
export interface PackageReadiness {
  name: string;
  edition: string;
  target: string;
  ready: boolean;
  /** Null for the files that belong to no package. */
  manifest: string | null;
  /** Absent for a package with a Cargo.toml. With one, `manifest` is the crate's root file. */
  origin?: Package['origin'];
  counts: FindingCounts & { unscannedFiles: number; skippedFiles: number; incompleteFiles: number };
  lints: ({ lint: string } & FindingCounts)[];
}

export const NO_PACKAGE = '(no package)';

const noFindings = (): FindingCounts => ({ fixable: 0, review: 0, possible: 0, undecided: 0, warnings: 0 });

function addTo(sum: FindingCounts, counts: FindingCounts): void {
  for (const key of ['fixable', 'review', 'possible', 'undecided', 'warnings'] as const) sum[key] += counts[key];
}

/** Where a finding is counted. Harmless and accepted ones are not, nor matters of style. */
export function categoryOf(finding: Finding): keyof FindingCounts | undefined {
  if (finding.impact === 'harmless' || finding.impact === 'style' || isAccepted(finding)) return undefined;
  if (!threatensBump(finding)) return 'warnings';
  if (finding.certainty !== 'certain') return finding.certainty;
  return finding.fixes.some((fix) => fix.applicability === 'automatic') ? 'fixable' : 'review';
}

export type Tallied = Omit<FileResult, 'file' | 'text' | 'package'>;

/** The findings and places that readiness looks at. */
export function countedIn({ findings, deselected = [], undecided = [] }: Tallied): Finding[] {
  return [...findings, ...deselected, ...undecided];
}

export function tallyOf(result: Tallied): FileTally {
  const lints: FileTally['lints'] = {};
  for (const finding of countedIn(result)) {
    const category = categoryOf(finding);
    if (category) (lints[finding.lint.name] ??= noFindings())[category]++;
  }
  return { lints, skipped: result.skipped.length > 0, incomplete: result.incomplete !== undefined };
}

function readinessOfShare(share: Share, tallies: ReadonlyMap<string, FileTally>, options: Options): PackageReadiness {
  const byLint = new Map<string, FindingCounts>();
  const total = noFindings();
  const skipped = new Set(share.skipped.map(({ file }) => file));
  let [unscannedFiles, incompleteFiles] = [0, 0];
  for (const file of share.files) {
    const tally = tallies.get(file);
    if (!tally) unscannedFiles++;
    if (tally?.incomplete) incompleteFiles++;
    if (tally?.skipped) skipped.add(file);
    for (const [lint, counts] of Object.entries(tally?.lints ?? {})) {
      if (!byLint.has(lint)) byLint.set(lint, noFindings());
      addTo(byLint.get(lint)!, counts);
      addTo(total, counts);
    }
  }
  const standing = total.fixable + total.review + total.possible + total.undecided;
  const edition = share.package?.edition ?? options.edition ?? OLDEST_EDITION;
  return {
    name: share.package?.name ?? NO_PACKAGE,
    edition: String(edition),
    target: String(Math.max(edition, targetEdition(options, share.package?.settings))),
    ready: standing + unscannedFiles + incompleteFiles + skipped.size === 0,
    manifest: share.package?.manifestFile ?? null,
    ...(share.package?.origin && { origin: share.package.origin }),
    counts: { ...total, unscannedFiles, skippedFiles: skipped.size, incompleteFiles },
    lints: [...byLint].map(([lint, counts]) => ({ lint, ...counts })).sort((a, b) => (a.lint < b.lint ? -1 : 1)),
  };
}

/** One entry a package, by name. A file with no tally counts as unscanned. */
export function readinessOf(
  worklist: Pick<Worklist, 'shares'>,
  tallies: ReadonlyMap<string, FileTally>,
  options: Options,
): PackageReadiness[] {
  const keyOf = (entry: PackageReadiness): string => `${entry.name}\0${entry.manifest}`;
  return worklist.shares
    .filter((share) => share.files.length > 0)
    .map((share) => readinessOfShare(share, tallies, options))
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
