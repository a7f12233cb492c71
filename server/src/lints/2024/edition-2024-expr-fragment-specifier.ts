import { insert } from '../../syntax/text';
import { automatic, defineLint } from '../lint';
import { hasSpecifier, onEachDefinition, specifierOf } from '../matchers/definitions';
import { conflictsOfWiderExpr } from '../matchers/wider-expr';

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
    for (const { fragment, conflicts } of conflictsOfWiderExpr(definition, 'expr', cx)) {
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
