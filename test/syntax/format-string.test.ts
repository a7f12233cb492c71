import assert from 'node:assert/strict';
import { formatPartsOf, namesInFormatString } from '../../server/src/syntax/format-string';
import { tokenize } from '../../server/src/syntax/tokens/lexer';

describe('a format string', () => {
  it('has escaped braces, placeholders and strays', () => {
    const parts = formatPartsOf('{{{0:>4}}} {} {größe :?} } {');
    assert.deepEqual(
      parts.map((part) => (part.kind === 'placeholder' ? part.argument : part.kind)),
      ['brace', '0', 'brace', '', 'größe', 'stray', 'stray'],
    );
  });

  for (const [literal, names] of [
    ['"{value:width$.digits$} {:e} {1:0$}"', ['value', 'width', 'digits']],
    ['"{{quoted}} {{{inner}}}"', ['inner']],
    [String.raw`"\u{feff}{after}"`, ['after']],
    [String.raw`r"\u{raw}"`, ['raw']],
  ]) {
    it(`${literal} names ${names}`, () => {
      const found = namesInFormatString(tokenize(literal), 0);
      assert.deepEqual(
        found.map(({ name }) => name),
        names,
      );
      assert.deepEqual(
        found.map(({ start, end }) => literal.slice(start, end)),
        names,
      );
    });
  }
});
