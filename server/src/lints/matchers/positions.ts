import type { FragmentMatcher, MacroArm, Matcher } from '../../syntax/macros/definition';

/** A place in a matcher that takes one token or one fragment. Brackets are tokens here. */
export interface Position {
  /** Empty for a fragment, and for the end. */
  readonly token: string;
  readonly fragment?: FragmentMatcher;
  /** What may come after it, without going round a repetition again. */
  readonly onward: Position[];
  /** What may come after it in any way. */
  readonly next: Position[];
  /** For an opening bracket, its partner. */
  close?: Position;
}

/** The matcher of an arm as a graph, which is how the compiler walks it. */
export interface MatcherGraph {
  readonly first: readonly Position[];
  readonly positions: readonly Position[];
}

/** Follows the last position of every matcher. */
export const END: Position = { token: '', onward: [], next: [] };
export const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

interface Subgraph {
  readonly first: readonly Position[];
  readonly last: readonly Position[];
  readonly mayBeEmpty: boolean;
}

const EMPTY: Subgraph = { first: [], last: [], mayBeEmpty: true };

function joined(left: Subgraph, right: Subgraph): Subgraph {
  for (const position of left.last) {
    position.onward.push(...right.first);
    position.next.push(...right.first);
  }
  return {
    first: left.mayBeEmpty ? [...left.first, ...right.first] : left.first,
    last: right.mayBeEmpty ? [...left.last, ...right.last] : right.last,
    mayBeEmpty: left.mayBeEmpty && right.mayBeEmpty,
  };
}

function subgraphOf(matchers: readonly Matcher[], positions: Position[]): Subgraph {
  const single = (token: string, fragment?: FragmentMatcher): Subgraph => {
    const position: Position = { token, fragment, onward: [], next: [] };
    positions.push(position);
    return { first: [position], last: [position], mayBeEmpty: fragment?.specifier === 'vis' };
  };
  const subgraphs = matchers.map((matcher): Subgraph => {
    if (matcher.kind === 'token') return single(matcher.text);
    if (matcher.kind === 'fragment') return single('', matcher);
    const inner = subgraphOf(matcher.items, positions);
    if (matcher.kind === 'group') {
      const [open, close] = [single(matcher.bracket), single(CLOSERS[matcher.bracket])];
      open.first[0].close = close.first[0];
      return joined(joined(open, inner), close);
    }
    if (matcher.operator !== '?') {
      const round = matcher.separator === undefined ? inner : joined(inner, single(matcher.separator));
      for (const position of round.last) position.next.push(...inner.first);
    }
    return { ...inner, mayBeEmpty: inner.mayBeEmpty || matcher.operator !== '+' };
  });
  return subgraphs.reduce(joined, EMPTY);
}

export function graphOf(arm: MacroArm): MatcherGraph {
  const positions: Position[] = [];
  const { first } = joined(subgraphOf(arm.matchers, positions), { first: [END], last: [], mayBeEmpty: false });
  return { first, positions };
}
