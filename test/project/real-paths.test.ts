import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFiles } from '../../server/src/engine/fix-files';
import { FileStore } from '../../server/src/project/files/file-store';
import { CargoProjects } from '../../server/src/project/workspaces/cargo-projects';
import { manifest, scratch } from '../support/scratch';
import { GEN, GEN_FIXED, workspace } from '../support/sources';

describe('a file with two names', () => {
  async function linked() {
    const folder = scratch({ ...workspace({ a: 'mod util;\n', b: 'mod util;\n' }), 'a/src/util.rs': GEN });
    const names = ['a', 'b'].map((member) => join(folder, member, 'src/util.rs'));
    symlinkSync(names[0], names[1]);
    return { engine: await Engine.create(), names };
  }

  it('is fixed once', async () => {
    const { engine, names } = await linked();
    await fixFiles(engine, names, {}, 'Fixing');
    assert.deepEqual(engine.files.stagedChanges(), [{ file: names[0], before: GEN, after: GEN_FIXED }]);
  });

  it('has one buffer', async () => {
    const { engine, names } = await linked();
    assert.equal(engine.checkFile(names[0], {}).findings.length, 1);
    engine.files.setBuffer(names[1], GEN_FIXED);
    assert.deepEqual(engine.checkFile(names[0], {}).findings, []);
  });
});

describe("Cargo's caches", () => {
  const CRATE = 'registry/src/index/dep-1.0.0';

  function linkedHome() {
    const folder = scratch({
      [`home/${CRATE}/Cargo.toml`]: manifest(2018, '', 'dep'),
      [`home/${CRATE}/src/lib.rs`]: GEN,
      'app/Cargo.toml': manifest(2021),
      'app/src/lib.rs': 'mod borrowed;\n',
    });
    symlinkSync(join(folder, 'home'), join(folder, 'link'));
    symlinkSync(join(folder, 'home', CRATE, 'src/lib.rs'), join(folder, 'app/src/borrowed.rs'));
    return folder;
  }

  for (const [home, opened] of [
    ['link', 'home'],
    ['home', 'link'],
  ]) {
    it(`are excluded when the home is spelled as ${home} and the file under ${opened}`, () => {
      const folder = linkedHome();
      const projects = new CargoProjects(new FileStore(), join(folder, home));
      assert.equal(projects.isExcluded(join(folder, opened, CRATE, 'src/lib.rs')), true);
      assert.equal(projects.isExcluded(join(folder, 'app/src/lib.rs')), false);
    });
  }

  it('are not reached through a link in the project', () => {
    const folder = linkedHome();
    const projects = new CargoProjects(new FileStore(), join(folder, 'home'));
    assert.equal(projects.isExcluded(join(folder, 'app/src/borrowed.rs')), true);
    assert.deepEqual(
      projects.discover([join(folder, 'app')]).files,
      ['app/Cargo.toml', 'app/src/lib.rs'].map((name) => join(folder, name)),
    );
  });
});
