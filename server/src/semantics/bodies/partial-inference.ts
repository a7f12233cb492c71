import type { SyntaxNode } from '../../syntax/node';
import { signatureOf } from '../types/declarations';
import { UNKNOWN } from '../types/ty';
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
