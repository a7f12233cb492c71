import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertCargoTestPasses, runJson, snapshot } from '../support/command';
import { scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';

const FIXTURES = join(__dirname, '../../test-fixtures');
const FOLDER = join(FIXTURES, 'migration');
const CASES = [...readFileSync(join(FOLDER, 'README.md'), 'utf8').matchAll(/^\| ([\w-]+) \| (\d+) \| (\w+) \|$/gm)];

/** The cases that must stop, and the file in which each must show why. */
const TOLD = {
  'gen-stringified-key': 'src/lib.rs',
  'build-script-generated-extern': 'build.rs',
  'unsafe-attr-from-proc-macro': 'src/lib.rs',
};

function copyOf(fixture) {
  const folder = scratch();
  cpSync(fixture, folder, { recursive: true });
  return folder;
}

const rustOf = (folder) => Object.entries(snapshot(folder)).filter(([path]) => path.endsWith('.rs'));

describeWithToolchain('the migration cases', () => {
  it('are all in the table', () => {
    const folders = readdirSync(FOLDER).filter((name) => name !== 'README.md');
    assert.deepEqual(CASES.map(([, name]) => name).sort(), folders.sort());
  });

  for (const [, name, edition, cargoFix] of CASES) {
    it(`${name} is ${name in TOLD ? 'told' : 'migrated'}`, () => {
      const folder = copyOf(join(FOLDER, name));
      const before = rustOf(folder);
      const { status, json, output } = runJson(folder, ['migrate', '--to', edition]);
      assert.equal(status, name in TOLD ? 1 : 0, output);
      if (name in TOLD) {
        const reasons = [...json.findings.filter(({ blocking }) => blocking), ...json.migration.compilerErrors];
        assert.ok(
          reasons.some(({ file }) => file === TOLD[name]),
          output,
        );
      } else assert.deepEqual([...new Set(json.packages.map((entry) => entry.edition))], [edition]);
      if (cargoFix === 'noisy') assert.deepEqual(rustOf(folder), before);
      assertCargoTestPasses(folder);
    });
  }

  it('include the sample, which moves with no help from cargo', () => {
    const folder = copyOf(join(FIXTURES, 'sample'));
    assert.equal(runJson(folder, ['migrate', '--no-verify']).json.packages[0].edition, '2024');
    assertCargoTestPasses(folder);
  });
});
