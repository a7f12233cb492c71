import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { hasImportsInOldOrder } from '../../server/src/lints/cargo/import-order';
import { planNewStyle, planOldStyle } from '../../server/src/lints/cargo/rustfmt-style';
import { applyEdits } from '../../server/src/syntax/text';
import { openProject } from '../project/support';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { withSources } from './fixture';

/** What the plan makes of a workspace in which `a` is on 2024, and `b` on the given edition. */
function changedBy(plan, other, config) {
  const { root, files, projects, short } = openProject(
    withSources({
      'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\n',
      'a/Cargo.toml': manifest(2024, '', 'a'),
      'b/Cargo.toml': manifest(other, '', 'b'),
      ...(config === undefined ? {} : { '.rustfmt.toml': config }),
    }),
  );
  const { edits } = plan(files, projects, projects.discover([root]).packages.slice(0, 1));
  return Object.fromEntries(
    edits.map((edit) => [short(edit.file), applyEdits(files.tryRead(edit.file) ?? '', [edit])]),
  );
}

const kept = (edition) => `edition = "${edition}"\nstyle_edition = "2021"\n`;

describe("rustfmt's style", () => {
  it('is kept in the file that exists, unless that names one or another package has the new one', () => {
    assert.deepEqual(changedBy(planOldStyle, 2021, 'edition = "2021"\n'), { '.rustfmt.toml': kept(2021) });
    assert.deepEqual(changedBy(planOldStyle, 2021, 'style_edition = "2024"\n'), {});
    assert.deepEqual(changedBy(planOldStyle, 2024, ''), {});
  });

  it('is kept in a new file, which reaches no package that has the new one', () => {
    assert.deepEqual(changedBy(planOldStyle, 2021), { 'rustfmt.toml': kept(2021) });
    assert.deepEqual(changedBy(planOldStyle, 2024), { 'a/rustfmt.toml': kept(2024) });
  });

  it('is renewed once all packages under the file are on 2024', () => {
    assert.deepEqual(changedBy(planNewStyle, 2024, kept(2024)), { '.rustfmt.toml': 'edition = "2024"\n' });
    assert.deepEqual(changedBy(planNewStyle, 2024, "style_edition = '2021'\n"), {
      '.rustfmt.toml': "style_edition = '2024'\n",
    });
    assert.deepEqual(changedBy(planNewStyle, 2021, kept(2021)), {});
  });

  it('draws a warning with no rustfmt.toml where imports will be sorted anew', async () => {
    const findings = async (text) => (await project({ 'src/lib.rs': text })).findings('Cargo.toml');
    assert.deepEqual(await findings('use std::io::{stdin, Read};\n'), ['4 rustfmt_style_edition']);
    assert.deepEqual(await findings('use std::io::{self, Read};\n'), []);
  });
});

describeWithToolchain('the order of imports against rustfmt', () => {
  for (const list of ['b, A', 'self, A', 'Ab, AA, B', 'Bc, AB', 'Ab, BC', 'a, b', 'x::{a, B}', 'a::X, B']) {
    it(`is said to change for {${list}} only if it does`, function () {
      const format = (edition, input) =>
        spawnSync('rustfmt', ['--edition', edition], { input, encoding: 'utf8' }).stdout;
      const old = format('2021', `use m::{${list}};\n`);
      if (!old) this.skip();
      // Names with one initial are not compared.
      assert.equal(hasImportsInOldOrder(old), format('2024', old) !== old && list !== 'Ab, AA, B');
    });
  }
});
