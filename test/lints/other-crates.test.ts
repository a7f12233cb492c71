// Findings and fixes that depend on another crate: a macro, a generator, a test harness or a tool.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { manifest, scratch } from '../support/scratch';

async function found(files, ...names) {
  const [folder, engine] = [scratch(files), await Engine.create()];
  return names.map((name) => {
    const { findings, undecided, skipped } = engine.checkFile(join(folder, name), { to: 2024 });
    assert.deepEqual(skipped, []);
    return [...findings, ...undecided].map(({ lint, impact, certainty, context, fixes }) =>
      [lint.name, impact, certainty, context, fixes[0]?.applicability ?? 'no-fix'].join(' '),
    );
  });
}

describe('a macro of another package', () => {
  const MACROS = `
    pub struct Held<'a>(pub &'a String);
    #[macro_export] macro_rules! hold { ($value:expr) => {{ let _unit = (); $crate::Held($value) }} }
    #[macro_export] macro_rules! first { ($pair:expr) => { match $pair { (ref first, _) => first } } }`;
  const workspace = (definer, caller, code) => ({
    'Cargo.toml': manifest(definer, '[workspace]\nmembers = ["app"]\n'),
    'src/lib.rs': MACROS,
    'app/Cargo.toml': `[package]\nname = "app"\nedition = "${caller}"\n[dependencies]\ndemo = { path = ".." }\n`,
    'app/src/lib.rs': code,
  });
  const lints = async (files) =>
    (await found(files, 'src/lib.rs', 'app/src/lib.rs')).map((all) =>
      all.filter((each) => each.includes('error certain')).map((each) => each.split(' ')[0]),
    );
  const HOLDS = 'fn show(_: demo::Held) {} pub fn f() { show(demo::hold!(&String::new())); }';
  const MATCHES = 'pub fn f(pair: &(u8, u8)) -> &u8 { demo::first!(pair) }';

  for (const caller of [2018, 2021, 2024]) {
    it(`holds its own package back, for a caller on ${caller}`, async () => {
      assert.deepEqual(await lints(workspace(2021, caller, HOLDS)), [['tail_expr_drop_order'], []]);
      assert.deepEqual(await lints(workspace(2021, caller, MATCHES)), [['rust_2024_incompatible_pat'], []]);
    });
  }

  it('is not blamed for a block of the caller', async () => {
    const files = workspace(
      2021,
      2021,
      'fn show(_: &str) {} pub fn f() { show({ let _unit = (); demo::text!().as_str() }); }',
    );
    files['src/lib.rs'] += '#[macro_export] macro_rules! text { () => { String::new() } }';
    assert.deepEqual(await lints(files), [[], ['tail_expr_drop_order']]);
  });

  it('leaves the code in its arguments to the caller', async () => {
    const code = 'pub fn f(pair: &(u8, u8)) { demo::first!({ let (ref a, _) = pair; (*a, 0) }); }';
    assert.deepEqual(await lints(workspace(2018, 2021, code)), [[], ['rust_2024_incompatible_pat']]);
  });
});

describe('the template of a procedural macro', () => {
  const inMacro = async (code) => {
    const files = { 'Cargo.toml': manifest(2021, '[lib]\nproc-macro = true\n'), 'src/lib.rs': `fn f() { ${code} }` };
    return (await found(files, 'src/lib.rs'))[0];
  };

  it('is judged where it has the whole function', async () => {
    assert.deepEqual(await inMacro('quote! { impl #name { fn get(&self) { let #name(ref field) = self; } } }'), [
      'rust_2024_incompatible_pat error certain generated review',
    ]);
    assert.deepEqual(await inMacro('quote! { impl #name { fn all(&self) -> impl Sized {} } }'), [
      'impl_trait_overcaptures behavior certain generated review',
    ]);
    assert.deepEqual(await inMacro('quote! { impl #name { fn get(&self) { let #name(field) = self; } } }'), []);
  });

  it('holds its package back while a caller hands it a new keyword to parse', async () => {
    const withField = async (name) => {
      const files = {
        'Cargo.toml': manifest(2021, '[lib]\nproc-macro = true\n[workspace]\nmembers = ["app"]\n'),
        'src/lib.rs': '#[proc_macro_derive(Get)] pub fn get() { format!("fn get() {{ self.{field} }}").parse() }',
        'app/Cargo.toml': '[package]\nname = "app"\nedition = "2021"\n[dependencies]\ndemo = { path = ".." }\n',
        'app/src/lib.rs': `#[derive(demo::Get)] struct S { ${name}: u8 } struct Other { gen: u8 }`,
      };
      return (await found(files, 'src/lib.rs'))[0];
    };
    assert.deepEqual(await withField('gen'), ['keyword_idents_2024 error certain generated no-fix']);
    assert.deepEqual(await withField('r#gen'), []);
  });

  it('is undecided where that is up to the caller', async () => {
    const undecided = (lint) => [`${lint} error undecided generated no-fix`];
    assert.deepEqual(await inMacro('quote! {{ Tags::of(&[#(#values),*]) }}'), undecided('tail_expr_drop_order'));
    assert.deepEqual(await inMacro('Ident::new("no_mangle", span)'), undecided('unsafe_attr_outside_unsafe'));
    assert.deepEqual(await inMacro('quote! {{ Tags::of(&[1, 2]) }}; quote! { Tags::of(&[#value]) }'), []);
    assert.deepEqual(await inMacro('Ident::new("unsafe", span); Ident::new("no_mangle", span)'), []);
  });
});

describe('what a build script writes', () => {
  const under = async (attribute, lints = '') => {
    const files = {
      'Cargo.toml': manifest(2021, lints),
      'src/lib.rs': `${attribute} mod made { include!(concat!(env!("OUT_DIR"), "/made.rs")); }`,
      'build.rs': 'fn main() { std::fs::write(out.join("made.rs"), "pub unsafe fn f(p: *const u8) -> u8 { *p }"); }',
    };
    return (await found(files, 'build.rs'))[0].map((each) => each.split(' ')[1]);
  };

  it('is under the lint levels of the place that includes it', async () => {
    assert.deepEqual(await under(''), ['warning']);
    assert.deepEqual(await under('#[deny(warnings)]'), ['error']);
    assert.deepEqual(await under('', '[lints.rust]\nwarnings = "deny"\n'), ['error']);
  });
});

describe('a file that only a test compiles', () => {
  const SAMPLES = ['tests/ui/good.rs', 'tests/ui/bad-name.rs', 'tests/other/unused.rs'];
  const compiledBy = (test) => {
    const samples = Object.fromEntries(SAMPLES.map((name) => [name, 'fn main() { let gen = 1; }']));
    return found({ 'Cargo.toml': manifest(2021), 'src/lib.rs': '', 'tests/all.rs': test, ...samples }, ...SAMPLES);
  };
  const [FIXED, NAMED, LEFT] = ['certain code automatic', 'possible code review', 'certain unlinked automatic'].map(
    (traits) => [`keyword_idents_2024 error ${traits}`],
  );

  it('is fixed if it must pass, and named if it must fail', async () => {
    const test =
      'fn t() { let t = TestCases::new(); t.pass("tests/ui/good.rs"); t.compile_fail("tests/ui/bad-*.rs"); }';
    assert.deepEqual(await compiledBy(test), [FIXED, NAMED, LEFT]);
  });

  it('follows the package unless the test names an edition', async () => {
    const test = (edition) => `fn t() { Command::new("rustc").args(["--edition", ${edition}, "tests/ui/good.rs"]); }`;
    assert.deepEqual(await compiledBy(test('edition')), [FIXED, LEFT, LEFT]);
    assert.deepEqual(await compiledBy(test('"2021"')), [LEFT, LEFT, LEFT]);
  });
});

describe('a name from a dependency that is not on disk', () => {
  const undecidedIn = async (edition, code) => {
    const files = { 'Cargo.toml': manifest(edition, '[dependencies]\nabsent = "1"\n'), 'src/lib.rs': code };
    const [all] = await found(files, 'src/lib.rs');
    return all.filter((each) => each.includes('undecided')).map((each) => each.split(' ')[0]);
  };

  for (const [lint, edition, open, settled] of [
    ['static_mut_refs', 2021, 'fn f() { unsafe { &mut absent::A; } }', 'fn f() { unsafe { &raw mut absent::A; } }'],
    ['deprecated_safe_2024', 2021, 'fn f() { absent::set_var(1); }', 'fn f() { unsafe { absent::set_var(1); } }'],
    ['impl_trait_overcaptures', 2021, 'fn f(_: absent::A) -> impl Sized {}', 'fn f(_: u8) -> impl Sized {}'],
    ['non_fmt_panics', 2018, 'fn f() { panic!(absent::m!()); }', 'fn f() { panic!("{}", absent::m!()); }'],
    [
      'bare_trait_objects',
      2015,
      'extern crate absent; fn f(_: &absent::A) {}',
      'extern crate absent; fn f(_: absent::A) {}',
    ],
  ]) {
    it(`leaves ${lint} undecided where it could matter`, async () => {
      assert.deepEqual(await undecidedIn(edition, open), [lint]);
      assert.deepEqual(await undecidedIn(edition, settled), []);
    });
  }
});

describe('a tool that parses the code', () => {
  const fixIn = async (dependencies, code, others = {}) => {
    const files = { 'Cargo.toml': manifest(2021, dependencies), 'src/lib.rs': code, ...others };
    return (await found(files, 'src/lib.rs'))[0].map((each) => each.split(' ').at(-1));
  };

  it('must be a cbindgen that knows `unsafe(no_mangle)`', async () => {
    const withCbindgen = (version) =>
      fixIn(`[build-dependencies]\ncbindgen = "${version}"\n`, '#[no_mangle] fn f() {}');
    assert.deepEqual(await withCbindgen('0.27'), ['review']);
    assert.deepEqual(await withCbindgen('0.28'), ['automatic']);
  });

  it('must have a syn that knows `use<…>`', async () => {
    const withSyn = (version) =>
      fixIn(
        '[dependencies]\ntracing = { path = "tracing" }\n',
        '#[tracing::instrument] fn f(_: &u8) -> impl Sized {}',
        {
          'tracing/Cargo.toml': '[package]\nname = "tracing"\n[dependencies]\nsyn = { path = "../syn" }\n',
          'tracing/src/lib.rs': '',
          'syn/Cargo.toml': `[package]\nname = "syn"\nversion = "${version}"\n`,
          'syn/src/lib.rs': '',
        },
      );
    assert.deepEqual(await withSyn('2.0.32'), ['review']);
    assert.deepEqual(await withSyn('2.0.96'), ['automatic']);
  });
});

describe('an exported macro that is called through a facade', () => {
  const member = (name, more = '') => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${more}`;
  const workspace = (keys) => ({
    'Cargo.toml': '[workspace]\nmembers = ["inner", "front", "app"]\n',
    'inner/Cargo.toml': member('inner', keys),
    'inner/src/lib.rs': '#[macro_export] macro_rules! head { ($all:expr) => { $all.into_iter().next().copied() } }',
    'front/Cargo.toml': member('front', '[dependencies]\ninner = { path = "../inner" }\n'),
    'front/src/lib.rs': 'pub use inner::head;',
    'app/Cargo.toml': member('app', '[dependencies]\nfront = { path = "../front" }\n'),
    'app/src/lib.rs': 'pub fn f(all: Box<[u8]>) -> Option<u8> { front::head!(all) }',
  });
  const LISTED = 'description = "Macros"\nlicense = "MIT"\n';

  for (const [title, keys, fix] of [
    ['for review in a package that may be published', LISTED, 'review'],
    ['for review in a package for another registry', 'publish = ["company"]\n', 'review'],
    ['by itself under `publish = false`', `${LISTED}publish = false\n`, 'automatic'],
    ['by itself in a package that crates.io would refuse', '', 'automatic'],
  ]) {
    it(`is fixed ${title}`, async () => {
      assert.deepEqual(await found(workspace(keys), 'inner/src/lib.rs'), [
        [`boxed_slice_into_iter error certain macro ${fix}`],
      ]);
    });
  }
});
