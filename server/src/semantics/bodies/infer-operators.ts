import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { moduleOf } from '../names/def';
import { stdItem } from '../std/standard-library';
import { fieldsOf, fieldType } from '../types/declarations';
import { autoderef } from '../types/members';
import {
  BOOL,
  isFloat,
  isInteger,
  NEVER,
  oneOf,
  stdType,
  traitRef,
  Ty,
  UNIT,
  UNKNOWN,
  USIZE,
  variable,
} from '../types/ty';
import { inferExpression } from './infer-expressions';
import type { Inference } from './inference';

const OPERATOR_TRAITS: Record<string, string> = {
  '+': 'Add',
  '-': 'Sub',
  '*': 'Mul',
  '/': 'Div',
  '%': 'Rem',
  '&': 'BitAnd',
  '|': 'BitOr',
  '^': 'BitXor',
  '<<': 'Shl',
  '>>': 'Shr',
};

const isNumber = (type: Ty): boolean => isInteger(type) || isFloat(type);

/** The operator of a binary expression, an assignment or a range that has a left side. */
export const operatorOf = (node: SyntaxNode): string => node.source.tokens.words[node.children[0].last + 1];

/** The other side may be of any type that has an impl, so one that is still open is not unconstrained. */
export function relateOperands(cx: Inference, ...sides: Ty[]): void {
  const [left, right] = sides.map((side) => cx.known(side));
  // These compare only with their own type.
  if (left?.isStd('Option', 'Result') && right?.def === left.def && cx.solver.unify(left, right)) return;
  for (const side of sides) if (cx.known(side).isUnknown) cx.solver.forget(side);
  cx.result.related.push(...sides);
}

export function inferBinary(cx: Inference, node: SyntaxNode): Ty {
  const [leftNode, rightNode] = node.children;
  if (!rightNode) return UNKNOWN;
  const operator = operatorOf(node);
  const left = cx.known(inferExpression(cx, leftNode));
  const right = cx.known(inferExpression(cx, rightNode));
  const [plainLeft, plainRight] = [left.withoutReferences, right.withoutReferences];
  const isShift = /^(<<|>>)=?$/.test(operator);
  if (isNumber(plainLeft) && isNumber(plainRight)) {
    if (!isShift) cx.solver.unify(plainLeft, plainRight);
  } else if (node.kind !== 'binary_expression' || !OPERATOR_TRAITS[operator]) relateOperands(cx, left, right);
  if (node.kind !== 'binary_expression') return UNIT;
  const trait = OPERATOR_TRAITS[operator];
  if (!trait) return BOOL;
  const isSimple = plainLeft.name === 'bool' || (isNumber(plainLeft) && (isShift || isNumber(plainRight)));
  if (!isSimple && !left.isUnknown && !(isNumber(plainLeft) && plainRight.isUnknown))
    return cx.solver.project(left, traitRef(stdItem(`ops::${trait}`), [right]), 'Output');
  cx.result.related.push(left, right);
  return isSimple ? plainLeft : UNKNOWN;
}

export function inferUnary(cx: Inference, node: SyntaxNode): Ty {
  const operand = node.children[0] ? cx.known(inferExpression(cx, node.children[0])) : UNKNOWN;
  if (node.word === '*')
    return operand.kind === 'pointer' ? operand.inner : (cx.solver.dereference(operand) ?? UNKNOWN);
  const plain = operand.withoutReferences;
  if (isNumber(plain) || plain.name === 'bool') return plain;
  return cx.solver.project(operand, traitRef(stdItem(node.word === '!' ? 'ops::Not' : 'ops::Neg')), 'Output');
}

export function inferField(cx: Inference, node: SyntaxNode): Ty {
  const [base, nameNode] = node.children;
  const steps = autoderef(cx.solver, cx.known(inferExpression(cx, base)));
  const name = nameNode ? unraw(nameNode.word || nameNode.text) : '';
  for (const [index, step] of steps.entries()) {
    const field = step.kind === 'adt' ? fieldsOf(step.def!).find((each) => each.name === name) : undefined;
    const isVisible = field && step.def!.scope.shows(field.visibility, moduleOf(cx.scopes.scopeOf(node)));
    const type =
      step.kind === 'tuple' ? step.args[Number(name)] : isVisible ? fieldType(step.def!, field, step) : undefined;
    if (!type) continue;
    cx.result.baseSteps.set(node, steps.slice(0, index + 1));
    const alternatives = [step.def ?? [], step.twins]
      .flat()
      .flatMap((record) =>
        fieldsOf(record).flatMap((other) => (other.name === name ? fieldType(record, other, step) : [])),
      );
    const isAgreed = alternatives.every((other) => alternatives.length === 1 || String(other) === String(type));
    return cx.solver.normalize(isAgreed ? type : oneOf(alternatives));
  }
  cx.solver.forget(steps[0]);
  return UNKNOWN;
}

export function inferIndex(cx: Inference, node: SyntaxNode): Ty {
  const steps = autoderef(cx.solver, cx.known(inferExpression(cx, node.children[0])));
  const index = node.children[1] ? cx.known(inferExpression(cx, node.children[1])) : UNKNOWN;
  const isRange = index.kind === 'adt' && index.isStd() && index.name.startsWith('Range');
  for (const [position, step] of steps.entries()) {
    const isSequence = step.kind === 'array' || step.kind === 'slice' || step.isStd('Vec');
    const bound = traitRef(stdItem('ops::Index'), [index.kind === 'unknown' ? variable() : index]);
    if (
      !isSequence &&
      (step.kind === 'reference' || cx.solver.probe(() => cx.solver.solve({ subject: step, bound })) === 'no')
    )
      continue;
    cx.result.baseSteps.set(node, steps.slice(0, position + 1));
    if (isSequence && isInteger(index) && cx.solver.unify(index, USIZE)) return step.inner;
    if (isRange && (isSequence || step.name === 'str' || step.isStd('String'))) {
      cx.solver.unify(index.args[0] ?? USIZE, USIZE);
      return isSequence ? new Ty('slice', '', [step.inner]) : new Ty('primitive', 'str');
    }
    return cx.solver.project(step, bound, 'Output');
  }
  return UNKNOWN;
}

export function inferRange(cx: Inference, node: SyntaxNode): Ty {
  const types = node.children.map((child) => inferExpression(cx, child));
  if (types.length === 0) return stdType('ops::RangeFull');
  if (types.length === 2) cx.solver.unify(types[0], types[1]);
  const hasStart = node.children[0].first === node.first;
  const name = !hasStart ? 'RangeTo' : types.length === 1 ? 'RangeFrom' : 'Range';
  const isInclusive = name !== 'RangeFrom' && (hasStart ? operatorOf(node) : node.word) !== '..';
  return stdType(
    `ops::${name}${isInclusive ? 'Inclusive' : ''}`,
    types.find((type) => !type.resolved.isUnknown) ?? types[0],
  );
}

/** `operand?` */
export function inferTry(cx: Inference, operand: Ty): Ty {
  const type = cx.known(operand);
  const returned = cx.returnType.resolved;
  // `?` is a `match` with an arm that returns.
  if (type.isStd('Result', 'Option')) cx.coerce(undefined, NEVER, type.inner);
  if (type.isStd('Result')) {
    // Its error only has to convert, so one that is still open is not unconstrained.
    if (type.args[1].resolved.kind === 'variable')
      cx.require({
        subject: returned.isStd('Result') ? returned.args[1] : UNKNOWN,
        bound: traitRef(stdItem('convert::From'), [type.args[1]]),
      });
    return type.inner;
  }
  if (type.isStd('Option')) return type.inner;
  const output = type.isUnknown ? UNKNOWN : cx.solver.project(type, traitRef(stdItem('ops::Try')), 'Output');
  if (type.isUnknown) cx.solver.forget(type);
  return output;
}

export function inferAwait(cx: Inference, operand: Ty): Ty {
  const type = cx.known(operand);
  const future = traitRef(stdItem('future::Future'));
  const isFuture = cx.solver.implements(type, future.trait) !== 'no';
  return cx.solver.project(type, isFuture ? future : traitRef(stdItem('future::IntoFuture')), 'Output');
}
