import type { LintLevel } from '../../syntax/attributes/attribute-scopes';
import { innerAttributesAt } from '../../syntax/attributes/attributes';
import type { Tokens } from '../../syntax/tokens/tokens';

/** The levels in `allow(a, b)` and its like, whose first word is here. */
function levelsAt(tokens: Tokens, at: number, isConditional: boolean): LintLevel[] {
  const level = tokens.words[at];
  if (!/^(allow|expect|warn|deny|forbid)$/.test(level) || !tokens.opens(at + 1)) return [];
  return tokens.splitGroup(at + 1).map(({ from, to }) => ({
    name: tokens.words.slice(from, to).join(''),
    level,
    isConditional,
    allowed: level === 'allow' || level === 'expect',
    isDenied: level === 'deny' || level === 'forbid',
  }));
}

/** What the `#![…]` attributes at the start of a doctest say. */
export function ownLevelsOf(tokens: Tokens): LintLevel[] {
  return innerAttributesAt(tokens, 0).flatMap(({ from, condition }) => levelsAt(tokens, from, condition !== undefined));
}

/** What `#![doc(test(attr(…)))]` at the start of a file says for the doctests in it and in its modules. */
export function sharedLevelsOf(tokens: Tokens): LintLevel[] {
  const argumentsOf = (name: string, firsts: number[]): number[] =>
    firsts.flatMap((at) =>
      tokens.words[at] === name && tokens.opens(at + 1) ? tokens.splitGroup(at + 1).map(({ from }) => from) : [],
    );
  return innerAttributesAt(tokens, 0).flatMap(({ from, condition }) =>
    argumentsOf('attr', argumentsOf('test', argumentsOf('doc', [from]))).flatMap((at) =>
      levelsAt(tokens, at, condition !== undefined),
    ),
  );
}
