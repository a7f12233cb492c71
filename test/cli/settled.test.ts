import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { cacheFolderOf } from '../../server/src/query/cache-folder';
import { runJson } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';

/** Only a build tells what the macro gives, and so which `into_iter` is called. */
const project = (value, rest = '') =>
  scratch({
    ...crate(
      `pub mod other;\npub fn f() -> usize {\n    let made = macros::make!();\n    made.into_iter().count()\n}\n${rest}`,
      2021,
      '[dependencies]\nmacros.path = "macros"\n[workspace]\n',
    ),
    'src/other.rs': '',
    'macros/Cargo.toml': manifest(2024, '[lib]\nproc-macro = true\n', 'macros'),
    'macros/src/lib.rs': `use proc_macro::TokenStream;
#[proc_macro] pub fn make(_: TokenStream) -> TokenStream { "${value}".parse().unwrap() }\n`,
  });

function check(folder, ...args) {
  const { json } = runJson(folder, ['check', '-p', 'demo', ...args]);
  return [json.undecided.length, json.findings.map(({ lint, certainty }) => `${certainty} ${lint}`)];
}

describeWithToolchain('what a build has settled', () => {
  it('is known to `check` and to a new engine, until a file that the build read changes', async () => {
    const folder = project('vec![1]');
    assert.deepEqual(check(folder), [1, []]);
    check(folder, '--verify');
    assert.deepEqual(
      [check(folder), check(folder, '--no-cache')],
      [
        [0, []],
        [1, []],
      ],
    );

    const engine = await Engine.create({ cacheFolder: cacheFolderOf({}), isCacheReadOnly: true });
    const undecided = () => engine.checkFile(join(folder, 'src/lib.rs'), {}).undecided.length;
    engine.files.setBuffer(join(folder, 'src/other.rs'), '');
    assert.equal(undecided(), 0);
    engine.files.setBuffer(join(folder, 'src/other.rs'), '// not saved\n');
    assert.equal(undecided(), 1);

    appendFileSync(join(folder, 'macros/src/lib.rs'), '// saved\n');
    assert.deepEqual(check(folder), [1, []]);
  });

  it('includes what it confirmed', () => {
    const folder = project('Box::<[u8]>::from([1])');
    runJson(folder, ['migrate', '--diff']);
    assert.deepEqual(check(folder), [0, ['certain boxed_slice_into_iter']]);
  });

  it('is kept for a package that stays with its fixes', () => {
    const folder = project('vec![1]', `${GEN}#[forbid(unsafe_code)] pub fn g() { std::env::set_var("A", "b") }\n`);
    const { status, json } = runJson(folder, ['migrate']);
    assert.deepEqual([status, json.changedFiles], [1, ['src/lib.rs']]);
    assert.deepEqual(check(folder), [0, ['certain deprecated_safe_2024']]);
  });
});
