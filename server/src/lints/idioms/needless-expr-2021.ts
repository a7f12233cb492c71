import { remove } from '../../syntax/text';
import { automatic, defineLint } from '../lint';
import { hasSpecifier, onEachDefinition, specifierOf } from '../matchers/definitions';
import { conflictsOfWiderExpr } from '../matchers/wider-expr';

export const needlessExpr2021 = defineLint({
  name: 'needless_expr_2021',
  edition: 2024,
  phase: 'after',
  needs: 'syntax',
  inRustc: 'unknown',
  guidePage: 'macro-fragment-specifiers',
  summary: 'An `expr_2021` fragment would match the same calls as `expr`.',
  explanation:
    '`cargo fix` writes `expr_2021` for every `expr`. It is needed only where a later arm, or another part of the ' +
    'same matcher, expects the `_` or `const { … }` that `expr` would take. Elsewhere `expr` sends every existing ' +
    'call to the same arm.',
  example: {
    before: 'macro_rules! double {\n    ($n:expr_2021) => { $n * 2 };\n}',
    after: 'macro_rules! double {\n    ($n:expr) => { $n * 2 };\n}',
  },
  blindSpots:
    'A call in another crate that gets `_` or `const` to a catch-all arm past tokens that an earlier arm spells out.',
  ...onEachDefinition((definition, cx) => {
    if (!hasSpecifier(definition, 'expr_2021')) return;
    for (const { fragment, conflicts } of conflictsOfWiderExpr(definition, 'expr_2021', cx)) {
      if (conflicts.length > 0) continue;
      const specifier = specifierOf(definition, fragment.fragment!);
      cx.report(specifier, {
        message: `\`$${fragment.fragment!.name}:expr\` would match the same calls`,
        impact: 'style',
        fixes: [automatic('Write `expr`', [remove({ start: specifier.end - '_2021'.length, end: specifier.end })])],
      });
    }
  }),
});
