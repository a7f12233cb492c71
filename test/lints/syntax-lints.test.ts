// What fixtures cannot show: fixes other than the preferred one, line ends, and half-typed code.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
import { applyEdits } from '../../server/src/syntax/text';
import { manifest, scratch } from '../support/scratch';

async function open(text, edition, extra = '') {
  const file = join(scratch({ 'Cargo.toml': manifest(edition, extra), 'src/lib.rs': text }), 'src/lib.rs');
  return { file, engine: await Engine.create() };
}

async function findingsIn(text, edition = 2021) {
  const { file, engine } = await open(text, edition);
  return engine.checkFile(file, {}).findings;
}

async function fixed(text, edition, options = {}, extra = '') {
  const { file, engine } = await open(text, edition, extra);
  return fixFile(engine, file, options).result.text;
}

/** The text after the rename that the first finding offers. */
async function renamed(text) {
  const [{ fixes }] = await findingsIn(text);
  const rename = fixes.find(({ title }) => title.startsWith('Rename'));
  return rename && applyEdits(text, rename.edits);
}

describe('renaming a local that is named like a keyword', () => {
  it('reaches its uses, and no field, method or other variable', async () => {
    assert.equal(
      await renamed('fn f(gen: R) { assert!(gen.gen(r#gen.gen)); { let gen = gen + 1; gen; } gen; S { gen: 1 }; }'),
      'fn f(gen_: R) { assert!(gen_.gen(gen_.gen)); { let gen = gen_ + 1; gen; } gen_; S { gen: 1 }; }',
    );
  });

  it('spells out shorthands', async () => {
    assert.equal(
      await renamed('fn f(s: S) { let S { ref gen } = s; S { gen }; }'),
      'fn f(s: S) { let S { r#gen: ref gen_ } = s; S { r#gen: gen_ }; }',
    );
  });

  it('reaches into format strings only', async () => {
    assert.equal(
      await renamed('fn f(gen: usize) { let _ = "{gen}"; println!("{gen:?} {{gen}} {0:gen$} {general}", 1); }'),
      'fn f(gen_: usize) { let _ = "{gen}"; println!("{gen_:?} {{gen}} {0:gen_$} {general}", 1); }',
    );
  });

  it('takes a name that is free', async () => {
    assert.equal(await renamed('fn f(gen: u8, gen_: u8) { |x| gen; }'), 'fn f(gen__: u8, gen_: u8) { |x| gen__; }');
  });

  for (const [what, text] of Object.entries({
    'a function': 'fn gen() { gen() }',
    'a use in an unknown macro': 'fn f(gen: u8) { unknown!(gen); }',
    'a string in an unknown macro': 'fn f(gen: u8) { info!("{gen}"); }',
    'a named format argument': 'fn f(gen: u8) { println!("{gen}", gen = gen + 1); }',
    'an or-pattern': 'fn f(e: E) { match e { A(gen) | B(gen) => gen }; }',
  })) {
    it(`is not offered for ${what}`, async () => assert.equal(await renamed(text), undefined));
  }
});

describe('the lints that need only syntax', () => {
  it('rename a lifetime where rust-version rules out a raw one', async () => {
    const text = "fn f<'gen>(_: &'gen u8) {}";
    assert.equal(await fixed(text, 2021, {}, 'rust-version = "1.70"\n'), "fn f<'gen_>(_: &'gen_ u8) {}");
    assert.equal(await fixed(text, 2021), "fn f<'r#gen>(_: &'r#gen u8) {}");
  });

  it('do not take the strings after an open quote for code', async () => {
    const text = 'fn gen() {\n    f("open, "gen");\n    f("a gen#");\n    f("gen");\n}\n';
    const findings = await findingsIn(text, 2018);
    assert.deepEqual(
      findings.map(({ span }) => span.start),
      [text.indexOf('gen')],
    );
  });
});

describe('fixes that add or remove an item', () => {
  it('keep CRLF and tabs', async () => {
    assert.equal(
      await fixed('mod m {\r\n\tfn f() { u8::try_from(1u16); }\r\n}\r\n', 2018),
      'mod m {\r\n\tuse std::convert::TryFrom;\r\n\r\n\tfn f() { u8::try_from(1u16); }\r\n}\r\n',
    );
    assert.equal(
      await fixed('//! Docs.\r\n\r\nuse std::convert::TryFrom;\r\n\r\nfn f() {}\r\n', 2021, {
        select: ['rust_2018_idioms'],
      }),
      '//! Docs.\r\n\r\nfn f() {}\r\n',
    );
  });

  it('import from core in a no_std crate', async () => {
    assert.equal(
      await fixed('#![no_std]\n\nfn f(n: u16) { n.try_into(); }\n', 2018),
      '#![no_std]\n\nuse core::convert::TryInto;\n\nfn f(n: u16) { n.try_into(); }\n',
    );
  });
});
