import { cfgHolds, cfgHoldsAt } from '../syntax/attributes/cfg';
import { tokenize } from '../syntax/tokens/lexer';
import type { Tokens } from '../syntax/tokens/tokens';

/** What is set, or never set, while rustdoc collects doctests. */
const WHILE_COLLECTING = new Map([
  ['doc', true],
  ['doctest', true],
  ['test', false],
  ['docsrs', false],
]);

/** The value of the `cfg` predicate at a token while doctests are collected. Other options count as `assumed`. */
export function holdsForDoctests(tokens: Tokens, at: number, assumed?: boolean): boolean | undefined {
  return cfgHoldsAt(tokens, at, (option) => WHILE_COLLECTING.get(option) ?? assumed);
}

/** Whether rustdoc never sees code under these conditions. */
export function hidesDoctests(cfgs: readonly string[]): boolean {
  return cfgs.some((cfg) => holdsForDoctests(tokenize(cfg), 0) === false);
}

export const isForTestsOnly = (cfgs: readonly string[]): boolean =>
  cfgs.some((cfg) => cfgHolds(cfg, (option) => (option === 'test' ? false : undefined)) === false);
