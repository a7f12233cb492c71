import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFiles } from '../../server/src/engine/fix-files';
import { tallyOf } from '../../server/src/engine/readiness';
import { manifest, scratch } from '../support/scratch';

const GROUP = { select: ['rust_2024_idioms'] };
const MACRO = 'macro_rules! twice { ($n:expr_2021) => { $n * 2 }; }\n';

async function tidied(files, options = GROUP) {
  const [root, engine] = [scratch(files), await Engine.create()];
  const names = Object.keys(files);
  await fixFiles(
    engine,
    names.map((name) => join(root, name)),
    options,
    'Fixing',
  );
  return Object.fromEntries(names.map((name) => [name, engine.files.read(join(root, name))]));
}

async function check(edition, options) {
  const root = scratch({ 'Cargo.toml': manifest(edition), 'src/lib.rs': MACRO });
  return (await Engine.create()).checkFile(join(root, 'src/lib.rs'), options);
}

describe('the group rust_2024_idioms', () => {
  const lintsOf = ({ findings }) => findings.map(({ lint }) => lint.name);

  it('shows on edition 2024, where it is selected or hints are asked for', async () => {
    assert.deepEqual(lintsOf(await check(2024, GROUP)), ['needless_expr_2021']);
    assert.deepEqual(lintsOf(await check(2024, { hints: true })), ['needless_expr_2021']);
    assert.deepEqual(lintsOf(await check(2024, { all: true })), []);
    assert.deepEqual(lintsOf(await check(2024, { hints: true, ignore: GROUP.select })), []);
    assert.deepEqual(lintsOf(await check(2021, { ...GROUP, hints: true })), []);
  });

  it('is not counted against readiness', async () => {
    assert.deepEqual(tallyOf(await check(2024, GROUP)).lints, {});
  });

  it('is not fixed while it is only a hint', async () => {
    const files = { 'Cargo.toml': manifest(2024), 'src/lib.rs': MACRO };
    assert.deepEqual(await tidied(files, { hints: true }), files);
  });

  it('removes a Captures trait once the bounds in other files are gone', async () => {
    const user = (head, bound) => `${head}pub fn of<'a>(text: &'a str) -> impl Sized${bound} {\n    text\n}\n`;
    const files = {
      'Cargo.toml': manifest(2024),
      'src/lib.rs': 'mod util;\npub mod one;\npub mod two;\n',
      'src/util.rs': "pub const ONE: u8 = 1;\n\npub trait Captures<'a> {}\nimpl<T: ?Sized> Captures<'_> for T {}\n",
      'src/one.rs': user('use crate::util::Captures;\n\n', " + Captures<'a>"),
      'src/two.rs': user('', " + crate::util::Captures<'a>"),
    };
    assert.deepEqual(await tidied(files), {
      ...files,
      'src/util.rs': 'pub const ONE: u8 = 1;\n',
      'src/one.rs': user('', ''),
      'src/two.rs': user('', ''),
    });
  });

  it('removes spent lints from a manifest, and from a workspace once all its heirs have moved', async () => {
    const member = (name, edition, lints) => `[package]\nname = "${name}"\nedition = "${edition}"\n\n${lints}`;
    const root = (entry) =>
      `[workspace]\nmembers = ["a", "b", "c"]\n\n[workspace.lints.rust]\n${entry}unused = "warn"\n`;
    const own = (entry) => `[lints.rust]\n${entry}static_mut_refs = "allow"\nkeyword_idents = "deny"\n`;
    const workspace = (edition, shared, ownEntry) => ({
      'Cargo.toml': root(shared),
      'a/Cargo.toml': member('a', 2024, '[lints]\nworkspace = true\n'),
      'b/Cargo.toml': member('b', edition, '[lints]\nworkspace = true\n'),
      'c/Cargo.toml': member('c', 2024, own(ownEntry)),
      ...Object.fromEntries([...'abc'].map((name) => [`${name}/src/lib.rs`, ''])),
    });
    const [plain, table] = [
      'if_let_rescope = "allow"\n',
      'rust-2021-compatibility = { level = "warn", priority = -1 }\n',
    ];
    assert.deepEqual(await tidied(workspace(2024, plain, table)), workspace(2024, '', ''));
    assert.deepEqual(await tidied(workspace(2021, plain, table)), workspace(2021, plain, ''));
  });
});
