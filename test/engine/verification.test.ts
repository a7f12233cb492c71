import assert from 'node:assert/strict';
import { join } from 'node:path';
import { surelyHolds } from '../../server/src/verify/cargo/cfg';
import { EditLog } from '../../server/src/engine/edit-log';
import { Engine } from '../../server/src/engine/engine';
import { planMigration } from '../../server/src/engine/migration';
import { resolveWorklist } from '../../server/src/engine/worklist';
import { verifyWorklist } from '../../server/src/verify/verification';
import { planVerifiedMigration } from '../../server/src/verify/verified-migration';
import { ALL_LINTS } from '../../server/src/lints/registry';
import { FileStore } from '../../server/src/project/files/file-store';
import { applyEdits, insert, replace } from '../../server/src/syntax/text';
import { snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, EXTERN, GEN, GEN_FIXED } from '../support/sources';
import { describeWithToolchain } from '../support/toolchain';

/** An engine whose lints are as wrong as `distort` makes them. */
async function open(files, distort = (reports) => reports) {
  const folder = scratch(files);
  const engine = await Engine.create();
  const check = engine.sources.check.bind(engine.sources);
  engine.sources.check = (file, request) => {
    const result = check(file, request);
    return { ...result, reports: distort(result.reports, engine.files.read(file)) };
  };
  const lib = join(folder, 'src/lib.rs');
  return { folder, engine, lib, worklist: resolveWorklist(engine, [folder]) };
}

const caseNamed = (name) => snapshot(join(__dirname, '../../test-fixtures/migration', name));
const blind = () => [];
const findingsOf = ({ results }) => results.flatMap((result) => result.findings);

describeWithToolchain("rustc's findings", () => {
  it('are added at the right place in a file with a byte-order mark, CRLF and emoji', async () => {
    const text = '// 🦀\r\n/* é */ pub fn gen() {}\r\n';
    const { engine, worklist } = await open(crate(`\uFEFF${text}`), blind);
    const [{ span, certainty, fixes }, ...others] = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual([text.slice(span.start, span.end), certainty, others], ['gen', 'certain', []]);
    assert.equal(fixes[0].applicability, 'automatic');
    assert.equal(applyEdits(text, fixes[0].edits), text.replace('gen', 'r#gen'));
  });

  it('are found where the project remaps its paths', async () => {
    const config = '[build]\nrustflags = ["--remap-path-prefix=src=/elsewhere"]\n';
    const { engine, worklist, lib } = await open({ ...crate(GEN), '.cargo/config.toml': config }, blind);
    const found = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual(
      found.map(({ file, certainty }) => [file, certainty]),
      [[lib, 'certain']],
    );
  });

  it('do not repeat ours, nor revive what we judge harmless', async () => {
    const { engine, worklist } = await open(
      crate(`${GEN}#[macro_export]\nmacro_rules! same { ($e:expr) => { $e }; }\n`),
    );
    const found = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual(
      found.map(({ lint }) => lint.name),
      ['keyword_idents_2024'],
    );
  });

  it('settle possible findings, but only in code that was compiled', async () => {
    const source = `${GEN}// dropped\n// dropped\n// kept\n`;
    const { engine, worklist } = await open(crate(source), ([real]) =>
      [
        [7, null],
        [GEN.length, null],
        [GEN.length + 11, 'test'],
        [GEN.length + 22, 'target_os = "none"'],
      ].map(([start, cfg]) => ({
        ...{ ...real, certainty: 'possible', cfg },
        span: { start, end: start + 3 },
      })),
    );
    const found = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual(
      found.map(({ certainty, cfg }) => [certainty, cfg]),
      [
        ['certain', null],
        ['possible', 'target_os = "none"'],
      ],
    );
  });

  it("go by the project's flags, and by the names that its build script sets", async () => {
    const files = {
      ...crate(GEN + '// here\n'),
      '.cargo/config.toml': '[build]\nrustflags = ["--cfg", "flagged", "-Cdebug-assertions=off"]\n',
      'build.rs': 'fn main() { println!("cargo:rustc-cfg=scripted"); }',
    };
    const cfgs = ['all(flagged, scripted, not(debug_assertions), not(unset))', 'not(flagged)', 'debug_assertions'];
    const span = { start: GEN.length, end: GEN.length + 2 };
    const { engine, worklist } = await open(files, (reports) =>
      reports.flatMap((real) => [real, ...cfgs.map((cfg) => ({ ...real, certainty: 'possible', cfg, span }))]),
    );
    const found = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual(
      found.map(({ cfg }) => cfg),
      [null, ...cfgs.slice(1)],
    );
  });

  it('settle undecided places in the same way', async () => {
    const { engine, worklist, lib } = await open(crate(`${GEN}// dropped\n// kept\n`), ([real]) =>
      [
        [7, null],
        [GEN.length, null],
        [GEN.length + 11, 'any()'],
      ].map(([start, cfg]) => ({
        ...{ ...real, certainty: 'undecided', cfg, fixes: [] },
        span: { start, end: start + 3 },
      })),
    );
    const { findings, undecided } = (await verifyWorklist(engine, worklist, {})).results.find(
      ({ file }) => file === lib,
    );
    assert.deepEqual(
      [findings.map(({ certainty }) => certainty), undecided.map(({ cfg }) => cfg)],
      [['certain'], ['any()']],
    );
    const migration = await planVerifiedMigration(engine, worklist, {});
    assert.ok(engine.files.read(lib).startsWith(GEN_FIXED));
    assert.equal(migration.packages[0].to, 2024);
  });

  it('respect `allow`, and offer no edit of a generated file', async () => {
    const { engine, worklist } = await open(crate(`// @generated\n#[allow(keyword_idents_2024)]\n${GEN}`), blind);
    const [{ allowed, context, fixes }] = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual([allowed, context, fixes], [true, 'generated', []]);
  });

  it('need review inside a macro call', async () => {
    const { engine, worklist } = await open(crate('pub const KEY: &str = stringify!(gen);\n'), blind);
    const [{ fixes }] = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual(
      fixes.map((fix) => fix.applicability),
      ['review'],
    );
  });

  it('cover procedural macros, without the suggestion that would corrupt the call', async () => {
    const { engine, worklist } = await open(caseNamed('unsafe-attr-from-proc-macro'));
    const found = findingsOf(await verifyWorklist(engine, worklist, {}));
    assert.deepEqual(
      found.map(({ lint, fixes }) => [lint.name, fixes]),
      [['unsafe_attr_outside_unsafe', []]],
    );
  });
});

describeWithToolchain('a verified migration', () => {
  it('takes back the one bad fix and keeps the good ones, even on its line', async () => {
    const source = `pub mod a { ${GEN.trim()} } pub mod b { /* bad */ ${GEN.trim()} } pub mod c { ${GEN.trim()} }\n${EXTERN}`;
    const { engine, worklist, lib } = await open(crate(source), (reports, text) =>
      reports.map((report) =>
        text.slice(0, report.span.start).endsWith('/* bad */ pub fn ')
          ? { ...report, fixes: [{ ...report.fixes[0], edits: [replace(report.span, '1')] }] }
          : report,
      ),
    );
    const migration = await planVerifiedMigration(engine, worklist, {});
    const text = engine.files.read(lib);
    assert.equal(text, source.replace(/(?<!bad \*\/ pub fn )gen/g, 'r#gen').replace('extern', 'unsafe extern'));
    const places = [...migration.withdrawn, ...migration.left].map(({ span }) => span.start);
    assert.deepEqual(places, Array(2).fill(text.indexOf('fn gen') + 3));
    assert.equal(migration.packages[0].to, 2021);
    assert.deepEqual(
      migration.compilerErrors.map(({ during, line, column }) => [during, line, column]),
      [['fix', 1, places[0] + 1]],
    );
  });

  it("takes rustc's suggestions for errors that our lints missed", async () => {
    const { engine, worklist, lib } = await open(crate(GEN + EXTERN), blind);
    const migration = await planVerifiedMigration(engine, worklist, {});
    assert.equal(engine.files.read(lib), `${GEN_FIXED}unsafe ${EXTERN}`);
    assert.deepEqual([migration.packages[0].to, migration.compilerErrors, migration.audit.length], [2024, [], 1]);
  });

  it("takes rustc's suggestion in the body of a macro", async () => {
    const source = 'macro_rules! export { ($f:ident) => { #[no_mangle] pub fn $f() {} }; }\nexport!(a);\nexport!(b);\n';
    const { engine, worklist, lib } = await open(crate(source), blind);
    const { packages } = await planVerifiedMigration(engine, worklist, {});
    assert.deepEqual(
      [packages[0].to, engine.files.read(lib)],
      [2024, source.replace('no_mangle', 'unsafe(no_mangle)')],
    );
  });

  it("takes rustc's suggestion for a fix that we hold back, unless it renames or writes `unsafe`", async () => {
    const held = (reports) =>
      reports.map((each) => ({ ...each, fixes: each.fixes.map((fix) => ({ ...fix, applicability: 'review' })) }));
    const pattern = 'pub fn f(pair: &(u8, u8)) -> &u8 {\n    let (ref first, _) = pair;\n    first\n}\n';
    const { engine, worklist } = await open(crate(GEN + EXTERN + pattern), held);
    const { fixed, left } = await planVerifiedMigration(engine, worklist, {});
    assert.deepEqual(fixed, { rust_2024_incompatible_pat: 1 });
    assert.deepEqual(
      left.map(({ lint }) => lint.name),
      ['keyword_idents_2024', 'missing_unsafe_on_extern'],
    );
  });

  it('does not rewrite a chain of guards that rustc flags and that builds as it is', async () => {
    const source =
      'use std::sync::Mutex;\npub fn f(m: &Mutex<Mutex<Vec<u8>>>) -> usize {\n    m.lock().unwrap().lock().unwrap().len()\n}\n';
    const { engine, worklist, lib } = await open(crate(source), blind);
    const { packages, review } = await planVerifiedMigration(engine, worklist, {});
    assert.deepEqual([packages[0].to, engine.files.read(lib), review], [2024, source, []]);
  });

  it('yields to rustc on an error that we called harmless, if the new edition then fails', async () => {
    const harmless = (reports) => reports.map((each) => ({ ...each, impact: 'harmless', fixes: [] }));
    const { engine, worklist, lib } = await open(crate(GEN), harmless);
    const { packages, compilerErrors } = await planVerifiedMigration(engine, worklist, {});
    assert.deepEqual([packages[0].to, engine.files.read(lib), compilerErrors], [2024, GEN_FIXED, []]);
  });

  it('stops at a change in the order of its own drops that our lints missed, or called harmless', async () => {
    const source = `pub struct Loud(pub u8);
impl Drop for Loud { fn drop(&mut self) { println!("{}", self.0) } }
pub fn f() -> u8 {
    let _first = Loud(1);
    Loud(2).0
}
`;
    const missed = await open(crate(source), blind);
    const { packages, left } = await planVerifiedMigration(missed.engine, missed.worklist, {});
    assert.deepEqual([packages[0].to, left.map(({ lint }) => lint.name)], [2021, ['tail_expr_drop_order']]);
    const shown = await open(crate(source), (reports) =>
      reports.map((each) => ({ ...each, impact: 'harmless', fixes: [] })),
    );
    const { compilerErrors } = await planVerifiedMigration(shown.engine, shown.worklist, {});
    assert.deepEqual(
      compilerErrors.map(({ kind, line }) => [kind, line]),
      [['bodies', 5]],
    );
  });

  const DROPS = `pub struct Loud(pub u8);
impl Drop for Loud { fn drop(&mut self) { println!("{}", self.0) } }
pub struct Buffer(pub u8, *mut u8);
impl Drop for Buffer { fn drop(&mut self) { unsafe { drop(Box::from_raw(self.1)) } } }
pub fn buffer() -> Buffer { Buffer(0, Box::into_raw(Box::new(0))) }
pub struct List<T>(pub u8, *mut T);
impl<T> Drop for List<T> { fn drop(&mut self) { unsafe { drop(Box::from_raw(self.1)) } } }
pub fn list<T>(value: T) -> List<T> { List(0, Box::into_raw(Box::new(value))) }
`;
  for (const [what, body, listed] of [
    ['a temporary that only frees memory', 'let _first = Loud(1); buffer().0', 0],
    ['such a scrutinee', 'let n = if let Some(_) = Some(&buffer()) { 1 } else { f() }; n', 0],
    ['a variable that only frees memory', 'let _first = buffer(); Loud(2).0', 1],
    ['a container, whose contents it does not name', 'let _first = Loud(1); list(Loud(2)).0', 1],
  ]) {
    it(`moves on with no rewrite and no comparison where rustc alone warns of ${what}`, async () => {
      const source = `${DROPS}pub fn f() -> u8 { ${body} }\n`;
      const { engine, worklist, lib } = await open(crate(source), blind);
      const { packages, review } = await planVerifiedMigration(engine, worklist, { compare: false });
      assert.deepEqual([packages[0].to, review.length, engine.files.read(lib)], [2024, listed, source]);
      const all = await open(crate(source), blind);
      const { results } = await verifyWorklist(all.engine, all.worklist, { all: true });
      const impacts = results.find(({ file }) => file === all.lib).findings.map(({ impact }) => impact);
      assert.deepEqual(impacts, [listed ? 'behavior' : 'harmless']);
    });
  }

  it("reads the destructors that rustc names in a dependency's source too", async () => {
    const { engine, worklist } = await open(
      {
        ...crate(
          'pub fn f() -> u8 { let _first = dep::Loud(1); dep::buffer().0 }\n',
          2021,
          '[dependencies]\ndep = "0.1"\n',
        ),
        '.cargo/config.toml': '[source.crates-io]\nreplace-with = "here"\n[source.here]\ndirectory = "vendor"\n',
        'vendor/dep/.cargo-checksum.json': '{"files":{}}',
        'vendor/dep/Cargo.toml': manifest(2021, '', 'dep'),
        'vendor/dep/src/lib.rs': DROPS,
      },
      blind,
    );
    const drops = findingsOf(await verifyWorklist(engine, worklist, { all: true })).filter(
      ({ lint }) => lint.name === 'tail_expr_drop_order',
    );
    assert.deepEqual(
      drops.map(({ impact }) => impact),
      ['harmless'],
    );
  });

  it('moves the users of a procedural macro that cannot move, and points at the macro', async () => {
    const { engine, worklist, folder } = await open(caseNamed('derive-writes-ref-pattern'), blind);
    const { packages, compilerErrors } = await planVerifiedMigration(engine, worklist, {});
    assert.deepEqual(packages.map(({ name, to }) => [name, to]).sort(), [
      ['derive-writes-ref-pattern', 2024],
      ['macros', 2021],
    ]);
    assert.equal(compilerErrors[0].file, join(folder, 'macros/src/lib.rs'));
    assert.match(compilerErrors[0].message, /^mend the template of `#\[derive/);
  });

  it('settles what a procedural macro leaves undecided by building its users', async () => {
    const lint = ALL_LINTS.find(({ name }) => name === 'keyword_idents_2024');
    const place = { lint, edition: 2024, span: { start: 0, end: 3 }, impact: 'error', certainty: 'undecided' };
    const doubt = (_, text) =>
      text.includes('#[proc_macro') ? [{ ...place, context: 'generated', cfg: null, fixes: [], related: [] }] : [];
    const files = caseNamed('handler-static-mut-in-unsafe');
    const unused = { 'Cargo.toml': files['macros/Cargo.toml'], 'src/lib.rs': files['macros/src/lib.rs'] };
    for (const [project, count] of [
      [files, 0],
      [unused, 1],
    ]) {
      const { engine, worklist } = await open(project, doubt);
      assert.equal((await planVerifiedMigration(engine, worklist, {})).undecided.length, count);
    }
  });

  it("passes on cargo's output", async () => {
    const { engine, worklist, folder } = await open(crate(GEN));
    const lines = [];
    await planVerifiedMigration(engine, worklist, { onOutput: (line) => lines.push(line.trim()) });
    assert.ok(lines.includes(`Checking demo v0.1.0 (${folder})`), lines.join('\n'));
  });

  it('builds unsaved buffers, and writes nothing', async () => {
    const files = crate('not Rust');
    const { engine, worklist, lib, folder } = await open(files);
    engine.files.setBuffer(lib, GEN);
    const { verification } = await planVerifiedMigration(engine, worklist, {});
    assert.deepEqual([verification[0].status, engine.files.read(lib)], ['verified', GEN_FIXED]);
    assert.deepEqual(snapshot(folder), files);
  });

  it('can be cancelled while cargo runs', async () => {
    const { engine, worklist } = await open(crate(GEN));
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage.startsWith('cargo') && setImmediate(() => stop.abort());
    await assert.rejects(planVerifiedMigration(engine, worklist, { signal: stop.signal, onProgress }), {
      name: 'AbortError',
    });
  });
});

describe('a planned migration', () => {
  it('moves past a possible finding, and lists it at its place in the fixed text', async () => {
    const lint = ALL_LINTS.find(({ name }) => name === 'keyword_idents_2018');
    const { engine, worklist, lib } = await open(crate(`${GEN}// here\n`), (reports, text) => {
      const span = { start: text.indexOf('here'), end: text.indexOf('here') + 4 };
      return [
        ...reports,
        { lint, span, impact: 'behavior', certainty: 'possible', context: 'code', fixes: [], related: [] },
      ];
    });
    const { packages, review } = await planMigration(engine, worklist, {});
    assert.equal(packages[0].to, 2024);
    assert.deepEqual(
      review.map(({ span }) => engine.files.read(lib).slice(span.start, span.end)),
      ['here'],
    );
  });
});

describe('the edit log', () => {
  it('follows places through edits, and takes edits back', () => {
    const file = join(scratch({ 'a.rs': 'one two three' }), 'a.rs');
    const files = new FileStore();
    const log = new EditLog(files);
    log.stage([insert(0, '>> '), replace({ start: 4, end: 7 }, '2')], file);
    log.stage([insert(9, '_')], file);
    assert.equal(files.read(file), '>> one 2 _three');
    assert.deepEqual(log.spanNow(file, { start: 8, end: 13 }, 0), { start: 10, end: 15 });
    assert.equal(log.offsetThen(file, 10, 0), 8);
    log.rewind(0);
    assert.deepEqual(files.stagedChanges(), []);
  });
});

describe('a cfg predicate', () => {
  const names = new Set(['unix', 'feature="std"']);
  const cases = {
    'all(unix, feature = "std",)': true,
    'any(windows, not(feature = "alloc"))': true,
    'any(from_build_script, unix)': true,
    'not(from_build_script)': false,
    'all(unix, not(any(unix, windows)))': false,
  };
  for (const [predicate, holds] of Object.entries(cases)) {
    it(`${predicate} ${holds ? 'surely holds' : 'may not hold'}`, () =>
      assert.equal(surelyHolds(predicate, names, false), holds));
  }
});
