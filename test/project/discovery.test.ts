import assert from 'node:assert/strict';
import { symlinkSync, writeFileSync } from 'node:fs';
import { commitAll, git } from '../support/command';
import { manifest } from '../support/scratch';
import { emptyFiles, openProject } from './support';

function discover({ projects, at, short }, ...paths) {
  const { packages, files, skipped } = projects.discover(paths.map(at));
  return {
    packages: packages.map(({ name }) => name),
    sources: files.filter((file) => file.endsWith('.rs')).map(short),
    skipped: skipped.map(({ file, reason }) => `${short(file)}: ${reason}`),
  };
}

const crate = (folder, rest = '') => ({
  [`${folder}/Cargo.toml`]: manifest(2021, rest, folder.split('/').at(-1)),
  [`${folder}/src/lib.rs`]: '',
});

const WORKSPACE = {
  ...crate('w', '[workspace]\nmembers = ["crates/a", "../outside"]\nexclude = ["fuzz"]\n'),
  ...crate('w/crates/a'),
  ...crate('w/crates/stray'),
  ...crate('w/fuzz'),
  ...crate('w/tests/fixtures/case'),
  ...crate('outside', 'workspace = "../w"\n'),
};

describe('discovery', () => {
  it('gives the members of a workspace, and no other package under it', () => {
    assert.deepEqual(discover(openProject(WORKSPACE), 'w'), {
      packages: ['outside', 'w', 'a'],
      sources: ['outside/src/lib.rs', 'w/crates/a/src/lib.rs', 'w/src/lib.rs'],
      skipped: [],
    });
  });

  it('gives what is named, once', () => {
    const project = openProject(WORKSPACE);
    assert.deepEqual(discover(project, 'w/fuzz').packages, ['fuzz']);
    assert.deepEqual(discover(project, 'w/tests/fixtures').packages, ['case']);
    assert.deepEqual(discover(project, 'w/crates').packages, ['a']);
    assert.deepEqual(discover(project, 'w', 'w/crates', 'w/src/lib.rs'), discover(project, 'w'));
    for (const path of ['w/src', 'w/src/lib.rs']) {
      assert.deepEqual(discover(project, path), { packages: ['w'], sources: ['w/src/lib.rs'], skipped: [] });
    }
  });

  it('gives all packages and loose files of a plain folder', () => {
    const found = discover(openProject({ ...crate('x/é a'), ...crate('y'), 'loose.rs': '', 'target/out.rs': '' }), '.');
    assert.deepEqual(found.packages, ['é a', 'y']);
    assert.deepEqual(found.sources, ['loose.rs', 'x/é a/src/lib.rs', 'y/src/lib.rs']);
  });

  it('leaves out output, vendored, hidden, ignored and excluded files unless they are named', () => {
    const kept = ['src/kept.gen.rs', 'src/lib.rs', 'src/target/deep/x.rs', 'src/target/mod.rs', 'src/vendor/v.rs'];
    const left = ['target/debug/x.rs', 'cache/x.rs', 'deps/d/src/lib.rs', 'third/x.rs', '.hidden/x.rs', 'ignored/x.rs'];
    left.push('src/a.gen.rs', 'src/private.rs', 'tests/ui/bad.rs');
    const project = openProject({
      ...emptyFiles(...kept, ...left, 'cache/CACHEDIR.TAG', 'deps/d/.cargo-checksum.json'),
      'Cargo.toml': manifest(2021, '[package.metadata.rust-edition-lsp]\nexclude = ["tests/ui/**"]\n'),
      '.cargo/config.toml': '[source.mine]\ndirectory = "third"\n',
      '.gitignore': 'target\r\n/ignored/\r\n*.gen.rs\r\n',
      '.git/info/exclude': 'private.rs\n',
      'src/.gitignore': '!kept.gen.rs\n',
    });
    assert.deepEqual(discover(project, '.').sources, kept);
    assert.deepEqual(
      [...kept, ...left].filter((path) => project.projects.isExcluded(project.at(path))),
      left,
    );
    assert.deepEqual(discover(project, 'ignored', 'cache', 'src/a.gen.rs').sources, [
      'cache/x.rs',
      'ignored/x.rs',
      'src/a.gen.rs',
    ]);
  });

  it("reads git's private rules in a linked worktree, and where git's folder lies elsewhere", () => {
    const project = openProject({ ...crate('main'), ...crate('apart') });
    commitAll(project.at('main'));
    git(project.at('main'), 'worktree', 'add', '-q', '../linked');
    git(project.at('apart'), 'init', '-q', '--separate-git-dir', '../store');
    for (const store of ['main/.git', 'store']) writeFileSync(project.at(`${store}/info/exclude`), '/src/private.rs\n');
    for (const checkout of ['linked', 'apart']) {
      writeFileSync(project.at(`${checkout}/src/private.rs`), '');
      assert.deepEqual(discover(project, checkout).sources, [`${checkout}/src/lib.rs`]);
    }
  });

  it('analyses a project that lies in an ignored, hidden folder', () => {
    const project = openProject({ '.git/HEAD': '', '.gitignore': '.cache/\n', ...crate('.cache/a') });
    assert.deepEqual(discover(project, '.cache/a').sources, ['.cache/a/src/lib.rs']);
    assert.equal(project.projects.isExcluded(project.at('.cache/a/src/lib.rs')), false);
  });

  it('leaves out a member that the settings exclude', () => {
    const root = '[workspace]\nmembers = ["a", "b"]\nmetadata.rust-edition-lsp.exclude = ["./b"]\n';
    const project = openProject({ 'Cargo.toml': root, ...crate('a'), ...crate('b') });
    assert.deepEqual(discover(project, '.').packages, ['a']);
    assert.equal(project.projects.isExcluded(project.at('b/src/lib.rs')), true);
  });

  it("excludes the toolchain's own source", () => {
    const { projects, at } = openProject(crate('lib/rustlib/src/rust/library/std'));
    assert.equal(projects.isExcluded(at('lib/rustlib/src/rust/library/std/src/lib.rs')), true);
  });

  it('follows links, survives loops and lists each real file once', () => {
    const project = openProject({ ...crate('p'), 'beside/x.rs': '', 'unrelated.rs': '' });
    const links = { 'a.rs': 'lib.rs', back: '.', up: '../..', linked: '../../beside', 'self.rs': 'self.rs' };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, project.at(`p/src/${name}`));
    symlinkSync('../p/src', project.at('beside/round'));
    assert.deepEqual(discover(project, 'p'), {
      packages: ['p'],
      sources: ['p/src/lib.rs', 'p/src/linked/x.rs'],
      skipped: ['p/src/self.rs: a symbolic link that leads nowhere'],
    });
  });

  it('names what is missing or broken, and goes on', () => {
    const root = '[workspace]\nmembers = ["a", "broken", "gone"]\n';
    const found = discover(openProject({ 'Cargo.toml': root, ...crate('a'), ...crate('broken', '[') }), '.', 'nowhere');
    assert.deepEqual(found.packages, ['a']);
    assert.match(found.skipped[0], /^broken\/Cargo.toml: line 5: not valid TOML/);
    assert.deepEqual(found.skipped.slice(1), [
      'Cargo.toml: line 2: the member `gone` has no Cargo.toml',
      'nowhere: no such file or folder',
    ]);
  });
});
