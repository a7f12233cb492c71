import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, git, read, run, runJson, snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';

const TREE = {
  'Cargo.toml': manifest(2021),
  'src/lib.rs': 'mod gen;\npub fn roll() -> u8 { gen::dice::SIDES }\n',
  'src/gen.rs': 'pub mod dice;\nmod empty;\n',
  'src/gen/dice.rs': 'pub const SIDES: u8 = include!("sides.txt");\n',
  'src/gen/empty.rs': '',
  'src/gen/sides.txt': '6',
};
const MOVED = Object.fromEntries(
  Object.entries(TREE).map(([path, text]) => [path.replace('gen', 'random'), text.replaceAll(/\bgen\b/g, 'random')]),
);
const lib = (text) => scratch({ 'Cargo.toml': manifest(2021), 'src/lib.rs': text });

describe('fix --rename', () => {
  it("moves a module's files, and leaves no folder behind", () => {
    const folder = scratch(TREE);
    const { status, output } = run(folder, ['fix', '--rename', 'gen=random']);
    assert.equal(status, 0, output);
    assert.match(output, /^Renamed \(1\):\n {2}src\/lib\.rs:1:5 demo::gen to `random`$/m);
    assert.deepEqual(snapshot(folder), MOVED);
    assert.ok(!existsSync(join(folder, 'src/gen')));
  });

  it('gives the same as a patch that git applies', () => {
    const folder = commitAll(scratch(TREE));
    const patch = join(scratch({}), 'rename.patch');
    writeFileSync(patch, run(folder, ['fix', '--rename', 'gen=random', '--diff']).stdout);
    assert.deepEqual(snapshot(folder), TREE);
    git(folder, 'apply', patch);
    assert.deepEqual(snapshot(folder), MOVED);
  });

  for (const [what, files, reason] of [
    ['a file has the new name', { 'src/random.rs': '' }, /`random.rs` exists already/],
    [
      'a string spells their path',
      { 'build.rs': 'fn main() { let _ = "src/gen/dice.rs"; }' },
      /a string may spell.*build\.rs:1:21/,
    ],
    ['one of them is no text', { 'src/gen/logo.png': Buffer.from([0x89, 0xff, 0xfe]) }, /logo\.png` cannot be moved/],
  ]) {
    it(`leaves a module raw if ${what}`, () => {
      const folder = scratch({ ...TREE, ...files });
      assert.match(run(folder, ['fix', '--rename', 'gen=random']).output, reason);
      assert.equal(read(folder, 'src/lib.rs'), TREE['src/lib.rs'].replaceAll('gen', 'r#gen'));
    });
  }

  it('gives a definition that a path picks its own name, and says why another stays raw', () => {
    const folder = lib('pub fn gen(gen: u8) {}\npub struct Slot { pub gen: u8 }\n');
    const { json } = runJson(folder, ['fix', '--rename', 'gen=seed', '--rename', 'Slot::gen=generation']);
    assert.equal(read(folder, 'src/lib.rs'), 'pub fn r#gen(seed: u8) {}\npub struct Slot { pub generation: u8 }\n');
    assert.deepEqual(
      json.renames.map((each) => [each.path, each.line, each.newName, each.public, each.keptBecause?.cause]),
      [
        ['demo::Slot::gen', 2, 'generation', true, undefined],
        ['demo::gen::gen', 1, 'seed', false, undefined],
        ['demo::gen', 1, 'seed', true, 'public'],
      ],
    );
  });

  for (const [argument, message] of [
    ['gen', /write it as `gen=NAME`/],
    ['size=len', /only `async`, `await`, `dyn`, `try`, `gen` can be renamed, not `size`/],
    ['gen=match', /`match` is a keyword/],
    ['gen=two words', /`two words` is not an identifier/],
    ['Missing::gen=fresh', /names no definition; these have that name:\n {2}demo::a::Slot::gen\n/],
    ['Slot::gen=fresh', /names several definitions:\n {2}demo::a::Slot::gen\n {2}demo::b::Slot::gen/],
  ]) {
    it(`refuses ${argument}, and writes nothing`, () => {
      const folder = lib('mod a { struct Slot { gen: u8 } }\nmod b { struct Slot { gen: u8 } }\n');
      const before = snapshot(folder);
      const { status, stderr } = run(folder, ['fix', '--rename', argument]);
      assert.match(stderr, message);
      assert.deepEqual([status, snapshot(folder)], [2, before]);
    });
  }
});

describeWithToolchain('--rename in a migration', () => {
  const AS_USER = {
    GIT_AUTHOR_NAME: 'test',
    GIT_AUTHOR_EMAIL: 'test@example.invalid',
    GIT_COMMITTER_NAME: 'test',
    GIT_COMMITTER_EMAIL: 'test@example.invalid',
  };

  it('is the last step, verified and committed with the files that it moves', () => {
    const audited = 'pub const SIDES: u8 = 6;\npub fn seed() {\n    std::env::set_var("SEED", "1");\n}\n';
    const folder = commitAll(scratch({ ...TREE, 'src/gen/dice.rs': audited }));
    const { status, json, output } = runJson(folder, ['migrate', '--commit', '--rename', 'gen=random'], {
      env: AS_USER,
    });
    assert.deepEqual([status, json.verification[0].status], [0, 'verified'], output);
    assert.equal(json.commits.at(-1).subject, 'Rename `gen` to `random`');
    assert.deepEqual(
      json.audit.map(({ file, line }) => [file, line]),
      [[join('src/random/dice.rs'), 3]],
    );
    assert.equal(git(folder, 'status', '--porcelain'), '');
    assert.equal(read(folder, 'src/lib.rs'), MOVED['src/lib.rs']);
  });

  it('is taken back whole if a check objects, and the rest stays', () => {
    const text =
      'fn r#gen(r#gen: u8) -> u8 {\n    r#gen\n}\n\n#[test]\nfn is_named() {\n    assert!(std::any::type_name_of_val(&r#gen).ends_with("gen"));\n}\n';
    const folder = scratch({ 'Cargo.toml': manifest(2024), 'src/lib.rs': text });
    const { json, output } = runJson(folder, ['tidy', '--test', '--rename', 'gen=make']);
    assert.deepEqual(
      json.renames.map((each) => [each.line, each.keptBecause?.cause]),
      [
        [1, 'refused'],
        [1, 'refused'],
      ],
      output,
    );
    assert.equal(read(folder, 'src/lib.rs'), text);
  });

  it('names the cfgs under which it was not compiled', () => {
    const folder = scratch({ 'Cargo.toml': manifest(2024), 'src/lib.rs': '#[cfg(any())]\npub fn f(r#gen: u8) {}\n' });
    const { json } = runJson(folder, ['tidy', '--rename', 'gen=seed']);
    assert.deepEqual(json.verification[0].uncompiledCfgs, ['any()']);
  });
});
