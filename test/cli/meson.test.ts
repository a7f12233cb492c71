import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { commitAll, read, run, snapshot } from '../support/command';
import { scratch } from '../support/scratch';
import { describeWithProgram } from '../support/toolchain';

function meson(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync('meson', args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
}

describeWithProgram('meson', 'a Meson project of three crates', () => {
  it('moves to 2024, and passes its tests', () => {
    const folder = commitAll(scratch(snapshot(join(__dirname, '../../test-fixtures/meson'))));
    meson(folder, 'setup', 'build');
    const description = read(folder, 'build/rust-project.json');
    assert.match(run(folder, ['check']).stderr, /2015 is a guess.*build\/rust-project\.json with --project/);

    const { status, output } = run(folder, ['migrate', '--project', 'build/rust-project.json']);
    assert.equal(status, 0, output);
    assert.doesNotMatch(output, /cargo/i);
    assert.equal(read(folder, 'build/rust-project.json'), description);
    assert.deepEqual(read(folder, 'meson.build').match(/rust_std=\d+/g), ['rust_std=2024', 'rust_std=2024']);

    meson(folder, 'configure', 'build', '-Drust_std=2024');
    meson(folder, 'test', '-C', 'build');
    assert.doesNotMatch(read(folder, 'build/rust-project.json'), /"2021"/);
    assert.equal(run(folder, ['check', '--project', 'build/rust-project.json']).status, 0);
  });
});
