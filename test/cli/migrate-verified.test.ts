import assert from 'node:assert/strict';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { assertCargoTestPasses, read, run, runJson, snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN, GEN_FIXED, HIDDEN_GEN, INCLUDE_HIDDEN } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';

describeWithToolchain('migrate, with cargo', () => {
  it('goes from 2015 to 2024, and leaves no lockfile or build output', () => {
    const source = `pub trait Step { fn by(&self, u8); }
pub fn async(n: u8) -> bool { match n { 0...9 => true, _ => false } }
pub fn gen<'gen>(text: &'gen str) -> &'gen str { text }
#[test]
fn works() { assert!(async(gen("abc").len() as u8)); }
`;
    const folder = scratch({ 'Cargo.toml': '[package]\nname = "old"\nversion = "0.1.0"\n', 'src/lib.rs': source });
    const { status, json } = runJson(folder, ['migrate']);
    assert.deepEqual([status, json.packages[0].edition, json.verification[0].status], [0, '2024', 'verified']);
    assert.equal(json.migration.manifestChanges.filter((note) => note.includes('resolver')).length, 1);
    assert.deepEqual(Object.keys(snapshot(folder)).sort(), ['Cargo.toml', 'src/lib.rs']);
    assertCargoTestPasses(folder);
  });

  it('builds with what lies around the package, through links and with its configuration', () => {
    const folder = scratch({
      '.cargo/config.toml': '[build]\nrustflags = ["--cfg", "configured"]\n',
      'notes.txt': '',
      'dep/Cargo.toml': manifest('2021', '', 'dep'),
      'dep/src/lib.rs': 'pub fn f() {}\n',
      'shared/linked.rs': GEN,
      'my app/Cargo.toml': manifest('2021', '[dependencies]\ndep = { path = "../dep" }\n'),
      'my app/src/lib.rs': `pub use dep::f;\npub mod linked;\npub const N: &str = include_str!("../../notes.txt");
#[cfg(not(configured))]\ncompile_error!("no flags");\n`,
    });
    symlinkSync('../../shared/linked.rs', join(folder, 'my app/src/linked.rs'));
    symlinkSync('my app', join(folder, 'alias'));
    const before = snapshot(folder);
    const { json } = runJson(folder, ['migrate', '--diff', 'alias']);
    assert.equal(json.verification[0].status, 'verified', json.verification[0].detail);
    assert.match(json.diff, /^--- a\/shared\/linked\.rs$/m);
    assert.deepEqual(snapshot(folder), before);
  });

  it('builds in the target folder of the user, if there is one', () => {
    const folder = scratch(crate(GEN));
    mkdirSync(join(folder, 'target'));
    assert.equal(run(folder, ['migrate'], { env: { CARGO_TARGET_DIR: undefined } }).status, 0);
    assert.ok(existsSync(join(folder, 'target/debug')));
  });

  it('says that the result is unverified if the project did not build before', () => {
    const folder = scratch(crate(`${GEN}pub const N: u8 = "";\n`));
    const { status, stdout } = run(folder, ['migrate']);
    assert.equal(status, 0);
    assert.match(stdout, /is unverified: the project did not build before \(mismatched types\)/);
    assert.match(read(folder, 'Cargo.toml'), /2024/);
  });

  it('moves a package with a file that we cannot parse only if cargo vouches for it', () => {
    const folder = scratch({ ...crate('#[cfg(any())]\nmod draft;\n'), 'src/draft.rs': 'pub fn f( {\n' });
    assert.match(run(folder, ['migrate', '--no-verify']).stdout, /stays on 2021, not 2024, because a syntax error/);
    assert.match(run(folder, ['migrate']).stdout, /moves from 2021 to 2024/);
  });

  const GENERATED = { 'build.rs': HIDDEN_GEN };

  it('keeps the fixes and the old edition when the compiler refuses the new one, under any feature', () => {
    const source = `${GEN}#[cfg(feature = "more")]\n${INCLUDE_HIDDEN}`;
    const files = { ...crate(source, '2021', '[features]\nmore = []\n'), ...GENERATED };
    const folder = scratch(files);
    const { status, json } = runJson(folder, ['migrate']);
    assert.equal(status, 1);
    assert.match(json.migration.compilerErrors[0].message, /reserved keyword `gen`/);
    assert.deepEqual(snapshot(folder), { ...files, 'src/lib.rs': source.replace(GEN, GEN_FIXED) });
  });

  it('still guards the targets that built, when another did not', () => {
    const folder = scratch({
      ...crate(INCLUDE_HIDDEN),
      ...GENERATED,
      'benches/broken.rs': 'fn main() { missing() }\n',
    });
    const { status, json } = runJson(folder, ['migrate']);
    assert.deepEqual([status, json.packages[0].edition, json.verification[0].status], [1, '2021', 'partial']);
  });

  it('compiles doctests, and runs none', () => {
    const mark = join(scratch(), 'ran');
    const source = `/// \`\`\`\n/// std::fs::write(${JSON.stringify(mark)}, "").unwrap();\n/// \`\`\`
/// \`\`\`should_panic\n/// panic!();\n/// \`\`\`\n/// \`\`\`\n/// broken_before();\n/// \`\`\`\npub fn f() {}\n`;
    const { status, stdout } = run(scratch(crate(source)), ['migrate']);
    assert.deepEqual([status, existsSync(mark)], [0, false], stdout);
    assert.match(stdout, /compiled the doctests/);
  });

  it('does not move a package whose doctests would stop compiling', () => {
    const source = ['/// ```', `/// ${INCLUDE_HIDDEN.trim()}`, '/// ```', 'pub fn f() {}'].join('\n');
    const folder = scratch({ ...crate(source), ...GENERATED });
    const { status, json } = runJson(folder, ['migrate']);
    assert.equal(status, 1);
    assert.deepEqual(
      json.migration.compilerErrors.map(({ file, line }) => [file, line]),
      [['src/lib.rs', 1]],
    );
  });
});
