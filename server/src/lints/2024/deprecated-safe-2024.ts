import { asMethodCall, UNKNOWN_DEF, type Def } from '../../semantics/facade';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { wrap } from '../../syntax/text';
import { automatic, defineLint, reportUndecided, type LintContext } from '../lint';
import { isPath, statementExpressionOf, unsafeContextOf } from '../shared/nodes';
import { NEWLY_UNSAFE } from '../unsafe/operations';

const ENVIRONMENT_FUNCTIONS = ['set_var', 'remove_var'];

/** Anywhere else, a block that starts a statement would end it. */
const TAKES_BLOCK_WHOLE = kindSet('block', 'expression_statement', 'arguments');

const AUDITS: Record<string, string> = {
  before_exec: 'the closure runs after a fork, so it may do only what is safe in a signal handler',
};
const ENVIRONMENT_AUDIT = 'no other thread may read or write the environment meanwhile';

/** `UNKNOWN_DEF` if it has the name of such a function, and cannot be resolved. */
function calleeOf(call: SyntaxNode, cx: LintContext): Def | undefined {
  const method = asMethodCall(call);
  const [callee] = call.children;
  const path = callee.kind === 'generic_function' ? callee.children[0] : callee;
  const name = method?.name ?? call.source.tokens.words[path.last];
  // A method cannot be renamed by an import, so its name can spare the inference.
  if (name === 'before_exec') return cx.semantics.calleeOf(method ? call : callee)?.def ?? UNKNOWN_DEF;
  if (!isPath(path) || !cx.semantics.mayName(path, ENVIRONMENT_FUNCTIONS)) return undefined;
  const defs = cx.semantics.valuesNamedBy(path);
  const isUnknown = defs.includes(UNKNOWN_DEF) && ENVIRONMENT_FUNCTIONS.includes(name);
  return defs.find((def) => def.hasMark(NEWLY_UNSAFE)) ?? (isUnknown ? UNKNOWN_DEF : undefined);
}

export const deprecatedSafe2024 = defineLint({
  name: 'deprecated_safe_2024',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'types',
  guidePage: 'newly-unsafe-functions',
  summary: '`set_var`, `remove_var` and `before_exec` are unsafe.',
  explanation:
    'Changing the environment races with other threads, and a `before_exec` closure runs in a forked child. From ' +
    '2024 these calls need `unsafe`. The fix only makes the code compile: whether the call is sound is for you to ' +
    'check, so each one is listed for audit.',
  example: { before: 'env::set_var("MODE", "fast");', after: 'unsafe { env::set_var("MODE", "fast") };' },
  blindSpots: 'A function that another crate re-exports under another name, or that is called through a variable.',
  visit: {
    call_expression(call, cx) {
      const def = calleeOf(call, cx);
      if (
        def === UNKNOWN_DEF &&
        cx.edition < 2024 &&
        !unsafeContextOf(call) &&
        cx.semantics.isOwnToken(call.children[1])
      )
        return reportUndecided(cx, call, 'this function is unknown, and that of `std` with its name becomes unsafe');
      const context = def?.hasMark(NEWLY_UNSAFE) ? unsafeContextOf(call) : 'block';
      if (!def || context === 'block' || !cx.semantics.isOwnToken(call.children[1])) return;
      // In an `unsafe fn` of edition 2024 it is one more unsafe operation.
      if (context === 'function' && cx.edition >= 2024) return;
      // The result of `before_exec` borrows its receiver, which may be a temporary.
      const wrapped = def.is('function') && def.item.result ? statementExpressionOf(call) : call;
      const startsStatement = wrapped.parent?.first === wrapped.first && !TAKES_BLOCK_WHOLE.has(wrapped.parent.kind);
      const edits = startsStatement ? wrap(wrapped, '(unsafe { ', ' })') : wrap(wrapped, 'unsafe { ', ' }');
      const audit = AUDITS[def.name] ?? ENVIRONMENT_AUDIT;
      cx.report(call, {
        message: `\`${def.name}\` is unsafe in edition 2024`,
        impact: context === 'function' ? 'warning' : 'error',
        fixes: [automatic('Wrap it in `unsafe`', edits, { audit, toShow: audit })],
      });
    },
  },
});
