import { isNamedBy, type Fix, type Report } from '../../lints/declaration';
import { isWorthTrying } from './rustc-findings';

/**
 * What a merged result is for. To `report`, rustc's findings are as sure as it says. In a migration a build has the last
 * word on errors, and its suggestions are either there to `try`, or were tried and are left for review once `settled`.
 * After a build has proved us wrong, we `yield` to rustc also on the errors that we called harmless.
 */
export type Purpose = 'report' | 'try' | 'yield' | 'settled';

/** Where one of these fires and we saw nothing, its suggestion is far more often noise than a cure. */
const NOISY = new Set(['edition_2024_expr_fragment_specifier', 'rust_2021_incompatible_or_patterns']);
/** So it is with these, unless the new edition fails: a temporary that dies sooner may still be borrowed. */
const NOISY_IF_IT_BUILDS = new Set(['if_let_rescope', 'tail_expr_drop_order']);

/** Whether a finding that only rustc has is reason enough to edit. */
const callsForEdit = ({ lint, impact, certainty }: Report): boolean =>
  impact !== 'warning' && (certainty === 'certain' || !(NOISY.has(lint.name) || NOISY_IF_IT_BUILDS.has(lint.name)));

const isAutomatic = ({ applicability }: Fix): boolean => applicability === 'automatic';

function offered(fixes: readonly Fix[], purpose: Purpose, isWanted: boolean): Fix[] {
  const isTaken = (fix: Fix): boolean => purpose !== 'settled' && isWanted && isWorthTrying(fix);
  return fixes.map((fix) =>
    purpose === 'report' ? fix : { ...fix, applicability: isTaken(fix) ? 'automatic' : 'review' },
  );
}

/** Whether rustc's word can change anything about a report of ours. */
export function isOpenToRustc({ impact, certainty, fixes }: Report, purpose: Purpose): boolean {
  if (impact === 'harmless') return purpose === 'yield';
  return certainty !== 'certain' || (purpose === 'try' && !fixes.some(isAutomatic));
}

/** Those of rustc's suggestions that may stand in for our fix. */
function standInsFor(own: Report, theirs: Report): readonly Fix[] {
  // A build does not show a name that has become another string.
  const renames = isNamedBy(own.lint, 'keyword_idents') && own.certainty !== 'undecided';
  if (renames || own.context === 'generated' || own.impact === 'warning') return [];
  if (own.certainty !== 'certain' || own.fixes.length === 0) return theirs.fixes;
  // We hold our fix back, as under a macro that reads the code. rustc has seen that code as it is written.
  return own.impact === 'error' ? theirs.fixes.filter((fix) => isAutomatic(fix) && !fix.audit) : [];
}

/**
 * Our report of something that rustc reports too.
 * @param vetted rustc's report with its suggestions, if it lies in the same file.
 */
export function reconciled(own: Report, theirs: Report, vetted: Report | undefined, purpose: Purpose): Report {
  if (own.impact === 'harmless')
    return vetted?.impact === 'error' ? { ...vetted, fixes: offered(vetted.fixes, purpose, true) } : own;
  const isUndecided = own.certainty === 'undecided';
  const isWanted = (purpose !== 'report' || own.impact === 'error') && (!isUndecided || callsForEdit(theirs));
  const taken = vetted && isWanted ? offered(standInsFor(own, vetted), purpose, true).filter(isAutomatic) : [];
  const fixes = [...taken, ...own.fixes];
  const impact = theirs.impact === 'harmless' ? theirs.impact : own.impact;
  // The message of an undecided place gives the cause of our doubt, which is gone.
  return isUndecided
    ? { ...own, message: theirs.message, certainty: theirs.certainty, impact, fixes }
    : { ...own, certainty: 'certain', fixes };
}

/** A report of rustc that none of ours stands for. */
export function adopted(theirs: Report, purpose: Purpose): Report {
  const certainty = purpose !== 'report' && theirs.impact === 'error' ? 'possible' : theirs.certainty;
  const mayBeBorrowed = purpose === 'yield' && NOISY_IF_IT_BUILDS.has(theirs.lint.name);
  const impact = mayBeBorrowed ? 'behavior' : theirs.impact;
  return { ...theirs, impact, certainty, fixes: offered(theirs.fixes, purpose, mayBeBorrowed || callsForEdit(theirs)) };
}
