// Whether an earlier drop can show at all, from syntax and the types of single expressions. Few bodies get past this.

import { takesShortcuts } from '../../query/shortcuts';
import { isItem, kindSet, tailOf, withParentheses, type SyntaxNode } from '../../syntax/node';
import type { Semantics } from '../semantics';
import { tyKindSet, type Ty } from '../types/ty';
import { holdsLifetime, holdsPointer } from './borrows';
import { followersOf, isIdle, wouldBeTemporaries, type Followers } from './candidates';
import { isCapturing, mentionsIn } from './captures';
import { dropEffectsOf, type Effect } from './effects/drop-effects';
import { mayInterfere } from './effects/verdicts';
import { blockEndingIn, callOn, isBraceless, macroTaking } from './places';

const TAKE_NO_OPERANDS = kindSet(
  'let_declaration',
  'expression_statement',
  'match_arm',
  'else_clause',
  'closure_expression',
  'if_expression',
  'return_expression',
  'loop_expression',
  'while_expression',
  'async_block',
);
const OWNING_TYPES = tyKindSet('adt', 'tuple', 'array');

/** Whether the type, or one that its values may own, passes the test. */
const owns = ({ resolved: type }: Ty, test: (part: Ty) => boolean): boolean =>
  test(type) || (OWNING_TYPES.has(type.kind) && type.args.some((arg) => owns(arg, test)));

/** Stands for what only the whole body can tell. */
const OPEN = 'open';
type PartialEffect = Effect | typeof OPEN;

const partialTypeOf = (semantics: Semantics, node: SyntaxNode): Ty => semantics.partialTypesAt(node).typeOf(node);

/** A closure or an async block owns at most the variables that it names. */
function effectsOfCaptures(semantics: Semantics, closure: SyntaxNode): PartialEffect[] {
  const bindings = new Set(mentionsIn(semantics, closure).map(({ binding }) => binding));
  return [...bindings].flatMap((binding) => (closure.holds(binding) ? [] : effectsOf(semantics, binding)));
}

/** At least what dropping the value of an expression or a variable does. */
function effectsOf(semantics: Semantics, node: SyntaxNode): readonly PartialEffect[] {
  const value = node.field === 'pattern' && node.parent!.kind === 'let_declaration' ? node.parent!.get('value') : node;
  if (value && isCapturing(value)) return effectsOfCaptures(semantics, value);
  const type = partialTypeOf(semantics, node);
  if (owns(type, (part) => part.isUnknown || (part.kind === 'opaque' && part.name === 'async'))) return [OPEN];
  const captured: PartialEffect[] = [];
  const typesOwnedBy = (owner: Ty): [] => {
    if (owner.node)
      captured.push(...(owner.node.start < node.end ? effectsOfCaptures(semantics, owner.node) : ([OPEN] as const)));
    return [];
  };
  const effects = dropEffectsOf({ solver: semantics.solverAt(node), typesOwnedBy }, type);
  return captured.length > 0 ? [...effects, ...captured] : effects;
}

function effectsOfTemporary(semantics: Semantics, node: SyntaxNode): readonly PartialEffect[] {
  const call = callOn(node);
  const isMoved = (): boolean => {
    const pick = call && semantics.partialTypesAt(call).methods.get(call);
    return pick?.autoref === '' && pick.steps.length === 1;
  };
  // The cheaper question goes first.
  if (owns(partialTypeOf(semantics, node), (part) => part.node !== undefined) && isMoved()) return [];
  const effects = effectsOf(semantics, node);
  return effects.length > 0 && isMoved() ? [] : effects;
}

const sizeOf = (code: Iterable<SyntaxNode>): number =>
  [...code].reduce((sum, { first, last }) => sum + last - first, 0);

function mayReorder(semantics: Semantics, temporaries: readonly SyntaxNode[], followers: Followers): boolean {
  const ofTemporaries = (): PartialEffect[] => temporaries.flatMap((node) => effectsOfTemporary(semantics, node));
  if (followers.length === 0) return false;
  if (followers === 'code') return ofTemporaries().length > 0;
  const ofFollowers = (): PartialEffect[] => followers.flatMap((node) => effectsOf(semantics, node));
  // Either side is nearly always inert, so the one with less to infer goes first.
  const declarations = new Set(followers.map((node) => node.closest('let_declaration') ?? node));
  const isShorter = sizeOf(declarations) <= sizeOf(temporaries);
  const first = isShorter ? ofFollowers() : ofTemporaries();
  const second = first.length === 0 ? [] : isShorter ? ofTemporaries() : ofFollowers();
  return first.some((a) => second.some((b) => a === OPEN || b === OPEN || mayInterfere(a, b)));
}

/** Whether the value of the block or `if` is an operand, and may hold a borrow or a raw pointer. */
function mayLend(semantics: Semantics, site: SyntaxNode): boolean {
  let outer = site;
  for (let next: SyntaxNode | undefined = site; next; next = blockEndingIn(outer)) {
    outer = next.parent?.kind === 'unsafe_block' ? next.parent : next;
    // The statements of a macro's expansion hang below its call.
    if (outer.parent?.kind === 'macro_invocation') outer = outer.parent;
  }
  const user = outer.parent;
  if (!user || (isItem(user) && user.kind !== 'macro_definition') || TAKE_NO_OPERANDS.has(user.kind)) return false;
  if (user.kind === 'for_expression' && outer.field === 'body') return false;
  const value = site.kind === 'block' ? tailOf(site)! : site;
  // Its place may coerce the value, but cannot give it a borrow.
  const type = partialTypeOf(semantics, value);
  const settled = type.some(({ isUnknown }) => isUnknown) ? semantics.bodyOf(value).typeOf(value) : type;
  return holdsLifetime(settled) || holdsPointer(settled);
}

const LOOPS = ['loop_expression', 'while_expression', 'for_expression'] as const;

/** False if it cannot matter when the temporaries of the block's tail are dropped; `withHarmless`, not even to rustc. */
export function mayChangeInTail(semantics: Semantics, block: SyntaxNode, withHarmless: boolean): boolean {
  if (!takesShortcuts()) return true;
  const tail = tailOf(block)!;
  if (block.children.length === 1 && block.parent?.kind === 'function_item') return false;
  const temporaries = wouldBeTemporaries(semantics, tail, withHarmless);
  if (temporaries.length === 0) return false;
  const followers = followersOf(semantics, tail);
  const isFollowed = withHarmless
    ? followers.length > 0 || block.closest(...LOOPS) !== undefined
    : mayReorder(semantics, temporaries, followers);
  return isFollowed || mayLend(semantics, block);
}

/** The same for the scrutinee of an `if let` or a `while let`. */
export function mayChangeInScrutinee(semantics: Semantics, link: SyntaxNode, withHarmless: boolean): boolean {
  if (!takesShortcuts()) return true;
  const temporaries = wouldBeTemporaries(semantics, link.get('condition')!, link.kind === 'while_expression');
  if (temporaries.length === 0 || withHarmless) return temporaries.length > 0;
  const otherwise = link.get('alternative');
  const followers = otherwise && !isIdle(semantics, otherwise) ? 'code' : followersOf(semantics, link);
  return mayReorder(semantics, temporaries, followers) || mayLend(semantics, link);
}

const PART_USERS = kindSet(
  'field_expression',
  'match_expression',
  'unary_expression',
  'let_declaration',
  'let_condition',
  'base_field_initializer',
);
const HAVE_PARTS = tyKindSet('adt', 'tuple', 'array', 'closure', 'opaque', 'dyn', 'parameter', 'projection');

function mayUseOnlyPart(semantics: Semantics, mention: SyntaxNode): boolean {
  const node = withParentheses(mention);
  const parent = node.parent!;
  if (PART_USERS.has(parent.kind) || isBraceless(parent)) return !callOn(node);
  if (parent.kind === 'assignment_expression' && parent.word === '_') return true;
  const call = macroTaking(node);
  const content = call && semantics.contentOf(call);
  return content?.kind === 'std' && content.macro.takes === 'matches';
}

/** False if the closure uses as a whole every outer variable that owns its value. */
export function mayCapturePart(semantics: Semantics, closure: SyntaxNode, code: SyntaxNode): boolean {
  if (!takesShortcuts()) return true;
  const isPartial = new Map<SyntaxNode, boolean>();
  for (const { binding, node, mode } of mentionsIn(semantics, code)) {
    if (!closure.holds(binding))
      isPartial.set(binding, isPartial.get(binding) !== false && !mode && mayUseOnlyPart(semantics, node));
  }
  const isOwner = (binding: SyntaxNode): boolean =>
    HAVE_PARTS.has(semantics.typeOf(binding, (type) => type.isUnknown).kind);
  return [...isPartial].some(([binding, onlyPart]) => onlyPart && isOwner(binding));
}
