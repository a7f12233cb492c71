import { insert } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { Impact } from '../declaration';
import { automatic, defineLint } from '../lint';
import { hasSpecifier, onEachDefinition, specifierOf } from '../matchers/definitions';
import { overlapJudge } from '../matchers/evidence';
import type { Position } from '../matchers/positions';
import { fragmentsWithOverlaps, isCatchAll, mayFinishTogether, type Overlap } from '../matchers/overlaps';

const BEFORE_PATTERN_OR_TYPE = new Set(['let', 'for', 'as', 'mut', '|', '<', '&']);

const isFragment = ({ fragment }: Position, ...specifiers: string[]): boolean =>
  specifiers.includes(fragment?.specifier ?? '');

/** Whether it expects the keyword `const`, outright or as the first of two words. */
function takesConst(position: Position): boolean {
  if (position.token === 'const' || isFragment(position, 'item', 'stmt')) return true;
  return (
    isFragment(position, 'ident') &&
    position.next.some((next) => next.token === '{' || isFragment(next, 'ident', 'block'))
  );
}

/** Whether a call may mean the token as an argument, and not as part of a pattern or a type in one. */
function isNewlyAccepted(tokens: Tokens, at: number): boolean {
  const [previous, word] = [tokens.words[at - 1], tokens.words[at]];
  if (word === 'const') return previous !== '*' && previous !== 'raw';
  return word === '_' && !BEFORE_PATTERN_OR_TYPE.has(previous) && !(previous === '(' && tokens.isName(at - 2));
}

/** What `expr` would take from the overlapping position, and what comes of that. */
function conflictWith(
  fragment: Position,
  { position, isSameArm }: Overlap,
): { taken: string; impact: Impact } | undefined {
  // Once `expr` has begun on a `const` that starts no block, no other arm is tried.
  if (takesConst(position)) {
    const isBlock = position.next.some((next) => next.token === '{' || isFragment(next, 'block'));
    return { taken: 'const', impact: isSameArm || (position.token === 'const' && !isBlock) ? 'error' : 'behavior' };
  }
  if (position.token !== '_' && !isFragment(position, 'tt', 'ty', 'pat', 'pat_param')) return undefined;
  if (isSameArm) return { taken: '_', impact: 'error' };
  return mayFinishTogether(fragment, position) ? { taken: '_', impact: 'behavior' } : undefined;
}

export const edition2024ExprFragmentSpecifier = defineLint({
  name: 'edition_2024_expr_fragment_specifier',
  edition: 2024,
  phase: 'before',
  needs: 'syntax',
  guidePage: 'macro-fragment-specifiers',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: "A macro's `expr` fragment also takes `_` and `const { … }`.",
  explanation:
    'That matters only where a later arm, or another part of the same matcher, would have taken them: calls then ' +
    'go to the wrong arm or become ambiguous. There `expr_2021` keeps the old meaning. Everywhere else the macro ' +
    'just accepts more, so the finding is harmless. In a macro that is not exported, a catch-all `$($rest:tt)*` ' +
    'counts only if some call has a `_` or `const`.',
  example: {
    before: 'macro_rules! width {\n    ($n:expr) => { Some($n) };\n    (_) => { None };\n}',
    after: 'macro_rules! width {\n    ($n:expr_2021) => { Some($n) };\n    (_) => { None };\n}',
  },
  blindSpots:
    'A call in another crate that gets `_` or `const` to a catch-all arm past tokens that an earlier arm spells out.',
  ...onEachDefinition((definition, cx) => {
    if (!hasSpecifier(definition, 'expr')) return;
    const counts = overlapJudge(definition, cx, isNewlyAccepted);
    for (const [fragment, overlaps] of fragmentsWithOverlaps(definition, 'expr')) {
      const conflicts = overlaps.flatMap((overlap) => {
        const conflict = conflictWith(fragment, overlap);
        return conflict && counts(overlap, isCatchAll(overlap.position)) ? [conflict] : [];
      });
      const conflict = conflicts.find(({ impact }) => impact === 'error') ?? conflicts[0];
      const specifier = specifierOf(definition, fragment.fragment!);
      const start = `in edition 2024, \`$${fragment.fragment!.name}:expr\` also takes`;
      cx.report(specifier, {
        message: conflict
          ? `${start} the \`${conflict.taken}\` that another part of the macro expects`
          : `${start} \`_\` and \`const { … }\`, which no other part of the macro expects`,
        impact: conflict?.impact ?? 'harmless',
        fixes: [automatic('Write `expr_2021`', [insert(specifier.end, '_2021')], { minRust: '1.83' })],
      });
    }
  }),
});
