import { isItem, kindSet, type SyntaxNode } from '../../syntax/node';
import type { Answer } from '../answer';
import { asMethodCall } from '../bodies/infer-calls';
import { bindingsIn } from '../bodies/bindings';
import type { DefOf } from '../names/def';
import type { TypeRef } from '../summaries/summary';
import { signatureOf } from '../types/declarations';
import type { Ty } from '../types/ty';
import { mentionsIn } from './captures';
import type { Local } from './drop-scopes';
import { mayBePromoted, outermostWrapperOf, wrapperOf } from './extension';
import type { Ownership } from './ownership';
import {
  accessTo,
  calleeOf,
  callOn,
  isStdMacroCall,
  leadsOutside,
  macroTaking,
  patternsFor,
  type Access,
} from './places';
import { usesOf } from './uses';

export const holdsLifetime = (type: Ty): boolean =>
  type.kind !== 'function' &&
  type.some((part) => part.kind === 'reference' || (part.kind === 'adt' && part.def!.lifetimeNames.length > 0));

const ELIDED = "'_";

/** The lifetimes that a written type shows. */
export function lifetimesIn(type: TypeRef | undefined): string[] {
  switch (type?.kind) {
    case 'lifetime':
      return [type.name];
    case 'reference':
      return [type.lifetime ?? ELIDED, ...lifetimesIn(type.inner)];
    case 'array':
    case 'slice':
      return lifetimesIn(type.inner);
    case 'tuple':
      return type.items.flatMap(lifetimesIn);
    case 'path':
      return (type.args ?? []).flatMap(lifetimesIn);
    case 'dyn':
    case 'impl':
      return type.bounds.flatMap((bound) => (bound.kind === 'lifetime' ? bound.name : []));
    default:
      return [];
  }
}

function mentionsSelf(type: TypeRef | undefined): boolean {
  if (type?.kind === 'path') return type.names[0] === 'Self' || (type.args ?? []).some(mentionsSelf);
  if (type?.kind === 'tuple') return type.items.some(mentionsSelf);
  return type !== undefined && 'inner' in type && mentionsSelf(type.inner);
}

/** Whether the signature says that the result lives no longer than the outermost lifetime of a parameter. */
function tiesResultTo(def: DefOf<'function'>, index: number): boolean {
  const { parameters, result, isMethod } = def.item;
  const [own] = lifetimesIn(parameters[index]);
  const namesSelf = mentionsSelf(result);
  const ofSelf = namesSelf && def.owner?.is('impl') ? lifetimesIn(def.owner.item.self) : [];
  const shown = [...lifetimesIn(result), ...ofSelf.filter((name) => name !== ELIDED)];
  if (own === undefined || own === "'static") return false;
  if (own !== ELIDED && shown.includes(own)) return true;
  const isHidden = shown.length === 0 && !namesSelf && holdsLifetime(signatureOf(def).output);
  if (!isHidden && !shown.includes(ELIDED)) return false;
  return isMethod && parameters[0].kind === 'reference' ? index === 0 : true;
}

/** Whether a borrow inside an argument passes into the result through a generic type, as in `unwrap`. */
function passesThroughGenerics(def: DefOf<'function'>, index: number): Answer {
  const { parameters, output } = signatureOf(def);
  const parameter = parameters[index];
  if (!parameter || parameter.some(({ kind }) => kind === 'reference')) return 'no';
  const isShared = (part: Ty): boolean => part.kind === 'parameter' && parameter.some(({ def }) => def === part.def);
  if (!output.some(({ kind }) => kind === 'parameter')) return 'no';
  if (output.some(({ kind }) => kind === 'projection')) return 'unknown';
  // With no trait bound to lead from one generic type to another, a type that is not in the result is gone.
  return output.some(isShared) ? 'yes' : parameter.kind === 'parameter' ? 'unknown' : 'no';
}

const best = (answers: readonly Answer[]): Answer =>
  answers.includes('yes') ? 'yes' : answers.includes('unknown') ? 'unknown' : 'no';
const weakened = (answer: Answer, link: Answer): Answer => (link === 'yes' || answer === 'no' ? answer : link);

/** Follows a borrow from value to value, to see whether it gets into the value of `goal`. */
class Loan {
  private readonly seen = new Set<SyntaxNode>();

  constructor(
    private readonly ownership: Ownership,
    private readonly goal: SyntaxNode,
  ) {}

  /** `isLender` says that the root is the borrowed value itself, and not one that holds the borrow. */
  fromAccess(root: SyntaxNode, access: Access, isLender: boolean): Answer {
    const { steps, context, place } = access;
    // What lies behind a reference inside the value is not the value's to lend.
    if (steps.slice(isLender ? 0 : 1).some(leadsOutside)) return 'no';
    const holdsItInside = !isLender && !(steps[0] && leadsOutside(steps[0]));
    if (context === 'match') return this.fromPatterns(root, place, isLender || steps.length > 0);
    if (context === 'borrow' || context === 'mutate') {
      if (place.parent?.kind === 'reference_expression') return this.fromValue(place.parent);
      const call = macroTaking(place);
      if (call) return isStdMacroCall(this.ownership.semantics, call, 'format_args') ? this.fromValue(call) : 'no';
      return this.passedOn(place, holdsItInside);
    }
    return context === 'value' && !isLender && steps.length === 0 ? this.passedOn(place, false) : 'no';
  }

  private fromValue(node: SyntaxNode): Answer {
    const type = this.ownership.body.types.get(node);
    if (this.seen.has(node) || !this.goal.holds(node) || (type && !holdsLifetime(type.resolved))) return 'no';
    this.seen.add(node);
    if (node === this.goal) return 'yes';
    return type ? this.fromAccess(node, accessTo(this.ownership, node), false) : this.passedOn(node, false);
  }

  private fromPatterns(root: SyntaxNode, place: SyntaxNode, isByReference: boolean): Answer {
    const { ownership } = this;
    const lent = usesOf(ownership, root).flatMap(({ node, type }) => {
      const isReference = ownership.body.typeOf(node) !== type && ownership.body.typeOf(node).inner === type;
      return isReference ? [node] : [];
    });
    const bindings = patternsFor(ownership, place).flatMap((pattern) => bindingsIn(pattern, ownership.semantics));
    const holders = isByReference ? bindings.filter((binding) => lent.includes(binding)) : bindings;
    const uses = mentionsIn(ownership.semantics, this.goal).filter(({ binding }) => holders.includes(binding));
    return best(uses.map(({ node }) => this.fromValue(node)));
  }

  /** `isBorrowedAgain` is for a value that holds the borrow and is itself passed by reference. */
  private passedOn(node: SyntaxNode, isBorrowedAgain: boolean): Answer {
    const { body } = this.ownership;
    const { parent } = node;
    const wrapper = parent?.kind === 'try_expression' ? parent : wrapperOf(body, node);
    if (wrapper) return this.fromValue(wrapper);
    const call = callOn(node) ?? (parent?.kind === 'arguments' ? parent.parent : undefined);
    const def = call && calleeOf(body, call)?.def;
    if (!def?.is('function')) return 'no';
    const index = callOn(node) ? 0 : parent!.children.indexOf(node) + (asMethodCall(call!) ? 1 : 0);
    const link = tiesResultTo(def, index) ? 'yes' : isBorrowedAgain ? 'unknown' : passesThroughGenerics(def, index);
    return link === 'no' ? link : weakened(this.fromValue(call!), link);
  }
}

/** Whether the value of a block or an `if` borrows from a temporary made in it, and is used after it has ended. */
export function isBorrowedOutOf(ownership: Ownership, { node, access }: Local, goal: SyntaxNode): Answer {
  const { body } = ownership;
  if (!access || !holdsLifetime(body.typeOf(goal))) return 'no';
  const whole = outermostWrapperOf(body, goal);
  // The value of a macro's arm is there to be used, though a caller's `let` keeps alive what it only wraps.
  const isUsed =
    whole.parent?.kind === 'macro_definition'
      ? access.place.parent?.kind !== 'reference_expression' || outermostWrapperOf(body, access.place.parent) !== whole
      : isUsedInSameStatement(whole);
  if (!isUsed) return 'no';
  if (access.context !== 'mutate' && mayBePromoted(ownership, node)) return 'no';
  if (access.context === 'mutate' && node.kind === 'array_expression' && node.children.length === 0) return 'no';
  return new Loan(ownership, goal).fromAccess(node, access, true);
}

const STORE_OR_RETURN = kindSet(
  'let_declaration',
  'expression_statement',
  'block',
  'return_expression',
  'break_expression',
  'closure_expression',
  'assignment_expression',
  'async_block',
);

/** A value that is only stored or returned cannot have borrowed from a temporary before either. */
function isUsedInSameStatement({ parent }: SyntaxNode): boolean {
  return parent !== undefined && !isItem(parent) && !STORE_OR_RETURN.has(parent.kind);
}
