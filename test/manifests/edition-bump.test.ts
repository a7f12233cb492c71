import assert from 'node:assert/strict';
import { planBump } from '../../server/src/lints/cargo/edition-bump';
import { applyEdits } from '../../server/src/syntax/text';
import { openProject } from '../project/support';
import { manifest } from '../support/scratch';
import { withSources } from './fixture';

/** The changed files and the summary. `names` picks the packages that move. */
function bump(texts, to, { names, minRust } = {}) {
  const { root, files, projects, short } = openProject(withSources(texts));
  const packages = projects.discover([root]).packages.filter(({ name }) => names?.includes(name) ?? true);
  const { edits, notes } = planBump(files, projects, packages, to, minRust);
  const changed = Object.fromEntries(
    edits.map((edit) => [short(edit.file), applyEdits(files.read(edit.file), [edit])]),
  );
  return { changed, notes: Object.values(notes) };
}

const heir = (name) => `[package]\nname = "${name}"\nedition.workspace = true\nrust-version = { workspace = true }\n`;
const workspace = (edition, rust, rest = '') =>
  `[workspace]\nmembers = ["a", "b"]\n${rest}\n[workspace.package]\nedition = "${edition}"\nrust-version = "${rust}"\n`;
const LOSSY = '[dependencies]\nx = "1"\n[dev-dependencies]\nx = { version = "1", features = ["f"] }\n';

describe('an edition bump', () => {
  const spellings = {
    'after the version': [
      '[package]\nname = "a"\nversion = "1.0.0" # Stable.\nlicense = "MIT"\n',
      '# Stable.\n',
      'edition = "2018"\n',
    ],
    'lined up and quoted alike': ["[project]\r\n  name        = 'a'\r\n", "'a'\r\n", "  edition     = '2018'\r\n"],
    'with no final newline': ['[package]\nname="a"', '"a"', '\nedition="2018"'],
    'as a dotted key': ['package.name = "a"\n\n[lib]\n', '"a"\n', 'package.edition = "2018"\n'],
    'in an inline table': ['package = { name = "a" }\n', '"a"', ', edition = "2018"'],
  };
  for (const [title, [text, anchor, added]] of Object.entries(spellings)) {
    it(`adds a missing edition ${title}`, () => {
      assert.deepEqual(bump({ 'Cargo.toml': text }, 2018).changed, {
        'Cargo.toml': text.replace(anchor, anchor + added),
      });
    });
  }

  it('raises the editions of targets and the rust-version, and lowers neither', () => {
    const rest = (rust, lib) =>
      `rust-version = "${rust}"\n[lib]\nedition = "${lib}"\n[[bin]]\nname = "b"\nedition = "2024"\n`;
    const after = (rust, options) => bump({ 'Cargo.toml': manifest(2018, rest(rust, 2015)) }, 2021, options).changed;
    assert.deepEqual(after('1.40'), { 'Cargo.toml': manifest(2021, rest('1.56', 2021)) });
    assert.deepEqual(after('1.40', { minRust: '1.82' }), { 'Cargo.toml': manifest(2021, rest('1.82', 2021)) });
    assert.deepEqual(after('1.100', { minRust: '1.51' }), { 'Cargo.toml': manifest(2021, rest('1.100', 2021)) });
  });

  it('can raise the rust-version alone', () => {
    const text = (rust) => manifest(2021, `rust-version = "${rust}"\n[lib]\nedition = "2018"\n`);
    assert.deepEqual(bump({ 'Cargo.toml': text('1.60') }, 2015, { minRust: '1.82' }).changed, {
      'Cargo.toml': text('1.82'),
    });
  });

  it('changes inherited keys once, and names the resolver of a virtual workspace', () => {
    const texts = { 'Cargo.toml': workspace(2021, '1.70'), 'a/Cargo.toml': heir('a'), 'b/Cargo.toml': heir('b') };
    const { changed, notes } = bump(texts, 2024);
    assert.deepEqual(changed, { 'Cargo.toml': workspace(2024, '1.85', 'resolver = "3"\n') });
    assert.deepEqual(notes.slice(0, 2), [
      'Set `edition` to 2024 in [workspace.package].',
      'Raised `rust-version` in [workspace.package] from 1.70 to 1.85.',
    ]);
  });

  it('leaves the shared edition to the members that stay', () => {
    const texts = { 'Cargo.toml': workspace(2021, '1.85'), 'a/Cargo.toml': heir('a'), 'b/Cargo.toml': heir('b') };
    assert.deepEqual(bump(texts, 2024, { names: ['a'] }).changed, {
      'Cargo.toml': workspace(2021, '1.85', 'resolver = "2"\n'),
      'a/Cargo.toml': heir('a').replace('edition.workspace = true', 'edition = "2024"'),
    });
  });

  it('keeps resolver 1 where a feature would be lost, and only there', () => {
    const { changed, notes } = bump({ 'Cargo.toml': manifest(2018, LOSSY) }, 2021);
    assert.deepEqual(changed, { 'Cargo.toml': manifest(2021, `resolver = "1"\n${LOSSY}`) });
    assert.ok(notes.includes('Kept `resolver = "1"`: with resolver 2, `x` loses `f`.'));
    assert.deepEqual(bump({ 'Cargo.toml': manifest(2021, LOSSY) }, 2024).changed, {
      'Cargo.toml': manifest(2024, LOSSY),
    });
    const virtual = { 'Cargo.toml': '[workspace]\nmembers = ["a"]\n', 'a/Cargo.toml': manifest(2021, LOSSY) };
    assert.equal(bump(virtual, 2024).changed['Cargo.toml'], '[workspace]\nmembers = ["a"]\nresolver = "1"\n');
  });

  it('leaves the resolver alone when the root package stays', () => {
    const texts = {
      'Cargo.toml': manifest(2018, `${LOSSY}[workspace]\nmembers = ["a"]\n`),
      'a/Cargo.toml': manifest(2018, '', 'a'),
    };
    assert.deepEqual(Object.keys(bump(texts, 2021, { names: ['a'] }).changed), ['a/Cargo.toml']);
  });

  it('sets the edition in a rustfmt.toml that exists, as far as suits every member', () => {
    const after = (config, other) => {
      const members = { 'a/Cargo.toml': manifest(2021, '', 'a'), 'b/Cargo.toml': manifest(other, '', 'b') };
      const root = { 'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\nresolver = "2"\n', 'rustfmt.toml': config };
      return bump({ ...root, ...members }, 2024, { names: ['a'] }).changed['rustfmt.toml'];
    };
    assert.equal(after('edition = "2018"\ntab_spaces = 2\n', 2024), 'edition = "2024"\ntab_spaces = 2\n');
    assert.equal(after('# The defaults.', 2021), '# The defaults.\nedition = "2021"\n');
    assert.equal(after('edition = "2021"\n', 2021), undefined);
  });
});
