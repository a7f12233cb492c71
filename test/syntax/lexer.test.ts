import assert from 'node:assert/strict';
import { tokenize } from '../../server/src/syntax/tokens/lexer';

const split = (text) => {
  const tokens = tokenize(text);
  return tokens.words.map((_, at) => tokens.textOf(at));
};

describe('the tokenizer', () => {
  const cases = {
    'glues operators': ['a<<=b..=c::<d>->e', ['a', '<<=', 'b', '..=', 'c', '::', '<', 'd', '>', '->', 'e']],
    'tells chars from lifetimes': ["'a' 'a '\\'' 'r#b b'c'", ["'a'", "'a", "'\\''", "'r#b", "b'c'"]],
    'reads numbers': [
      '1.5e-3f32 1..2 1.max 0xfe x.0.1',
      ['1.5e-3f32', '1', '..', '2', '1', '.', 'max', '0xfe', 'x', '.', '0', '.', '1'],
    ],
    'reads strings': ['"a\\"b" r#"c"d"# br"e" c"f" r#g', ['"a\\"b"', 'r#"c"d"#', 'br"e"', 'c"f"', 'r#g']],
    'leaves reserved prefixes apart': ['z"a" k#b #"c"#', ['z', '"a"', 'k', '#', 'b', '#', '"c"', '#']],
    'skips nested comments and a shebang': ['#!/bin/sh\na /* b /* c */ */ é // d', ['a', 'é']],
    'keeps an inner attribute': ['#![a]', ['#', '!', '[', 'a', ']']],
  };
  for (const [title, [text, expected]] of Object.entries(cases))
    it(title, () => assert.deepEqual(split(text), expected));

  it('finds doc comments, and no others', () => {
    const text = '/// a\n//// b\n//! c\n/** d */ /*** e */ /**/ // f';
    assert.deepEqual(
      tokenize(text).docComments.map(({ start, end }) => text.slice(start, end)),
      ['/// a', '//! c', '/** d */'],
    );
  });

  it('pairs the brackets after an unclosed one by indentation', () => {
    const text = 'fn a() {\n    if b {\n}\nfn c() {\n}\n';
    const tokens = tokenize(text);
    assert.equal(tokens.brokenAt, text.indexOf('b {') + 2);
    assert.equal(tokens.textOf(4, tokens.partners[4]), '{\n    if b {\n}');
  });
});
