import assert from 'node:assert/strict';
import OLD_TOOLS from '../../data/old-tools.json';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

/** For each row of the data, in order, a file that uses the feature. */
const USES = [
  { 'src/lib.rs': 'include!(concat!(env!("OUT_DIR"), "/bindings.rs"));' },
  { 'include/api.h': 'int next(int gen);' },
  { 'src/lib.rs': '#[no_mangle]\npub extern "C" fn f() {}' },
  { 'src/lib.rs': '#[entry]\nfn main() -> ! {\n    static mut N: u8 = 0;\n    loop {}\n}' },
  { 'src/lib.rs': '#[cxx::bridge]\nmod ffi {}' },
  { 'proto/a.proto': 'message M { int32 gen = 1; }' },
  { 'src/lib.rs': '#[pyfunction]\nfn f() {}' },
  { 'src/lib.rs': '#[tracing::instrument]\npub fn f(a: &u8) -> impl Sized {}' },
  { 'src/lib.rs': '#[no_mangle]\n#[m::same]\npub fn f() {}' },
  { 'src/lib.rs': 'uniffi::include_scaffolding!("a");' },
];

const locked = (...packages) =>
  packages.map(([name, version]) => `[[package]]\nname = "${name}"\nversion = "${version}"\n`).join('\n');

async function messagesOf(dependency, files, edition = 2021) {
  const { check } = await project({
    'Cargo.toml': manifest(edition, `[build-dependencies]\n${dependency}\n`),
    'src/lib.rs': '',
    ...files,
  });
  return check('Cargo.toml')
    .findings.filter(({ lint }) => lint.name === 'cargo_old_tool')
    .map(({ message }) => message);
}

describe('a tool that is too old', () => {
  for (const [index, { name, failsUpTo, worksFrom, fault, through }] of OLD_TOOLS.entries()) {
    it(`is named where ${name} ${fault}, and only there`, async () => {
      const messages = (version, files, edition) =>
        messagesOf(through ? `${name} = "*"` : '', { 'Cargo.lock': locked([name, version]), ...files }, edition);
      const [message, ...others] = await messages(failsUpTo, USES[index]);
      assert.ok(message.includes(fault) && others.length === 0, message);
      const quiet = [
        await messages(worksFrom, USES[index]),
        await messages(failsUpTo, {}),
        await messages(failsUpTo, USES[index], 2024),
      ];
      assert.deepEqual(quiet.flat(), []);
    });
  }

  it("counts if the package's own generator runs it, and not for another package's build", async () => {
    const files = { 'Cargo.lock': locked(['tonic-build', '0.12.0'], ['prost-build', '0.13.0']), ...USES[5] };
    assert.match((await messagesOf('tonic-build = "0.12"', files))[0], /^prost-build 0.13.0 is too old/);
    assert.deepEqual(await messagesOf('other = "1"', files), []);
  });

  it('goes by the requirement where there is no lockfile', async () => {
    assert.equal((await messagesOf('bindgen = "0.69"', USES[0])).length, 1);
    assert.deepEqual(await messagesOf('cxx = "1.0.100"', USES[4]), []);
  });
});
