import type { Verdict } from '../../engine/verdict';
import type { Migration, MigrationOptions } from '../../engine/migration';
import type { PackageReadiness } from '../../engine/readiness';
import type { Step } from '../../engine/steps';
import type { Skipped } from '../../project/model';
import type { Committed } from '../../pull-request/commits';
import type { RenameRecord } from '../formats/renames';
import type { FixSummary } from './entries';
import type { EntryList } from '../scan/entry-list';
import type { AuditRecord, UndecidedRecord } from './records';

/** What became of the changes. */
export interface Delivery {
  files: string[];
  patch?: { text: string; base: string };
  committed?: Committed;
}

/** What a command came to, for any format to print. Only records have relative paths. */
export interface Outcome {
  entries: EntryList;
  hiddenBlockers: number;
  /** Errors that only the patch of `check --diff` mends. */
  unappliedBlockers?: number;
  undecided: UndecidedRecord[];
  /** Whether the summary lists the undecided places, and does not only count them. */
  listsUndecided: boolean;
  packages: PackageReadiness[];
  skipped: Skipped[];
  /** Files that were checked, but in which findings may be missing. */
  incomplete: Skipped[];
  verification?: Verdict[];
  /** With `--rename`. */
  renames?: RenameRecord[];
  /** Of `fix`, `migrate` and `tidy`. */
  changes?: Omit<FixSummary, 'blockers'> & Delivery & { steps?: Step[] };
  migration?: Pick<Migration, 'packages' | 'manifestChanges' | 'toUpdate' | 'leftOut' | 'compilerErrors'> & {
    withdrawn: AuditRecord[];
    tidy: MigrationOptions['tidy'];
  };
}

export const enum ExitCode {
  Clean = 0,
  SomethingLeft = 1,
  Failed = 2,
}

export function exitCodeOf(outcome: Outcome): ExitCode {
  const { entries, hiddenBlockers, unappliedBlockers = 0, skipped, migration, verification } = outcome;
  if (skipped.length > 0 || outcome.changes?.committed?.stopped) return ExitCode.Failed;
  if (entries.blocking + hiddenBlockers + unappliedBlockers > 0) return ExitCode.SomethingLeft;
  if (migration) return migration.packages.some((move) => move.heldBecause) ? ExitCode.SomethingLeft : ExitCode.Clean;
  // `check --verify` must not pass in CI when the compiler had no say.
  return verification?.some(({ workspace, status }) => workspace && status === 'unverified')
    ? ExitCode.Failed
    : ExitCode.Clean;
}
