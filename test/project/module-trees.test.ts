import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

const EXTERN = 'extern "C" {}\n';

async function reached(files, prepare = () => {}) {
  const { engine, path, nameOf } = await project(files);
  prepare(path);
  const { files: found, skipped } = engine.sources.filesOf(engine.projects.packageOf(path('Cargo.toml')));
  return { files: found.map(nameOf).sort(), skipped: skipped.map(({ file, reason }) => `${nameOf(file)}: ${reason}`) };
}

describe('module trees', () => {
  it('follow every way to name a file', async () => {
    const files = {
      'src/lib.rs': `#![doc = include_str!("../README.md")]
        mod plain; mod folder; mod r#type;
        mod inline { mod deep; #[path = "other.rs"] mod renamed; }
        #[path = "../shared/outside.rs"] mod outside;
        #[cfg_attr(unix, path = "sys/unix.rs")] #[cfg_attr(windows, path = "sys/windows.rs")] mod sys;
        cfg_if::cfg_if! { if #[cfg(unix)] { mod left; } else { mod right; } }
        macro_rules! declare { ($($name:ident)*) => { $(mod $name;)* } }
        declare!(made);
        include!("parts/included.rs");`,
      'src/plain.rs': 'mod below; #[path = "beside.rs"] mod beside;',
      'src/folder/mod.rs': 'mod child;',
      'shared/outside.rs': 'mod sibling;',
      ...Object.fromEntries(
        `README.md src/type.rs src/plain/below.rs src/beside.rs src/folder/child.rs src/inline/deep.rs src/inline/other.rs
        shared/sibling.rs src/sys/unix.rs src/sys/windows.rs src/left.rs src/right.rs src/made.rs src/parts/included.rs`
          .split(/\s+/)
          .map((name) => [name, '']),
      ),
    };
    assert.deepEqual(await reached({ ...files, 'src/stray.rs': '' }), {
      files: Object.keys(files).sort(),
      skipped: [],
    });
  });

  it('take in the modules that a macro of another file declares', async () => {
    const files = {
      'src/lib.rs': '#[macro_use] mod layout; mod user; parts!();',
      'src/layout.rs': 'macro_rules! parts { () => { mod part; } }',
      'src/part.rs': '',
      'src/user.rs': 'parts!();',
      'src/user/part.rs': '',
    };
    assert.deepEqual(await reached(files), { files: Object.keys(files).sort(), skipped: [] });
  });

  it("give a file that only another member reaches that member's edition", async () => {
    const { check } = await project({
      'Cargo.toml': '[workspace]\nmembers = ["owner", "borrower"]\n',
      'owner/Cargo.toml': '[package]\nname = "owner"\nedition = "2021"\n',
      'owner/src/lib.rs': '',
      'owner/src/lent.rs': 'fn async() {}',
      'borrower/Cargo.toml': '[package]\nname = "borrower"\n',
      'borrower/src/lib.rs': 'mod inner;',
      'borrower/src/inner.rs': '#[path = "../../owner/src/lent.rs"] mod lent;',
    });
    const { package: owner, findings } = check('owner/src/lent.rs');
    assert.equal(owner.name, 'borrower');
    assert.deepEqual(
      findings.map(({ lint, context }) => [lint.name, context]),
      [['keyword_idents_2018', 'code']],
    );
  });

  it('name a missing module, unless it is under a condition', async () => {
    const { skipped } = await reached({ 'src/lib.rs': 'mod gone; #[cfg(test)] mod tests;' });
    assert.deepEqual(skipped, ['src/lib.rs: module `gone` has no file: expected gone.rs or gone/mod.rs']);
  });

  it('end at a cycle, also one of symbolic links', async () => {
    const files = { 'src/lib.rs': '#[path = "lib.rs"] mod again; mod a;', 'src/a/mod.rs': 'mod a;' };
    assert.deepEqual(await reached(files, (path) => symlinkSync('.', path('src/a/a'))), {
      files: ['src/a/mod.rs', 'src/lib.rs'],
      skipped: [
        'src/lib.rs: module `again` leads back to a file that holds it',
        'src/a/mod.rs: module `a` leads back to a file that holds it',
      ],
    });
  });

  it("give a file its target's edition, its conditions and its context", async () => {
    const { check } = await project({
      'Cargo.toml': manifest(2021, '[[bin]]\nname = "old"\npath = "old/main.rs"\nedition = "2015"'),
      'old/main.rs': 'mod names;',
      'old/names.rs': 'fn f(_: Box<Send>) { [1].into_iter(); }',
      'src/lib.rs': 'cfg_if! { if #[cfg(unix)] {} else { #[cfg(feature = "a")] mod sys; } }',
      'src/sys.rs': `#[cfg(test)] ${EXTERN}`,
      'src/stray.rs': EXTERN,
    });
    assert.deepEqual(
      check('old/names.rs').findings.map(({ lint }) => lint.name),
      ['bare_trait_objects', 'array_into_iter'],
    );
    assert.equal(check('src/sys.rs').findings[0].cfg, 'all(not(unix), feature = "a", test)');
    assert.equal(check('src/stray.rs').findings[0].context, 'unlinked');
  });

  it('take in a module that is typed or created later', async () => {
    const { engine, path, check } = await project({ 'src/lib.rs': '' });
    engine.files.setBuffer(path('src/new.rs'), EXTERN);
    assert.equal(check('src/new.rs').findings[0].context, 'unlinked');
    engine.files.setBuffer(path('src/lib.rs'), 'mod new;');
    assert.equal(check('src/new.rs').findings[0].context, 'code');
  });
});
