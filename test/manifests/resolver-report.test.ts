import assert from 'node:assert/strict';
import { join } from 'node:path';
import { cargoResolverChange } from '../../server/src/lints/cargo/cargo-resolver-change';
import { compareResolvers, describeLosses } from '../../server/src/lints/cargo/feature-losses';
import { ManifestChecker } from '../../server/src/driver/manifest-checker';
import { HOST_PLATFORM, OTHER_PLATFORMS, platformMatches } from '../../server/src/project/dependencies/platforms';
import { applyEdits } from '../../server/src/syntax/text';
import { openProject } from '../project/support';
import { cargo } from '../support/cargo';
import { manifest } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { withSources } from './fixture';

const SHARED = '[features]\ndefault = ["std"]\nstd = []\na = ["b"]\nb = []\nc = []\n';
const needs = (table, rest = '') => `[${table}]\nshared = { version = "0.1"${rest} }\n`;

/** A root package over vendored ones, each given as the rest of its manifest. */
function vendored(root, crates = {}) {
  const entries = Object.entries({ shared: SHARED, ...crates }).flatMap(([name, rest]) => [
    [`vendor/${name}/Cargo.toml`, manifest(2018, rest, name)],
    [`vendor/${name}/.cargo-checksum.json`, '{"files":{}}'],
  ]);
  return withSources({
    'Cargo.toml': manifest(2018, root),
    '.cargo/config.toml': '[source.crates-io]\nreplace-with = "local"\n[source.local]\ndirectory = "vendor"\n',
    ...Object.fromEntries(entries),
  });
}

function reportOf({ projects, root }) {
  return compareResolvers(projects, projects.packagesUnder(join(root, 'Cargo.toml')));
}

function lossesPrintedBy(root) {
  const { status, stderr } = cargo(root, ['fix', '--edition', '--allow-no-vcs', '--lib']);
  assert.equal(status, 0, stderr);
  const lines = stderr.matchAll(/^ +(\S+) v\S+( \(as host dependency\))? removed features: (.*)/gm);
  return [...lines].map(([, name, host, features]) => `${name}${host ? ' for the host' : ''}: ${features}`).sort();
}

const CASES = {
  'a build dependency': [
    vendored(needs('dependencies', ', default-features = false') + needs('build-dependencies', ', features = ["a"]')),
    ['shared: a, b, default, std'],
  ],
  'the host side': [
    vendored(needs('dependencies', ', features = ["c"]') + needs('build-dependencies')),
    ['shared for the host: c'],
  ],
  'a procedural macro': [
    vendored(`${needs('dependencies')}derive = "0.1"\n`, {
      derive: `[lib]\nproc-macro = true\n${needs('dependencies', ', features = ["c"]')}`,
    }),
    ['shared: c'],
  ],
  'the dependency of a test helper': [
    vendored(`${needs('dependencies')}[dev-dependencies]\nhelper = "0.1"\n`, {
      helper: needs('dependencies', ', features = ["b"]') + needs('dev-dependencies', ', features = ["c"]'),
    }),
    ['shared: b'],
  ],
  'another platform': [
    vendored(needs('dependencies') + needs(`target.'cfg(target_os = "redox")'.dependencies`, ', features = ["c"]')),
    ['shared: c'],
  ],
  'optional, renamed and weak dependencies': [
    vendored(
      '[dependencies]\nmiddle = { version = "0.1", features = ["weak"] }\n[dev-dependencies]\nmiddle = { version = "0.1", features = ["strong"] }\n' +
        needs('target."cfg(all())".dependencies'),
      {
        middle:
          '[dependencies]\nalias = { package = "shared", version = "0.1", optional = true }\n' +
          '[features]\nweak = ["alias?/b"]\nstrong = ["alias/c"]\n',
      },
    ),
    ['middle: alias, strong', 'shared: b, c'],
  ],
  'features that are implied anyway': [
    vendored(needs('dependencies', ', features = ["a"]') + needs('dev-dependencies', ', features = ["b", "std"]')),
    [],
  ],
};

const linesOf = ({ losses }) =>
  losses.map(({ unit, lost }) => `${unit.name}${unit.forHost ? ' for the host' : ''}: ${lost.join(', ')}`).sort();

describe('the resolver report', () => {
  for (const [title, [files, expected]] of Object.entries(CASES)) {
    it(`follows features through ${title}`, () => assert.deepEqual(linesOf(reportOf(openProject(files))), expected));
  }

  it('says when it takes all features or another platform', () => {
    const optional = needs('dependencies', ', optional = true') + needs('dev-dependencies', ', features = ["c"]');
    assert.equal(describeLosses(reportOf(openProject(vendored(optional)))), 'with all features, `shared` loses `c`');
    const here = needs('dependencies') + needs(`target.${HOST_PLATFORM.triple}.dependencies`, ', features = ["c"]');
    const elsewhere = `on ${OTHER_PLATFORMS[0].name}, \`shared\` loses \`c\``;
    assert.equal(describeLosses(reportOf(openProject(vendored(here)))), elsewhere);
  });

  it('offers to ask for the lost features, in the form that each entry has', () => {
    const entries = {
      'shared = "0.1"': 'shared = { version = "0.1", features = ["c"] }',
      "shared.version = '0.1'": "shared.version = '0.1'\nshared.features = ['c']",
      'shared = { version = "0.1", features = ["b"] }': 'shared = { version = "0.1", features = ["b", "c"] }',
    };
    for (const [before, after] of Object.entries(entries)) {
      const root = (entry) => `[dependencies]\n${entry}\n${needs('dev-dependencies', ', features = ["c"]')}`;
      const { files, projects, at } = openProject(vendored(root(before)));
      const request = { lints: new Set([cargoResolverChange]), target: 2021 };
      const [{ fixes }] = new ManifestChecker(files, projects).check(at('Cargo.toml'), request).reports;
      assert.equal(applyEdits(files.read(at('Cargo.toml')), fixes[1].edits), manifest(2018, root(after)));
    }
  });

  it('evaluates cfg predicates', () => {
    const linux = [HOST_PLATFORM, ...OTHER_PLATFORMS].find(({ name }) => name === 'Linux');
    const holding = ['cfg(unix)', 'cfg(all())', 'cfg(all(not(windows), any(loom, target_os="linux"),))'];
    const failing = ['cfg(any())', 'cfg(not(target_env = "gnu"))', 'wasm32-unknown-unknown', 'cfg(all(unix'];
    assert.deepEqual(
      [...holding, ...failing].filter((key) => platformMatches(key, linux)),
      holding,
    );
  });
});

describeWithToolchain('the resolver report against cargo', () => {
  for (const [title, [files]] of Object.entries(CASES)) {
    it(`agrees on ${title}`, () => {
      const project = openProject(files);
      // Cargo goes first, so that its lockfile is there for us.
      const printed = lossesPrintedBy(project.root);
      assert.deepEqual(linesOf(reportOf(project)), printed);
    });
  }
});
