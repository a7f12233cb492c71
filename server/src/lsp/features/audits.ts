import type { Finding } from '../../engine/finding';
import type { Fix } from '../../lints/declaration';

export const writesUnsafe = ({ edits }: Fix): boolean => edits.some(({ newText }) => /\bunsafe\b/.test(newText));

export const describeUnsafe = (count: number): string => `${count} ${count === 1 ? 'writes' : 'write'} \`unsafe\``;

const automaticFix = ({ fixes }: Finding): Fix | undefined =>
  fixes.find(({ applicability }) => applicability === 'automatic');

/** Whether its automatic fix is one that nobody should get without a word. */
export function needsAudit(finding: Finding): boolean {
  const fix = automaticFix(finding);
  return fix !== undefined && (fix.audit !== undefined || writesUnsafe(fix));
}

/** The end of the title of an action that fixes these findings. */
export function auditNote(findings: readonly Finding[]): string {
  const audited = findings.filter(needsAudit);
  const unsafe = audited.filter((finding) => writesUnsafe(automaticFix(finding)!)).length;
  if (audited.length === 0) return '';
  return ` (${audited.length} to audit${unsafe > 0 ? `; ${describeUnsafe(unsafe)}` : ''})`;
}
