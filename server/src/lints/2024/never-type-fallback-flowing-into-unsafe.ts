import type { SyntaxNode } from '../../syntax/node';
import { automatic, defineLint, type LintContext } from '../lint';
import { callsFalling, fallbackAt, nameUnit } from '../shared/never-fallback';
import { unsafeContextOf } from '../shared/nodes';

function check(node: SyntaxNode, cx: LintContext): void {
  const fallback = node.text.includes('unsafe') || unsafeContextOf(node) ? fallbackAt(node, cx) : undefined;
  for (const { call, callee } of fallback ? callsFalling(fallback, cx) : []) {
    if (!callee.def.is('function') || !callee.def.item.isUnsafe) continue;
    cx.report(call, {
      message: `from edition 2024, the open type of this call of \`${callee.def.name}\` is \`!\` and not \`()\``,
      impact: 'error',
      fixes: [automatic('Say that the type is `()`', nameUnit(fallback!, cx))],
      fixAt: fallback!.value,
    });
  }
}

export const neverTypeFallbackFlowingIntoUnsafe = defineLint({
  name: 'never_type_fallback_flowing_into_unsafe',
  edition: 2024,
  needs: 'types',
  runsAfterEdition: true,
  allowCompiles: true,
  guidePage: 'never-type-fallback',
  rustcMeans: { impact: 'behavior', certainty: 'possible' },
  summary: 'A type that falls back to `!` reaches an unsafe function.',
  explanation:
    'Where nothing settles a type and one branch never returns, the type is `()`, and from 2024 `!`. An unsafe ' +
    'function such as `mem::zeroed` would then make a value that cannot exist, so 2024 denies it. The fix says `()`.',
  example: {
    before: 'if ready { unsafe { mem::zeroed() } } else { return };',
    after: 'if ready { unsafe { mem::zeroed::<()>() } } else { return };',
  },
  blindSpots: 'A value that is kept in a named variable, and unsafe operations other than calls.',
  visit: { expression_statement: check, let_declaration: check },
});
