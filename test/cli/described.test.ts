import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, run, runJson, snapshot } from '../support/command';
import { description } from '../support/described';
import { manifest, scratch } from '../support/scratch';

const GEN = 'pub fn gen() {}\n';
const BOXED = 'pub fn make() -> Box<[u8]> { Box::new([1]) }\n';
const placesOf = ({ json }) => json.findings.map(({ file, lint }) => `${file} ${lint}`);
const check = (folder, ...args) => runJson(folder, ['check', ...args]);

describe('a project with a rust-project.json', () => {
  const crates = [
    ['boxes', 'third_party/boxes/lib.rs', { is_workspace_member: false }],
    ['one', 'src/one.rs', { deps: [['renamed', 'boxes']] }],
    ['two', 'src/two.rs'],
    ['two-tests', 'src/two.rs', { build: { label: 't', build_file: 'BUILD', target_kind: 'test' } }],
  ];
  const FILES = {
    'third_party/boxes/lib.rs': GEN + BOXED,
    'src/one.rs': 'pub fn f() { for _ in renamed::make().into_iter() {} }\n',
    'src/two.rs': 'mod part;\n',
    'src/part.rs': GEN,
    'notes/stray.rs': 'fn async() {}\n',
  };
  const FOUND = ['src/one.rs boxed_slice_into_iter', 'src/part.rs keyword_idents_2024'];

  for (const name of ['rust-project.json', '.rust-project.json']) {
    it(`is checked by crate from ${name}, with its dependencies read and not reported`, () => {
      const result = check(scratch({ ...FILES, [name]: description(crates) }));
      assert.deepEqual([placesOf(result), result.json.undecided], [FOUND, []]);
      assert.deepEqual(
        result.json.packages.map(({ name, edition, manifest, counts }) => [name, edition, manifest, counts.fixable]),
        [
          ['one', '2021', 'src/one.rs', 1],
          ['two', '2021', 'src/two.rs', 1],
        ],
      );
      assert.match(result.stderr, /1 Rust file is in no crate/);
    });
  }

  it('gives the same from below, on threads, and from the cache', () => {
    const folder = scratch({ ...FILES, 'rust-project.json': description(crates) });
    assert.deepEqual(placesOf(check(join(folder, 'src'), 'part.rs')), ['part.rs keyword_idents_2024']);
    for (const args of [['-j', '2'], []]) assert.deepEqual(placesOf(check(folder, ...args)), FOUND);
    writeFileSync(join(folder, 'rust-project.json'), description(crates).replaceAll('2021', '2024'));
    assert.deepEqual(check(folder, '-p', 'one').json.findings, []);
  });

  it('fixes one crate of a shared folder, and never one that is no member', () => {
    const folder = scratch({ ...FILES, 'rust-project.json': description(crates) });
    assert.deepEqual(runJson(folder, ['fix', '-p', 'one']).json.changedFiles, ['src/one.rs']);
    assert.deepEqual(runJson(folder, ['fix']).json.changedFiles, ['src/part.rs']);
    assert.match(run(folder, ['fix', 'third_party']).stderr, /no file of a workspace member/);
  });

  it("follows `env` to the build's output, which it reports and leaves alone", () => {
    const folder = scratch({
      'meson.build': '',
      'src/lib.rs': 'include!(concat!(env!("MADE"), "/made.rs"));\n',
      'build/build.ninja': '',
      'build/made.rs': GEN,
    });
    const entry = ['app', '../src/lib.rs', { env: { MADE: join(folder, 'build') } }];
    writeFileSync(join(folder, 'build/rust-project.json'), description([entry]));
    for (const [cwd, args] of [
      [folder, ['--project', 'build/rust-project.json']],
      [join(folder, 'build'), []],
    ]) {
      const { json } = runJson(cwd, ['fix', ...args]);
      assert.deepEqual([json.findings.map(({ context }) => context), json.changedFiles], [['generated'], []]);
    }
  });

  it('heeds `crate_attrs`', () => {
    const crate = ['app', 'lib.rs', { crate_attrs: ['no_std', 'deny(warnings)'], cfg_groups: ['all'] }];
    const text = 'pub unsafe fn f(p: *const u8) -> u8 { *p }\n';
    const folder = scratch({
      'lib.rs': text,
      'rust-project.json': description([crate], { cfg_groups: { all: ['unix'] } }),
    });
    assert.equal(check(folder).json.findings[0].impact, 'error');
  });

  for (const [text, cause] of [
    ['{\n  "crates": [\n    {]\n}', /line 3, column 6: not valid JSON/],
    ['[]', /line 1, column 1: the file must be an object/],
    ['{"crates": [\n{"edition": "2021"}]}', /line 2, column 1: `crates\[0\].root_module` is missing/],
    [description([['a', 'lib.rs', { edition: '2030' }]]), /line 6, column 18: `crates\[0\].edition` must be one of/],
    [description([['a', 'lib.rs', { deps: ['absent'] }]]), /deps\[0\].crate` must be the index of a crate/],
  ]) {
    it(`is refused with the place of ${cause}`, () => {
      const folder = scratch({ 'lib.rs': GEN, 'rust-project.json': text });
      for (const args of [[], ['--project', 'rust-project.json']]) {
        const { status, stderr } = run(folder, ['fix', ...args]);
        assert.deepEqual([status, read(folder, 'lib.rs')], [2, GEN]);
        assert.match(stderr, cause);
      }
    });
  }

  it('says which is used where there is a Cargo.toml too', () => {
    const described = description([['described', 'src/lib.rs']]);
    const folder = scratch({ 'Cargo.toml': manifest(2018), 'src/lib.rs': GEN, 'rust-project.json': described });
    const [plain, named] = [check(folder), check(folder, '.', '--project', 'rust-project.json')];
    assert.deepEqual(
      [plain, named].map(({ json }) => json.packages.map(({ name }) => name)),
      [['demo'], ['described']],
    );
    assert.match(plain.stderr, /Cargo.toml is used, not rust-project.json/);
    assert.match(named.stderr, /rust-project.json is used, not Cargo.toml/);
  });
});

describe('a migration without Cargo', () => {
  const STUCK = `// @generated\n${GEN}`;
  const described = description([
    ['a', 'a.rs'],
    ['b', 'b.rs', { deps: ['a'] }],
  ]);
  const migrate = (files, ...args) => {
    const folder = scratch({ 'a.rs': GEN, 'b.rs': '', 'rust-project.json': described, ...files });
    const result = runJson(folder, ['migrate', ...args]);
    assert.equal(read(folder, 'rust-project.json'), files['rust-project.json'] ?? described);
    assert.doesNotMatch(result.output, /cargo/i);
    const { packages, toUpdate } = result.json.migration;
    return {
      ...result,
      folder,
      editions: packages.map(({ to }) => to),
      listed: toUpdate.map(({ file, line }) => `${file}:${line}`),
    };
  };

  /** `A` and `B` stand for the editions of the two crates. */
  const OWN_RULES = {
    'BUILD.bazel': `# edition = "2018"
rust_library(name = "a", srcs = ["a.rs"], edition = "A")
rust_test(name = "a_test", crate = ":a", edition = "A")
rust_binary(name = "b", srcs = glob(["*.rs"]), deps = [":a"], edition = "B")`,
    BUCK: 'rust_library(\n name = "x",\n crate = "a",\n edition = "A",\n)\n\nrust_binary(name = "y", crate_root = "b.rs", edition = "B")',
    'meson.build': `project('p', 'rust', default_options: {'rust_std': 'A'})
a = static_library('a', 'a.rs')

executable('b', 'b.rs', rust_args: ['--edition', 'B'])`,
    'BUILD.gn': 'if (on) {\n rust_static_library("a") {\n  edition = "A"\n }\n}\nexecutable("b") { edition = "B" }',
    'Android.bp':
      'rust_library {\n name: "liba",\n crate_name: "a",\n edition: "A",\n}\nrust_binary { name: "b", srcs: ["b.rs"], edition: "B" }',
    Makefile: 'liba.rlib: a.rs\n\trustc --edition=A $<\nb: b.rs liba.rlib\n\trustc --edition B b.rs',
  };
  for (const [name, template] of Object.entries(OWN_RULES)) {
    it(`sets the edition of the crate that is ready in ${name}, and points at the other`, () => {
      const textWith = (a, b) => template.replace(/\bA\b/g, a).replace(/\bB\b/g, b);
      const { status, folder, editions, listed } = migrate({ [name]: textWith(2021, 2021), 'b.rs': STUCK });
      assert.deepEqual([status, editions, read(folder, name)], [1, ['2024', '2021'], textWith(2024, 2021)]);
      assert.deepEqual(listed, [`${name}:${template.split('\n').length}`]);
    });
  }

  it('changes a shared line only when all its crates are ready, and once', () => {
    const files = { Makefile: 'RUSTFLAGS := --edition=2021 -O\n' };
    for (const { editions, folder, listed } of [migrate({ ...files, 'b.rs': STUCK }), migrate(files, '-p', 'a')]) {
      assert.deepEqual([editions[0], read(folder, 'Makefile'), listed], ['2021', files.Makefile, ['Makefile:1']]);
      assert.equal(read(folder, 'a.rs'), 'pub fn r#gen() {}\n');
    }
    const { status, folder } = migrate(files);
    assert.deepEqual([status, read(folder, 'Makefile')], [0, 'RUSTFLAGS := --edition=2024 -O\n']);
    const before = snapshot(folder);
    assert.deepEqual([run(folder, ['migrate']).status, snapshot(folder)], [0, before]);
  });

  it('is unverified if the command failed before, and changes nothing if it refuses the fixes', () => {
    const judgedBy = (script) =>
      migrate({ BUILD: 'EDITION = "2021"\n', 'judge.js': script }, '--verify-with', `'${process.execPath}' judge.js`);
    const broken = judgedBy('process.exit(1)');
    assert.deepEqual([broken.editions, broken.json.verification[0].status], [['2024', '2024'], 'unverified']);
    const strict = judgedBy("process.exit(Number(require('fs').readFileSync('a.rs', 'utf8').includes('r#')))");
    assert.deepEqual([strict.status, strict.editions, strict.json.changedFiles], [1, ['2021', '2021'], []]);
  });

  it('takes several editions in a row', () => {
    const old = described.replaceAll('2021', '2015');
    const { folder } = migrate({ 'rust-project.json': old, BUILD: 'EDITION = "2015"\n', 'b.rs': 'fn async() {}\n' });
    assert.deepEqual([read(folder, 'BUILD'), read(folder, 'b.rs')], ['EDITION = "2024"\n', 'fn r#async() {}\n']);
  });

  it('claims no move where it finds no line, or the line is generated', () => {
    for (const files of [{}, { BUCK: '# Generated by a tool. Do not edit.\nEDITION = "2021"\n' }]) {
      const { status, editions, json } = migrate(files);
      assert.deepEqual([status, editions, json.changedFiles], [1, ['2021', '2021'], ['a.rs']]);
    }
  });
});

describe('Rust that nothing describes', () => {
  it('has for roots the files that no `mod` reaches, and a guess for its edition', () => {
    const folder = scratch({
      'tool.rs': `mod parts;\n${BOXED}`,
      'parts/mod.rs': 'mod inner;\n',
      'parts/inner.rs': 'fn f() { for _ in crate::make().into_iter() {} }\n',
    });
    const result = check(folder, '--edition', '2021');
    assert.deepEqual([placesOf(result), result.stderr], [['parts/inner.rs boxed_slice_into_iter'], '']);
    assert.match(check(folder).stderr, /2015 is a guess\. Give it with --edition/);
  });
});

describe('a Cargo script', () => {
  const CODE = 'fn main() { for _ in Box::<[u8]>::from([1]).into_iter() {} }\n';
  const script = (manifestText, code = CODE) => `#!/usr/bin/env cargo\n---\n${manifestText}---\n${code}`;

  it('is on the newest edition unless its manifest names one, also inside a package', () => {
    const folder = scratch({
      'Cargo.toml': manifest(2021),
      'src/lib.rs': BOXED,
      'ci/new.rs': script('[dependencies]\n'),
      'ci/bare.rs': `#!/usr/bin/env -S cargo -Zscript\n${CODE}`,
      'ci/old.rs': script(
        'package.edition = "2021"\n[dependencies]\ndemo = { path = ".." }\n',
        'fn main() { demo::make().into_iter(); }\n',
      ),
    });
    const result = check(folder);
    assert.deepEqual([placesOf(result), result.json.incomplete], [['ci/old.rs boxed_slice_into_iter'], []]);
    assert.deepEqual(
      result.json.packages.map(({ name, edition }) => `${name} ${edition}`),
      ['bare 2024', 'demo 2021', 'new 2024', 'old 2021'],
    );
  });

  it('gets its new edition in its frontmatter', () => {
    const manifestOf = (edition, rust) => `[package]\nedition = "${edition}"\nrust-version = "${rust}"\n`;
    const folder = scratch({ tool: script(manifestOf(2021, '1.70')) });
    assert.equal(run(folder, ['migrate', 'tool']).status, 0);
    assert.deepEqual(snapshot(folder), { tool: script(manifestOf(2024, '1.85'), CODE.replace('into_iter', 'iter')) });
  });

  it('is skipped, with the line, while its manifest is broken', () => {
    const folder = scratch({ 'a.rs': script('[package]\nedition = 5\n') });
    const { status, stderr } = run(folder, ['fix']);
    assert.equal(status, 2);
    assert.match(stderr, /a\.rs: line 4: `edition` must be a string/);
  });
});
