import type { Fallback } from '../../semantics/bodies/fallback';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import { defineLint, type LintContext } from '../lint';
import { looseValuesIn } from '../shared/loose-values';
import { annotationOf, distinct, nameUnit } from '../shared/never-fallback';
import { checkEachConfiguration, recordUnknown, unknownIn } from '../shared/undecided';

const UNDECIDED = 'a type that nothing settles here would fall back to `!`';

/** The macro call whose result the value is, or the value. */
function writtenAs(value: SyntaxNode): SyntaxNode {
  const root = value.parent?.kind === 'expression_statement' ? value.parent.parent : value.parent;
  const isResult = root?.kind === 'block' && root.parent?.kind === 'macro_invocation' && tailOf(root) === value;
  return isResult ? writtenAs(root.parent!) : value;
}

function check(node: SyntaxNode, cx: LintContext): void {
  const found: Fallback[] = [];
  for (const { value, isDiscarded } of looseValuesIn(node.get('body')!, cx.semantics)) {
    const fallback = cx.semantics.fallbackAt(value);
    const record = (cause: () => string): void =>
      recordUnknown(cx, writtenAs(value), 2024, () => `${cause()}; ${UNDECIDED}`);
    if (fallback === 'unknown') {
      if (isDiscarded) record(() => unknownIn(value, cx));
    } else if (fallback?.needsUnit === 'yes') {
      if (fallback.isLost) record(() => 'the value goes into code whose types are unknown');
      else found.push(fallback);
    } else if (fallback?.needsUnit === 'unknown' && !fallback.isLost) record(() => 'a bound on this value is unknown');
  }
  const fallbacks = distinct(found);
  if (fallbacks.length === 0) return;
  cx.report(node.get('name')!, {
    message: 'this function relies on a type falling back to `()`, which is `!` from edition 2024',
    impact: 'error',
    ...nameUnit(fallbacks.flatMap((fallback) => annotationOf(fallback, node.source, cx) ?? [])),
    related: fallbacks.map(({ value }) => ({ at: value, message: 'nothing settles this type' })),
  });
}

export const dependencyOnUnitNeverTypeFallback = defineLint({
  name: 'dependency_on_unit_never_type_fallback',
  edition: 2024,
  needs: 'types',
  guidePage: 'never-type-fallback',
  summary: 'A type that nothing settles falls back to `!` instead of `()`.',
  explanation:
    'In `send()?;` nothing says what the generic result is. Because `?` may return early, the compiler falls back ' +
    'to `()`, and from 2024 to `!`, which lacks most traits. The fix says `()`. The finding stands on the ' +
    'function, as in rustc, and points to each place.',
  example: { before: 'connection.send(command)?;', after: 'connection.send::<()>(command)?;' },
  blindSpots:
    'A branch or closure that ends by calling a method or an associated function which never returns, and a value of ' +
    'unknown type that is passed on.',
  visit: {
    function_item(node, cx) {
      if (!node.get('body')!.hasError) checkEachConfiguration(node, cx, (each) => check(node, each));
    },
  },
});
