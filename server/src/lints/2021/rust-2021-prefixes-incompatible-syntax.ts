import { TokenFates } from '../../semantics/facade';
import { insert } from '../../syntax/text';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
import { automatic, defineLint } from '../lint';
import { isMeantAsOneToken, newPrefixLength, prefixCandidatesIn } from '../tokens-of-2021';

function reservedPrefixLength({ text, kinds, ends, words }: Tokens, at: number): number {
  const follower = text[ends[at]];
  if (follower !== '#' && (kinds[at] !== TokenKind.Word || (follower !== '"' && follower !== "'"))) return 0;
  const isPrefix = kinds[at] === TokenKind.Word || kinds[at] === TokenKind.Lifetime;
  return isPrefix && !words[at].includes('#') ? words[at].length : 0;
}

export const rust2021PrefixesIncompatibleSyntax = defineLint({
  name: 'rust_2021_prefixes_incompatible_syntax',
  edition: 2021,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'reserved-syntax',
  isAboutTokens: true,
  summary: 'A word directly before a quote or `#` is read as a prefix.',
  explanation:
    'Edition 2021 keeps `word"…"`, `word\'…\'` and `word#…` for new kinds of literal, and reads `c"…"`, `cr"…"` and ' +
    "`'r#name` as one token. A space keeps the tokens apart, as a macro got them before. The prefixes `b`, `r` and " +
    '`br` and raw identifiers are not affected.',
  example: {
    before: 'route!(get"/home");',
    after: 'route!(get "/home");',
  },
  blindSpots: 'A procedural macro that looks at the space between its tokens.',
  scan(source, cx) {
    const { tokens } = source;
    const fates = new TokenFates(source, cx.semantics);
    for (const at of prefixCandidatesIn(tokens)) {
      const isSplit = cx.edition < 2021 && newPrefixLength(tokens, at) > 0 && !isMeantAsOneToken(source, at, fates);
      const length = isSplit ? newPrefixLength(tokens, at) : reservedPrefixLength(tokens, at);
      if (length === 0) continue;
      const prefix = { source, start: tokens.starts[at], end: tokens.starts[at] + length };
      cx.report(prefix, {
        message: `\`${source.text.slice(prefix.start, prefix.end)}\` is read as a prefix of what follows in edition 2021`,
        impact: 'error',
        fixes: [automatic('Insert a space', [insert(prefix.end, ' ')])],
      });
    }
  },
});
