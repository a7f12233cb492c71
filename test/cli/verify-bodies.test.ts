import assert from 'node:assert/strict';
import { read, run, runJson } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';

function migrate(files, args = []) {
  const folder = scratch(files);
  const { status, json } = runJson(folder, ['migrate', ...args]);
  const [verdict] = json.verification;
  const changes = json.migration.compilerErrors.map(({ file, line, change }) => ({
    place: `${file}:${line}`,
    ...change,
  }));
  return { status, json, verdict, changes, lib: read(folder, 'src/lib.rs') };
}

/** A package with a crate of procedural macros beside it, which is on the new edition already. */
const withMacros = (source, macros, rest = '') => ({
  ...crate(source, 2021, `[dependencies]\nmacros.path = "macros"\n${rest}[workspace]\n`),
  'macros/Cargo.toml': manifest(2024, '[lib]\nproc-macro = true\n', 'macros'),
  'macros/src/lib.rs': `use proc_macro::TokenStream;\n${macros}`,
});

const BELL = `pub struct Bell(pub u8);
impl Drop for Bell { fn drop(&mut self) { println!("{}", self.0) } }
`;
/** Only the compiler sees that the generic function gives a `Bell` back. */
const HIDDEN_SWAP = `${BELL}fn same<T>(value: T) -> impl std::borrow::Borrow<T> { value }
pub fn ring() -> u8 {
    let _first = Bell(1);
    std::borrow::Borrow::<Bell>::borrow(&same(Bell(2))).0
}
`;

describeWithToolchain('the compiled code of a verified migration', () => {
  it('is counted in the summary and the JSON, unless that is turned off', () => {
    const files = crate(`${GEN}pub fn f() -> usize { let _a = vec![1]; String::from("b").len() }\n`);
    const { status, verdict } = migrate(files);
    assert.equal(status, 0);
    assert.equal(verdict.notes[0], '1 of 2 functions compile to the same code; 1 only frees memory sooner.');
    assert.deepEqual([verdict.bodies.total, verdict.bodies.same, verdict.bodies.memory], [2, 1, 1]);
    const skipped = migrate(files, ['--no-compare']).verdict;
    assert.deepEqual(
      [skipped.notes[0], skipped.bodies],
      ['The compiled code was not compared, since --no-compare was given.', undefined],
    );
  });

  it('stops a package at the line that changes, until the user accepts it', () => {
    const source =
      "pub fn name<T>(_: fn() -> T) -> &'static str { std::any::type_name::<T>() }\npub fn f() -> &'static str {\n    name(|| std::process::abort())\n}\n";
    const { status, output } = run(scratch(crate(source)), ['migrate']);
    assert.equal(status, 1);
    assert.match(
      output,
      /at src\/lib\.rs:3:5:\n`f` compiles to other code\.\n {2}was: +a call of `name::<\(\)>`\n {2}becomes: a call of `name::<!>`\n {2}To accept this, pass `--accept f`/,
    );
    const accepted = migrate(crate(source), ['--accept', 'f']);
    assert.deepEqual([accepted.status, accepted.verdict.bodies.accepted], [0, 1]);
    assert.equal(migrate(crate(source, 2021, '[package.metadata.rust-edition-lsp]\naccept = ["f"]\n')).status, 0);
  });

  it('lets `allow` accept a drop that moves', () => {
    assert.equal(migrate(crate(HIDDEN_SWAP)).status, 1);
    assert.equal(migrate(crate(`#![allow(tail_expr_drop_order)]\n${HIDDEN_SWAP}`)).status, 0);
  });

  it('is compared in a configuration that alone compiles it, and in a test', () => {
    const source = `${GEN}#[cfg(not(feature = "std"))]\npub fn f() -> &'static str { macros::text!() }\n`;
    const text =
      '#[proc_macro] pub fn text(_: TokenStream) -> TokenStream { format!("{:?}", std::fs::read_to_string("src/lib.rs").unwrap().contains("r#").to_string()).parse().unwrap() }';
    const files = withMacros(source, text, '[features]\ndefault = ["std"]\nstd = []\n');
    files['tests/it.rs'] = '#[test]\nfn reads() { assert!(!macros::text!().is_empty()); }\n';
    assert.deepEqual(
      migrate(files)
        .changes.map(({ place }) => place)
        .sort(),
      ['src/lib.rs:3', 'tests/it.rs:2'],
    );
  });

  it('may differ where two builds of the old code do', () => {
    const now =
      '#[proc_macro] pub fn now(_: TokenStream) -> TokenStream { format!("{:?}", format!("{:?}", std::time::Instant::now())).parse().unwrap() }';
    const { status, verdict } = migrate(withMacros(`${GEN}pub const BUILT: &str = macros::now!();\n`, now));
    assert.deepEqual([status, verdict.bodies.unstable], [0, 1]);
  });

  describe('proves a fix that a derive might read', () => {
    const derive = (text) =>
      `#[proc_macro_derive(Named)] pub fn named(item: TokenStream) -> TokenStream { format!("impl Seed {{ pub const TEXT: &str = {:?}; }}", ${text}).parse().unwrap() }`;
    const source = (attribute) => `#[${attribute}]\npub struct Seed { pub gen: u8 }\n`;
    const unraw = derive('item.to_string().replace("r#", "")');

    it('if the derive makes the same of it', () => {
      const { status, lib } = migrate(withMacros(source('derive(macros::Named)'), unraw));
      assert.deepEqual([status, lib.includes('pub r#gen')], [0, true]);
    });

    it('but not if it makes something else', () => {
      const { status, lib, changes } = migrate(withMacros(source('derive(macros::Named)'), derive('item.to_string()')));
      assert.deepEqual([status, lib.includes('r#'), changes[0].body], [1, false, 'TEXT']);
      assert.match(changes[0].becomes, /r#gen/);
    });

    it('nor if no build runs it', () => {
      const { status, lib } = migrate(withMacros(source('cfg_attr(target_os = "none", derive(macros::Named))'), unraw));
      assert.deepEqual([status, lib.includes('r#')], [1, false]);
    });
  });

  it("drops rustc's warning about drop order where no drop moves", () => {
    const source = `${BELL}pub fn ring(next: fn() -> Result<Option<Bell>, String>) -> Result<(), String> {
    loop {
        while let Some(bell) = next()? {
            drop(bell);
            next()?;
        }
    }
}
`;
    assert.equal(migrate(crate(source), ['--no-compare']).status, 1);
    const { status, json, lib } = migrate(crate(source));
    assert.deepEqual([status, json.findings, lib], [0, [], source]);
  });

  it('names the two values and their destructors at a place to review', () => {
    const source = `${BELL}pub struct Later(pub fn());
impl Drop for Later { fn drop(&mut self) { (self.0)() } }
fn same<T>(value: T) -> impl Sized { value }
pub fn ring(then: fn()) -> usize {
    let _first = Bell(1);
    size_of_val(&same(Later(then)))
}
`;
    const { status, json } = migrate(crate(source));
    assert.deepEqual(
      [status, json.findings.map(({ line, message }) => [line, message])],
      [
        0,
        [
          [
            8,
            'on the new edition, the temporary `Later` is dropped before `_first` (a `Bell`); the destructor of `Later` (src/lib.rs:4) runs code that cannot be read; the destructor of `Bell` (src/lib.rs:2) prints',
          ],
        ],
      ],
    );
  });
});
