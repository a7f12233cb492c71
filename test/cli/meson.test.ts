import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { commitAll, read, run, snapshot } from '../support/command';
import { scratch } from '../support/scratch';
import { describeWithProgram } from '../support/toolchain';

const MIGRATE = [
  ...['migrate', '--project', 'build/rust-project.json'],
  ...['--verify-with', 'meson setup build', '--verify-with', 'meson test -C build'],
];
const FILES = snapshot(join(__dirname, '../../test-fixtures/meson'));

function meson(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync('meson', args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
}

describeWithProgram('meson', 'a Meson project of three crates', () => {
  it('moves to 2024, and passes its tests', () => {
    const folder = commitAll(scratch(FILES));
    meson(folder, 'setup', 'build');
    const description = read(folder, 'build/rust-project.json');
    assert.match(run(folder, ['check']).stderr, /2015 is a guess.*build\/rust-project\.json with --project/);

    const { status, output } = run(folder, MIGRATE);
    assert.equal(status, 0, output);
    assert.match(output, /^Verified: `meson setup build` and `meson test -C build` passed before, and after/m);
    assert.doesNotMatch(output, /cargo/i);
    assert.equal(read(folder, 'build/rust-project.json'), description);
    assert.deepEqual(read(folder, 'meson.build').match(/rust_std=\d+/g), ['rust_std=2024', 'rust_std=2024']);

    meson(folder, 'configure', 'build', '-Drust_std=2024');
    meson(folder, 'test', '-C', 'build');
    assert.doesNotMatch(read(folder, 'build/rust-project.json'), /"2021"/);
    assert.equal(run(folder, ['check', '--project', 'build/rust-project.json']).status, 0);
  });

  it('keeps its edition and its fixes if only the build sees an error', () => {
    const hidden =
      '#[proc_macro]\npub fn hidden(_: TokenStream) -> TokenStream {\n    ["fn g", "en() {}"].concat().parse().unwrap()\n}\n';
    const files = {
      'macros/lib.rs': FILES['macros/lib.rs'] + hidden,
      'store/lib.rs': `${FILES['store/lib.rs']}exported::hidden!();\n`,
    };
    const folder = commitAll(scratch({ ...FILES, ...files }));
    meson(folder, 'setup', 'build');
    const { status, output } = run(folder, MIGRATE);
    assert.deepEqual([status, read(folder, 'meson.build')], [1, FILES['meson.build']], output);
    assert.match(output, /stay on 2021, not 2024, because `meson test -C build` fails on the new edition/);
    assert.match(read(folder, 'store/native.rs'), /^unsafe extern/);
  });
});
