import type { MethodCall } from '../../semantics/bodies/infer-calls';
import { autoderef, lookupMethod, type MethodPick } from '../../semantics/types/members';
import { replace, wrap } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, type LintContext } from '../lint';

/** How `into_iter()` was resolved, if it is the one of `std` and only got there by borrowing its receiver. */
export function borrowingIntoIter(method: MethodCall, cx: LintContext): MethodPick | undefined {
  if (method.name !== 'into_iter' || !cx.semantics.isOwnToken(method.nameNode)) return undefined;
  const { semantics } = cx;
  const receiver = semantics.typeOf(
    method.receiver,
    (type) => type.withoutReferences.isUnknown || (type.isStd('Box') && type.inner.isUnknown),
  );
  const steps =
    receiver.kind === 'reference' && receiver.inner.kind === 'array'
      ? []
      : autoderef(semantics.solverAt(method.call), receiver);
  if (!steps.some((step) => step.kind === 'array' || step.isStd('Box'))) return undefined;
  const pick = semantics.methodOf(method.call);
  return pick?.def.isStd() && pick.autoref === '&' && !pick.isUnsized ? pick : undefined;
}

/** `.iter()`, unless another method of that name would be found first. */
export function iterateByReference({ receiver, nameNode, call }: MethodCall, pick: MethodPick, cx: LintContext): Fix {
  const solver = cx.semantics.solverAt(call);
  const site = { solver, scope: cx.semantics.scopeOf(call), edition: cx.edition };
  const iter = solver.probe(() => lookupMethod(site, pick.steps[0], 'iter'));
  if (iter?.def.isStd() && !iter.bound) return automatic('Write `.iter()`', [replace(nameNode, 'iter')]);
  return automatic('Borrow the receiver', wrap(receiver, `(&${'*'.repeat(pick.steps.length - 1)}`, ')'));
}
