// What fixtures cannot show: fixes other than the preferred one, line ends, and half-typed code.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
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
