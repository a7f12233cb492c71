import assert from 'node:assert/strict';
import { meetsRequirement } from '../../server/src/project/manifests/versions';
import { manifest } from '../support/scratch';
import { openProject } from './support';

const REGISTRY = 'registry+https://registry.invalid/index';
const GIT = 'https://git.invalid/tools.git';

const crate = (folder, name, version, rest = '') => ({
  [`${folder}/Cargo.toml`]: `[package]\nname = "${name}"\nversion = "${version}"\n${rest}`,
});
const cached = (name, version, rest) => crate(`home/registry/src/index-1/${name}-${version}`, name, version, rest);
const locked = (name, version, source, dependencies = []) =>
  `[[package]]\nname = "${name}"\nversion = "${version}"\n${source ? `source = "${source}"\n` : ''}` +
  `dependencies = ${JSON.stringify(dependencies)}\n\n`;
const app = (dependencies) => ({ 'app/Cargo.toml': manifest(2021, `[dependencies]\n${dependencies}\n`) });
const VERSIONS = {
  ...cached('x', '1.2.0'),
  ...cached('x', '1.10.0'),
  ...cached('x', '2.0.0'),
  ...cached('x-y', '1.99.0'),
};

/** The name of the folder that a chain of dependency keys leads to. */
function folderOf(texts, ...keys) {
  const { projects, packageAt, short } = openProject(texts);
  const next = (from, key) =>
    from &&
    projects.sourceOf(
      from,
      from.dependencies.find((dependency) => dependency.key === key),
    );
  const found = keys.reduce(next, packageAt('app'));
  return found && short(found.directory).replace('home/registry/src/index-1/', '');
}

describe('dependency sources', () => {
  it("follows the files that Cargo's configuration includes, a later one first", () => {
    const patch = (path) => `[patch.crates-io]\nx = { path = "${path}" }\n`;
    const texts = {
      ...app('x = "1"'),
      ...crate('app/first', 'x', '1.0.0'),
      ...crate('app/second', 'x', '1.0.0'),
      'app/.cargo/config.toml':
        'include = ["one.toml", { path = "two.toml" }, { path = "no.toml", optional = true }]\n',
      'app/.cargo/one.toml': patch('first'),
      'app/.cargo/two.toml': `include = ["config.toml"]\n${patch('second')}`,
    };
    assert.equal(folderOf(texts, 'x'), 'app/second');
  });

  it('follows paths, renamed and inherited', () => {
    const root = '[workspace]\nmembers = ["app"]\ndependencies.alias = { package = "real", path = "libs/real" }\n';
    const texts = {
      'Cargo.toml': root,
      ...app('alias.workspace = true\ngone.path = "../gone"'),
      ...crate('libs/real', 'real', '1.0.0'),
    };
    assert.equal(folderOf(texts, 'alias'), 'libs/real');
    assert.equal(folderOf(texts, 'gone'), undefined);
  });

  it('takes the newest fitting version when there is no lockfile', () => {
    assert.equal(folderOf({ ...app('x = "1.1"'), ...VERSIONS }, 'x'), 'x-1.10.0');
    assert.equal(folderOf({ ...app('x = "3"'), ...VERSIONS }, 'x'), undefined);
  });

  it('takes the locked version, and no other in its place', () => {
    const texts = (version) => ({ ...app('x = "1"'), ...VERSIONS, 'app/Cargo.lock': locked('x', version, REGISTRY) });
    assert.equal(folderOf(texts('1.2.0'), 'x'), 'x-1.2.0');
    assert.equal(folderOf(texts('1.3.0'), 'x'), undefined);
  });

  it("resolves a dependency's dependencies by the user's lockfile", () => {
    const lockfile = [
      locked('demo', '0.1.0', '', ['middle', 'x 2.0.0']),
      locked('middle', '1.0.0', REGISTRY, [`x 1.2.0 (${REGISTRY})`]),
      locked('x', '1.2.0', REGISTRY),
      locked('x', '2.0.0', REGISTRY),
    ];
    const texts = {
      ...app('middle = "1"\nx = "*"'),
      ...VERSIONS,
      ...cached('middle', '1.0.0', '[dependencies]\nx = ">=1"\n'),
      'home/registry/src/index-1/middle-1.0.0/Cargo.lock': locked('x', '1.10.0', REGISTRY),
      'app/Cargo.lock': lockfile.join('').replaceAll('\n', '\r\n'),
    };
    assert.equal(folderOf(texts, 'x'), 'x-2.0.0');
    assert.equal(folderOf(texts, 'middle', 'x'), 'x-1.2.0');
  });

  it('follows a patch that fits', () => {
    const texts = (version) => ({
      ...app('x = "1"\n[patch.crates-io]\nx.path = "../fork"'),
      ...VERSIONS,
      ...crate('fork', 'x', version),
    });
    assert.equal(folderOf(texts('1.0.1'), 'x'), 'fork');
    assert.equal(folderOf(texts('2.0.0'), 'x'), 'x-1.10.0');
  });

  it('finds a package in the locked git checkout, and none without a lockfile', () => {
    const texts = {
      ...app(`x = { git = "${GIT}" }`),
      ...VERSIONS,
      ...crate('home/git/checkouts/tools-01ab/abc1234/crates/x', 'x', '1.2.0'),
      ...crate('home/git/checkouts/tools-01ab/0000000/crates/x', 'x', '1.2.0'),
    };
    const lockfile = locked('x', '1.2.0', `git+${GIT}?branch=main#abc1234def`);
    assert.equal(
      folderOf({ ...texts, 'app/Cargo.lock': lockfile }, 'x'),
      'home/git/checkouts/tools-01ab/abc1234/crates/x',
    );
    assert.equal(folderOf(texts, 'x'), undefined);
  });

  it('prefers vendored sources, of the registry and of git', () => {
    const config =
      `[source.crates-io]\nreplace-with = "v"\n[source.repo]\ngit = "${GIT}"\nreplace-with = "v"\n` +
      '[source.v]\ndirectory = "third"\n';
    const texts = {
      ...app(`x = "1"\ng = { git = "${GIT}" }`),
      ...VERSIONS,
      '.cargo/config.toml': config,
      ...crate('third/x', 'x', '2.0.0'),
      ...crate('third/x-1.2.0', 'x', '1.2.0'),
      ...crate('third/g', 'g', '0.1.0', '[dependencies]\nh.path = "../crates/h"\n'),
      ...crate('third/h', 'h', '0.1.0'),
      'app/Cargo.lock':
        ['g', 'h'].map((name) => locked(name, '0.1.0', `git+${GIT}#abc`)).join('') + locked('x', '1.2.0', REGISTRY),
    };
    assert.equal(folderOf(texts, 'x'), 'third/x-1.2.0');
    assert.equal(folderOf(texts, 'g', 'h'), 'third/h');
  });

  it('excludes what Cargo downloaded', () => {
    const { projects, at } = openProject(VERSIONS);
    assert.equal(projects.isExcluded(at('home/registry/src/index-1/x-1.2.0/src/lib.rs')), true);
  });

  it("reads Cargo's version requirements", () => {
    const met = ['0.3', '0.3.1', '*', '0.*', '0.3.*', '~0.3', '>= 0.2, < 0.4', '=0.3.5'];
    const unmet = ['0.2', '0.3.6', '1', '=0.3.4', '>0.1, <0.3', 'nonsense'];
    assert.deepEqual(
      [...met, ...unmet].filter((requirement) => meetsRequirement('0.3.5', requirement)),
      met,
    );
  });
});
