import { insert } from '../../syntax/text';
import { trustedCount } from '../../syntax/tokens/token-places';
import { automatic, defineLint } from '../lint';

export const rust2024GuardedStringIncompatibleSyntax = defineLint({
  name: 'rust_2024_guarded_string_incompatible_syntax',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'reserved-syntax',
  isAboutTokens: true,
  summary: '`#` directly before a string or another `#` is reserved.',
  explanation:
    'Edition 2024 keeps `#"…"#` and `##` for a new kind of string. They can only occur in the tokens of a macro, ' +
    'which gets the same tokens with a space between them. Raw strings are not affected.',
  example: {
    before: 'heading!(##"Usage");',
    after: 'heading!(# # "Usage");',
  },
  blindSpots: 'A procedural macro that looks at the space between its tokens.',
  scan(source, cx) {
    const { tokens, text } = source;
    const end = trustedCount(tokens);
    for (const at of tokens.indicesOf('#')) {
      const follower = text[tokens.ends[at]];
      if (at >= end || (follower !== '#' && follower !== '"')) continue;
      cx.report(source.at(at, at + 1), {
        message: `${follower === '#' ? '`##`' : '`#` directly before a string'} is reserved in edition 2024`,
        impact: 'error',
        fixes: [automatic('Insert a space', [insert(tokens.ends[at], ' ')])],
      });
    }
  },
});
