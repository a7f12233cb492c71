import assert from 'node:assert/strict';
import { chmodSync, lstatSync, mkdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rewritesOf } from '../../server/src/cli/writing/rewrites';
import { writeAll } from '../../server/src/cli/writing/writing';
import { commitAll, git, read, run, runJson, snapshot } from '../support/command';
import { manifest, scratch } from '../support/scratch';
import { crate, EXTERN, GEN, GEN_FIXED, STRINGIFIED } from '../support/sources';

const AS_SAVED = {
  ...crate('mod bom;\nmod mixed;\nmod open;\n#[path = "sp ace é.rs"]\nmod odd;\n#[path = "q\\"uote.rs"]\nmod quote;\n'),
  'src/bom.rs': '\uFEFFpub fn gen() {}\r\n// end\r\n',
  'src/mixed.rs': '// a\r\n// b\npub fn gen() {}\r\n// c\rd\n',
  'src/open.rs': '// 🦀\n\tpub fn gen() {}',
  'src/sp ace é.rs': GEN,
  'src/q"uote.rs': GEN,
};
const AS_FIXED = Object.fromEntries(
  Object.entries(AS_SAVED).map(([path, text]) => [path, text.replace('gen(', 'r#gen(')]),
);

describe('fix', () => {
  it("keeps all edits, on any number of threads, where one package's fix lands in another", () => {
    const folder = scratch({
      'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b"]\n',
      'a/Cargo.toml': manifest('2021', '', 'a'),
      'a/src/lib.rs': `#[macro_export]\nmacro_rules! read { ($p:ident) => { *$p }; }\n${GEN}`,
      'b/Cargo.toml': manifest('2021', '[dependencies]\na = { path = "../a" }\n', 'b'),
      'b/src/lib.rs': `pub unsafe fn f(p: *const u8) -> u8 { a::read!(p) }\n${EXTERN}${GEN}`,
    });
    const fixed = (...flags) => runJson(folder, ['fix', '--diff', '--apply-review', ...flags]).json;
    const alone = fixed('-j', '1', '--no-cache');
    assert.match(alone.diff, /unsafe \{ a::read!\(p\) \}[^]*unsafe extern[^]*r#gen/);
    for (const flags of [
      ['-j', '2'],
      ['-j', '3', '--no-cache'],
    ])
      assert.deepEqual(fixed(...flags), alone);
  });

  it('changes no byte but those of the fixes, and then has nothing to do', () => {
    const folder = scratch(AS_SAVED);
    const { status, json } = runJson(folder, ['fix']);
    assert.deepEqual([status, json.fixed, json.packages[0].ready], [0, { keyword_idents_2024: 5 }, true]);
    assert.deepEqual(snapshot(folder), AS_FIXED);
    assert.deepEqual(runJson(folder, ['fix']).json.changedFiles, []);
  });

  it('prints a patch that git applies, also below the top of a checkout', () => {
    const top = commitAll(
      scratch(Object.fromEntries(Object.entries(AS_SAVED).map(([path, text]) => [`sub/${path}`, text]))),
    );
    const folder = join(top, 'sub');
    const patch = join(scratch(), 'fix.patch');
    writeFileSync(patch, run(folder, ['fix', '--diff']).stdout);
    assert.deepEqual(snapshot(folder), AS_SAVED);
    git(folder, 'apply', patch);
    assert.deepEqual(snapshot(folder), AS_FIXED);
  });

  it('prints a patch that git applies when thousands of lines change, come and stay', () => {
    const part = (index) =>
      `${EXTERN}${'// kept\n'.repeat(index % 11)}unsafe fn f${index}(p: *mut u8) {\n    *p = 1;\n}\n`;
    const files = crate(Array.from({ length: 800 }, (_, index) => part(index)).join(''));
    const [written, patched] = [scratch(files), scratch(files)];
    assert.deepEqual(runJson(written, ['fix']).json.fixed, {
      missing_unsafe_on_extern: 800,
      unsafe_op_in_unsafe_fn: 800,
    });
    git(patched, 'apply', join(scratch({ patch: run(patched, ['fix', '--diff']).stdout }), 'patch'));
    assert.deepEqual(snapshot(patched), snapshot(written));
  });

  it('says where a patch applies if that is not here', () => {
    const folder = scratch(crate(GEN));
    const { stdout, stderr } = run(scratch(), ['fix', '--diff', folder]);
    assert.equal(stdout, `--- a/src/lib.rs\n+++ b/src/lib.rs\n@@ -1,1 +1,1 @@\n-${GEN}+${GEN_FIXED}`);
    assert.ok(stderr.includes(`The patch applies in ${folder}.`));
  });

  it('counts what the patch would mend as left only in check', () => {
    const folder = scratch(crate(GEN));
    assert.deepEqual(
      ['check', 'fix'].map((command) => run(folder, [command, '--diff']).status),
      [1, 0],
    );
  });

  it('creates a file, on disk and in a patch alike', () => {
    const args = ['fix', '--all', '--apply-review', '--select', 'rustfmt_style_edition'];
    const [written, patched] = [scratch(crate('')), scratch(crate(''))];
    run(written, args);
    git(patched, 'apply', join(scratch({ patch: run(patched, [...args, '--diff']).stdout }), 'patch'));
    assert.match(read(written, 'rustfmt.toml'), /style_edition/);
    assert.deepEqual(snapshot(patched), snapshot(written));
  });

  it('keeps modes and symbolic links', () => {
    const folder = scratch({ ...crate('mod linked;\n'), 'real.txt': GEN });
    chmodSync(join(folder, 'real.txt'), 0o764);
    symlinkSync('../real.txt', join(folder, 'src/linked.rs'));
    assert.equal(run(folder, ['fix']).status, 0);
    assert.equal(read(folder, 'real.txt'), GEN_FIXED);
    assert.equal(statSync(join(folder, 'real.txt')).mode & 0o777, 0o764);
    assert.ok(lstatSync(join(folder, 'src/linked.rs')).isSymbolicLink());
  });

  it('does one lint at a time', () => {
    const folder = scratch(crate(GEN + EXTERN));
    assert.equal(run(folder, ['fix', '--select', 'keyword_idents_2024']).status, 0);
    assert.equal(read(folder, 'src/lib.rs'), GEN_FIXED + EXTERN);
  });

  it('leaves a fix that needs review until it is asked for', () => {
    const folder = scratch(crate(STRINGIFIED));
    assert.deepEqual([run(folder, ['fix']).status, read(folder, 'src/lib.rs')], [1, STRINGIFIED]);
    assert.equal(run(folder, ['fix', '--apply-review']).status, 0);
    assert.match(read(folder, 'src/lib.rs'), /r#gen/);
  });

  it('fixes a file that no target reaches only when it is named', () => {
    const folder = scratch({ ...crate(''), 'src/stray.rs': GEN });
    assert.deepEqual([run(folder, ['fix']).status, read(folder, 'src/stray.rs')], [0, GEN]);
    run(folder, ['fix', 'src/stray.rs']);
    assert.equal(read(folder, 'src/stray.rs'), GEN_FIXED);
  });

  it('writes no file if one cannot be written', () => {
    const files = { ...crate(`mod z;\n${GEN}`), 'src/z.rs': GEN };
    const folder = scratch(files);
    mkdirSync(join(folder, 'src/.z.rs.rust-edition-lsp'));
    const { status, stderr } = run(folder, ['fix']);
    assert.equal(status, 2);
    assert.match(stderr, /cannot write src\/z\.rs: .*; no file was written/);
    assert.deepEqual(snapshot(folder), files);
  });

  it('does not overwrite a file that has changed since it was read', () => {
    const folder = scratch({ 'a.rs': 'a', 'b.rs': 'b' });
    const changes = ['a', 'b'].map((name) => ({ file: join(folder, `${name}.rs`), before: name, after: 'fixed' }));
    const rewrites = rewritesOf(changes);
    writeFileSync(join(folder, 'b.rs'), 'typed');
    assert.throws(() => rewritesOf(changes), /b\.rs: it has changed since it was read/);
    assert.throws(() => writeAll(rewrites, folder), /b\.rs: it has changed since it was read/);
    assert.deepEqual(snapshot(folder), { 'a.rs': 'a', 'b.rs': 'typed' });
  });
});
