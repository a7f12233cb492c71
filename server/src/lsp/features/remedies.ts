import { isVisible, type Finding } from '../../engine/finding';
import type { Fix } from '../../lints/declaration';
import { writesUnsafe } from './audits';

/** The fixes that leave code which compiles. */
export function offeredFixes({ fixes, unsafeDenial }: Finding): readonly Fix[] {
  if (!unsafeDenial) return fixes;
  return [...(unsafeDenial.fix ? [unsafeDenial.fix] : []), ...fixes.filter((fix) => !writesUnsafe(fix))];
}

/** An `allow` cannot make a hard error compile, so there it would only hide the problem. */
export function canAllow(finding: Finding): boolean {
  const { impact, lint, context } = finding;
  // rustc never sees an attribute beside a doctest, a generator's text or a file that no target includes.
  const takesAttribute = context === 'code' || context === 'macro';
  const isAccepted = impact !== 'error' || lint.allowCompiles === true;
  return isAccepted && isVisible(finding) && takesAttribute && lint.inRustc !== 'unknown';
}

function mendOf(finding: Finding): string {
  const [fix] = offeredFixes(finding);
  if (fix) return `To mend it, take the lightbulb's fix: ${fix.title}.`;
  if (finding.unsafeDenial) {
    return 'To mend it, write the `unsafe` under `#[allow(unsafe_code)]`, which needs `deny` in place of any `forbid`.';
  }
  return `It has to be mended by hand: the lightbulb's "Explain" shows how.`;
}

/** What a person can do about a finding that stops a migration. */
export function remedyOf(finding: Finding): string {
  const { name } = finding.lint;
  if (finding.impact === 'error' && !canAllow(finding)) return mendOf(finding);
  const way = canAllow(finding) ? `put \`#[allow(${name})]\` on its item` : `add \`${name}\` to the setting \`ignore\``;
  return `${mendOf(finding)} To accept it as it is, ${way}.`;
}
