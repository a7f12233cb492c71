// Ways to write documentation. `BLOCK` stands for an `extern` block, and `'''` for a fence.

const fenced = (info) => `/// '''${info}\n/// BLOCK\n/// '''\npub fn f() {}`;
const byInfo = (infos) => Object.fromEntries(infos.map((info) => [`the fence \`${info}\``, fenced(info)]));

/** The documentation stands where the code has `DOCS`, or `INNER`. */
const byPlace = (places) =>
  Object.fromEntries(
    Object.entries(places).map(([title, code]) => [
      title,
      code.replace('DOCS', "\n/// '''\n/// BLOCK\n/// '''\n").replace('INNER', "\n//! '''\n//! BLOCK\n//! '''\n"),
    ]),
  );

export const COMPILED = {
  ...byPlace({
    'an item in a closure': 'pub fn f() { let _ = || { DOCS fn g() {} }; }',
    'a field of a tuple struct': 'pub struct S<T>(T, DOCS u8);',
    'a variant after a shift': 'pub enum E { A = 1 << 1, DOCS B }',
    'a field of a variant': 'pub fn f() { enum E { A { DOCS a: u8 } } }',
    'an import': 'pub fn f() { DOCS use std::fmt; }',
    'the inside of a function': 'pub fn f() -> impl Sized { INNER }',
    'the inside of an impl': 'pub struct S; impl S { INNER }',
    'a name that a macro makes an item of':
      'macro_rules! m { ($(#[$m:meta])* $n:ident) => { $(#[$m])* struct $n; } } m! { DOCS S }',
  }),
  'a fence from outer to inner docs': `/// '''\npub mod a {\n//! BLOCK\n//! '''\n}`,
  'a fence from the outer docs of a function': `/// '''\n/// BLOCK\npub fn f() {\n//! '''\n}`,
  ...byInfo(['', 'rust', 'no_run', 'rust,no_run', 'test_harness', 'standalone_crate', 'ignore-riscv', '{.wide}']),
  ...byInfo(['ignore,ignore-riscv', 'rust,editable', 'no_run sh', 'rust (a remark)', '"rust"', 'edition']),
  'a test that panics': `/// '''should_panic\n/// BLOCK\n/// panic!();\n/// '''\npub fn f() {}`,
  'an inner comment': `//! '''\n//! BLOCK\n//! '''`,
  'no space after the marker': `///'''\n///BLOCK\n///'''\npub fn f() {}`,
  'a fence that is never closed': `/// '''\n/// BLOCK\npub fn f() {}`,
  tildes: `/// ~~~\n/// BLOCK\n/// ~~~\npub fn f() {}`,
  'a longer fence': `/// ''''\n/// let _ = "\n/// '''\n/// ";\n/// BLOCK\n/// ''''\npub fn f() {}`,
  'an indented block': `/// Like so:\n///\n///     BLOCK\npub fn f() {}`,
  'a block indented by a tab': `/// Like so:\n///\n/// \tBLOCK\npub fn f() {}`,
  'a comment that is indented as a whole': `///      '''\n///      BLOCK\n///      '''\npub fn f() {}`,
  'a list': `/// 1. First:\n///\n///    '''\n///    BLOCK\n///    '''\npub fn f() {}`,
  'a quote': `/// > '''\n/// > BLOCK\n/// > '''\npub fn f() {}`,
  'a footnote': `/// See[^a].\n///\n/// [^a]: Here:\n///\n///     '''\n///     BLOCK\n///     '''\npub fn f() {}`,
  'a hidden line': `/// '''\n///   # BLOCK\n/// #\n/// '''\npub fn f() {}`,
  'an escaped hash': `/// '''\n/// ##[link(name = "m")] BLOCK\n/// '''\npub fn f() {}`,
  'a block comment with stars': `/**\n * '''\n * BLOCK\n * '''\n */\npub fn f() {}`,
  'a block comment without': `/*!\n    Text.\n\n    '''\n    BLOCK\n    '''\n*/`,
  'an attribute with escapes': `#[doc = "\\u{1F980}\\t\\"a\\"\\n\\n'''\\n\\\n    BLOCK\\n'''"]\npub fn f() {}`,
  'a raw attribute': `#[doc = r#"\n'''\nBLOCK\n'''\n"#]\npub fn f() {}`,
  'attributes among comments': `/// '''\n#[doc = "BLOCK"]\n#[inline]\n// A remark.\n/// '''\npub fn f() {}`,
  'a fence that a feature picks': `#[cfg_attr(feature = "a", doc = "'''ignore")]\n#[cfg_attr(not(feature = "a"), doc = "'''")]\n/// BLOCK\n/// '''\npub fn f() {}`,
  'the body of a macro': `macro_rules! m { ($n:ident) => {\n/// '''\n#[doc = concat!("let ", stringify!($n), " = 1; BLOCK")]\n/// '''\npub fn $n() {} } }\nm!(f);`,
  'the arguments of a macro': `macro_rules! m { ($i:item) => { $i } }\nm! {\n/// '''\n/// BLOCK\n/// '''\npub fn f() {}\n}`,
  'a private field': `struct S {\n/// '''\n/// BLOCK\n/// '''\na: u8 }`,
  'an own `main`': `/// '''\n/// #![allow(dead_code)]\n/// BLOCK\n/// fn main() {}\n/// '''\npub fn f() {}`,
  'a late `extern crate`': `/// '''\n/// let a = 1;\n/// extern crate core;\n/// BLOCK\n/// Ok::<(), u8>(())\n/// '''\npub fn f() {}`,
  'an item for doctests only': `#[cfg(doctest)]\n/// '''\n/// BLOCK\n/// '''\npub fn f() {}`,
};

export const NOT_COMPILED = {
  ...byPlace({
    'a match arm': 'pub fn f() { match 1 { DOCS _ => {} } }',
    'a call': 'pub fn f() { DOCS f(); }',
    'an `unsafe` block': 'pub fn f() { DOCS unsafe {} }',
    'a field initialiser': 'pub struct S { a: u8 } pub const A: S = S { DOCS a: 1 };',
    'a field of a pattern': 'pub struct S { a: u8 } pub fn f(S { DOCS a }: S) {}',
    'an element': 'pub fn f() { [DOCS 1]; }',
    'a type parameter': 'pub fn f<DOCS T>() {}',
    'a const parameter': 'pub struct S<T, DOCS const N: usize>(T);',
    'the inside of a block': 'pub fn f() { loop { INNER } }',
    'an arm in a macro': 'macro_rules! m { ($n:ident) => { fn $n() { match 1 { DOCS _ => {} } } } } m!(f);',
  }),
  'inner docs inside an outer fence': `/// ~~~text\npub mod a {\n//! '''\n//! BLOCK\n//! '''\n}`,
  ...byInfo(['text', 'ignore', 'rust,ignore', 'c', 'sh,no_run', 'custom,{.c}', 'rust,custom', 'no-run', 'rust {a']),
  'a pinned edition': fenced('edition2021'),
  'a test that must fail': `/// '''compile_fail\n/// BLOCK\n/// let a: u8 = "";\n/// '''\npub fn f() {}`,
  'a plain comment': `// '''\n// BLOCK\n// '''\n//// '''\n//// BLOCK\n//// '''\npub fn f() {}`,
  'a paragraph that goes on indented': `/// Like so:\n///     BLOCK\npub fn f() {}`,
  'a paragraph of a list': `/// -   First.\n///\n///     BLOCK\npub fn f() {}`,
  'a paragraph of a footnote': `/// [^a]: First.\n///\n///     BLOCK\npub fn f() {}`,
  'an HTML comment': `/// <!--\n/// '''\n/// BLOCK\n/// '''\n/// -->\npub fn f() {}`,
  'a fence inside another': `/// ~~~text\n/// '''\n/// BLOCK\n/// '''\n/// ~~~\npub fn f() {}`,
  'the comment of the next item': `/// '''\npub fn e() {}\n/// BLOCK\npub fn f() {}`,
  'a statement': `pub fn f() {\n/// '''\n/// BLOCK\n/// '''\nlet a = 1; }`,
  'a macro call': `/// '''\n/// BLOCK\n/// '''\nstd::thread_local! {}`,
  'an item for tests only': `/// '''\n/// BLOCK\n/// '''\n#[cfg(all(unix, test))]\npub fn f() {}`,
  'an item hidden from doctests': `#[cfg(not(doctest))]\n/// '''\n/// BLOCK\n/// '''\npub fn f() {}`,
  'a fence for doctests only': `#[cfg_attr(doctest, doc = "''''text")]\n/// '''\n/// BLOCK\n/// '''\npub fn f() {}`,
};

export const spelled = (form, block) => form.replaceAll('BLOCK', block).replaceAll("'", '`') + '\n';
