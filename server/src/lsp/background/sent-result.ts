import type { FileResult, Finding } from '../../engine/finding';
import { ALL_LINTS } from '../../lints/registry';

type SentFinding = Omit<Finding, 'lint'> & { lint: string };

/** A file's result as plain data, which can go to another thread. */
export interface SentResult extends Pick<FileResult, 'file' | 'text' | 'skipped' | 'incomplete'> {
  findings: SentFinding[];
  deselected: SentFinding[];
  undecided: SentFinding[];
}

const LINTS = new Map(ALL_LINTS.map((lint) => [lint.name, lint]));

export function toSent({ file, text, skipped, incomplete, findings, deselected, undecided }: FileResult): SentResult {
  const sent = (some: Finding[] = []): SentFinding[] =>
    some.map((finding) => ({ ...finding, lint: finding.lint.name }));
  return {
    file,
    text,
    skipped,
    incomplete,
    findings: sent(findings),
    deselected: sent(deselected),
    undecided: sent(undecided),
  };
}

export function fromSent(result: SentResult, owner: FileResult['package']): FileResult {
  const whole = (some: SentFinding[]): Finding[] =>
    some.map((finding) => ({ ...finding, lint: LINTS.get(finding.lint)! }));
  const { findings, deselected, undecided } = result;
  return {
    ...result,
    package: owner,
    findings: whole(findings),
    deselected: whole(deselected),
    undecided: whole(undecided),
  };
}
