import { asMethodCall, resultOf, traitsInScopeWith, type Def, type Fallback } from '../../semantics/facade';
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

/** Whether traits in scope have the method that makes the value, and none of them gives a generic result. */
function isMadeByPlainMethod(value: SyntaxNode, { semantics }: LintContext): boolean {
  let call = value;
  while (call.kind === 'try_expression' || call.kind === 'await_expression') call = call.children[0];
  const name = asMethodCall(call)?.name;
  const methods = name ? traitsInScopeWith(semantics.scopeOf(call), name).map((trait) => trait.member(name)!) : [];
  const isPlain = (method: Def): boolean =>
    method.is('function') && !resultOf(method).some(({ kind }) => kind === 'parameter' || kind === 'unknown');
  return methods.length > 0 && methods.every(isPlain);
}

function check(node: SyntaxNode, cx: LintContext): void {
  const found: Fallback[] = [];
  let undecided: [value: SyntaxNode, cause: () => string] | undefined;
  for (const { value, isDiscarded } of looseValuesIn(node.get('body')!, cx.semantics)) {
    const fallback = cx.semantics.fallbackAt(value);
    if (fallback === 'unknown') {
      if (isDiscarded && !isMadeByPlainMethod(value, cx)) undecided ??= [value, () => unknownIn(value, cx)];
    } else if (fallback?.needsUnit === 'yes') {
      if (fallback.isLost) undecided ??= [value, () => 'the value goes into code whose types are unknown'];
      else found.push(fallback);
    } else if (fallback?.needsUnit === 'unknown' && !fallback.isLost)
      undecided ??= [value, () => 'a bound on this value is unknown'];
  }
  // A finding stands for the whole function, and so does the first doubt.
  if (undecided) recordUnknown(cx, writtenAs(undecided[0]), 2024, () => `${undecided[1]()}; ${UNDECIDED}`);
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
  phase: 'before',
  needs: 'types',
  guidePage: 'never-type-fallback',
  summary: 'A type that nothing settles falls back to `!` instead of `()`.',
  explanation:
    'In `send()?;` nothing says what the generic result is. Because `?` may return early, the compiler falls back ' +
    'to `()`, and from 2024 to `!`, which lacks most traits. The fix says `()`. The finding stands on the ' +
    'function, as in rustc, and points to each place.',
  example: { before: 'connection.send(command)?;', after: 'connection.send::<()>(command)?;' },
  blindSpots:
    'A branch or closure that ends by calling a method or an associated function which never returns. A value of ' +
    'unknown type that is passed on. On an unknown receiver, a method is taken to be that of a trait in scope.',
  visit: {
    function_item(node, cx) {
      const body = node.get('body')!;
      if (!body.hasError && looseValuesIn(body, cx.semantics).length > 0)
        checkEachConfiguration(node, cx, (each) => check(node, each));
    },
  },
});
