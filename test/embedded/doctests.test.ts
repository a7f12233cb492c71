import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { cargo } from '../support/cargo';
import { manifest, scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { COMPILED, NOT_COMPILED, spelled } from './doctest-forms';
import { examine } from './support';

const [OLD, NEW] = ['extern {}', 'unsafe extern {}'];
const FOUND = ['extern doctest certain automatic'];
const MARKDOWN = '```\nextern {}\n```\n';
const documented = (...code) => ['```', ...code, '```'].map((line) => `/// ${line}\n`).join('') + 'pub fn f() {}\n';

describe('doctests', () => {
  for (const [title, form] of Object.entries(COMPILED)) {
    it(`are fixed with ${title}`, async () => {
      const { summary, fixed } = await examine({ 'src/lib.rs': spelled(form, OLD) });
      assert.deepEqual(summary, FOUND);
      assert.equal(fixed, spelled(form, NEW));
    });
  }

  for (const [title, form] of Object.entries(NOT_COMPILED)) {
    it(`are not seen in ${title}`, async () => {
      assert.deepEqual((await examine({ 'src/lib.rs': spelled(form, OLD) })).summary, []);
    });
  }

  it('keep the lines that a fix adds inside their list or margin', async () => {
    const code = 'unsafe fn a(b: *mut u8) {\n    b.write(\n        1,\n    );\n}';
    const fixed = 'unsafe fn a(b: *mut u8) {\n    unsafe {\n        b.write(\n            1,\n        );\n    }\n}';
    for (const [head, prefix, tail] of [
      ['/// 1.\n///    ```\n', '/// \t', ''],
      ['/**\n * ```\n', ' * ', ' */\n'],
    ]) {
      const text = (lines) => `${head}${lines.replace(/^/gm, prefix)}\n${tail}pub fn f() {}`;
      assert.equal((await examine({ 'src/lib.rs': text(code) }, 'src/lib.rs', { all: true })).fixed, text(fixed));
    }
  });

  it('count only where cargo compiles them', async () => {
    const text = documented(OLD);
    for (const name of ['src/main.rs', 'tests/a.rs', 'examples/a.rs', 'build.rs', 'src/unlinked.rs'])
      assert.deepEqual((await examine({ [name]: text }, name)).summary, [], name);
    const turnedOff = { 'Cargo.toml': manifest(2021, '[lib]\ndoctest = false\n'), 'src/lib.rs': text };
    assert.deepEqual((await examine(turnedOff)).summary, []);
    const inTests = { 'src/lib.rs': '#[cfg(test)] mod tests;', 'src/tests.rs': text };
    assert.deepEqual((await examine(inTests, 'src/tests.rs')).summary, []);
  });

  it('count in a file with no manifest', async () => {
    const file = join(scratch({ 'a.rs': documented(OLD) }), 'a.rs');
    assert.equal((await Engine.create()).checkFile(file, { edition: 2021 }).findings.length, 1);
  });

  it('carry the conditions of their item, but not its `allow`', async () => {
    const text = '#![allow(missing_unsafe_on_extern)]\n' + documented(OLD).replace('pub fn', '#[cfg(unix)]\npub fn');
    const [{ cfg, allowed }] = (await examine({ 'src/lib.rs': text })).findings;
    assert.deepEqual({ cfg, allowed }, { cfg: 'unix', allowed: false });
  });

  it('may span the documentation of `mod name;` and of its file', async () => {
    const found = async (outer, inner) => {
      const files = { 'src/lib.rs': `${outer}\npub mod a;`, 'src/a.rs': inner };
      return [(await examine(files)).summary, (await examine(files, 'src/a.rs')).summary];
    };
    assert.deepEqual(await found('/// ```', `//! ${OLD}\n//! \`\`\``), [[], FOUND]);
    assert.deepEqual(await found(`/// \`\`\`\n/// ${OLD}\n/// if true {`, '//! }\n//! ```'), [FOUND, []]);
    assert.deepEqual(await found('/// ~~~text', `//! \`\`\`\n//! ${OLD}\n//! \`\`\``), [[], []]);
  });

  it('are never fixed unasked if they do not parse', async () => {
    assert.deepEqual((await examine({ 'src/lib.rs': documented(OLD + ';', 'let = ;') })).summary, [
      'extern doctest possible review',
    ]);
    const prose = '/// In C++:\n///\n///     extern "C" {};\n///     int main(void);\npub fn f() {}';
    assert.deepEqual((await examine({ 'src/lib.rs': prose })).summary, []);
  });

  it('follow a change of the library while their own text stays', async () => {
    const text = (type) => documented('let _ = demo::g().into_iter();') + `pub fn g() -> ${type} { todo!() }\n`;
    const file = join(scratch({ 'Cargo.toml': manifest(2021), 'src/lib.rs': '' }), 'src/lib.rs');
    const engine = await Engine.create();
    const foundIn = (edited) => {
      engine.files.setBuffer(file, edited);
      return engine.checkFile(file, { all: true }).findings.map(({ span }) => edited.slice(span.start, span.end));
    };
    assert.deepEqual(foundIn(text('Vec<u8>')), []);
    assert.deepEqual(foundIn('\n\n' + text('Box<[u8]>')), ['into_iter']);
    assert.deepEqual(foundIn(text('Box<[u8]>')), ['into_iter']);
  });

  describe('in an included file', () => {
    const included = (docs, text = MARKDOWN) =>
      examine({ 'src/lib.rs': `${docs}\npub fn f() {}`, 'a.md': text }, 'a.md');
    const INCLUDE = '#[doc = include_str!("../a.md")]';

    it('are fixed there', async () => {
      const { summary, fixed } = await included(INCLUDE);
      assert.deepEqual(summary, FOUND);
      assert.equal(fixed, MARKDOWN.replace(OLD, NEW));
    });

    for (const docs of [
      '#[doc = ::core::include_str!("../a.md")]',
      '#[doc /* = */ = std::prelude::v1::include_str /**/ ! ["../a.md",]]',
      '#[doc = include_str!(core::concat!(core::env!("CARGO_MANIFEST_DIR"), "/", concat!(stringify!(a), ".md")))]',
      '#[doc = concat!("Intro\\n\\n", include_str!("../a.md"))]',
      'macro_rules! m { ($name:ident) => { #[doc = include_str!(concat!("../", stringify!($name), ".md"))] mod x {} } } m!(a);',
      'macro_rules! m { ($text:expr) => { #[doc = $text] mod x {} } } m!(include_str!("../a.md"));',
    ])
      it(`are found by ${docs}`, async () => assert.deepEqual((await included(docs)).summary, FOUND));

    it('are found by the variables that the manifest settles', async () => {
      const own = (keys) => `[package]\nname = "demo"\nversion = "1.2.3"\nedition = "2021"\n${keys}`;
      for (const [text, parts, name] of [
        [own(''), 'env!("CARGO_PKG_README")', 'README.md'],
        [own('readme = "docs/a.md"'), 'env!("CARGO_PKG_README")', 'docs/a.md'],
        [own('readme.workspace = true\n[workspace.package]\nreadme = "b.md"'), 'env!("CARGO_PKG_README")', 'b.md'],
        [own(''), 'env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION_MINOR"), ".md"', 'demo2.md'],
      ]) {
        const files = { 'Cargo.toml': text, 'src/lib.rs': `#![doc = include_str!(concat!("../", ${parts}))]` };
        assert.deepEqual((await examine({ ...files, [name]: MARKDOWN }, name)).summary, FOUND, name);
      }
    });

    it('leave the check incomplete if only a build knows the path', async () => {
      const causeOf = async (text) => {
        const file = join(scratch({ 'Cargo.toml': manifest(2021), 'src/lib.rs': text }), 'src/lib.rs');
        return (await Engine.create()).checkFile(file, {}).incomplete;
      };
      assert.match(
        await causeOf('#![doc = include_str!(concat!(env!("DOCS"), "/a.md"))]'),
        /`\{DOCS\}\/a.md`.*doctests/,
      );
      assert.match(await causeOf('include!(env!("BINDINGS"));'), /`\{BINDINGS\}`.*code/);
      assert.equal(await causeOf('include!(concat!(env!("OUT_DIR"), "/a.rs"));'), undefined);
      assert.equal(await causeOf('#[macro_export] macro_rules! m { ($path:expr) => { include!($path); } }'), undefined);
    });

    it('take the fence that `concat!` puts around the file', async () => {
      const fenced = (tag) => `#[doc = concat!("~~~${tag}\\n", include_str!("../a.md"), "\\n~~~")]`;
      assert.equal((await included(fenced('rust'), OLD)).fixed, NEW);
      assert.deepEqual((await included(fenced('text'))).summary, []);
    });

    it('take the fence that the comment puts around the file', async () => {
      assert.deepEqual((await included(`/// ~~~no_run\n${INCLUDE}\n/// ~~~`, OLD)).summary, FOUND);
      assert.deepEqual((await included(`/// ~~~text\n${INCLUDE}\n/// ~~~`)).summary, []);
    });

    it('are left alone if the file is hidden from doctests, or not included', async () => {
      assert.deepEqual((await included('#[cfg_attr(not(doctest), doc = include_str!("../a.md"))]')).summary, []);
      assert.deepEqual((await included('')).summary, []);
    });
  });
});

describeWithToolchain('doctests against rustdoc', () => {
  const forms = Object.entries({ ...COMPILED, ...NOT_COMPILED });

  /** The titles of the forms whose doctests fail on edition 2024. */
  function failing(blockOf) {
    const folder = scratch({
      'Cargo.toml': manifest(2024, '[features]\na = []\n[workspace]\n'),
      'src/lib.rs': forms.map((_, index) => `pub mod m${index};\n`).join(''),
      ...Object.fromEntries(forms.map(([title, form], index) => [`src/m${index}.rs`, spelled(form, blockOf(title))])),
    });
    const { stdout, stderr } = cargo(folder, ['test', '--doc'], { CARGO_TARGET_DIR: join(folder, 'target') });
    assert.match(stdout, /test result/, stderr);
    return [...stdout.matchAll(/^test .*? - m(\d+).* FAILED$/gm)].map(([, index]) => forms[index][0]).sort();
  }

  it('fail on the new edition just where we say', () => {
    assert.deepEqual(
      failing(() => OLD),
      Object.keys(COMPILED).sort(),
    );
  });

  it('pass once fixed', () => {
    assert.deepEqual(
      failing((title) => (title in COMPILED ? NEW : OLD)),
      [],
    );
  });
});
