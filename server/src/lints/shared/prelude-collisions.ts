import type { MethodCall } from '../../semantics/bodies/infer-calls';
import { theOnly, type Def } from '../../semantics/names/def';
import { pathTo } from '../../semantics/names/spelling';
import { traitsInScope } from '../../semantics/names/traits-in-scope';
import { stdItem } from '../../semantics/std/standard-library';
import type { MemberPick, MethodPick } from '../../semantics/types/members';
import type { Solver } from '../../semantics/types/solver';
import { reference, type Ty } from '../../semantics/types/ty';
import { expansionOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import { insert, replace, wrap } from '../../syntax/text';
import { unraw } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic, forReview, type LintContext, type Visitors } from '../lint';
import { writtenText } from '../written';
import { hasCommentBetween, isPlace } from './nodes';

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

function methodFix(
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
    // Where it is imported already, the edition adds nothing.
    const isNew = !traitsInScope(cx.semantics.scopeOf(at)).traits.has(stdItem(trait));
    cx.report(at, {
      message: `from edition ${edition}, \`${name}\` here collides with \`${trait.split('::').at(-1)}::${name}\` of the prelude`,
      impact: collides && isNew ? 'error' : 'harmless',
      certainty: pick.isCertain ? 'certain' : 'possible',
      fixes: fix ? [fix] : [],
    });
  }

  return {
    methodCall(method, cx) {
      const newcomer = newcomers.get(method.name);
      if (!newcomer?.takes || !cx.semantics.isOwnToken(method.nameNode)) return;
      const pick = cx.semantics.methodOf(method.call);
      if (!pick || pick.def.isStd()) return;
      const collides = overtakes(newcomer, pick, cx.semantics.solverAt(method.call));
      const isOwn = pick.def.owner!.kind === 'impl' || (pick.isInherent && pick.selfType.resolved.kind === 'dyn');
      const isDirect = isOwn && pick.steps.length === 1 && pick.autoref === '';
      if (collides || (!isDirect && newcomer.isFlaggedAnyway(pick.steps[0].resolved))) {
        report(method.call, method.name, pick, collides, methodFix(method, pick, cx), cx);
      }
    },
    scoped_identifier(node, cx) {
      const name = unraw(node.source.tokens.words[node.last]);
      const [newcomer, prefix] = [newcomers.get(name), node.get('path')];
      if (!newcomer || !prefix || prefix.children[0]?.kind === 'qualified_type' || node.closest('use_declaration'))
        return;
      if (!cx.semantics.isOwnToken(node.get('name')!)) return;
      const path = node.parent?.kind === 'generic_function' ? node.parent : node;
      const pick = cx.semantics.calleeOf(path)?.member;
      if (!pick?.bound || pick.def.isStd() || theOnly(cx.semantics.resolve(prefix, 'type').defs)?.kind === 'trait')
        return;
      if (!newcomer.isFor(pick.selfType.resolved, cx.semantics.solverAt(path))) return;
      if (!pick.isInherent || newcomer.isFlaggedAnyway(undefined))
        report(node, name, pick, !pick.isInherent, pathFix(prefix, pick.bound.trait, cx), cx);
    },
  };
}
