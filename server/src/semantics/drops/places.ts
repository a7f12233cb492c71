import { kindSet, tailOf, type SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import type { BodyTypes, Callee } from '../bodies/body-types';
import { asMethodCall } from '../bodies/infer-calls';
import { operatorOf } from '../bodies/infer-operators';
import type { MacroContent } from '../bodies/macro-content';
import type { Semantics } from '../semantics';
import { autoderef } from '../types/members';
import { isCallTrait } from '../types/solver';
import type { Ty } from '../types/ty';

/** One step from a value of type `of` to a place inside or behind it. `overloaded` calls `Deref` or `Index`. */
export interface Step {
  readonly kind: 'field' | 'deref' | 'index' | 'overloaded';
  readonly of: Ty;
  readonly name?: string;
}

/** `value` moves or copies; `match` leaves it to patterns; `update` is `..base`; `discard` is a statement's result. */
export type Context = 'value' | 'borrow' | 'mutate' | 'assign' | 'match' | 'update' | 'discard' | 'unknown';

/** What the code around an expression does with it. */
export interface Access {
  readonly steps: readonly Step[];
  readonly context: Context;
  /** The written place expression that the steps lead to, less those that the compiler adds. */
  readonly place: SyntaxNode;
  readonly type: Ty;
}

export interface PlaceSite {
  readonly semantics: Semantics;
  readonly body: BodyTypes;
  /** How a call uses the closure that it calls. */
  contextOfCalling(closure: SyntaxNode): Context;
}

/** The statements of a macro's expansion or arm, which are no scope of their own. */
export const isBraceless = (block: SyntaxNode): boolean =>
  block.kind === 'block' && (block.parent?.kind === 'macro_invocation' || block.parent?.kind === 'macro_definition');

/** The block whose value the expression is. */
export function blockEndingIn(node: SyntaxNode): SyntaxNode | undefined {
  const block = node.parent?.kind === 'expression_statement' ? node.parent.parent : node.parent;
  return block?.kind === 'block' && tailOf(block) === node ? block : undefined;
}

/** The function or constructor that a call or a method call leads to. */
export const calleeOf = (body: BodyTypes, call: SyntaxNode): Callee | undefined =>
  body.callees.get(call) ?? body.callees.get(call.children[0]);

/** Whether it is a macro call that only stands for the code below it. */
export function isExpanded(semantics: Semantics, node: SyntaxNode): boolean {
  const kind = node.kind === 'macro_invocation' ? semantics.contentOf(node).kind : undefined;
  return kind === 'expansion' || kind === 'branches';
}

export function isStdMacroCall(semantics: Semantics, node: SyntaxNode | undefined, name: string): boolean {
  const content = node?.kind === 'macro_invocation' ? semantics.contentOf(node) : undefined;
  return content?.kind === 'std' && content.name === name;
}

export const isLazyOperator = (operation: SyntaxNode): boolean => ['&&', '||'].includes(operatorOf(operation));

const OPEN_MACROS = new Set('write writeln vec matches dbg try ready format_args assert_eq assert_ne'.split(' '));

/** The leading arguments whose temporaries outlive the call. The message of an assertion is worked out apart. */
export function keepsTemporariesOf({ name, macro, args }: MacroContent & { kind: 'std' }): readonly SyntaxNode[] {
  return OPEN_MACROS.has(name) ? args.slice(0, macro.takes === 'matches' ? 1 : macro.borrows) : [];
}

const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=']);
const PROJECTIONS = kindSet('field_expression', 'index_expression');

/** Whether the step leaves the memory that the value owns. */
export const leadsOutside = ({ kind, of }: Step): boolean => kind === 'deref' && !of.isStd('Box');

/** Whether an operator is built in, and no call of a trait's method. */
export const isOnPrimitives = (body: BodyTypes, operation: SyntaxNode): boolean =>
  operation.children.map((side) => body.typeOf(side)).every(({ kind }) => kind === 'primitive' || kind === 'variable');

/** An assignment evaluates its right side first, and so does a compound one on numbers. */
export const startsOnTheRight = (body: BodyTypes, node: SyntaxNode): boolean =>
  node.kind === 'assignment_expression' || (node.kind === 'compound_assignment_expr' && isOnPrimitives(body, node));

function derefStep(of: Ty): Step {
  of = of.resolved;
  const isBuiltIn = of.kind === 'reference' || of.kind === 'pointer' || of.isStd('Box');
  return { kind: isBuiltIn ? 'deref' : 'overloaded', of };
}

function contextOfCallee(site: PlaceSite, type: Ty): Context {
  const { solver } = site.body;
  for (const step of autoderef(solver, type)) {
    if (step.kind === 'function') return 'value';
    if (step.kind === 'closure') return type.kind === 'reference' ? 'borrow' : site.contextOfCalling(step.node!);
    const traits = solver.declaredBoundsOf(step).flatMap(({ trait }) => (isCallTrait(trait) ? trait.name : []));
    if (traits.length > 0) return traits.includes('Fn') ? 'borrow' : traits.includes('FnMut') ? 'mutate' : 'value';
  }
  return 'unknown';
}

function contextInMacro({ semantics }: PlaceSite, call: SyntaxNode, argument: SyntaxNode): Context {
  const content = semantics.contentOf(call);
  if (content.kind !== 'std') return 'unknown';
  const { name, macro, args } = content;
  const index = args.indexOf(argument);
  if (macro.takes === 'matches') return 'match';
  if (name === 'addr_of_mut' || ((name === 'write' || name === 'writeln') && index === 0)) return 'mutate';
  const isBorrowed = name === 'addr_of' || index < (macro.borrows ?? 0) || index > (macro.formatAt ?? Infinity);
  return isBorrowed ? 'borrow' : 'value';
}

/** The macro call that has the node as an argument, named or not. */
export function macroTaking(node: SyntaxNode): SyntaxNode | undefined {
  const list =
    node.parent?.kind === 'assignment_expression' && node.field === 'right' ? node.parent.parent : node.parent;
  return list?.kind === 'arguments' && list.parent?.kind === 'macro_invocation' ? list.parent : undefined;
}

function contextOf(site: PlaceSite, node: SyntaxNode, type: Ty): Context {
  const { parent } = node;
  const call = macroTaking(node);
  if (call) return contextInMacro(site, call, node);
  const isFirst = parent?.children[0] === node;
  switch (parent?.kind) {
    case 'reference_expression':
      return parent.childOfKind('mutable_specifier') ? 'mutate' : 'borrow';
    case 'assignment_expression':
      return isFirst ? 'assign' : parent.word === '_' ? 'match' : 'value';
    case 'compound_assignment_expr':
      return isFirst ? 'mutate' : 'value';
    case 'binary_expression':
      return COMPARISONS.has(operatorOf(parent)) ? 'borrow' : 'value';
    case 'call_expression':
      return contextOfCallee(site, type);
    case 'let_declaration':
    case 'let_condition':
    case 'match_expression':
      return node.field === 'value' ? 'match' : 'value';
    case 'base_field_initializer':
      return 'update';
    case 'expression_statement':
    case 'block':
      return blockEndingIn(node) ? 'value' : 'discard';
    default:
      return 'value';
  }
}

/** The method call that has the node as its receiver. */
export function callOn(receiver: SyntaxNode): SyntaxNode | undefined {
  const callee = receiver.parent?.parent?.kind === 'generic_function' ? receiver.parent.parent : receiver.parent;
  return callee?.parent && asMethodCall(callee.parent)?.receiver === receiver ? callee.parent : undefined;
}

/** Follows a variable or a value out through the fields, indices and dereferences that are applied to it. */
export function accessTo(site: PlaceSite, root: SyntaxNode): Access {
  const { body } = site;
  const steps: Step[] = [];
  let [place, type] = [root, body.typeOf(root)];
  const ending = (context: Context): Access => ({ steps, context, place, type });
  const dereference = (types: readonly Ty[]): void => {
    steps.push(...types.slice(0, -1).map(derefStep));
    type = types.at(-1)!.resolved;
  };
  /** A reference that is passed on is borrowed anew, not moved. */
  const passing = (wanted: Ty | undefined): Access => {
    if (type.kind !== 'reference' || wanted?.kind !== 'reference') return ending('value');
    dereference([type, type.inner]);
    return ending(wanted.isMutable ? 'mutate' : 'borrow');
  };

  for (let parent = place.parent; parent; parent = place.parent) {
    const [call, block] = [callOn(place), blockEndingIn(place)];
    if (call) {
      const pick = body.methods.get(call);
      if (!pick) return ending('unknown');
      dereference(pick.steps);
      return pick.autoref === '' ? passing(type) : ending(pick.autoref === '&' ? 'borrow' : 'mutate');
    }
    if (block && isBraceless(block) && block.parent!.kind === 'macro_invocation') {
      place = block.parent!;
      continue;
    }
    if (parent.kind === 'unary_expression' && parent.word === '*') {
      if (type.isUnknown) return ending('unknown');
      steps.push(derefStep(type));
    } else if (PROJECTIONS.has(parent.kind) && parent.children[0] === place) {
      const base = body.baseSteps.get(parent);
      if (!base) return ending('unknown');
      dereference(base);
      const member = parent.children[1];
      if (parent.kind === 'field_expression')
        steps.push({ kind: 'field', of: type, name: unraw(member.word || member.text) });
      else steps.push({ kind: type.kind === 'array' || type.kind === 'slice' ? 'index' : 'overloaded', of: type });
    } else if (parent.kind !== 'parenthesized_expression') break;
    [place, type] = [parent, body.typeOf(parent)];
  }
  const context = contextOf(site, place, type);
  return context === 'value' ? passing(body.coercions.get(place)?.resolved) : ending(context);
}

/** The patterns that a place in the context `match` is held against. */
export function patternsFor({ semantics }: PlaceSite, place: SyntaxNode): SyntaxNode[] {
  const call = macroTaking(place);
  if (call) return semantics.contentOf(call).roots[1]?.children.slice(0, 1) ?? [];
  const parent = place.parent!;
  if (parent.kind !== 'match_expression') return parent.children.filter(({ field }) => field === 'pattern');
  return parent.get('body')?.children.flatMap((arm) => arm.get('pattern')?.children[0] ?? []) ?? [];
}
