import { unparenthesized, type SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { stdItem } from '../std/standard-library';
import { typeRefOf } from '../summaries/type-refs';
import { elaborate } from '../types/lowering';
import { autoderef, lookupMethod } from '../types/members';
import { isCallTrait } from '../types/solver';
import { traitRef, Ty, UNKNOWN, variable, type TraitRef } from '../types/ty';
import type { Callee } from './body-types';
import { inferCoerced, inferExpression } from './infer-expressions';
import { inferPath, instantiate, resolveValue, settledResultOf, typeOfCallee } from './infer-paths';
import { inferPattern } from './infer-patterns';
import type { Inference } from './inference';

/** The parts of `receiver.name::<T>(args)`. */
export interface MethodCall {
  readonly call: SyntaxNode;
  readonly receiver: SyntaxNode;
  readonly nameNode: SyntaxNode;
  readonly name: string;
  readonly turbofish: SyntaxNode | undefined;
  /** The `arguments` node, with its parentheses. */
  readonly args: SyntaxNode;
}

export function asMethodCall(call: SyntaxNode): MethodCall | undefined {
  const callee = call.kind === 'call_expression' ? call.children[0] : undefined;
  const access = callee?.kind === 'generic_function' ? callee.children[0] : callee;
  if (access?.kind !== 'field_expression' || access.children[1]?.kind !== 'field_identifier' || !call.children[1])
    return undefined;
  const [receiver, nameNode] = access.children;
  return {
    call,
    receiver,
    nameNode,
    name: unraw(nameNode.word),
    turbofish: callee!.get('type_arguments'),
    args: call.children[1],
  };
}

const holdsWantedClosure = (cx: Inference, args: readonly SyntaxNode[]): boolean =>
  args.some((arg) => arg === cx.wantedClosure);

function inferUnknownCall(cx: Inference, args: readonly SyntaxNode[]): Ty {
  for (const arg of cx.isPartial ? args.filter((each) => each === cx.wantedClosure) : args)
    cx.solver.forget(cx.known(inferExpression(cx, arg, UNKNOWN)));
  return UNKNOWN;
}

/** `signature` holds the parameters and then the result. */
function inferArguments(
  cx: Inference,
  args: readonly SyntaxNode[],
  signature: readonly Ty[],
  expected: Ty | undefined,
): Ty {
  const result = signature.at(-1)!;
  if (cx.isEnough(result) && !holdsWantedClosure(cx, args)) return result;
  const isClosure = (arg: SyntaxNode): boolean => unparenthesized(arg).kind === 'closure_expression';
  // Closures come last, so that the other arguments have settled the types of their parameters.
  const order = [...args.keys()].sort((a, b) => Number(isClosure(args[a])) - Number(isClosure(args[b])));
  for (const index of order) {
    const parameter = index < signature.length - 1 ? signature[index] : UNKNOWN;
    // What the result must be is only a hint for an argument: `Box::new(x)` may yet become a `Box<dyn Trait>`.
    const hint =
      expected && parameter.resolved.kind === 'variable'
        ? cx.solver.probe(() => (cx.solver.unify(result, expected) ? parameter.resolved : undefined))
        : undefined;
    const isUsable = hint !== undefined && !hint.isUnknown;
    if (isUsable && hint.kind !== 'dyn' && hint.kind !== 'slice' && hint.kind !== 'opaque' && hint.name !== 'str') {
      const type = inferExpression(cx, args[index], hint);
      cx.solver.unify(parameter, cx.coerce(args[index], type, hint) ? hint : type);
    } else if (args[index] === cx.wantedClosure) cx.record(args[index], inferClosure(cx, args[index], parameter));
    else cx.coerce(args[index], inferExpression(cx, args[index], isUsable ? hint : parameter), parameter);
  }
  return result;
}

/** The parameters and result of whatever can be called. */
function signatureOfValue(cx: Inference, type: Ty): readonly Ty[] | undefined {
  for (const step of autoderef(cx.solver, type)) {
    if (step.kind === 'function' || step.kind === 'closure') return step.args;
    const bound = cx.solver.declaredBoundsOf(step).find(({ trait }) => isCallTrait(trait));
    if (!bound) continue;
    const parameters = cx.solver.normalize(bound.args[0]);
    return [...parameters.args, cx.solver.project(step, traitRef(stdItem('ops::FnOnce'), [parameters]), 'Output')];
  }
  return undefined;
}

function inferMethodCall(
  cx: Inference,
  { call, receiver, nameNode, name, turbofish, args }: MethodCall,
  expected: Ty | undefined,
): Ty {
  const type = cx.known(inferExpression(cx, receiver));
  if (type.kind === 'pointer' && type.inner.kind === 'variable' && type.inner.isUnknown)
    cx.result.callsOnVaguePointers.add(call);
  const pick = lookupMethod(cx.lookupSiteOf(nameNode), type, name);
  if (!pick) {
    cx.solver.forget(type);
    return inferUnknownCall(cx, args.children);
  }
  const callee = instantiate(cx, pick.def, turbofish?.children.map(typeRefOf), cx.siteOf(call), pick);
  cx.result.methods.set(call, pick);
  cx.result.callees.set(call, callee);
  const settled = holdsWantedClosure(cx, args.children) ? undefined : settledResultOf(cx, callee);
  return settled ?? inferArguments(cx, args.children, typeOfCallee(cx, callee).args.slice(1), expected);
}

export function inferCall(cx: Inference, call: SyntaxNode, expected: Ty | undefined): Ty {
  const method = asMethodCall(call);
  if (method) return inferMethodCall(cx, method, expected);
  const args = call.children[1]?.children ?? [];
  const [written] = call.children;
  const isItem = cx.isPartial && !(written.kind === 'identifier' && cx.locals.bindingOf(written));
  const value = isItem && !holdsWantedClosure(cx, args) ? resolveValue(cx, written) : undefined;
  const settled = value && 'def' in value ? settledResultOf(cx, value) : undefined;
  if (settled) {
    cx.result.callees.set(written, value as Callee);
    return settled;
  }
  const callee = value ? cx.record(written, inferPath(cx, written, value)) : inferExpression(cx, written);
  const signature = signatureOfValue(cx, callee.resolved.kind === 'function' ? callee : cx.known(callee));
  if (signature) return inferArguments(cx, args, signature, expected);
  cx.solver.forget(callee);
  return inferUnknownCall(cx, args);
}

/** The parameters and result that the place of a closure asks for, as far as it tells. */
function expectedSignature(
  cx: Inference,
  expected: Ty | undefined,
): { parameters: readonly Ty[]; result?: Ty } | undefined {
  cx.settle();
  const type = expected?.resolved;
  if (!type || type.kind === 'unknown') return type && { parameters: [] };
  if (type.kind === 'function') return { parameters: type.args.slice(0, -1), result: type.args.at(-1) };
  const bounds: readonly TraitRef[] =
    type.kind === 'variable' ? cx.boundsWaitingOn(type).map(({ bound }) => bound) : type.bounds;
  const bound = elaborate(bounds, type).find(({ trait }) => isCallTrait(trait));
  if (!bound) return bounds.length > 0 ? { parameters: [] } : undefined;
  const result = bound.bindings.find(([name]) => name === 'Output')?.[1];
  return { parameters: cx.solver.normalize(bound.args[0]).args, result: result && cx.solver.normalize(result) };
}

/** Infers code that `return` and `?` leave, and that `break` cannot. */
export function inferOwnBody(cx: Inference, body: SyntaxNode | undefined, result: Ty): void {
  const { returnType, breakables } = cx;
  [cx.returnType, cx.breakables] = [result, []];
  if (body) inferCoerced(cx, body, result);
  [cx.returnType, cx.breakables] = [returnType, breakables];
}

export function inferClosure(cx: Inference, node: SyntaxNode, expected: Ty | undefined): Ty {
  const wanted = expectedSignature(cx, expected);
  const parameters = (node.get('parameters')?.children ?? []).map((parameter, index) => {
    const [pattern, annotation] =
      parameter.kind === 'parameter' ? [parameter.get('pattern'), parameter.get('type')] : [parameter];
    // With nothing to go by, a pattern must not decide the type: it may be a reference that the pattern looks through.
    const type = annotation ? cx.lower(annotation) : (wanted?.parameters[index] ?? (wanted ? UNKNOWN : variable()));
    if (annotation && wanted?.parameters[index]) cx.solver.unify(type, wanted.parameters[index]);
    if (pattern) inferPattern(cx, pattern, type);
    return type;
  });
  const annotation = node.get('return_type');
  const isAsync = node.word === 'async';
  const result = annotation
    ? cx.lower(annotation)
    : isAsync
      ? UNKNOWN
      : (wanted?.result ?? (wanted ? UNKNOWN : variable()));
  if (node !== cx.wantedClosure && !cx.isEnough(result)) inferOwnBody(cx, node.get('body'), result);
  return new Ty('closure', '', [...parameters, isAsync ? UNKNOWN : result], undefined, [], node);
}
