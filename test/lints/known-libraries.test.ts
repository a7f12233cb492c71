// What the macros of well-known crates make of the code that they are handed. Their source need not be on disk.
import assert from 'node:assert/strict';
import { isAccepted } from '../../server/src/engine/finding';
import { fixFile } from '../../server/src/engine/fixing';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

async function checked(edition, dependencies, code, more = {}) {
  const files = { 'Cargo.toml': manifest(edition, `[dependencies]\n${dependencies}\n`), 'src/lib.rs': code, ...more };
  const { engine, path, check } = await project(files);
  const { findings, undecided = [] } = check();
  const found = [...findings, ...undecided].map(({ impact, certainty, fixes }) =>
    [impact, certainty, fixes[0]?.applicability ?? 'no-fix'].join(' '),
  );
  fixFile(engine, path('src/lib.rs'), {});
  return { found, findings, fixed: engine.files.read(path('src/lib.rs')) };
}

describe('a parameter that `#[async_trait]` takes apart', () => {
  const method = (parameters) => `
    use async_trait::async_trait;
    pub struct Permit; impl Drop for Permit { fn drop(&mut self) { println!("back") } }
    pub struct Job { id: u8, permit: Permit }
    #[async_trait] trait Run { async fn run(&self, ${parameters}) { work(); } }`;
  const under = (release, parameters) => checked(2018, `async-trait = "${release}"`, method(parameters));
  const MENDED = ['behavior certain automatic'];

  it('is named if it is `_`', async () => {
    const { found, fixed } = await under('=0.1.50', '_: Permit');
    assert.deepEqual(found, MENDED);
    assert.equal(fixed, method('_argument1: Permit'));
  });

  for (const [pattern, type] of [
    ['(id, _)', '(u8, Permit)'],
    ['Job { id, .. }', 'Job'],
  ]) {
    it(`is taken apart in the body if it is \`${pattern}\``, async () => {
      const { found, fixed } = await under('=0.1.60', `${pattern}: ${type}`);
      assert.deepEqual(found, MENDED);
      assert.ok(fixed.endsWith(`argument1: ${type}) { let ${pattern} = argument1; work(); } }`), fixed);
    });
  }

  it('is left alone if nothing that acts is ignored, or the release keeps it', async () => {
    for (const [release, parameters] of [
      ['=0.1.50', '_: String'],
      ['=0.1.50', '(_, permit): (u8, Permit)'],
      ['=0.1.42', '_: Permit'],
      ['=0.1.55', '_: Permit'],
      ['0.1.63', '(id, _): (u8, Permit)'],
    ])
      assert.deepEqual((await under(release, parameters)).found, [], `${release} ${parameters}`);
  });

  it('is for review if a name would change the order of two drops', async () => {
    assert.deepEqual((await under('=0.1.50', 'first: Permit, _: Permit')).found, ['behavior certain review']);
  });

  it('is undecided if the release is unknown', async () => {
    assert.deepEqual((await checked(2018, 'async-trait = { path = "missing" }', method('_: Permit'))).found, [
      'behavior undecided no-fix',
    ]);
  });
});

describe('a field of tracing that is named `gen`', () => {
  const inFunction = (call) => `use tracing::info; pub fn f(r#gen: u8, node: Node) { ${call}; }`;
  for (const [before, after] of [
    ['tracing::debug_span!("step", gen)', 'tracing::debug_span!("step", "gen" = r#gen)'],
    ['info!(?gen, "at {}", r#gen)', 'info!("gen" = ?r#gen, "at {}", r#gen)'],
    ['info!(%node.gen)', 'info!("node.gen" = %node.r#gen)'],
    ['info!("at {}", node.gen)', 'info!("at {}", node.r#gen)'],
  ]) {
    it(`becomes ${after}`, async () => {
      assert.equal((await checked(2021, 'tracing = "0.1"', inFunction(before))).fixed, inFunction(after));
    });
  }

  it('is for review in the macro of another crate', async () => {
    const { found } = await checked(2021, 'other = "1"', 'pub fn f(gen: u8) { other::info!(gen); }');
    assert.deepEqual(found, ['error certain automatic', 'error certain review']);
  });
});

describe('a module named `gen` in a file of its own', () => {
  const withBody = (body) =>
    checked(2021, 'log = "0.4"', 'mod r#gen;', { 'src/gen.rs': 'mod deep;', 'src/gen/deep.rs': `fn f() { ${body} }` });

  it('changes the target of what it logs', async () => {
    assert.deepEqual((await withBody('log::warn!("slow");')).found, ['behavior certain no-fix']);
    assert.deepEqual((await withBody('println!("slow");')).found, []);
  });
});

describe('a path from the root in an attribute of edition 2015', () => {
  const item = (attribute) =>
    `extern crate chrono; mod wire {} #[derive(Deserialize)] struct S { #[${attribute}] f: u8 }`;
  const under = (attribute) =>
    checked(2015, 'serde_derive = "1"\nchrono = "0.4"', `#[macro_use] extern crate serde_derive; ${item(attribute)}`);

  it('gets `crate` in the strings that serde parses', async () => {
    const { fixed } = await under('serde(with = "::wire", bound(deserialize = "T: ::wire::Read + a::wire::B"))');
    assert.ok(
      fixed.endsWith(item('serde(with = "crate::wire", bound(deserialize = "T: crate::wire::Read + a::wire::B"))')),
      fixed,
    );
  });

  it('is left alone if it names a crate, or is only text', async () => {
    assert.deepEqual((await under('serde(with = "::chrono::serde", rename = "::wire")')).found, []);
  });

  it('is possible under another attribute', async () => {
    assert.deepEqual((await under('builder(default = "::wire::one()")')).found, ['error possible review']);
  });
});

describe('a file whose path a macro is handed', () => {
  const EXPORT = '#[no_mangle] pub fn step() {}';
  const fixOf = async (user) => {
    const { check } = await project({
      'Cargo.toml': manifest(2021, '[workspace]\nmembers = ["host"]\n'),
      'src/lib.rs': EXPORT,
      'host/Cargo.toml': '[package]\nname = "host"\nedition = "2021"\n[dependencies]\ndemo = { path = ".." }\n',
      'host/src/lib.rs': '',
      ...user,
    });
    return check().findings.map(({ fixes }) => fixes[0].applicability);
  };

  it('has its declarations fixed only after review', async () => {
    assert.deepEqual(await fixOf({ 'host/src/lib.rs': 'reload::functions_of!("../src/lib.rs");' }), ['review']);
    assert.deepEqual(await fixOf({ 'host/src/lib.rs': '#[reload::from(file = "../src/lib.rs")] mod m {}' }), [
      'review',
    ]);
    assert.deepEqual(await fixOf({ 'host/build.rs': 'fn main() { std::fs::read("../src/lib.rs"); }' }), ['review']);
  });

  it('is fixed if the macro is one of `std`, or the path is another', async () => {
    assert.deepEqual(await fixOf({ 'host/src/lib.rs': 'const S: &str = include_str!("../../src/lib.rs");' }), [
      'automatic',
    ]);
    assert.deepEqual(await fixOf({ 'host/src/lib.rs': 'reload::functions_of!("src/other.rs");' }), ['automatic']);
  });
});

describe('`allow(non_fmt_panics)`', () => {
  it('does not accept a message whose braces would be filled in', async () => {
    const { findings, fixed } = await checked(
      2018,
      '',
      '#![allow(non_fmt_panics)] fn f(n: u8) { unreachable!("{n}") }',
    );
    assert.deepEqual(findings.map(isAccepted), [false]);
    assert.ok(fixed.includes('unreachable!("{}", "{n}")'));
  });
});
