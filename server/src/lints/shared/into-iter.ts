import { autoderef, lookupMethod, type MethodCall, type MethodPick, type Ty } from '../../semantics/facade';
import { replace, wrap } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, type LintContext, type Visitors } from '../lint';
import { methodFix } from './prelude-collisions';
import { checkEachConfiguration, recordUnknown, unknownIn } from './undecided';

/** A type whose `into_iter` by value is hidden from method calls before an edition. */
export interface Collection {
  readonly edition: number;
  /** With its article. */
  readonly name: string;
  readonly is: (type: Ty) => boolean;
  /** Whether the unknown part of a type may make it one. */
  readonly mayBe: (type: Ty) => boolean;
}

/** `.iter()`, unless another method of that name would be found first. */
function iterateByReference({ receiver, nameNode, call }: MethodCall, pick: MethodPick, cx: LintContext): Fix {
  const solver = cx.semantics.solverAt(call);
  const site = { solver, scope: cx.semantics.scopeOf(call), edition: cx.edition };
  const iter = solver.probe(() => lookupMethod(site, pick.steps[0], 'iter'));
  if (iter?.def.isStd() && !iter.bound) return automatic('Write `.iter()`', [replace(nameNode, 'iter')]);
  return automatic('Borrow the receiver', wrap(receiver, `(&${'*'.repeat(pick.steps.length - 1)}`, ')'));
}

function check(method: MethodCall, { edition, name, is, mayBe }: Collection, cx: LintContext): void {
  const { semantics } = cx;
  const stepsOf = (type: Ty): Ty[] => autoderef(semantics.solverAt(method.call), type);
  const receiver = semantics.typeOf(method.receiver, (type) => stepsOf(type).some(mayBe));
  // A reference to either has an `into_iter` of its own, on every edition.
  if (receiver.kind === 'reference' && (is(receiver.inner) || mayBe(receiver.inner))) return;
  const steps = stepsOf(receiver);
  if (!steps.some((step) => is(step) || mayBe(step))) return;
  const pick = semantics.methodOf(method.call);
  const reached = pick?.steps.map(({ resolved }) => resolved) ?? steps;
  if (reached.some(mayBe)) {
    const cause = (): string => `${unknownIn(method.receiver, cx)}; on ${name}, \`into_iter()\` would yield values`;
    recordUnknown(cx, method.nameNode, edition, cause);
  } else if (pick && !pick.def.isStd() && reached.some(is)) {
    const fix = methodFix(method, pick, cx);
    cx.report(method.call, {
      message: `from edition ${edition}, \`into_iter\` on ${name} collides with \`IntoIterator::into_iter\``,
      impact: 'error',
      fixes: fix ? [fix] : [],
    });
  } else if (pick?.autoref === '&' && !pick.isUnsized && is(reached.at(-1)!)) {
    cx.report(method.nameNode, {
      message: `from edition ${edition}, \`into_iter()\` on ${name} yields values and not references`,
      impact: 'error',
      fixes: [iterateByReference(method, pick, cx)],
    });
  }
}

export function intoIterVisitors(collection: Collection): Visitors {
  return {
    methodCall(method, cx) {
      if (method.name !== 'into_iter' || method.args.children.length > 0 || !cx.semantics.isOwnToken(method.nameNode))
        return;
      checkEachConfiguration(method.call, cx, (each) => check(method, collection, each));
    },
  };
}
