import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { manifest } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { closeEditors, plainUri, startInPackage } from './support/editor';

const [LIB, INNER] = ['src/lib.rs', 'src/inner.rs'];
const SET_VAR = 'pub fn f() {\n    std::env::set_var("A", "b");\n}\n';
const MOD = 'pub mod inner;\n';
const CASES = [
  [LIB, `#![forbid(unsafe_code)]\n${MOD}`, `#![deny(unsafe_code)]\n${MOD}`],
  [LIB, `#![deny(unsafe_code)]\n${MOD}`, `#![deny(unsafe_code)]\n${MOD}`],
  [LIB, `#[forbid(unsafe_code, dead_code)]\n${MOD}`, `#[forbid(dead_code)]\n#[deny(unsafe_code)]\n${MOD}`],
  [
    LIB,
    `#![cfg_attr(not(test), forbid(dead_code, unsafe_code))]\n${MOD}`,
    `#![cfg_attr(not(test), forbid(dead_code), deny(unsafe_code))]\n${MOD}`,
  ],
  [
    'Cargo.toml',
    manifest('2021', '[lints.rust]\nunsafe_code = "forbid"\n'),
    manifest('2021', '[lints.rust]\nunsafe_code = "deny"\n'),
  ],
];

async function mended(files, needle = 'set_var') {
  const editor = await startInPackage({ [LIB]: MOD, [INNER]: SET_VAR, ...files });
  const [diagnostic] = await editor.open(INNER);
  const fixes = (await editor.actions(INNER, needle)).filter(({ edit }) => edit);
  assert.equal(fixes.length, 1);
  await editor.perform(fixes[0]);
  return { editor, diagnostic };
}

describe('the lightbulb where `unsafe` is refused', () => {
  afterEach(closeEditors);

  for (const [file, before, after] of CASES) {
    it(`lets the fix compile under ${/.*unsafe_code.*/.exec(before)[0]}, and points there`, async () => {
      const { editor, diagnostic } = await mended({ [file]: before });
      assert.equal(editor.text(file), after);
      assert.match(editor.text(INNER), /^#\[allow\(unsafe_code\)\]\npub fn f\(\) \{[^]*unsafe \{ std/);
      const { uri, range } = diagnostic.relatedInformation.at(-1).location;
      assert.equal(plainUri(uri), editor.uri(file));
      assert.match(before.split('\n')[range.start.line].slice(range.start.character), /^(forbid|deny|unsafe_code)/);
    });
  }

  it('offers no fix in a macro, and the report says what to do', async () => {
    const inMacro =
      '#[macro_export]\nmacro_rules! set { () => { std::env::set_var("A", "b") }; }\npub fn f() { set!(); }\n';
    const editor = await startInPackage({ [LIB]: CASES[0][1], [INNER]: inMacro });
    await editor.open(INNER);
    assert.deepEqual(
      (await editor.actions(INNER, 'set_var')).filter(({ edit }) => edit),
      [],
    );
    const { report } = await editor.run('rustEdition.migrate', { verify: false });
    assert.match(readFileSync(new URL(report), 'utf8'), /run Migrate again[^]*To mend it, write the `unsafe` under/);
  });
});

describeWithToolchain('a fix that lifts `forbid(unsafe_code)`', () => {
  afterEach(closeEditors);

  it('compiles, also on an `extern` block', async () => {
    for (const [code, needle] of [
      [SET_VAR, 'set_var'],
      ['extern "C" {}\n', 'extern'],
    ]) {
      const { editor } = await mended({ [LIB]: CASES[2][1], [INNER]: code }, needle);
      for (const file of [LIB, INNER]) writeFileSync(editor.path(file), editor.text(file));
      const args = ['--edition=2024', '--crate-type=lib', '--emit=metadata', LIB];
      const { status, stderr } = spawnSync('rustc', args, { cwd: editor.root, encoding: 'utf8' });
      assert.equal(status, 0, stderr);
    }
  });
});
