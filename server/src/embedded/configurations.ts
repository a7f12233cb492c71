import { tokenize } from '../syntax/lexer';
import type { Tokens } from '../syntax/tokens';

/** What is set, or never set, while rustdoc collects doctests. */
const WHILE_COLLECTING = new Map([
  ['doc', true],
  ['doctest', true],
  ['test', false],
  ['docsrs', false],
]);

/** The value of the `cfg` predicate at a token while doctests are collected. Other options count as `assumed`. */
export function holdsForDoctests(tokens: Tokens, at: number, assumed?: boolean): boolean | undefined {
  const word = tokens.words[at];
  if (!tokens.opens(at + 1)) return WHILE_COLLECTING.get(word) ?? assumed;
  const values = tokens.splitGroup(at + 1).map(({ from }) => holdsForDoctests(tokens, from, assumed));
  if (word === 'not') return values[0] === undefined ? undefined : !values[0];
  const decisive = word === 'any';
  return values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive;
}

/** Whether rustdoc never sees code under these conditions. */
export function hidesDoctests(cfgs: readonly string[]): boolean {
  return cfgs.some((cfg) => holdsForDoctests(tokenize(cfg), 0) === false);
}

export const isForTestsOnly = (cfgs: readonly string[]): boolean =>
  cfgs.some((cfg) => /^(all\(([^()]*, )?)?test\b/.test(cfg));
