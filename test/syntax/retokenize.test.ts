import assert from 'node:assert/strict';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { retokenize } from '../../server/src/syntax/tokens/retokenize';
import { randomFrom } from '../support/random';

const PIECES = [
  ...'a r b 0 1 . .. " \' \\ # ! / * // /// /* */ /** ( ) [ ] { } = > é 🦀'.split(' '),
  ' ',
  '\n',
  '\n',
  '\n',
];

/** The answers of searches are carried over an edit too. */
function searched(tokens) {
  for (const word of ['a', '#', '']) tokens.indicesOf(word);
  return tokens;
}

describe('tokenizing after an edit', () => {
  it('gives the tokens of the whole new text', () => {
    const random = randomFrom(1);
    const textOf = (count) => Array.from({ length: count }, () => random.pick(PIECES)).join('');
    for (let compared = 0; compared < 20_000;) {
      const earlier = tokenize(textOf(random(24)));
      for (let edit = 0; edit < 10 && earlier.brokenAt === undefined; edit++, compared++) {
        const start = random(earlier.text.length + 1);
        const text = earlier.text.slice(0, start) + textOf(random(3)) + earlier.text.slice(start + random(4));
        const [edited, whole] = [searched(retokenize(searched(earlier), text)), searched(tokenize(text))];
        assert.deepEqual(edited, whole, JSON.stringify([earlier.text, text]));
      }
    }
  });
});
