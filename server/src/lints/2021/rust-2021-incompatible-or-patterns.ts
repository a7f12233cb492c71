import { insert } from '../../syntax/text';
import { automatic, defineLint } from '../lint';
import { hasSpecifier, onEachDefinition, specifierOf } from '../matchers/definitions';
import { overlapJudge } from '../matchers/evidence';
import type { Position } from '../matchers/positions';
import { coveredBy, fragmentsWithOverlaps, isCatchAll, mayFinishTogether, type Overlap } from '../matchers/overlaps';

const TAKES_OPERATORS = new Set(['expr', 'expr_2021', 'stmt']);

const isBar = ({ token }: Position): boolean => token === '|';

/** The places at which the overlapping position may take a `|` that comes before or after a pattern, which `pat` would now swallow. */
function barTakers(fragment: Position, { position, isSameArm }: Overlap): Position[] {
  if (isBar(position)) return [position];
  if (isSameArm) return [];
  return coveredBy(fragment, position).flatMap((last) => {
    if (last.next.some(isBar)) return last.next.filter(isBar);
    const takesOperators = TAKES_OPERATORS.has(last.fragment?.specifier ?? '');
    return (takesOperators || isCatchAll(last)) && mayFinishTogether(fragment, last) ? [last] : [];
  });
}

export const rust2021IncompatibleOrPatterns = defineLint({
  name: 'rust_2021_incompatible_or_patterns',
  edition: 2021,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'or-patterns-macro-rules',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: "A macro's `pat` fragment also takes `A | B`.",
  explanation:
    'A matcher in which `|` can follow a `pat` fragment is refused in edition 2021. Where `|` belongs to a later ' +
    'arm or to the next round of a repetition, the macro still compiles but reads its calls differently. ' +
    '`pat_param` keeps the old meaning on every edition.',
  example: {
    before: 'macro_rules! either {\n    ($a:pat | $b:pat) => {};\n}',
    after: 'macro_rules! either {\n    ($a:pat_param | $b:pat) => {};\n}',
  },
  blindSpots: 'A call in another crate that gets a `|` to a catch-all arm past tokens that an earlier arm spells out.',
  ...onEachDefinition((definition, cx) => {
    if (!hasSpecifier(definition, 'pat')) return;
    const fragments = [...fragmentsWithOverlaps(definition, 'pat')];
    const isRefused = (fragment: Position): boolean => fragment.onward.some(isBar);
    // A macro that the new edition accepts was written for it.
    if (cx.edition >= 2021 && !fragments.some(([fragment]) => isRefused(fragment))) return;
    const counts = overlapJudge(definition, cx, ({ words }, at) => words[at] === '|');
    for (const [fragment, overlaps] of fragments) {
      const takesBar = (overlap: Overlap): boolean =>
        barTakers(fragment, overlap).some((taker) => counts(overlap, isCatchAll(taker)));
      if (!fragment.next.some(isBar) && !overlaps.some(takesBar)) continue;
      const { name, dollar } = fragment.fragment!;
      const specifier = specifierOf(definition, fragment.fragment!);
      cx.report(definition.source.at(dollar, dollar + 3), {
        message: isRefused(fragment)
          ? `\`|\` cannot follow \`$${name}:pat\` in edition 2021`
          : `in edition 2021, \`$${name}:pat\` takes a \`|\` that is meant for another part of the macro`,
        impact: isRefused(fragment) ? 'error' : 'behavior',
        fixes: [automatic('Write `pat_param`', [insert(specifier.end, '_param')], { minRust: '1.53' })],
      });
    }
  }),
});
