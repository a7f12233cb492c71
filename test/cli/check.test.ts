import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { COMMAND, run, runJson, snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, GEN, STRINGIFIED, workspace } from '../support/sources';

describe('check', () => {
  it('reports in JSON, with columns in characters, and writes nothing', () => {
    const files = crate('/* 🦀 */ pub fn gen() {}\n');
    const folder = scratch(files);
    const { status, json } = runJson(folder, ['check']);
    assert.equal(status, 1);
    const [{ fixes, message, ...finding }, ...others] = json.findings;
    assert.deepEqual(others, []);
    assert.deepEqual(finding, {
      ...{ lint: 'keyword_idents_2024', edition: '2024', file: 'src/lib.rs' },
      ...{ line: 1, column: 16, endLine: 1, endColumn: 19 },
      ...{
        impact: 'error',
        certainty: 'certain',
        context: 'code',
        cfg: null,
        allowed: false,
        blocking: true,
        related: [],
      },
    });
    assert.match(message, /`gen`/);
    assert.equal(fixes[0].applicability, 'automatic');
    const counts = { fixable: 1, review: 0, possible: 0, undecided: 0, warnings: 0 };
    assert.deepEqual(json.packages, [
      {
        ...{ name: 'demo', edition: '2021', target: '2024', ready: false, manifest: 'Cargo.toml' },
        counts: { ...counts, unscannedFiles: 0, skippedFiles: 0, incompleteFiles: 0 },
        lints: [{ lint: 'keyword_idents_2024', ...counts }],
      },
    ]);
    assert.deepEqual(json.skipped, []);
    assert.deepEqual(snapshot(folder), files);
  });

  it('calls a package ready for the edition that --to names', () => {
    const { status, json } = runJson(scratch(crate(GEN, '2018')), ['check', '--to', '2021']);
    assert.deepEqual([status, json.packages[0].target, json.packages[0].ready], [0, '2021', true]);
  });

  it('counts an allowed error, and says that it is hidden', () => {
    const folder = scratch(crate(`#![allow(keyword_idents_2024)]\n${GEN}`));
    const { status, json } = runJson(folder, ['check']);
    assert.deepEqual([status, json.findings, json.packages[0].ready], [1, [], false]);
    assert.match(run(folder, ['check']).stdout, /`allow` hides 1 error/);
    assert.equal(runJson(folder, ['check', '--all']).json.findings.at(-1).allowed, true);
  });

  for (const flags of [
    ['--ignore', 'keyword-idents'],
    ['--select', 'missing_unsafe_on_extern'],
  ]) {
    it(`hides a finding with ${flags[0]}, but does not call the package ready`, () => {
      const { status, json } = runJson(scratch(crate(GEN)), ['check', ...flags]);
      assert.deepEqual([status, json.findings, json.packages[0].ready], [0, [], false]);
    });
  }

  it('does not call a package ready from one of its files', () => {
    const folder = scratch({ ...crate(`mod fine;\n${GEN}`), 'src/fine.rs': '' });
    const { status, json } = runJson(folder, ['check', 'src/fine.rs']);
    assert.deepEqual([status, json.packages[0].ready, json.packages[0].counts.unscannedFiles], [0, false, 2]);
  });

  it('does not call a package with a syntax error ready', () => {
    const { status, json, stderr } = runJson(scratch(crate('pub fn f( {\n')), ['check']);
    assert.deepEqual([status, json.packages[0].ready, json.incomplete.length], [0, false, 1]);
    assert.match(stderr, /^note: src\/lib\.rs: a syntax error/);
  });

  it('does not pass with --verify where there is no cargo', () => {
    const { status, stdout } = run(scratch(crate('')), ['check', '--verify'], { env: { PATH: scratch() } });
    assert.equal(status, 2);
    assert.match(stdout, /unverified: cargo was not found/);
  });

  it('follows modules out of the package folder', () => {
    const folder = scratch({
      'p/Cargo.toml': manifest('2021'),
      'p/src/lib.rs': '#[path = "../../x.rs"]\nmod x;\n',
      'x.rs': GEN,
    });
    assert.deepEqual(
      runJson(folder, ['check', 'p']).json.findings.map(({ file }) => file),
      ['x.rs'],
    );
  });

  it('takes --edition for files with no manifest', () => {
    const folder = scratch({ 'main.rs': 'fn async() {}\nfn main() {}\n' });
    const { status, json } = runJson(folder, ['check', 'main.rs', '--edition', '2015', '--to', '2018']);
    const [{ name, edition, manifest: file, ready }] = json.packages;
    assert.deepEqual([status, name, edition, file, ready], [1, '(no package)', '2015', null, false]);
  });

  it('finds the package of -p from any member', () => {
    const { json } = runJson(`${scratch(workspace({}))}/a`, ['check', '-p', 'c']);
    assert.deepEqual(
      json.findings.map(({ file }) => file),
      ['../c/src/lib.rs'],
    );
    assert.deepEqual(
      json.packages.map(({ name }) => name),
      ['c'],
    );
  });

  it('exits with 2 for a file that it skips, and checks the others', () => {
    const folder = scratch({
      ...crate(`mod latin;\nmod missing;\n${GEN}`),
      'src/latin.rs': Buffer.from('// caf\xe9\n', 'latin1'),
    });
    const { status, json, stderr } = runJson(folder, ['check']);
    assert.deepEqual([status, json.findings.length, json.skipped.length, json.packages[0].ready], [2, 1, 2, false]);
    assert.match(stderr, /src\/latin\.rs: not valid UTF-8/);
    assert.match(stderr, /missing/);
  });

  it('gives the same result on threads, also when it splits one package', () => {
    const modules = Object.fromEntries([1, 2, 3, 4].map((n) => [`src/m${n}.rs`, GEN]));
    for (const files of [workspace({ b: STRINGIFIED }), { ...crate('mod m1;\nmod m2;\nmod m3;\n'), ...modules }]) {
      const folder = scratch(files);
      for (const args of [['check'], ['fix', '--diff']]) {
        const alone = run(folder, [...args, '-j', '1']);
        assert.match(alone.stdout, /gen/);
        assert.deepEqual(run(folder, [...args, '-j', '3']), alone);
      }
    }
  });

  it('prints all of a long report, and is quiet when the reader leaves', async () => {
    const folder = scratch(crate(Array.from({ length: 3000 }, (_, n) => `mod m${n} { ${GEN} }`).join('')));
    assert.equal(runJson(folder, ['check']).json.findings.length, 3000);
    const child = spawn(process.execPath, [COMMAND, 'check'], { cwd: folder });
    child.stdout.once('data', () => child.stdout.destroy());
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    assert.deepEqual([(await once(child, 'close'))[0], stderr], [1, '']);
  });
});

describe('bad arguments', () => {
  const cases = [
    [['check', '--nonsense'], /unknown option '--nonsense'/],
    [['chekc'], /Did you mean check/],
    [['check', '--to', '2020'], /2015, 2018, 2021, 2024/],
    [['check', '--format', 'xml'], /sarif/],
    [['check', '--select', 'keyword_ident_2024'], /did you mean `keyword_idents_2024`/],
    [['fix', '--ignore', 'zzz'], /no lint or group is named `zzz`/],
    [['check', '-p', 'other'], /no package is named `other`; the packages are demo/],
    [['check', 'nowhere'], /nowhere: no such file/],
    [['migrate', 'nowhere/deeper'], /nowhere\/deeper: no such file/],
    [['check', '--jobs', '0'], /from 1/],
    [['explain', 'zzz'], /no lint or group/],
  ];
  for (const [args, message] of cases) {
    it(`exits with 2 for ${args.join(' ')}`, () => {
      const { status, stderr } = run(scratch(crate(GEN)), args);
      assert.match(stderr, message);
      assert.equal(status, 2);
    });
  }

  it('exits with 2 where there is no Rust', () => {
    const { status, stderr } = run(scratch(), ['check']);
    assert.deepEqual([status, stderr], [2, 'error: found no Rust file and no Cargo.toml in .\n']);
  });
});

describe('lints and explain', () => {
  it('explains what it lists', () => {
    const { status, json } = runJson(scratch(), ['lints']);
    const lint = json.find(({ name }) => name === 'keyword_idents_2024');
    assert.deepEqual([status, lint.edition], [0, '2024']);
    assert.ok(run(scratch(), ['lints']).stdout.includes(lint.summary));
    assert.ok(run(scratch(), ['explain', 'keyword-idents-2024']).stdout.includes(lint.explanation.trim()));
  });

  it('lists the lints of a group', () => {
    const { json } = runJson(scratch(), ['explain', 'keyword_idents']);
    assert.deepEqual(
      json.map(({ name }) => name),
      ['keyword_idents_2018', 'keyword_idents_2024'],
    );
  });
});
