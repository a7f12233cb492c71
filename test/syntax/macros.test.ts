import assert from 'node:assert/strict';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { macroDefinitionsIn } from '../../server/src/syntax/macros/definition';
import { expandCall } from '../../server/src/syntax/macros/transcriber';
import { Source } from '../../server/src/syntax/source';

function expand(arms, args, edition = 2021) {
  const [definition] = macroDefinitionsIn(new Source(tokenize(`macro_rules! m { ${arms} }`), edition));
  return expandCall(definition, new Source(tokenize(`(${args})`), edition), 0)?.text.trim();
}

describe('macro expansion', () => {
  const cases = [
    [
      'keeps an expression together',
      '($a:expr, $b:expr) => { $a * $b }',
      '1 + 2, f::<A, B>(|x, y| x)',
      '( 1 + 2 ) * ( f :: < A , B > ( | x , y | x ) )',
    ],
    [
      'ends a type at its own comma',
      '($a:ty, $b:ty) => { $b; $a }',
      'Map<K, V>, &dyn Fn(u8) -> u8',
      '& dyn Fn ( u8 ) -> u8 ; Map < K , V >',
    ],
    [
      'repeats with a separator',
      '($($k:ident: $($v:literal)|*);* $(;)?) => { $([$($k $v),*])* }',
      'a: 1|2; b: 3;',
      '[ a 1 , a 2 ] [ b 3 ]',
    ],
    [
      'takes the first arm that fits',
      '(a $x:ident) => { 1 }; ($x:item $y:item) => { $y }',
      '#[a] const A: S = S {}; fn f() {}',
      'fn f ( ) { }',
    ],
    ['splits a `>>` with a type', '(Vec<$t:ty>, $n:ident) => { $n $t }', 'Vec<Box<u8>>, x', 'x Box < u8 >'],
    ['keeps the type of a cast together', '($t:ty) => { 1 as $t << 2 }', 'u8', '1 as ( u8 ) << 2'],
    ['takes an empty visibility', '($v:vis struct $n:ident) => { $v $n }', 'struct S', 'S'],
    ['takes a doc comment for an attribute', '(#[$m:meta] $n:ident) => { $n }', '/// Text.\n name', 'name'],
    ['gives nothing if no arm fits', '($x:literal) => { 1 }', 'name', undefined],
  ];
  for (const [title, arms, args, expected] of cases) it(title, () => assert.equal(expand(arms, args), expected));

  it("reads fragments by the macro's edition", () => {
    const arms = '($p:pat) => { one }; ($a:pat_param | $b:pat_param) => { two }; ';
    assert.deepEqual([expand(arms, 'A | B', 2018), expand(arms, 'A | B', 2021)], ['two', 'one']);
    const values = '($e:expr) => { value }; (_) => { blank }';
    assert.deepEqual([expand(values, '_', 2021), expand(values, '_', 2024)], ['blank', 'value']);
  });
});
