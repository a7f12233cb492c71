import assert from 'node:assert/strict';
import { SOURCE_LINTS } from '../../server/src/lints/source-lints';
import { LIMITS } from '../../server/src/syntax/limits';
import { project } from '../support/analysis';

const EXTERN = 'extern "C" {}\n';
const FOUND = ['1 missing_unsafe_on_extern'];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

describe('input past the limits', () => {
  const refused = {
    'deep brackets': [`fn f() { ${'('.repeat(100_000)} }`, /brackets nest deeper than the limit of 256/],
    'a long chain': [`fn f() { ${'1 + '.repeat(100_000)} 1 }`, /syntax nests deeper than the limit of 2000/],
    'a huge file': [' '.repeat(LIMITS.fileBytes + 1), /larger than the limit of 32 MB/],
    'UTF-16': [Buffer.from('\uFEFFfn f() {}', 'utf16le'), /UTF-16/],
    'Latin-1': [Buffer.from('\n// é', 'latin1'), /not valid UTF-8 on line 2/],
  };
  for (const [title, [content, reason]] of Object.entries(refused)) {
    it(`refuses ${title}, and goes on with other files`, async () => {
      const { check, findings } = await project({
        'src/lib.rs': `${EXTERN}mod bad; use bad::*; fn f(_: &Thing) {}`,
        'src/bad.rs': content,
      });
      assert.match(check('src/bad.rs').skipped[0].reason, reason);
      assert.deepEqual(findings(), FOUND);
    });
  }

  const USE = 'fn user(x: X) { x.into_iter(); let _: &X; }';
  const endless = {
    'a macro that calls itself': 'macro_rules! m { ($($t:tt)*) => { m!($($t)* a); struct X; } } m!(); fn f() { m!(); }',
    'a macro that doubles its arguments':
      'macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); impl X {} } } m!(a); fn f() { m!(a); } struct X;',
    'a macro that doubles its calls':
      'macro_rules! m { () => { m!(); m!(); struct X; } } m!(); fn f() { m!(); } impl X { m!(); }',
    'an ambiguous matcher': `macro_rules! m { (${'$($a:tt)* '.repeat(12)} !) => { struct X; } } m!(${'a '.repeat(200)});`,
    'cyclic aliases': 'type X = Y; type Y = Box<X>;',
    'aliases that double': `${times(64, (n) => `type T${n} = (T${n + 1}, T${n + 1});`)} type X = T0;`,
    'cyclic globs and imports': `${times(40, (n) => `mod m${n} { pub use super::*; ${times(40, (k) => `pub use m${k}::*;`)} pub use super::m${(n + 1) % 40}::X; }`)} use m0::*;`,
    'cyclic supertraits': 'trait A: B {} trait B: A<Self::T> {} type X = Box<dyn A>;',
    'a Deref to itself': 'struct X; impl std::ops::Deref for X { type Target = X; }',
    'impls that grow':
      'struct W<T>(T); type X = W<u8>; impl<T> IntoIterator for W<T> where W<(T, T)>: IntoIterator, W<[T; 1]>: IntoIterator {}',
    'values that double': `type X = u8; fn f(a: u8) { ${times(64, () => 'let a = (a, a);')} a.into_iter(); }`,
  };
  for (const [title, text] of Object.entries(endless)) {
    it(`comes to an end with ${title}`, async () => {
      const { check, findings } = await project({ 'src/lib.rs': `${EXTERN}${text} ${USE}` });
      assert.deepEqual(check('src/lib.rs', { all: true }).skipped, []);
      assert.deepEqual(findings(), FOUND);
    });
  }

  it('takes a pattern of 20,000 alternatives', async () => {
    const { findings } = await project(
      { 'src/lib.rs': `fn f(n: u32) { match n { 0...1 ${times(20_000, (n) => `| ${n}`)} => {} } }` },
      2018,
    );
    assert.deepEqual(findings(), ['1 ellipsis_inclusive_range_patterns']);
  });

  it('takes generated bindings of 10 MB', async () => {
    const text = times(
      100_000,
      (n) => `extern "C" { pub fn function_${n}(handle: *mut Handle, length: usize, flags: u32) -> Status; }`,
    );
    const { check } = await project({ 'src/lib.rs': `pub struct Handle; pub struct Status;\n${text}` });
    assert.equal(check().findings.length, 100_000);
  });
});

describe('broken code', () => {
  it('has findings in its sound parts, and is marked incomplete', async () => {
    const { check, findings } = await project({
      'src/lib.rs': `fn a() {\n    if x {\n}\n${EXTERN}fn b() { let = ; std::env::set_var("a", "b"); }\n`,
    });
    assert.deepEqual(findings(), ['4 missing_unsafe_on_extern', '5 deprecated_safe_2024']);
    assert.match(check().incomplete, /syntax error near line 2/);
  });
});

describe('a lint that throws', () => {
  it('loses only its own findings, and is named', async () => {
    const { visit } = SOURCE_LINTS.find(({ name }) => name === 'impl_trait_overcaptures');
    const { function_item } = visit;
    visit.function_item = () => assert.fail('on purpose');
    try {
      const { check, findings } = await project({ 'src/lib.rs': `${EXTERN}fn f(_: &u8) -> impl Sized {}` });
      assert.deepEqual(findings(), FOUND);
      assert.match(check().skipped[0].reason, /the lint impl_trait_overcaptures failed.*on purpose/);
    } finally {
      visit.function_item = function_item;
    }
  });
});
