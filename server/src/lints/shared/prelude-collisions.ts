import {
  autoderef,
  pathTo,
  reference,
  stdItem,
  theOnly,
  traitsInScope,
  traitsInScopeWith,
  type Def,
  type MemberPick,
  type MethodCall,
  type MethodPick,
  type Solver,
  type Ty,
} from '../../semantics/facade';
import { expansionOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import { insert, replace, wrap } from '../../syntax/text';
import { unraw } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic, forReview, type LintContext, type Visitors } from '../lint';
import { writtenText } from '../written';
import { hasCommentBetween, isPlace } from './nodes';
import { checkEachConfiguration, recordUnknown, unknownIn } from './undecided';

/** A function that an edition's prelude brings into scope. */
export interface Newcomer {
  readonly trait: string;
  /** For a method: whether it may take a receiver of this type. Absent if it has no `self`. */
  readonly takes?: (receiver: Ty, solver: Solver) => boolean;
  /** Whether `Type::name` may mean it. */
  readonly isFor: (type: Ty, solver: Solver) => boolean;
  /** Whether rustc reports a call even though nothing collides. */
  readonly isFlaggedAnyway: (receiver: Ty | undefined) => boolean;
}

/** Whether method lookup would come to the newcomer before, or together with, what it finds today. */
function overtakes(newcomer: Newcomer, pick: MethodPick, solver: Solver): boolean {
  const tried = pick.steps.flatMap((step) => [step.resolved, reference(step), reference(step, true)]);
  const reached =
    pick.isUnsized || pick.isMadeConst ? tried.length : tried.length - 3 + ['', '&', '&mut '].indexOf(pick.autoref);
  return tried.slice(0, pick.isInherent ? reached : reached + 1).some((type) => newcomer.takes!(type, solver));
}

/** What a method call does to its receiver without saying so. */
function adjustmentOf(pick: MethodPick, receiver: SyntaxNode): [before: string, after: string] {
  const derefs = '*'.repeat(pick.steps.length - 1);
  if (pick.isUnsized) return derefs ? [`${pick.autoref}(${derefs}`, ')[..]'] : [pick.autoref, '[..]'];
  if (pick.isMadeConst) return [derefs, ' as *const _'];
  const passed = pick.steps.at(-1)!.resolved;
  // A method call borrows a `&mut` anew, where an argument of generic type would move it.
  const isReborrowed =
    !pick.autoref && passed.kind === 'reference' && passed.isMutable && (derefs !== '' || isPlace(receiver));
  return [isReborrowed ? `&mut *${derefs}` : pick.autoref + derefs, ''];
}

/** Names the method that is called today. */
export function methodFix(
  { call, receiver, nameNode, turbofish, args }: MethodCall,
  pick: MethodPick,
  cx: LintContext,
): Fix | undefined {
  const [before, after] = adjustmentOf(pick, receiver);
  if (!pick.bound || (pick.isInherent && pick.selfType.resolved.kind === 'dyn')) {
    return automatic('Spell out the receiver', wrap(receiver, `(${before}`, `${after})`));
  }
  const trait = pathTo(pick.bound.trait, cx.semantics.scopeOf(call));
  const generics = turbofish ? writtenText(turbofish) : '';
  if (trait === undefined || generics === undefined) return undefined;
  const callee = `${trait}::${nameNode.word}${generics && '::'}${generics}`;
  const { tokens } = call.source;
  const isBare = receiver.kind === 'parenthesized_expression' && before + after === '' && !expansionOf(call.source);
  const inner = isBare ? receiver.children[0] : receiver;
  const [firstArgument] = args.children;
  const gap = { start: inner.end, end: firstArgument?.start ?? tokens.starts[args.last] };
  const fix = automatic(`Call it as \`${callee}\``, [
    replace({ start: receiver.start, end: inner.start }, `${callee}(${before}`),
    replace(gap, after + (firstArgument ? ', ' : '')),
  ]);
  return hasCommentBetween(inner, gap.end) || !pick.isCertain ? forReview(fix) : fix;
}

const placeholders = (count: number): string => (count > 0 ? `<${Array(count).fill('_').join(', ')}>` : '');
const requiredParameters = (def: Def): number =>
  def.parameters.filter(({ item }) => !('default' in item && item.default)).length;

function pathFix(prefix: SyntaxNode, trait: Def, cx: LintContext): Fix | undefined {
  const path = pathTo(trait, cx.semantics.scopeOf(prefix));
  if (path === undefined) return undefined;
  const qualifier = ` as ${path}${placeholders(trait.parameters.length)}`;
  const title = `Name the trait, \`${path}\``;
  if (prefix.kind === 'bracketed_type') return automatic(title, [insert(prefix.children[0].end, qualifier)]);
  // As a type, and no longer the start of an expression, it has to show its arguments.
  const named =
    prefix.kind === 'generic_type' || prefix.word === 'Self'
      ? undefined
      : theOnly(cx.semantics.resolve(prefix, 'type').defs);
  return automatic(title, wrap(prefix, '<', `${placeholders(named ? requiredParameters(named) : 0)}${qualifier}>`));
}

/** Where the trait is imported already, the edition adds nothing. */
const isNew = ({ trait }: Newcomer, at: SyntaxNode, cx: LintContext): boolean =>
  !traitsInScope(cx.semantics.scopeOf(at)).traits.has(stdItem(trait));

/** Whether nothing that cannot be seen could be the function that is called, and lose to the newcomer. */
function hasNoSuchFunction(name: string, at: SyntaxNode, types: readonly Ty[], cx: LintContext): boolean {
  const scope = cx.semantics.scopeOf(at);
  if (traitsInScope(scope).isOpen || traitsInScopeWith(scope, name).length > 0) return false;
  // An inherent function goes before any of a trait, unless the call has to borrow or dereference to reach it.
  return at.kind !== 'call_expression' || types.every((type) => !type.isUnknown);
}

/** The visitors of a lint for the functions that one edition adds to the prelude. */
export function preludeCollisionVisitors(edition: number, newcomers: ReadonlyMap<string, Newcomer>): Visitors {
  function report(
    at: SyntaxNode,
    name: string,
    pick: MemberPick,
    collides: boolean,
    fix: Fix | undefined,
    cx: LintContext,
  ): void {
    const { trait } = newcomers.get(name)!;
    cx.report(at, {
      message: `from edition ${edition}, \`${name}\` here collides with \`${trait.split('::').at(-1)}::${name}\` of the prelude`,
      impact: collides && isNew(newcomers.get(name)!, at, cx) ? 'error' : 'harmless',
      certainty: pick.isCertain ? 'certain' : 'possible',
      fixes: fix ? [fix] : [],
    });
  }

  function recordCall(at: SyntaxNode, name: string, cause: () => string, cx: LintContext): void {
    if (isNew(newcomers.get(name)!, at, cx))
      recordUnknown(cx, at, edition, () => `${cause()}; \`${name}\` may collide with that of the new prelude`);
  }

  function checkMethod(method: MethodCall, newcomer: Newcomer, cx: LintContext): void {
    const { call, name, receiver } = method;
    const pick = cx.semantics.methodOf(call);
    const solver = cx.semantics.solverAt(call);
    if (!pick) {
      const steps = autoderef(solver, cx.semantics.typeOf(receiver));
      const mayBeTaken = (step: Ty): boolean => step.isUnknown || newcomer.takes!(step, solver);
      const cause = (): string => unknownIn(steps.at(-1)!.isUnknown ? receiver : call, cx);
      if (steps.some(mayBeTaken) && !hasNoSuchFunction(name, call, steps, cx)) recordCall(call, name, cause, cx);
      return;
    }
    if (pick.def.isStd()) return;
    const collides = overtakes(newcomer, pick, solver);
    const isOwn = pick.def.owner!.kind === 'impl' || (pick.isInherent && pick.selfType.resolved.kind === 'dyn');
    const isDirect = isOwn && pick.steps.length === 1 && pick.autoref === '';
    if (collides || (!isDirect && newcomer.isFlaggedAnyway(pick.steps[0].resolved)))
      report(call, name, pick, collides, methodFix(method, pick, cx), cx);
  }

  function checkPath(node: SyntaxNode, name: string, newcomer: Newcomer, cx: LintContext): void {
    const prefix = node.get('path')!;
    if (cx.semantics.resolve(prefix, 'type').defs.some((def) => def.is('trait', 'namespace'))) return;
    const path = node.parent?.kind === 'generic_function' ? node.parent : node;
    const callee = cx.semantics.calleeOf(path);
    const solver = cx.semantics.solverAt(path);
    if (!callee) {
      const type = cx.semantics.lower(prefix.kind === 'bracketed_type' ? prefix.children[0] : prefix);
      if (newcomer.isFor(type, solver) && !hasNoSuchFunction(name, node, [type], cx))
        recordCall(node, name, () => unknownIn(path, cx), cx);
    }
    const pick = callee?.member;
    if (!pick?.bound || pick.def.isStd() || !newcomer.isFor(pick.selfType.resolved, solver)) return;
    if (!pick.isInherent || newcomer.isFlaggedAnyway(undefined))
      report(node, name, pick, !pick.isInherent, pathFix(prefix, pick.bound.trait, cx), cx);
  }

  /** All that could be found where the trait is in scope already is harmless. */
  const mayMatter = (newcomer: Newcomer, name: SyntaxNode, cx: LintContext): boolean =>
    cx.semantics.isOwnToken(name) && (cx.includeHarmless || isNew(newcomer, name, cx));

  return {
    methodCall(method, cx) {
      const newcomer = newcomers.get(method.name);
      if (newcomer?.takes && mayMatter(newcomer, method.nameNode, cx))
        checkEachConfiguration(method.call, cx, (each) => checkMethod(method, newcomer, each));
    },
    scoped_identifier(node, cx) {
      const name = unraw(node.source.tokens.words[node.last]);
      const [newcomer, prefix] = [newcomers.get(name), node.get('path')];
      if (!newcomer || !prefix || prefix.children[0]?.kind === 'qualified_type' || node.closest('use_declaration'))
        return;
      if (mayMatter(newcomer, node.get('name')!, cx))
        checkEachConfiguration(node, cx, (each) => checkPath(node, name, newcomer, each));
    },
  };
}
