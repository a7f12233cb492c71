import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { withSources } from '../manifests/fixture';
import { cargoMetadata } from '../support/cargo';
import { manifest } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { emptyFiles, openProject } from './support';

const member = (name, rest = '') => manifest(2021, rest, name);
const heir = (name, rest = '') => `[package]\nname = "${name}"\nedition.workspace = true\n${rest}`;
const LAYOUT = emptyFiles(
  ...['build.rs', 'src/lib.rs', 'src/main.rs', 'src/bin/one.rs', 'src/bin/two/main.rs', 'src/bin/.hidden.rs'],
  ...['tests/a-b.rs', 'tests/c.rs', 'tests/common/mod.rs', 'examples/e.rs', 'benches/b/main.rs', 'other/x.rs'],
);
const DECLARED = '[[bin]]\nname = "one"\n[[test]]\nname = "renamed"\npath = "./tests/c.rs"\nedition = "2021"\n';

/** Each is a project whose root is the folder `w`, and the `kind name file edition` of some targets it must have. */
const PROJECTS = {
  'discovered targets': [{ 'Cargo.toml': member('my-demo'), ...LAYOUT }, 'bin two src/bin/two/main.rs 2021'],
  'declared targets in 2015': [
    { 'Cargo.toml': `[project]\nname = "a"\n${DECLARED}`, ...LAYOUT },
    'test renamed tests/c.rs 2021',
  ],
  'declared targets in 2018': [{ 'Cargo.toml': manifest(2018, DECLARED), ...LAYOUT }, 'test a_b tests/a-b.rs 2018'],
  'the auto keys': [
    {
      'Cargo.toml': manifest(2015, `autolib = false\nautobins = true\nautobenches = false\nbuild = false\n${DECLARED}`),
      ...LAYOUT,
    },
    'bin demo src/main.rs 2015',
  ],
  'a named build script and library': [
    { 'Cargo.toml': member('a', 'build = "other/x.rs"\n[lib]\nname = "b"\ncrate-type = ["cdylib"]\n'), ...LAYOUT },
    'build build_script_x other/x.rs 2021',
  ],
  'paths that only 2015 tries': [
    {
      'Cargo.toml': '[package]\nname = "a"\n[[bin]]\nname = "t"\n[[bench]]\nname = "bench"\n',
      ...emptyFiles('src/t.rs', 'src/bench.rs'),
    },
    'bin t src/t.rs 2015',
  ],
  'unusual TOML': [
    {
      'Cargo.toml':
        '\uFEFFpackage = {\r\n  "n\\x61me" = \'a\', # TOML 1.1\r\n  edition = """\r\n2018""",\r\n}\r\nlib . proc_macro = true',
      'src/lib.rs': '',
    },
    'lib a src/lib.rs 2018',
  ],
  'globs, exclusions, path dependencies and outside members': [
    {
      'Cargo.toml':
        '[workspace]\nmembers = ["crates/*", "deep/**/x?", "./skip/kept/", "set/[!b]", "../outside"]\n' +
        'exclude = ["crates/no", "skip"]\npackage.edition = "2018"\ndependencies.shared.path = "shared"\n',
      'crates/a/Cargo.toml': heir(
        'a',
        '[dependencies]\nshared.workspace = true\nno.path = "../no"\nfar.path = "../../../far"\n',
      ),
      'crates/no/Cargo.toml': member('no'),
      'crates/notes.txt': '',
      'deep/er/x1/Cargo.toml': member('x1'),
      'skip/kept/Cargo.toml': heir('kept'),
      'set/a/Cargo.toml': member('in-set'),
      'set/b/Cargo.toml': member('not-in-set'),
      'shared/Cargo.toml': member('shared', '[target."cfg(unix)".dev-dependencies]\nmore.path = "more"\n'),
      'shared/more/Cargo.toml': heir('more'),
      'nested/Cargo.toml': member('nested', '[workspace]\n'),
      '../outside/Cargo.toml': heir('outside', 'workspace = "../w"\n'),
      '../far/Cargo.toml': member('far'),
    },
    'lib outside ../outside/src/lib.rs 2018',
  ],
};

function open(texts) {
  const project = openProject(
    withSources(Object.fromEntries(Object.entries(texts).map(([path, text]) => [`w/${path}`, text]))),
  );
  const { packages, skipped } = project.projects.discover([project.at('w')]);
  assert.deepEqual(skipped, []);
  const pathOf = (file) =>
    project
      .short(file)
      .replace(/^(?!w\/)/, 'w/../')
      .slice('w/'.length);
  return { ...project, pathOf, targets: packages.flatMap((found) => found.targets) };
}

describe('workspaces and targets', () => {
  for (const [title, [texts, expected]] of Object.entries(PROJECTS)) {
    it(`reads ${title}`, () => {
      const { targets, pathOf } = open(texts);
      const lines = targets.map((target) =>
        [target.kind, target.crateName, pathOf(target.rootFile), target.edition].join(' '),
      );
      assert.ok(lines.includes(expected), lines.join('\n'));
    });
  }

  it('inherits from the nearest workspace, with lints and settings', () => {
    const shared = (edition) =>
      `[workspace]\nmembers = ["a"]\npackage.edition = "${edition}"\n` +
      'metadata.rust-edition-lsp = { to = 2021, ignore = ["x"] }\n' +
      'lints.rust = { one = "allow", a-group = { level = "deny", priority = -1 } }\n';
    const { packageAt, projects, at } = openProject({
      'Cargo.toml': shared(2015),
      'inner/Cargo.toml': shared(2018),
      'inner/a/Cargo.toml': heir('a', 'metadata.rust-edition-lsp.ignore = []\n[lints]\nworkspace = true\n'),
    });
    const found = packageAt('inner/a');
    assert.deepEqual([found.edition, found.inheritsEdition, found.settings], [2018, true, { to: 2021, ignore: [] }]);
    assert.deepEqual(found.lintLevels, [
      { name: 'a_group', level: 'deny' },
      { name: 'one', level: 'allow' },
    ]);
    assert.deepEqual(projects.membersOf(found), [found]);
    assert.equal(projects.settingsOf(at('inner/Cargo.toml')).to, 2021);
  });
});

describeWithToolchain('workspaces and targets against cargo', () => {
  for (const [title, [texts]] of Object.entries(PROJECTS)) {
    it(`agrees on ${title}`, () => {
      const { targets, at } = open(texts);
      const { stdout, stderr, status } = cargoMetadata(at('w'));
      assert.equal(status, 0, stderr);
      const theirs = JSON.parse(stdout).packages.flatMap((found) => found.targets);
      assert.deepEqual(
        targets.map((target) => [target.crateName, target.rootFile, target.edition, target.hasDoctests].join()).sort(),
        theirs
          .map((target) =>
            [target.name.replaceAll('-', '_'), resolve(target.src_path), target.edition, target.doctest].join(),
          )
          .sort(),
      );
    });
  }
});

describe('bad manifests', () => {
  const causes = [
    ['[package]\nname = "a"\nedition = "20', /^line 3: not valid TOML: unterminated string/],
    ['[package]\nname\u00A0= "a"', /^line 2: not valid TOML: unexpected character \(U\+00A0\)/],
    ['[package]\rname = "a"\r', /^line 1: .* carriage return/],
    [manifest(2030), /^line 4: edition "2030" is newer than/],
    [manifest(2020), /^line 4: edition "2020" is unknown/],
    ['[package]\nname = "a"\nedition = 2021', /^line 3: `edition` must be a string/],
    [manifest(2021, '[lib]\nedition = "next"'), /^line 6: edition "next" is unknown/],
    [manifest(2021, 'rust-version = "^1.70"'), /^line 5: `rust-version` must be a version/],
    [manifest(2021, '[bin]\nname = "a"'), /^line 5: .* in double brackets/],
    ['', /neither a \[package\] nor a \[workspace\]/],
    ['[package]\n', /^line 1: the package needs a `name`/],
    [heir('a'), /^line 3: `edition` is inherited, but the package is in no workspace/],
    [heir('a', '[workspace]'), /^line 3: `edition` is inherited, but \[workspace.package\] of .* has none/],
    [Buffer.from(`\uFEFF${manifest(2021)}`, 'utf16le'), /UTF-16/],
    [`a = ${'['.repeat(100_000)}`, /not valid TOML/],
    [`a = ${'['.repeat(50_000)}${']'.repeat(50_000)}`, /nested too deeply/],
  ];
  for (const [text, cause] of causes) {
    it(`names the cause ${cause}`, () => {
      const { projects, at } = openProject({ 'Cargo.toml': text });
      assert.equal(projects.packageOf(at('src/lib.rs')), undefined);
      assert.equal(projects.problemOf(at('src/lib.rs')).file, at('Cargo.toml'));
      assert.match(projects.problemOf(at('src/lib.rs')).reason, cause);
    });
  }

  it('names a wrong setting and keeps the package', () => {
    const wrong = {
      'to = "2022"': /`to` must be one of/,
      'select = "x"': /must be a list/,
      'tu = 1': /`tu` is not a setting/,
    };
    for (const [line, cause] of Object.entries(wrong)) {
      const { projects, at, packageAt } = openProject({
        'Cargo.toml': manifest(2021, `[package.metadata.rust-edition-lsp]\n${line}`),
      });
      assert.equal(packageAt('.').edition, 2021);
      assert.match(projects.problemOf(at('Cargo.toml')).reason, cause);
    }
  });

  it('keeps the last good edition while a root manifest is typed', () => {
    const root = (edition) => `[workspace]\nmembers = ["a"]\n[workspace.package]\n${edition}`;
    const { projects, files, at, packageAt } = openProject({
      'Cargo.toml': root('edition = "2018"'),
      'a/Cargo.toml': heir('a'),
    });
    assert.equal(packageAt('a').edition, 2018);
    for (const half of ['edition = "20', 'edition = "20"', 'editio = "2018"', '']) {
      files.setBuffer(at('Cargo.toml'), root(half));
      assert.equal(packageAt('a').edition, 2018);
      assert.ok(projects.problemOf(at('a/src/lib.rs')));
    }
    files.setBuffer(at('Cargo.toml'), root('edition = "2021"'));
    assert.deepEqual([packageAt('a').edition, projects.problemOf(at('a/src/lib.rs'))], [2021, undefined]);
  });
});

describe('the revision', () => {
  function watched() {
    const project = openProject({ 'Cargo.toml': member('a', '[workspace]\nmembers = ["crates/*"]\n'), ...LAYOUT });
    project.projects.discover([project.root]);
    return project;
  }

  it('stays while Rust is typed or an unchanged manifest is opened', () => {
    const { projects, files, at, packageAt } = watched();
    const before = packageAt('.');
    for (const path of ['src/lib.rs', 'src/new.rs', 'tests/c.rs', 'src/bin/two/main.rs'])
      files.setBuffer(at(path), 'fn f() {}');
    files.setBuffer(at('Cargo.toml'), files.read(at('Cargo.toml')));
    assert.equal(projects.revision, 0);
    assert.equal(packageAt('.'), before);
  });

  it('grows when a target or a member comes or goes', () => {
    const { projects, files, at, packageAt } = watched();
    const names = () => packageAt('.').targets.map((target) => target.crateName);
    files.setBuffer(at('tests/unsaved.rs'), '');
    assert.ok(names().includes('unsaved'));
    rmSync(at('examples/e.rs'));
    files.changedOnDisk(at('examples/e.rs'));
    assert.ok(!names().includes('e'));
    assert.equal(projects.membersOf(packageAt('.')).length, 1);
    mkdirSync(at('crates/new'), { recursive: true });
    writeFileSync(at('crates/new/Cargo.toml'), member('new'));
    files.changedOnDisk(at('crates/new/Cargo.toml'));
    assert.deepEqual(
      projects.membersOf(packageAt('.')).map(({ name }) => name),
      ['a', 'new'],
    );
    assert.equal(projects.revision, 3);
  });
});
