import type { BodyTypes, Callee } from '../../semantics/bodies/body-types';
import { asMethodCall } from '../../semantics/bodies/infer-calls';
import { isUnsettled, type Ty } from '../../semantics/types/ty';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import { insert, replace, wrap, type TextEdit } from '../../syntax/text';
import type { LintContext } from '../lint';
import { walkBody } from './nodes';

/** A type that nothing settles, and that meets an expression which never returns: today `()`, in 2024 `!`. */
export interface Fallback {
  readonly type: Ty;
  /** The expression whose value has it, and is thrown away. */
  readonly value: SyntaxNode;
  readonly body: BodyTypes;
}

const MAY_MEET_NEVER =
  /^(try_expression|if_expression|match_expression|unsafe_block|block|macro_invocation|closure_expression)$/;

function endsAbruptly(node: SyntaxNode | undefined): boolean {
  if (node?.kind === 'block' || node?.kind === 'expression_statement') return endsAbruptly(node.children.at(-1));
  if (node?.kind === 'loop_expression') return !node.text.includes('break');
  const callee = node?.kind === 'macro_invocation' || node?.kind === 'call_expression' ? node.children[0] : undefined;
  return /^(panic|todo|unreachable|unimplemented|exit|abort)$/.test(callee?.source.tokens.words[callee.last] ?? '');
}

/** The expression whose value a statement throws away, or that a closure returns to whoever calls it. */
function unconstrainedValueOf(node: SyntaxNode): SyntaxNode | undefined {
  const { words } = node.source.tokens;
  switch (node.kind) {
    case 'expression_statement': {
      const [expression] = node.children;
      if (words[node.last] !== ';') return undefined;
      return expression?.kind === 'assignment_expression' && expression.word === '_'
        ? expression.get('right')
        : expression;
    }
    case 'let_declaration':
      return node.get('pattern')?.word.startsWith('_') && !node.peek('type') ? node.get('value') : undefined;
    case 'closure_expression':
      return !node.peek('return_type') && endsAbruptly(node.get('body')) ? node : undefined;
    default:
      return undefined;
  }
}

/** `try!`, or a macro that expands to a `match` or a `?`. */
function isLikeTry(call: SyntaxNode, cx: LintContext): boolean {
  if (cx.semantics.isMessage(call)) return false;
  const content = cx.semantics.contentOf(call);
  if (content.kind === 'std') return content.name === 'try';
  return (
    content.kind === 'expansion' &&
    content.roots.some((root) => /^(match|try)_expression$/.test(tailOf(root)?.kind ?? ''))
  );
}

/** `std` asks only for auto traits of what a closure returns, as in `thread::spawn`. */
function mayNeedResult({ parent }: SyntaxNode, cx: LintContext): boolean {
  const call = parent?.kind === 'arguments' && parent.parent?.kind === 'call_expression' ? parent.parent : undefined;
  const callee = call && (asMethodCall(call) ? call : call.children[0]);
  return callee !== undefined && cx.semantics.calleeOf(callee)?.def.isStd() === false;
}

/** Only a call of a generic function can leave the type of a value open. */
function mayBeOpen(value: SyntaxNode, cx: LintContext): boolean {
  return isUnsettled(cx.semantics.typeOf(value, isUnsettled));
}

/**
 * The fallback at a statement or closure, if there is one. Only values that go nowhere are considered: for any
 * other, a gap in our inference would be a likelier reason for an open type.
 */
export function fallbackAt(node: SyntaxNode, cx: LintContext): Fallback | undefined {
  const value = unconstrainedValueOf(node);
  if (!value || !MAY_MEET_NEVER.test(value.kind)) return undefined;
  if (value.kind === 'macro_invocation' && !isLikeTry(value, cx)) return undefined;
  if (value.kind === 'closure_expression' ? !mayNeedResult(value, cx) : !mayBeOpen(value, cx)) return undefined;
  const body = cx.semantics.bodyOf(node);
  const whole = body.typeOf(value);
  const type = value.kind === 'closure_expression' ? whole.args.at(-1)?.resolved : whole;
  const isOpen = type?.kind === 'variable' && type.name === '' && body.diverging.some((each) => each.resolved === type);
  return isOpen && !cx.semantics.ownerOf(node).hasError ? { type, value, body } : undefined;
}

export interface GenericCall {
  /** The `call_expression`. */
  readonly call: SyntaxNode;
  readonly callee: Callee;
}

/** The calls in the value that have the type for one of their generic parameters. */
export function callsFalling({ type, value, body }: Fallback, cx: LintContext): GenericCall[] {
  const calls: GenericCall[] = [];
  walkBody(value, cx.semantics, (call) => {
    const callee =
      call.kind === 'call_expression' ? body.callees.get(asMethodCall(call) ? call : call.children[0]) : undefined;
    if (callee?.def.kind === 'function' && [...callee.substitution.values()].some((each) => each.resolved === type))
      calls.push({ call, callee });
  });
  return calls;
}

function turbofish({ call, callee }: GenericCall, type: Ty): TextEdit[] | undefined {
  const parameters = callee.def.parameters.filter(({ name }) => !name.includes('#'));
  const position = parameters.findIndex((parameter) => callee.substitution.get(parameter)?.resolved === type);
  if (position < 0 || parameters.some(({ kind }) => kind === 'constParameter')) return undefined;
  const [written] = call.children;
  const given = written.get('type_arguments')?.children.filter((argument) => argument.kind !== 'lifetime');
  if (given) return given[position]?.word === '_' ? [replace(given[position], '()')] : undefined;
  return [insert(written.end, `::<${parameters.map((_, index) => (index === position ? '()' : '_')).join(', ')}>`)];
}

/** Edits that say `()`, so that nothing is left to fall back. */
export function nameUnit(fallback: Fallback, cx: LintContext): TextEdit[] {
  const { value, type } = fallback;
  if (value.kind === 'closure_expression') {
    const body = value.get('body')!;
    return body.kind === 'block' ? [insert(body.start, '-> () ')] : wrap(body, '-> () { ', ' }');
  }
  for (const call of callsFalling(fallback, cx).reverse()) {
    const edits = call.call.source === value.source ? turbofish(call, type) : undefined;
    if (edits) return edits;
  }
  const statement = value.parent!;
  if (statement.kind === 'let_declaration') return [insert(statement.get('pattern')!.end, ': ()')];
  return statement.kind === 'assignment_expression'
    ? [replace(statement.children[0], 'let ()')]
    : [insert(value.start, 'let () = ')];
}
