import { isItem, kindSet, unparenthesized, type SyntaxNode } from '../../../syntax/node';
import type { Callee } from '../../bodies/body-types';
import { asMethodCall } from '../../bodies/infer-calls';
import { FunctionBody } from '../../function-bodies';
import type { Def } from '../../names/def';
import { mayBeFor, traitImplsFor } from '../../types/impl-search';
import { declaredTypeOf } from '../../types/lowering';
import { autoderef } from '../../types/members';
import type { Ty } from '../../types/ty';
import { dropFunctionOf } from '../drop-impls';
import { accessTo, calleeOf, type PlaceSite } from '../places';
import {
  isIoTrait,
  operationOfStd,
  operationOfStream,
  operationsOfForeign,
  usedByStd,
  type Operation,
} from './std-effects';

/** A call of a method on what may be a lock, a `RefCell` or a channel. */
export interface Touch {
  readonly receiver: Ty;
  /** The variable, field or static that it is called on. */
  readonly name: string;
  /** It asks whether the resource is free, as `try_lock` does, where another would wait or panic. */
  readonly isProbe: boolean;
}

/** What a piece of code does by itself, and the functions that it calls. */
export interface Conduct {
  readonly operations: Set<Operation>;
  readonly touches: Touch[];
  readonly calls: Set<Def>;
}

export const noConduct = (): Conduct => ({ operations: new Set(), touches: [], calls: new Set() });

const PRINTING_MACROS = new Set(['print', 'println', 'eprint', 'eprintln', 'dbg']);
const NAMES = kindSet('identifier', 'scoped_identifier');
const CALLS = kindSet('call_expression', 'macro_invocation');
const GUARD_SOURCES = kindSet('identifier', 'call_expression', 'try_expression', 'await_expression');

/** Traits of the standard library whose methods compute a value, whoever implements them. */
const VALUE_MODULES = new Set(['borrow', 'clone', 'cmp', 'convert', 'default', 'fmt', 'hash', 'ops', 'string']);

/** Whether it gives access to a value for as long as it lives, as the guard of a lock does. */
const isGuard = ({ body }: PlaceSite, type: Ty): boolean =>
  type.kind === 'adt' &&
  type.def!.lifetimeNames.length > 0 &&
  (type.isStd()
    ? type.isStd('RefMut', 'MutexGuard', 'RwLockWriteGuard')
    : body.solver.implements(type, 'ops::Deref') === 'yes');

/** Gathers the conduct of code in one body. */
export class ConductReader {
  readonly conduct = noConduct();
  private readonly closures = new Set<SyntaxNode>();

  constructor(private readonly site: PlaceSite) {}

  /** All that may run inside the node, closures included, less the ways that only report a failure. */
  readAll(node: SyntaxNode): void {
    if (isItem(node) || node.field === 'type' || this.onlyFails(node)) return;
    if (node.kind === 'closure_expression') {
      if (this.closures.has(node)) return;
      this.closures.add(node);
    }
    if (this.site.body.types.has(node)) this.read(node);
    const content = node.kind === 'macro_invocation' ? this.site.semantics.contentOf(node) : undefined;
    const parts = content ? (content.kind === 'unseen' ? [] : content.roots) : node.children;
    for (const part of parts) if (part.field !== 'pattern' || part.kind === 'match_pattern') this.readAll(part);
  }

  /** What evaluating the expression does, its operands apart. */
  read(node: SyntaxNode): void {
    const { body } = this.site;
    const type = body.typeOf(node);
    const named = NAMES.has(node.kind) ? body.callees.get(node)?.def : undefined;
    if (node.kind === 'call_expression') this.readCall(node);
    else if (node.kind === 'macro_invocation') this.readMacro(node);
    else if (node.kind === 'await_expression' && body.typeOf(node.children[0]).name !== 'async') this.add('unseen');
    else if (node.kind === 'for_expression') this.readIteration(node.get('value'));
    else if (node.kind === 'struct_expression' || named?.is('struct', 'variant')) this.readConstruction(type);
    else if (named?.is('static') && named.item.isMutable) this.add(this.isChanged(node) ? 'writes' : 'reads');
    else if (named?.is('function') && node.parent?.kind === 'arguments') this.readCallee(body.callees.get(node)!);
    else if (node.kind === 'unary_expression' && body.typeOf(node.children[0]).kind === 'pointer')
      this.add(this.isChanged(node) ? 'sets' : undefined);
    if (GUARD_SOURCES.has(node.kind) && isGuard(this.site, type) && this.isChanged(node)) this.add('writes');
  }

  private add(operation: Operation | undefined): void {
    if (operation) this.conduct.operations.add(operation);
  }

  private isChanged(place: SyntaxNode): boolean {
    const { context } = accessTo(this.site, place);
    return context === 'mutate' || context === 'assign';
  }

  /** A panic or an abort with what leads up to it, or what is done with an `Err`. */
  private onlyFails(node: SyntaxNode): boolean {
    const { body } = this.site;
    const last = node.kind === 'block' && node.field !== 'body' ? node.children.at(-1) : node;
    const ending = last?.kind === 'expression_statement' && last !== node ? last.children[0] : last;
    if (CALLS.has(ending?.kind) && body.typeOf(ending!).kind === 'never') return true;
    const tested =
      node.field === 'consequence'
        ? node.parent!.get('condition')?.get('pattern')
        : node.kind === 'match_arm' && node.get('pattern')?.children[0];
    return !!tested && tested.word === 'Err' && body.patterns.get(tested)?.type.resolved.isStd('Result') === true;
  }

  private readConstruction(type: Ty): void {
    const drop = dropFunctionOf(type.kind === 'function' ? type.args.at(-1)!.resolved : type);
    if (drop && !drop.isStd()) this.conduct.calls.add(drop);
  }

  private readIteration(iterated: SyntaxNode | undefined): void {
    const receiver = iterated && this.site.body.typeOf(iterated).withoutReferences;
    if (!receiver?.isStd('Receiver')) return;
    this.add('waits');
    this.conduct.touches.push({ receiver, name: '', isProbe: false });
  }

  private readMacro(call: SyntaxNode): void {
    const { semantics, body } = this.site;
    const content = semantics.contentOf(call);
    if (content.kind === 'unseen') this.add('unseen');
    if (content.kind !== 'std') return;
    if (PRINTING_MACROS.has(content.name)) this.add('prints');
    if (content.macro.takes === 'assembly') this.add('unseen');
    if ((content.name === 'write' || content.name === 'writeln') && content.args[0])
      this.add(operationOfStream(body.typeOf(content.args[0])));
  }

  private readCall(call: SyntaxNode): void {
    const { body } = this.site;
    const [callee, method] = [calleeOf(body, call), asMethodCall(call)];
    if (!callee?.def.is('function', 'struct', 'variant'))
      return method ? this.add('unseen') : this.readCallOfValue(unparenthesized(call.children[0]));
    if (!callee.def.is('function')) return;
    const receiver = method && callee.member?.selfType.resolved.withoutReferences;
    if (receiver?.kind === 'adt' && (!receiver.isStd() || usedByStd(receiver)) && !callee.member!.bound) {
      const place = method!.receiver;
      const name = place.source.tokens.words[place.last];
      this.conduct.touches.push({ receiver, name, isProbe: callee.def.name.startsWith('try_') });
      // How a library's lock is taken says nothing of its user.
      if (callee.def.crate !== this.site.semantics.crate && body.typeOf(call).some((part) => isGuard(this.site, part)))
        return this.add('reads');
    }
    const isOnStatic = method && body.callees.get(method.receiver)?.def.kind === 'static';
    if (isOnStatic && callee.def.isStd() && operationOfStd(callee.def) === 'sets') this.add('writes');
    else this.readCallee(callee);
  }

  private readCallOfValue(value: SyntaxNode): void {
    const { body, semantics } = this.site;
    const type = autoderef(body.solver, body.typeOf(value)).at(-1)!;
    if (type.kind === 'closure') return this.readAll(type.node!);
    // A table of unsafe functions is how a type with an erased owner frees it.
    if (type.kind === 'function' && type.name === 'unsafe') return this.add('frees');
    // A closure that is handed in has been read where it was written.
    const binding = value.kind === 'identifier' ? semantics.locals.bindingOf(value) : undefined;
    const isHandedIn = binding?.closest('parameters') && semantics instanceof FunctionBody;
    if (!isHandedIn) this.add('unseen');
  }

  private readCallee({ def, member }: Callee): void {
    const trait = def.owner?.kind === 'trait' ? def.owner : undefined;
    const self = member?.selfType.resolved;
    if (trait && self && isIoTrait(trait)) return this.add(operationOfStream(self));
    if (def.isStd()) this.add(operationOfStd(def));
    if (def.isStd() && (!trait || VALUE_MODULES.has(trait.scope.path[0]))) return;
    if ('place' in def.declared && def.declared.place === 'extern')
      return operationsOfForeign(def, this.site.semantics.crate.files.isDependency).forEach((each) => this.add(each));
    if (!trait) return void this.conduct.calls.add(def);
    const isDispatched = !self || !member.bound || self.kind === 'dyn' || self.isUnknown;
    const impls = isDispatched ? [] : traitImplsFor(self, member.bound!).filter((impl) => mayBeFor(impl, self));
    const exact = impls.filter((impl) => declaredTypeOf(impl).kind === self!.kind);
    if (impls.length === 0 && !def.isStd()) this.add('unseen');
    for (const impl of exact.length > 0 ? exact : impls) {
      const target = impl.member(def.name, 'function') ?? def;
      if (!target.isStd()) this.conduct.calls.add(target);
    }
  }
}
