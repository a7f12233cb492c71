import type { MacroDefinition } from '../../syntax/macros/definition';
import { KEYWORDS, type Tokens } from '../../syntax/tokens/tokens';
import { CLOSERS, END, graphOf, type MatcherGraph, type Position } from './positions';

// A fragment that accepts more in a new edition does harm only where the same input could go elsewhere. To find those
// places, two matchers are walked side by side over every input that both might take. Where unsure, they both take it.

type Pair = readonly [Position, Position];

/** A position that the input at a fragment may also be meant for. */
export interface Overlap {
  readonly position: Position;
  readonly isSameArm: boolean;
  /** False if its arm gets there only by a catch-all that takes tokens which the fragment's arm spells out. */
  readonly isAligned: boolean;
  /** The fragment's arm only reports a mistake, so what else goes past it is likely one too. */
  readonly followsRefusal?: boolean;
}

const ENDS_FRAGMENT = /^(,|;|=>|[)\]}])$/;
const ENDS_PATTERN_OR_TYPE = /^(,|;|=>|[)\]}]|=|:|\||if|in|as|where)$/;
const SINGLE_TOKEN = /^(tt|ident|lifetime|literal|block|vis)$/;
const LITERAL = /^(\d|b?r?#*"|b?'.*'$|true$|false$)/;
const STARTS_OPERAND =
  /^([([{&*!<|-]|&&|\|\||::|self|Self|crate|super|if|match|loop|while|for|unsafe|move|ref|mut|fn|impl)$/;
/** Real macros stay far below this. Past it, a pair of arms is taken to overlap nowhere else. */
const MAX_PAIRS = 20_000;

function mayStartWith(specifier: string, token: string): boolean {
  const isWord = /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(token);
  switch (specifier) {
    case 'tt':
      return token !== '' && !Object.values(CLOSERS).includes(token);
    case 'ident':
      return isWord && token !== '_';
    case 'lifetime':
      return token[0] === "'" && !LITERAL.test(token);
    case 'literal':
      return LITERAL.test(token);
    case 'block':
      return token === '{';
    case 'vis':
      return token === 'pub';
    case 'item':
    case 'stmt':
      return isWord || token === '#';
    default:
      return (isWord && !KEYWORDS.has(token)) || LITERAL.test(token) || STARTS_OPERAND.test(token);
  }
}

const SAMPLES: Record<string, string> = {
  ident: 'name',
  lifetime: "'a",
  literal: '0',
  block: '{',
  vis: 'pub',
  item: 'fn',
};

function mayOverlap(one: string, other: string): boolean {
  if (one === other || one === 'tt' || other === 'tt') return true;
  const [narrow, wide] = one in SAMPLES ? [one, other] : [other, one];
  if (narrow === 'item' || wide === 'item') return narrow === 'stmt' || wide === 'stmt';
  return !(narrow in SAMPLES) || mayStartWith(wide, SAMPLES[narrow]);
}

/** The positions at which `other` may take its last token while `fragment` takes one argument. */
export function coveredBy(fragment: Position, other: Position): Position[] {
  const { specifier } = fragment.fragment!;
  const starts = other.fragment
    ? mayOverlap(specifier, other.fragment.specifier)
    : mayStartWith(specifier, other.token);
  if (!starts) return [];
  const covered = new Set([other.close ?? other]);
  if (SINGLE_TOKEN.test(specifier) || specifier === other.fragment?.specifier) return [...covered];
  const ender = /^(pat|pat_param|ty|path)$/.test(specifier) ? ENDS_PATTERN_OR_TYPE : ENDS_FRAGMENT;
  for (const position of covered) {
    for (const next of position.next) if (next !== END && !ender.test(next.token)) covered.add(next.close ?? next);
  }
  return [...covered];
}

/** Whether it is the `$rest:tt` of `$($rest:tt)*`. */
export const isCatchAll = (position: Position): boolean =>
  position.fragment?.specifier === 'tt' && position.next.includes(position);

function pairsOf(ours: readonly Position[], theirs: readonly Position[]): Pair[] {
  return ours.flatMap((one) => theirs.map((other): Pair => [one, other]));
}

function pairsAfter([one, other]: Pair): Pair[] {
  if (!one.fragment && !other.fragment) return one.token === other.token ? pairsOf(one.next, other.next) : [];
  return [
    ...(one.fragment ? coveredBy(one, other).flatMap((last) => pairsOf(one.next, last.next)) : []),
    ...(other.fragment ? coveredBy(other, one).flatMap((last) => pairsOf(last.next, other.next)) : []),
  ];
}

/** For each position of one matcher, those at which the other may be at the same point of the input. */
function walkTogether(
  ours: readonly Position[],
  theirs: readonly Position[],
  staysAligned = false,
): Map<Position, Set<Position>> {
  const reached = new Map<Position, Set<Position>>();
  const pending = pairsOf(ours, theirs);
  for (let count = 0; pending.length > 0 && count < MAX_PAIRS; count++) {
    const pair = pending.pop()!;
    const partners = reached.get(pair[0]) ?? new Set();
    if (partners.has(pair[1])) continue;
    reached.set(pair[0], partners.add(pair[1]));
    if (staysAligned && !pair[0].fragment && isCatchAll(pair[1])) continue;
    for (const next of pairsAfter(pair)) pending.push(next);
  }
  if (pending.length === 0) return reached;
  // Past the limit, any two positions may meet.
  const all = positionsFrom(theirs);
  return new Map([...positionsFrom(ours)].map((position) => [position, all]));
}

function positionsFrom(starts: readonly Position[]): Set<Position> {
  const positions = new Set(starts);
  for (const { next } of positions) for (const each of next) positions.add(each);
  return positions;
}

/** Whether both matchers may take the same rest of the input, after each has passed its position. */
export function mayFinishTogether(one: Position, other: Position): boolean {
  return walkTogether(one.next, other.next).get(END)?.has(END) === true;
}

/** No call that compiles today reaches an arm that only refuses it, outright or through a helper macro. */
function onlyRefuses(tokens: Tokens, bodyOpen: number): boolean {
  const { words } = tokens;
  const name = tokens.calledNameAt(words[bodyOpen + 1] === '{' ? bodyOpen + 2 : bodyOpen + 1);
  return name >= 0 && (words[name] === 'compile_error' || words[name + 3] === 'compile_error');
}

/** The `$name:kind` of a macro that have one specifier, each with its overlaps in its own arm and the later ones. */
export function fragmentsWithOverlaps(definition: MacroDefinition, specifier: string): Map<Position, Overlap[]> {
  const found = new Map<Position, Overlap[]>();
  const { arms, source } = definition;
  const graphs = arms.map(graphOf);
  const refuses = (arm: number): boolean => onlyRefuses(source.tokens, arms[arm].bodyOpen);
  for (const [arm, graph] of graphs.entries()) {
    const fragments = graph.positions.filter(({ fragment }) => fragment?.specifier === specifier);
    for (const fragment of fragments) found.set(fragment, siblingsOf(fragment, graph));
    for (let later = arm + 1; later < graphs.length && fragments.length > 0; later++) {
      if (refuses(later)) continue;
      const reached = walkTogether(graph.first, graphs[later].first);
      const contested = fragments.filter((fragment) => reached.has(fragment));
      const aligned = contested.length > 0 ? walkTogether(graph.first, graphs[later].first, true) : reached;
      for (const fragment of contested) {
        for (const position of reached.get(fragment)!) {
          found.get(fragment)!.push({
            position,
            isSameArm: false,
            followsRefusal: refuses(arm),
            isAligned: aligned.get(fragment)?.has(position) === true,
          });
        }
      }
    }
  }
  return found;
}

/** The positions of its own arm that the matcher tries on the same token. */
function siblingsOf(fragment: Position, graph: MatcherGraph): Overlap[] {
  const choices = [graph.first, ...graph.positions.map(({ next }) => next)].filter((set) => set.includes(fragment));
  return choices
    .flat()
    .flatMap((position) => (position === fragment ? [] : { position, isSameArm: true, isAligned: true }));
}
