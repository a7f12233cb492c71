import { insert } from '../../syntax/text';
import { automatic, defineLint } from '../lint';
import { onEachDefinition, specifierOf } from '../matchers/definitions';
import type { Position } from '../matchers/positions';
import { coveredBy, fragmentsWithRivals, mayFinishTogether, type Rival } from '../matchers/rivals';

const isBar = ({ token }: Position): boolean => token === '|';

/** Whether the rival may take a `|` that comes before or after a pattern, which `pat` would now swallow. */
function takesBar(fragment: Position, { position, isSameArm }: Rival): boolean {
  if (isBar(position)) return true;
  if (isSameArm) return false;
  return coveredBy(fragment, position).some((last) => {
    if (last.next.some(isBar)) return true;
    const takesOperators = /^(expr|expr_2021|stmt)$/.test(last.fragment?.specifier ?? '');
    const takesAnyRun = last.fragment?.specifier === 'tt' && last.next.includes(last);
    return (takesOperators || takesAnyRun) && mayFinishTogether(fragment, last);
  });
}

export const rust2021IncompatibleOrPatterns = defineLint({
  name: 'rust_2021_incompatible_or_patterns',
  edition: 2021,
  needs: 'syntax',
  runsAfterEdition: true,
  summary: "A macro's `pat` fragment also takes `A | B`.",
  explanation:
    'A matcher in which `|` can follow a `pat` fragment is refused in edition 2021. Where `|` belongs to a later ' +
    'arm or to the next round of a repetition, the macro still compiles but reads its calls differently. ' +
    '`pat_param` keeps the old meaning on every edition.',
  example: {
    before: 'macro_rules! either {\n    ($a:pat | $b:pat) => {};\n}',
    after: 'macro_rules! either {\n    ($a:pat_param | $b:pat) => {};\n}',
  },
  blindSpots: 'Whether any call has a `|` in the place where two arms compete for it.',
  ...onEachDefinition((definition, cx) => {
    if (!/:\s*pat\b/.test(definition.text)) return;
    const fragments = [...fragmentsWithRivals(definition, 'pat')];
    const isRefused = (fragment: Position): boolean => fragment.onward.some(isBar);
    // A macro that the new edition accepts was written for it.
    if (cx.edition >= 2021 && !fragments.some(([fragment]) => isRefused(fragment))) return;
    for (const [fragment, rivals] of fragments) {
      if (!fragment.next.some(isBar) && !rivals.some((rival) => takesBar(fragment, rival))) continue;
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
