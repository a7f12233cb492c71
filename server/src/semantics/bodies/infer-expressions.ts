import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { fieldsOf, fieldType } from '../types/declarations';
import { futureOf, NEVER, pointer, reference, tuple, Ty, UNIT, UNKNOWN, USIZE, variable } from '../types/ty';
import { inferPatternAround } from './partial-inference';
import { inferCall, inferClosure, inferOwnBody } from './infer-calls';
import { inferBlock, inferBreak, inferIf, inferLoop, inferMatch } from './infer-control';
import { inferLiteral } from './infer-literals';
import { inferMacro } from './infer-macros';
import { inferAwait, inferBinary, inferField, inferIndex, inferRange, inferTry, inferUnary } from './infer-operators';
import { inferPath, resolveConstructor } from './infer-paths';
import { Join, type Inference } from './inference';

/** `expected` is a hint; the caller coerces to it if it must hold. */
export function inferExpression(cx: Inference, node: SyntaxNode, expected?: Ty): Ty {
  return (cx.isPartial && cx.result.types.get(node)) || cx.record(node, typeOf(cx, node, expected));
}

export function inferCoerced(cx: Inference, node: SyntaxNode, expected: Ty): void {
  cx.coerce(node, inferExpression(cx, node, expected), expected);
}

function inferName(cx: Inference, node: SyntaxNode): Ty {
  const binding = cx.locals.bindingOf(node);
  if (binding && cx.isPartial && !cx.result.types.has(binding)) inferPatternAround(cx, binding);
  return binding ? (cx.result.types.get(binding) ?? UNKNOWN) : inferPath(cx, node);
}

function inferStruct(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  const constructor = resolveConstructor(cx, node.get('name'), 'type');
  if (constructor && expected?.resolved.def === constructor.type.def) cx.solver.unify(constructor.type, expected!);
  if (cx.isEnough(constructor?.type ?? UNKNOWN)) return constructor?.type ?? UNKNOWN;
  for (const part of node.get('body')?.children ?? []) {
    const [name, value = name] = part.children;
    if (!value) continue;
    const wanted = unraw(name.word || name.text);
    const field = constructor && fieldsOf(constructor.record).find((candidate) => candidate.name === wanted);
    if (part.kind === 'base_field_initializer') inferCoerced(cx, value, constructor?.type ?? UNKNOWN);
    else
      inferCoerced(
        cx,
        value,
        field ? cx.solver.normalize(fieldType(constructor.record, field, constructor.type)) : UNKNOWN,
      );
  }
  return constructor?.type ?? UNKNOWN;
}

function inferArray(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  const wanted = expected?.resolved;
  const element = new Join(cx, wanted?.kind === 'array' || wanted?.kind === 'slice' ? wanted.inner : undefined);
  for (const child of node.children) {
    if (child.field === 'length') inferCoerced(cx, child, USIZE);
    else element.add(child, inferExpression(cx, child, element.expected));
  }
  return new Ty('array', '', [node.children.length > 0 ? element.type : variable()]);
}

function inferReference(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  const value = node.get('value');
  const type = value
    ? inferExpression(cx, value, expected?.resolved.kind === 'reference' ? expected.resolved.inner : undefined)
    : UNKNOWN;
  const isMutable = node.childOfKind('mutable_specifier') !== undefined;
  return (isRawBorrow(node) ? pointer : reference)(type, isMutable);
}

/** Whether a `reference_expression` is `&raw const` or `&raw mut`. */
export function isRawBorrow(node: SyntaxNode): boolean {
  const value = node.get('value');
  return value !== undefined && value.first === node.first + 3 && node.source.tokens.words[node.first + 1] === 'raw';
}

function inferCast(cx: Inference, node: SyntaxNode): Ty {
  const [value, written] = node.children;
  const target = written ? cx.lower(written) : UNKNOWN;
  const from = inferExpression(cx, value, target.kind === 'function' ? target : undefined).resolved;
  const [closure, object] = [from.inner, target.inner];
  const wanted = closure.kind === 'closure' ? object.bounds[0]?.bindings[0]?.[1] : undefined;
  if (target.kind === 'pointer') cx.casts.push([from, target]);
  else if (wanted?.resolved.isUnit) cx.result.castToUnit.push(closure.args.at(-1)!);
  else cx.result.related.push(from);
  return target;
}

function inferAssignment(cx: Inference, node: SyntaxNode): Ty {
  const [left, right] = node.children;
  if (right) inferCoerced(cx, right, left.word === '_' ? variable() : inferExpression(cx, left));
  return UNIT;
}

function typeOf(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  const [first] = node.children;
  switch (node.kind) {
    case 'identifier':
    case 'self':
      return inferName(cx, node);
    case 'scoped_identifier':
    case 'generic_function':
      return inferPath(cx, node);
    case 'literal':
      return inferLiteral(node);
    case 'call_expression':
      return inferCall(cx, node, expected);
    case 'field_expression':
      return inferField(cx, node);
    case 'block':
      return inferBlock(cx, node, expected);
    case 'parenthesized_expression':
    case 'unsafe_block':
    case 'const_block':
      return first ? inferExpression(cx, first, expected) : UNKNOWN;
    case 'macro_invocation':
      return inferMacro(cx, node, expected);
    case 'reference_expression':
      return inferReference(cx, node, expected);
    case 'binary_expression':
    case 'compound_assignment_expr':
      return inferBinary(cx, node);
    case 'unary_expression':
      return inferUnary(cx, node);
    case 'assignment_expression':
      return inferAssignment(cx, node);
    case 'if_expression':
      return inferIf(cx, node, expected);
    case 'match_expression':
      return inferMatch(cx, node, expected);
    case 'loop_expression':
    case 'while_expression':
    case 'for_expression':
      return inferLoop(cx, node, expected);
    case 'closure_expression':
      return inferClosure(cx, node, expected);
    case 'struct_expression':
      return inferStruct(cx, node, expected);
    case 'try_expression':
      return first ? inferTry(cx, inferExpression(cx, first)) : UNKNOWN;
    case 'await_expression':
      return first ? inferAwait(cx, inferExpression(cx, first)) : UNKNOWN;
    case 'index_expression':
      return inferIndex(cx, node);
    case 'range_expression':
      return inferRange(cx, node);
    case 'type_cast_expression':
      return inferCast(cx, node);
    case 'array_expression':
      return inferArray(cx, node, expected);
    case 'unit_expression':
      return UNIT;
    case 'tuple_expression': {
      const wanted = expected?.resolved.kind === 'tuple' ? expected.resolved.args : [];
      return tuple(node.children.map((child, index) => inferExpression(cx, child, wanted[index])));
    }
    case 'async_block': {
      const output = variable();
      inferOwnBody(cx, first, output);
      return futureOf(output, node);
    }
    case 'return_expression':
      if (cx.isPartial) return NEVER;
      if (first) inferCoerced(cx, first, cx.returnType);
      else cx.solver.unify(cx.returnType, UNIT);
      return NEVER;
    case 'break_expression':
      return inferBreak(cx, node);
    case 'continue_expression':
      return NEVER;
    default:
      return UNKNOWN;
  }
}
