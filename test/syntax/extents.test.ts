import assert from 'node:assert/strict';
import { afterAnnotated, afterItem } from '../../server/src/syntax/extents/items';
import { tokenize } from '../../server/src/syntax/tokens/lexer';

/** Each text has a `¦` where the thing that it starts with ends. */
function endsAtMark(texts, endOf) {
  for (const marked of texts) {
    it(marked, () => {
      const tokens = tokenize(marked.replace('¦', ''));
      assert.equal(tokens.ends[endOf(tokens) - 1] ?? -1, marked.indexOf('¦'));
    });
  }
}

describe('the end of an item', () => {
  endsAtMark(
    [
      '#[a] pub(crate) const unsafe extern "C" fn f() -> A<{ 1 }> {}¦ fn g() {}',
      'const A: S = S { a: 1 };¦ b',
      'struct S<T>(T) where T: A;¦ b',
      'use a::{b};¦ c',
      'unsafe extern "C" {}¦ ;',
      'extern crate a;¦ b',
      '::a::m!();¦ b',
      'macro_rules! m {}¦ ;',
      'impl A for m! {} {}¦ b',
      'union + 1;',
      'const { 1 };',
      'fn f()',
    ],
    (tokens) => afterItem(tokens, 0, tokens.count),
  );
});

describe('the end of what an attribute stands on', () => {
  endsAtMark(
    [
      'a: fn(u8),¦ b: u8',
      'a: *const u8,¦ b: u8',
      'a: A<u8, u8>,¦ b: u8',
      'a: b < c,¦ d: e',
      'A if a < b => c¦, B => d',
      'A { a } if b => {}¦ B => {}',
      'A => |a, b| c¦, B => d',
      'if a {} else {}¦ if b {}',
      'match a {}.b();¦ c',
      'let a = S {} else {};¦ b',
      '$(#[$meta])* $vis fn $name<A, B>() where A: C, B: D {}¦ a',
    ],
    (tokens) => afterAnnotated(tokens, 0),
  );
});
