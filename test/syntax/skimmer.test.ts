import assert from 'node:assert/strict';
import { summarizeFile } from '../../server/src/semantics/summaries/file-summary';
import { membersOf } from '../../server/src/semantics/summaries/splitter';
import { withoutShortcuts } from '../../server/src/query/shortcuts';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { skim } from '../../server/src/syntax/tokens/skimmer';
import { SAMPLES } from '../properties/samples';

const wordsOf = (text) => skim(text).words.join(' ');

function itemsOf(tokens) {
  const whole = (item) => ({
    ...item,
    body: item.body && [item.body.start, item.body.end],
    members: membersOf(item),
    items: item.items?.map(whole),
  });
  return summarizeFile(tokens, true).items.map(whole);
}

describe('skimming a dependency', () => {
  for (const [what, body] of [
    ['a string', 'let a = "}\\"}";'],
    ['a raw string', 'let a = (r#"}"}"#, br"\\", cr##"}"#"##);'],
    ['a string after a name that ends in r', 'm!(for"\\"}");'],
    ['a character', "let a = ['}', b'}', '\\'', '\"', '\\u{7d}'];"],
    ['a lifetime', "'a: loop { break 'a; }"],
    ['comments', '// }\n/* } /* } */ } */ 1 / 2'],
  ]) {
    it(`passes over a body with ${what}`, () => {
      assert.equal(wordsOf(`fn f() { ${body} } mod next;`), 'fn f ( ) { } mod next ;');
    });
  }

  it('passes over impls, traits and the values of constants', () => {
    assert.equal(
      wordsOf('impl<const N: usize> A for [B; N] { fn f() {} }'),
      'impl < const N : usize > A for [ B ; N ] { }',
    );
    assert.equal(wordsOf('pub unsafe trait A { fn f(); }'), 'pub unsafe trait A { }');
    assert.equal(
      wordsOf('static A: &[u8] = &[1, 2]; mod b { use c; }'),
      'static A : & [ ] = & [ ] ; mod b { use c ; }',
    );
  });

  for (const text of [
    'fn declared(); mod a { use b; }',
    'type F = fn(u8); mod a { use b; }',
    'struct A<const N: usize> { a: u8 } mod a { use b; }',
    'const _: () = { impl A for B {} };',
    'm! { impl A } mod a { use b; }',
    'macro_rules! m { ($($a:tt)*) => { $(fn f() { $a })* mod b; }; }',
    'fn unclosed() { let a = (1;',
  ]) {
    it(`keeps all of \`${text}\``, () => assert.deepEqual(skim(text).words, tokenize(text).words));
  }

  it('finds the items that all tokens give, in every fixture', () => {
    assert.ok(SAMPLES.length > 0);
    for (const { title, text } of SAMPLES.filter(({ name }) => name.endsWith('.rs')))
      assert.deepEqual(
        itemsOf(skim(text)),
        withoutShortcuts(() => itemsOf(tokenize(text))),
        title,
      );
  });
});
