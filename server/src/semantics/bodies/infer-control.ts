import { isItem, tailOf, type SyntaxNode } from '../../syntax/node';
import { stdItem } from '../std/standard-library';
import { BOOL, NEVER, traitRef, UNIT, UNKNOWN, variable, type Ty } from '../types/ty';
import { inferCoerced, inferExpression } from './infer-expressions';
import { inferPattern } from './infer-patterns';
import { Join, type Inference } from './inference';

/** Returns whether the statement never finishes. */
export function inferLet(cx: Inference, node: SyntaxNode): boolean {
  const [pattern, annotation, value, alternative] = node.getEach('pattern', 'type', 'value', 'alternative');
  let type = annotation ? cx.lower(annotation) : variable();
  const given =
    value && !(annotation && cx.isEnough(type)) ? inferExpression(cx, value, annotation && type) : undefined;
  if (given && (annotation || given.resolved.kind === 'never')) cx.coerce(value, given, type);
  else if (given) type = given;
  if (alternative && !cx.isPartial) inferExpression(cx, alternative);
  if (pattern) inferPattern(cx, pattern, type);
  return given?.resolved.kind === 'never';
}

function inferStatement(cx: Inference, node: SyntaxNode): boolean {
  if (node.kind === 'let_declaration') return inferLet(cx, node);
  const expression =
    node.kind === 'expression_statement' ? node.children[0] : node.kind === 'macro_invocation' ? node : undefined;
  if (!expression || isItem(node)) return false;
  const type = inferExpression(cx, expression).resolved;
  // A statement that ends in a block and has no `;` must be `()`.
  if (node.source.tokens.words[node.last] !== ';' && type.kind === 'variable') cx.solver.unify(type, UNIT);
  return type.kind === 'never';
}

function withBreakable(cx: Inference, node: SyntaxNode, isLoop: boolean, result: Join, infer: () => void): void {
  cx.breakables.push({ label: node.childOfKind('label')?.word, isLoop, result });
  infer();
  cx.breakables.pop();
}

function inferStatements(cx: Inference, block: SyntaxNode, expected: Ty | undefined): Ty {
  const tail = tailOf(block);
  let diverges = false;
  const statements = tail ? block.children.slice(0, -1) : block.children;
  // For partial inference, the last statement tells well enough whether the block ends.
  for (const statement of cx.isPartial ? statements.slice(tail ? statements.length : -1) : statements)
    diverges = inferStatement(cx, statement) || diverges;
  if (tail || diverges) return tail ? inferExpression(cx, tail, expected) : NEVER;
  // A last statement that cannot be seen, such as `bail!(…);`, may never return.
  const last = statements.at(-1)?.children[0];
  return last?.kind === 'macro_invocation' && cx.result.typeOf(last).kind === 'unknown' ? UNKNOWN : UNIT;
}

export function inferBlock(cx: Inference, block: SyntaxNode, expected: Ty | undefined): Ty {
  if (block.children[0]?.kind !== 'label') return inferStatements(cx, block, expected);
  if (cx.isPartial) return variable();
  const result = new Join(cx, expected);
  withBreakable(cx, block, false, result, () => result.add(tailOf(block), inferStatements(cx, block, expected)));
  return result.type;
}

export function inferCondition(cx: Inference, condition: SyntaxNode | undefined): void {
  if (condition?.kind === 'let_chain') for (const part of condition.children) inferCondition(cx, part);
  else if (condition?.kind === 'let_condition') {
    const [pattern, value] = [condition.get('pattern'), condition.get('value')];
    const type = value ? inferExpression(cx, value) : UNKNOWN;
    if (pattern) inferPattern(cx, pattern, type);
  } else if (condition) inferCoerced(cx, condition, BOOL);
}

export function inferIf(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  if (!cx.isPartial) inferCondition(cx, node.get('condition'));
  const [consequence, alternative] = [node.get('consequence'), node.get('alternative')?.children[0]];
  if (!alternative) {
    if (consequence && !cx.isPartial) inferCoerced(cx, consequence, UNIT);
    return UNIT;
  }
  const result = new Join(cx, expected);
  for (const branch of [consequence, alternative])
    if (branch && !result.isEnough) result.add(branch, inferExpression(cx, branch, expected));
  return result.type;
}

export function inferMatch(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  const scrutinee = cx.isPartial ? undefined : node.get('value');
  const type = scrutinee ? inferExpression(cx, scrutinee) : UNKNOWN;
  const arms = node.get('body')?.children.filter((arm) => arm.kind === 'match_arm') ?? [];
  for (const arm of arms) {
    const pattern = arm.get('pattern')?.children[0];
    if (pattern && scrutinee) inferPattern(cx, pattern, type);
  }
  const result = new Join(cx, expected);
  for (const arm of arms) {
    if (result.isEnough) break;
    if (!cx.isPartial) inferCondition(cx, arm.get('pattern')?.get('condition'));
    const value = arm.get('value');
    if (value) result.add(value, inferExpression(cx, value, expected));
  }
  return result.type;
}

export function inferLoopPattern(cx: Inference, loop: SyntaxNode): void {
  const [pattern, iterated] = [loop.get('pattern'), loop.get('value')];
  if (!pattern || !iterated) return;
  const type = cx.known(inferExpression(cx, iterated));
  inferPattern(cx, pattern, cx.solver.project(type, traitRef(stdItem('iter::IntoIterator')), 'Item'));
}

/** `loop`, `while` and `for`. */
export function inferLoop(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  // The `break`s of a loop, as of a labelled block, are among the statements that partial inference passes over.
  if (cx.isPartial) return node.kind === 'loop_expression' ? variable() : UNIT;
  const body = node.get('body');
  inferLoopPattern(cx, node);
  const result = new Join(cx, expected);
  withBreakable(cx, node, true, result, () => {
    inferCondition(cx, node.get('condition'));
    if (body) inferCoerced(cx, body, UNIT);
  });
  return node.kind === 'loop_expression' ? result.type : UNIT;
}

export function inferBreak(cx: Inference, node: SyntaxNode): Ty {
  const label = node.childOfKind('label')?.word;
  const target = cx.breakables.findLast((breakable) => (label ? breakable.label === label : breakable.isLoop));
  const value = node.children.find(({ kind: type }) => type !== 'label');
  const type = value ? inferExpression(cx, value, target?.result.expected) : UNIT;
  target?.result.add(value, type);
  return NEVER;
}
