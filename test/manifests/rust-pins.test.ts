import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { planMigration } from '../../server/src/engine/migration';
import { resolveWorklist } from '../../server/src/engine/worklist';
import { manifest, scratch } from '../support/scratch';
import { crate, EXTERN, GEN } from '../support/sources';

const pin = (channel) => `[toolchain]\nchannel = "${channel}" # Keep.\n`;

async function migrate(files, { path = '.', names } = {}) {
  const [folder, engine] = [scratch(files), await Engine.create()];
  const migration = await planMigration(engine, resolveWorklist(engine, [join(folder, path)], names), {});
  const changed = engine.files.stagedChanges().map(({ file, after }) => [relative(folder, file), after]);
  return { changed: Object.fromEntries(changed), notes: migration.manifestChanges.join('\n'), migration };
}

describe('a migration under a pinned Rust', () => {
  it("raises the toolchain and Clippy's msrv, as they were spelled", async () => {
    const files = { ...crate(GEN), 'rust-toolchain.toml': pin('1.63.0'), '.clippy.toml': "msrv = '1.63'\n" };
    const { changed, notes } = await migrate(files);
    assert.deepEqual([changed['rust-toolchain.toml'], changed['.clippy.toml']], [pin('1.85.0'), "msrv = '1.85'\n"]);
    assert.match(notes, /toolchain in rust-toolchain.toml from 1.63.0 to 1.85.0/);
  });

  it('raises a bare toolchain file, and lowers nothing', async () => {
    const { changed } = await migrate({ ...crate(GEN), 'rust-toolchain': '1.63\n', 'clippy.toml': 'msrv = "1.90"\n' });
    assert.deepEqual([changed['rust-toolchain'], changed['clippy.toml']], ['1.85\n', undefined]);
  });

  it('goes only as far as the fixes need in a package that stays', async () => {
    const files = { ...crate(`${EXTERN}mod made;\n`), 'src/made.rs': `// @generated\n${GEN}` };
    const { changed, migration } = await migrate({ ...files, 'rust-toolchain.toml': pin('1.63.0') });
    assert.deepEqual([migration.packages[0].to, changed['rust-toolchain.toml']], [2021, pin('1.82.0')]);
  });

  it('leaves a dated nightly, and a file above the workspace, to a person', async () => {
    const nightly = await migrate({ ...crate(GEN), 'rust-toolchain.toml': pin('nightly-2023-01-01') });
    const inner = { 'app/Cargo.toml': manifest(2021), 'app/src/lib.rs': '' };
    const above = await migrate({ ...inner, 'rust-toolchain.toml': pin('1.63.0') }, { path: 'app' });
    for (const { changed, notes } of [nightly, above]) {
      assert.equal(changed['rust-toolchain.toml'], undefined);
      assert.match(notes, /You must raise the toolchain .* needs 1\.85/);
    }
  });

  it('keeps an msrv that also holds for a package with an older promise', async () => {
    const member = (name) => ({
      [`${name}/Cargo.toml`]: manifest(2021, 'rust-version = "1.63"\n', name),
      [`${name}/src/lib.rs`]: '',
    });
    const root = { 'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\n', 'clippy.toml': 'msrv = "1.63"\n' };
    const { changed, notes } = await migrate({ ...root, ...member('a'), ...member('b') }, { names: ['a'] });
    assert.equal(changed['clippy.toml'], undefined);
    assert.match(notes, /raise it from 1.63 to 1.85/);
  });
});

describe('`default-features = false` on an inherited dependency, on edition 2024', () => {
  async function judge(rest, others = {}) {
    const tables =
      '[dependencies]\nx = { workspace = true, default-features = false }\n[workspace.dependencies]\nx = "1"\n';
    const folder = scratch({ ...crate('', '2024', rest + tables), ...others });
    const { findings } = (await Engine.create()).checkFile(join(folder, 'Cargo.toml'), {});
    return findings.map(({ impact, fixes }) => [impact, fixes[0].applicability]);
  }

  it('is meant, since Cargo 1.99 obeys it', async () => {
    assert.deepEqual([await judge(''), await judge('rust-version = "1.99"\n')], [[], []]);
  });

  it('is for a person to settle where the package names an older Rust', async () => {
    assert.deepEqual(await judge('rust-version = "1.85"\n'), [['warning', 'review']]);
    assert.deepEqual(await judge('', { 'rust-toolchain.toml': pin('1.90.0') }), [['error', 'review']]);
  });
});
