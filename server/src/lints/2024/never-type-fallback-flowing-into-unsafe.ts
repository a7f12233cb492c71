import { asMethodCall, type Fallback, type Ty } from '../../semantics/facade';
import { hasModifier, type SyntaxNode } from '../../syntax/node';
import { defineLint, type LintContext } from '../lint';
import { looseValuesIn } from '../shared/loose-values';
import { annotationOf, distinct, nameUnit } from '../shared/never-fallback';
import { walkBody } from '../shared/nodes';

const isUnsafeFunction = ({ kind, name }: Ty): boolean => kind === 'function' && name === 'unsafe';

/** What the node is, in words, if it is an unsafe operation that depends on the type. */
function unsafeUseAt(node: SyntaxNode, { type, body }: Fallback, { semantics }: LintContext): string | undefined {
  const hasIt = (whole: Ty): boolean => whole.some((part) => part === type);
  const [operand] = node.children;
  const isCall = node.kind === 'call_expression';
  const callee = body.callees.get(isCall && !asMethodCall(node) ? operand : node);
  if (callee?.def.is('function') && callee.def.item.isUnsafe && [...callee.substitution.values()].some(hasIt))
    return `this ${isCall ? 'call' : 'use'} of \`${callee.def.name}\``;
  if (!operand || !hasIt(semantics.typeOf(node))) return undefined;
  if (isCall) return isUnsafeFunction(semantics.typeOf(operand)) ? 'this unsafe call' : undefined;
  if (node.kind === 'unary_expression')
    return semantics.typeOf(operand).kind === 'pointer' ? 'this dereference' : undefined;
  return node.kind === 'field_expression' && semantics.typeOf(operand).def?.kind === 'union'
    ? 'this field of a union'
    : undefined;
}

function report(code: SyntaxNode, fallback: Fallback, cx: LintContext): void {
  let isReported = false;
  walkBody(code, cx.semantics, (node) => {
    const what = isReported ? undefined : unsafeUseAt(node, fallback, cx);
    if (!what) return;
    isReported = true;
    // What a dependency's macro does is reported at its call.
    let at = node;
    while (!cx.semantics.isOwnToken(at) && at !== code) at = at.parent!;
    // Other calls of a macro may want another type, so the caller is the better place to say it.
    const annotation = annotationOf(fallback, code.source, cx) ?? annotationOf(fallback, at.source, cx);
    cx.report(at, {
      message: `from edition 2024, the open type of ${what} is \`!\` and not \`()\``,
      impact: 'error',
      ...nameUnit(annotation ? [annotation] : []),
    });
  });
}

const checked = new WeakSet<SyntaxNode>();

function check(owner: SyntaxNode, cx: LintContext): void {
  const code = owner.kind === 'function_item' ? owner.get('body') : undefined;
  if (!code || code.hasError || checked.has(code)) return;
  checked.add(code);
  const fallbacks = looseValuesIn(code, cx.semantics).flatMap(({ value }) => {
    const fallback = cx.semantics.fallbackAt(value);
    return typeof fallback === 'object' && !fallback.isLost ? [fallback] : [];
  });
  for (const fallback of distinct(fallbacks)) report(code, fallback, cx);
}

export const neverTypeFallbackFlowingIntoUnsafe = defineLint({
  name: 'never_type_fallback_flowing_into_unsafe',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'types',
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
  blindSpots: 'A type that goes through code which cannot be seen, and a function with no `unsafe` in it.',
  visit: {
    function_item(node, cx) {
      if (hasModifier(node, 'unsafe')) check(node, cx);
    },
    unsafe_block: (node, cx) => check(cx.semantics.ownerOf(node), cx),
  },
});
