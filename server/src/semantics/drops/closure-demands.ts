import { kindSet, type SyntaxNode } from '../../syntax/node';
import type { Answer } from '../answer';
import { asMethodCall } from '../bodies/infer-calls';
import type { Def } from '../names/def';
import { signatureOf } from '../types/declarations';
import { elaborate } from '../types/lowering';
import type { Ty } from '../types/ty';
import { lifetimesIn } from './borrows';
import { bodyOfClosure, isCapturing, mentionsIn } from './captures';
import { wrapperOf } from './extension';
import type { Ownership } from './ownership';
import { calleeOf, callOn } from './places';

/** What the code that receives a closure asks of it. */
export interface Demands {
  /** The names of the traits that it must have. */
  readonly traits: Set<string>;
  /** It goes where more may be asked than can be seen. */
  isOpenEnded: boolean;
  /** The blocks and functions that it is known to outlive, or `always` if it must be `'static`. */
  outlives: SyntaxNode[] | 'always';
}

const USE_UP = kindSet('call_expression', 'await_expression', 'for_expression', 'expression_statement');

function needsStatic(def: Def, parameter: Ty | undefined): boolean {
  const owners = [def, ...(def.owner ? [def.owner] : [])];
  const predicates = owners.flatMap(({ item }) => ('generics' in item && item.generics?.predicates) || []);
  return predicates.some(
    ({ subject, bounds }) =>
      subject.kind === 'path' &&
      subject.names.length === 1 &&
      bounds.some((bound) => bound.kind === 'lifetime' && bound.name === "'static") &&
      parameter?.some(({ kind, name }) => kind === 'parameter' && name === subject.names[0]),
  );
}

/** Follows a closure through the values that hold it. */
class Follower {
  readonly demands: Demands = { traits: new Set(), isOpenEnded: false, outlives: [] };
  private readonly seen = new Set<SyntaxNode>();

  constructor(
    private readonly ownership: Ownership,
    private readonly closure: SyntaxNode,
  ) {
    for (const { subject, bound } of ownership.body.unsolved) {
      if (!this.isIn(subject)) continue;
      for (const { trait } of elaborate([bound], subject)) this.demands.traits.add(trait.name);
    }
  }

  follow(node: SyntaxNode): void {
    const { body } = this.ownership;
    const { parent } = node;
    if (!parent || this.seen.has(node)) return;
    this.seen.add(node);
    const erased = this.erasedAt(node);
    for (const { trait } of erased ? elaborate(erased.bounds, erased) : []) this.demands.traits.add(trait.name);
    if (node.kind === 'block') this.outlive(node);
    const wrapper = wrapperOf(body, node);
    const call = callOn(node) ?? (parent.kind === 'arguments' ? parent.parent : undefined);
    if (wrapper) {
      const { kind, def } = body.typeOf(wrapper);
      const isPlainOwner = kind === 'adt' && def!.lifetimeNames.length + def!.parameters.length === 0;
      if (isPlainOwner) this.demands.outlives = 'always';
      this.follow(wrapper);
    } else if (call) this.followCall(call, node, erased !== undefined);
    else if (parent.kind === 'let_declaration') this.followVariable(parent);
    else if (parent.kind === 'assignment_expression') this.storeIn(parent.children[0]);
    else if (parent.kind === 'return_expression' || parent.kind === 'function_item' || isCapturing(parent)) {
      this.outlive(isCapturing(parent) ? parent : node.closest('function_item', 'closure_expression', 'async_block'));
      this.demands.isOpenEnded ||= this.isIn(body.typeOf(node));
    } else if (!USE_UP.has(parent.kind)) this.demands.isOpenEnded = true;
  }

  private isIn(type: Ty): boolean {
    return type.some(({ node }) => node === this.closure);
  }

  /** The `dyn` type that the closure becomes here. */
  private erasedAt(node: SyntaxNode): Ty | undefined {
    const { body } = this.ownership;
    let erased: Ty | undefined;
    const target = body.coercions.get(node);
    if (target && !this.isIn(target)) target.some((part) => part.kind === 'dyn' && !!(erased = part));
    return erased;
  }

  private outlive(scope: SyntaxNode | undefined): void {
    if (scope && this.demands.outlives !== 'always') this.demands.outlives.push(scope);
  }

  private followCall(call: SyntaxNode, argument: SyntaxNode, isErased: boolean): void {
    const { body } = this.ownership;
    const def = calleeOf(body, call)?.def;
    if (!def?.is('function')) return void (this.demands.isOpenEnded = true);
    const index = callOn(argument) ? 0 : argument.parent!.children.indexOf(argument) + (asMethodCall(call) ? 1 : 0);
    const { parameters, output } = signatureOf(def);
    const parameter = parameters[index];
    // A `Box<dyn Trait>` that names no lifetime means `'static`.
    const isBoxedForGood =
      isErased &&
      parameter?.some(({ kind }) => kind === 'dyn') &&
      lifetimesIn(def.item.parameters[index]).every((name) => name === "'static");
    if (isBoxedForGood || needsStatic(def, parameter)) this.demands.outlives = 'always';
    // As in `Vec::push`, the receiver takes a value of the type that it holds.
    const isKept = index > 0 && parameter?.kind === 'parameter' && parameter.def!.parent === def.owner;
    if (isKept && def.item.isMethod) this.storeIn(asMethodCall(call)?.receiver ?? argument.parent!.children[0]);
    const result = body.typeOf(call);
    if (this.isIn(result) || (def.isStd() && result.some(({ kind }) => kind === 'dyn'))) this.follow(call);
    else if (result.isUnknown || output.some(({ kind }) => kind === 'opaque')) this.demands.isOpenEnded = true;
  }

  /** What is put behind a parameter outlives the function. */
  private storeIn(place: SyntaxNode): void {
    const { semantics, body } = this.ownership;
    const binding = mentionsIn(semantics, place)[0]?.binding;
    const owner = binding?.closest('parameters')?.parent;
    if (owner && body.typeOf(binding).kind === 'reference') this.outlive(owner);
    else this.demands.isOpenEnded = true;
  }

  private followVariable(statement: SyntaxNode): void {
    const pattern = statement.get('pattern');
    for (const { binding, node, mode } of mentionsIn(this.ownership.semantics, statement.parent!)) {
      if (!pattern?.holds(binding)) continue;
      const user = node.closest('closure_expression', 'async_block');
      if (mode) this.demands.isOpenEnded = true;
      else if (user && !user.holds(binding) && bodyOfClosure(user)) this.include(user);
      else this.follow(node);
    }
  }

  /** A closure that captures this one passes its own demands on. */
  private include(user: SyntaxNode): void {
    const { traits, isOpenEnded } = demandsOn(this.ownership, user);
    for (const trait of traits) this.demands.traits.add(trait);
    this.demands.isOpenEnded ||= isOpenEnded;
  }
}

export function demandsOn(ownership: Ownership, closure: SyntaxNode): Demands {
  const follower = new Follower(ownership, closure);
  follower.follow(closure);
  return follower.demands;
}

export function outlivesVariable({ outlives, isOpenEnded }: Demands, binding: SyntaxNode): Answer {
  if (outlives === 'always' || outlives.some((scope) => scope.holds(binding))) return 'yes';
  return isOpenEnded ? 'unknown' : 'no';
}
