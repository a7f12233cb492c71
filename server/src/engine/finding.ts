import type { Report } from '../lints/declaration';
import type { Package, Skipped } from '../project/model';

export interface Finding extends Report {
  readonly file: string;
  /** Hidden by `allow`, `expect` or `[lints.rust]`. */
  readonly allowed: boolean;
  /** Its lint was not selected, so a fix-all leaves it alone. */
  readonly isHint?: boolean;
}

export interface FileResult {
  file: string;
  /** The text that the spans refer to. Empty if the file could not be read. */
  text: string;
  package: Package | undefined;
  /** In order of place. Allowed ones are here too; harmless ones only with the option `all`. */
  findings: Finding[];
  /** Findings of lints that `select` or `ignore` turned off, which would still break the bump. Readiness counts them. */
  deselected?: Finding[];
  /** Places that only the compiler can settle, each with the cause as its message. They keep a package from being ready. */
  undecided?: Finding[];
  skipped: Skipped[];
  /** Why findings may be missing although the file was checked. Its package is not ready. */
  incomplete?: string;
}

export function incompleteOf({ file, incomplete }: Pick<FileResult, 'file' | 'incomplete'>): Skipped[] {
  return incomplete === undefined ? [] : [{ file, reason: incomplete }];
}

/** `allow` accepts a warning or a change of behaviour, but cannot make a hard error compile. */
export function isAccepted(finding: Finding): boolean {
  if (finding.impact === 'behavior' && finding.lint.warnsByDefault) return false;
  return finding.allowed && (finding.impact !== 'error' || finding.lint.allowCompiles === true);
}

/** Whether an editor or `check` shows it without `--all`. */
export function isVisible(finding: Finding): boolean {
  return !finding.allowed && finding.impact !== 'harmless';
}

/** It breaks the build or changes behaviour on the target edition, or may do so. */
export function threatensBump(finding: Finding): boolean {
  const matters = finding.impact === 'error' || finding.impact === 'behavior';
  return matters && finding.context !== 'unlinked' && !isAccepted(finding);
}

/** It certainly does: the meaning of exit code 1. */
export function blocksBump(finding: Finding): boolean {
  return threatensBump(finding) && finding.certainty === 'certain';
}
