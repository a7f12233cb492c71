import { isItem, kindSet, type SyntaxNode } from '../../syntax/node';
import { answerOf, type Answer } from '../answer';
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

export const holdsPointer = (type: Ty): boolean =>
  type.kind !== 'function' && type.some((part) => part.kind === 'pointer' || part.isStd('NonNull'));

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

/** The functions of `std` that turn a reference into a raw pointer to the same value, or to what it owns. */
const POINTER_MAKERS = ['as_ptr', 'as_mut_ptr', 'as_ptr_range', 'as_mut_ptr_range', 'from_ref', 'from_mut'];

/** Whether the result of a call may point to where its argument does, with no lifetime to say so. */
function passesPointer({ body }: Ownership, call: SyntaxNode, def: DefOf<'function'>, index: number): Answer {
  const parameter = signatureOf(def).parameters[index];
  if (!def.isStd()) return index === 0 && def.item.isMethod && holdsPointer(body.typeOf(call)) ? 'unknown' : 'no';
  // As in `name.as_ref().map_or(null(), |name| name.as_ptr())`.
  const isMadeInArgument = index === 0 && POINTER_MAKERS.some((name) => call.children[1].hasWord(name));
  const readsThrough = parameter?.kind === 'pointer' && /^(read|replace)/.test(def.name);
  return answerOf(
    POINTER_MAKERS.includes(def.name) || isMadeInArgument || (parameter?.kind === 'pointer' && !readsThrough),
  );
}

/** Follows a borrow from value to value, to see whether it gets into the value of `goal`. */
class Loan {
  private readonly seen = new Set<SyntaxNode>();

  constructor(
    private readonly ownership: Ownership,
    private readonly goal: SyntaxNode,
    /** It also goes through raw pointers, which the borrow checker does not follow. */
    private readonly followsPointers: boolean,
  ) {}

  /** `isLender` says that the root is the borrowed value itself, and not one that holds the borrow. */
  fromAccess(root: SyntaxNode, access: Access, isLender: boolean): Answer {
    const { steps, context, place } = access;
    // What lies behind a reference inside the value is not the value's to lend.
    if (steps.slice(isLender ? 0 : 1).some(leadsOutside)) return 'no';
    const holdsItInside = !isLender && !(steps[0] && leadsOutside(steps[0]));
    if (context === 'match') return this.fromPatterns(root, place, isLender || steps.length > 0, isLender);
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
    const mayHoldIt = !type || holdsLifetime(type.resolved) || (this.followsPointers && holdsPointer(type.resolved));
    if (this.seen.has(node) || !this.goal.holds(node) || !mayHoldIt) return 'no';
    this.seen.add(node);
    if (node === this.goal) return 'yes';
    return type ? this.fromAccess(node, accessTo(this.ownership, node), false) : this.passedOn(node, false);
  }

  private fromPatterns(root: SyntaxNode, place: SyntaxNode, isByReference: boolean, isLender: boolean): Answer {
    const { ownership } = this;
    const lent = usesOf(ownership, root).flatMap(({ node, type, steps }) => {
      const isReference = ownership.body.typeOf(node) !== type && ownership.body.typeOf(node).inner === type;
      // A pattern may look through a reference, as the code around the root may.
      return isReference && !steps.slice(isLender ? 0 : 1).some(leadsOutside) ? [node] : [];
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
    let link = tiesResultTo(def, index) ? 'yes' : isBorrowedAgain ? 'unknown' : passesThroughGenerics(def, index);
    if (this.followsPointers && link !== 'yes') link = passesPointer(this.ownership, call!, def, index);
    return link === 'no' ? link : weakened(this.fromValue(call!), link);
  }
}

/** Whether the value of a block or an `if` borrows from a temporary made in it, and is used after it has ended. */
export function isBorrowedOutOf(ownership: Ownership, temporary: Local, goal: SyntaxNode): Answer {
  return holdsLifetime(ownership.body.typeOf(goal)) ? reachesUser(ownership, temporary, goal, false) : 'no';
}

/** The same for a raw pointer into the temporary, or a reference that is made from one. */
export function isPointedIntoOutOf(ownership: Ownership, temporary: Local, goal: SyntaxNode): Answer {
  const type = ownership.body.typeOf(goal);
  if (!holdsPointer(type) && !holdsLifetime(type)) return 'no';
  // What a guard or a shared pointer leads to outlives it.
  const isView =
    (temporary.type.kind === 'adt' && temporary.type.def!.lifetimeNames.length > 0) ||
    temporary.type.isStd('Rc', 'Arc');
  if (isView && !temporary.type.isStd('Cow')) return 'no';
  const answer = reachesUser(ownership, temporary, goal, true);
  // A handle with no destructor does not own what its pointer leads to.
  return answer === 'unknown' && !ownership.destructorOf(temporary.type).runs ? 'no' : answer;
}

function reachesUser(
  ownership: Ownership,
  { node, access }: Local,
  goal: SyntaxNode,
  followsPointers: boolean,
): Answer {
  const { body } = ownership;
  if (!access) return 'no';
  const whole = outermostWrapperOf(body, goal);
  // The value of a macro's arm is there to be used, though a caller's `let` keeps alive what it only wraps.
  const isUsed =
    whole.parent?.kind === 'macro_definition'
      ? access.place.parent?.kind !== 'reference_expression' || outermostWrapperOf(body, access.place.parent) !== whole
      : isUsedInSameStatement(whole);
  if (!isUsed) return 'no';
  if (access.context !== 'mutate' && mayBePromoted(ownership, node)) return 'no';
  if (access.context === 'mutate' && node.kind === 'array_expression' && node.children.length === 0) return 'no';
  return new Loan(ownership, goal, followsPointers).fromAccess(node, access, true);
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
