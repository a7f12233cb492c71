import { STD_MACROS } from '../../semantics/std/std-macros';
import { insert } from '../../syntax/text';
import { macroGroupsAround, opensMacroDefinition, opensQuotation, trustedCount } from '../../syntax/token-places';
import { TokenKind, type Tokens } from '../../syntax/tokens';
import { automatic, defineLint } from '../lint';

/** The length of the prefix of a C string or a raw lifetime, which are several tokens before edition 2021. */
export function newTokenPrefixLength(tokens: Tokens, at: number): number {
  const { text, kinds, starts } = tokens;
  if (kinds[at] === TokenKind.Lifetime) return text.startsWith("'r#", starts[at]) ? 2 : 0;
  if (kinds[at] !== TokenKind.String || text[starts[at]] !== 'c') return 0;
  return text[starts[at] + 1] === 'r' ? 2 : 1;
}

/** Whether a macro may take the token apart. In plain Rust, it can only be meant as edition 2021 reads it. */
export function isInMacroSyntax(tokens: Tokens, at: number): boolean {
  return macroGroupsAround(tokens, at).some((open) => {
    if (opensMacroDefinition(tokens, open)) return tokens.words[tokens.after(groupIn(tokens, open, at))] === '=>';
    const name = tokens.words[open - 2];
    return name === 'stringify' || opensQuotation(tokens, open) || !STD_MACROS.has(name);
  });
}

/** The token or group directly inside `open` that holds `at`. */
function groupIn(tokens: Tokens, open: number, at: number): number {
  let child = open + 1;
  while (tokens.after(child) <= at) child = tokens.after(child);
  return child;
}

function reservedPrefixLength({ text, kinds, ends, words }: Tokens, at: number): number {
  const follower = text[ends[at]];
  if (follower !== '#' && (kinds[at] !== TokenKind.Word || (follower !== '"' && follower !== "'"))) return 0;
  const isPrefix = kinds[at] === TokenKind.Word || kinds[at] === TokenKind.Lifetime;
  return isPrefix && !words[at].includes('#') ? words[at].length : 0;
}

export const rust2021PrefixesIncompatibleSyntax = defineLint({
  name: 'rust_2021_prefixes_incompatible_syntax',
  edition: 2021,
  needs: 'syntax',
  runsAfterEdition: true,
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
    const end = trustedCount(tokens);
    for (let at = 0; at < end; at++) {
      let length = reservedPrefixLength(tokens, at);
      if (length === 0 && source.edition < 2021) length = newTokenPrefixLength(tokens, at);
      if (length === 0 || (newTokenPrefixLength(tokens, at) > 0 && !isInMacroSyntax(tokens, at))) continue;
      const prefix = { source, start: tokens.starts[at], end: tokens.starts[at] + length };
      cx.report(prefix, {
        message: `\`${source.text.slice(prefix.start, prefix.end)}\` is read as a prefix of what follows in edition 2021`,
        impact: 'error',
        fixes: [automatic('Insert a space', [insert(prefix.end, ' ')])],
      });
    }
  },
});
