import { kindSet, withParentheses, type SyntaxNode } from '../../syntax/node';
import { signatureOf } from '../types/declarations';
import { UNKNOWN } from '../types/ty';
import type { BodyTypes } from './body-types';
import { inferCall, inferClosure } from './infer-calls';
import { inferCondition, inferLet, inferLoopPattern } from './infer-control';
import { inferExpression } from './infer-expressions';
import { inferPattern } from './infer-patterns';
import type { Inference } from './inference';
import { isInPattern, PATTERNS } from './patterns';

// Partial inference takes one expression, and of the rest of the body only the declarations that it leads to. That
// keeps unrelated code from pulling in dependencies. It cannot see what later statements settle, so those types stay open.

export function inferParameter(cx: Inference, parameter: SyntaxNode): void {
  const list = parameter.parent!;
  const def = cx.scopes.defOf(list.parent!);
  const pattern = parameter.kind === 'self_parameter' ? parameter.childOfKind('self') : parameter.get('pattern');
  const type = def.is('function') ? signatureOf(def).parameters[list.children.indexOf(parameter)] : undefined;
  if (pattern) inferPattern(cx, pattern, cx.solver.normalize(type ?? UNKNOWN));
}

function inferClosureParameters(cx: Inference, closure: SyntaxNode): void {
  const call = closure.parent?.kind === 'arguments' ? closure.parent.parent : undefined;
  const outer = cx.wantedClosure;
  cx.wantedClosure = closure;
  if (call?.kind === 'call_expression') inferCall(cx, call, undefined);
  else cx.record(closure, inferClosure(cx, closure, undefined));
  cx.wantedClosure = outer;
}

/** Infers the pattern that a node is part of, and what it is matched against. */
export function inferPatternAround(cx: Inference, part: SyntaxNode): void {
  let child = part;
  while (PATTERNS.has(child.parent?.kind) || child.parent?.kind === 'macro_invocation') child = child.parent!;
  const holder = child.parent;
  if (!holder || cx.declared.has(holder)) return;
  cx.declared.add(holder);
  if (holder.kind === 'let_declaration') inferLet(cx, holder);
  else if (holder.kind === 'let_condition') inferCondition(cx, holder);
  else if (holder.kind === 'for_expression') inferLoopPattern(cx, holder);
  else if (holder.kind === 'closure_parameters') inferClosureParameters(cx, holder.parent!);
  else if (holder.parent?.kind === 'closure_parameters') inferClosureParameters(cx, holder.parent.parent!);
  else if (holder.parent?.parent?.kind === 'function_item') inferParameter(cx, holder);
  else if (holder.parent?.kind === 'macro_invocation') inferExpression(cx, holder.parent);
  else if (holder.parent?.kind === 'match_arm') {
    const scrutinee = holder.closest('match_expression')?.get('value');
    inferPattern(cx, child, scrutinee ? inferExpression(cx, scrutinee) : UNKNOWN);
  }
}

export function inferPartially(cx: Inference, node: SyntaxNode): void {
  if (isInPattern(node)) inferPatternAround(cx, node);
  else if (node.kind === 'closure_expression') inferClosureParameters(cx, node);
  else inferExpression(cx, node);
  cx.settle();
}

/** What is built from coerced parts: as an `Option<&[u8]>`, `Some(&list)` holds a slice. */
const TAKES_HINT = kindSet(
  'array_expression',
  'block',
  'call_expression',
  'if_expression',
  'macro_invocation',
  'match_expression',
  'parenthesized_expression',
  'reference_expression',
  'struct_expression',
  'tuple_expression',
  'unsafe_block',
);

const GIVES_NO_HINT = kindSet(
  'await_expression',
  'binary_expression',
  'field_expression',
  'for_expression',
  'index_expression',
  'let_condition',
  'match_expression',
  'try_expression',
  'unary_expression',
);

/** Whether the place of an expression may change its type. Partial inference does not look there. */
export function mayFollowItsPlace(node: SyntaxNode, { methods, callees }: BodyTypes): boolean {
  const { parent, last } = withParentheses(node);
  if (!parent || !TAKES_HINT.has(node.kind) || GIVES_NO_HINT.has(parent.kind)) return false;
  if (parent.kind === 'let_declaration') return parent.peek('type') !== undefined;
  if (parent.kind === 'expression_statement' && parent.last !== last) return false;
  const callee = node.kind === 'call_expression' ? callees.get(methods.has(node) ? node : node.children[0]) : undefined;
  return callee?.substitution.size !== 0;
}
