import { tokenize } from '../tokens/lexer';
import { stringValueAt } from '../tokens/literals';
import type { Tokens } from '../tokens/tokens';

/** Whether an option, spelled `name` or `name=value`, is set. Undefined if it may be either. */
export type CfgOptions = (option: string) => boolean | undefined;

/** The value of the `cfg` predicate that starts at a token. */
export function cfgHoldsAt(tokens: Tokens, at: number, isSet: CfgOptions): boolean | undefined {
  const word = tokens.words[at];
  if (!tokens.opens(at + 1))
    return isSet(tokens.words[at + 1] === '=' ? `${word}=${stringValueAt(tokens, at + 2) ?? '$'}` : word);
  const values = tokens.splitGroup(at + 1).map(({ from }) => cfgHoldsAt(tokens, from, isSet));
  if (word === 'not') return values[0] === undefined ? undefined : !values[0];
  const decisive = word === 'any';
  return values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive;
}

export const cfgHolds = (predicate: string, isSet: CfgOptions): boolean | undefined =>
  cfgHoldsAt(tokenize(predicate), 0, isSet);
