import type { TokenFates } from '../semantics/facade';
import { Char, codeAt } from '../syntax/tokens/lexemes';
import type { Source } from '../syntax/source';
import { insert } from '../syntax/text';
import { trustedCount } from '../syntax/tokens/token-places';
import { TokenKind, type Tokens } from '../syntax/tokens/tokens';
import { armAfterEdits } from './macro-rematch';

// A C string or a raw lifetime is one token from edition 2021 on, and several before.

/** The length of the `c`, `cr` or `'r` that starts such a token, or 0. */
export function newPrefixLength({ text, kinds, starts }: Tokens, at: number): number {
  if (kinds[at] === TokenKind.Lifetime) return text.startsWith("'r#", starts[at]) ? 2 : 0;
  if (kinds[at] !== TokenKind.String || text[starts[at]] !== 'c') return 0;
  return text[starts[at] + 1] === 'r' ? 2 : 1;
}

/** The tokens that have a prefix, or that a quote or a `#` follows directly, as few do. */
export function prefixCandidatesIn(tokens: Tokens): number[] {
  const { text, kinds, ends } = tokens;
  const found: number[] = [];
  for (let at = 0, end = trustedCount(tokens); at < end; at++) {
    const kind = kinds[at];
    if (kind !== TokenKind.Word && kind !== TokenKind.Lifetime && kind !== TokenKind.String) continue;
    const follower = codeAt(text, ends[at]);
    const isFollowed = follower === Char.Quote || follower === Char.Hash || follower === Char.Apostrophe;
    if (isFollowed || (kind !== TokenKind.Word && newPrefixLength(tokens, at) > 0)) found.push(at);
  }
  return found;
}

/** Whether it ends up in code, where its parts make no sense, and no macro has an arm for those parts. */
export function isMeantAsOneToken(source: Source, at: number, fates: TokenFates): boolean {
  const split = [insert(source.tokens.starts[at] + newPrefixLength(source.tokens, at), ' ')];
  return fates.of(at).some((fate) => fate.kind === 'code' && armAfterEdits(source, fate, split) !== 'other');
}
