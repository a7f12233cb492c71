import assert from 'node:assert/strict';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { CancellationTokenSource } from 'vscode-languageserver/node';
import { manifest, scratch } from '../support/scratch';
import { describeWithToolchain } from '../support/toolchain';
import { FULL, WRITING } from './support/capabilities';
import { closeEditors, eventually, plainUri, startInPackage } from './support/editor';
import { undecidedIn } from './support/undecided';

const LIB = 'src/lib.rs';
const FILES = { [LIB]: 'pub mod closed;\npub fn gen() {}\n', 'src/closed.rs': '\uFEFFextern "C" {}\r\n' };
const PREVIEWING = { capabilities: { ...FULL, experimental: { rustEditionPreview: true } } };
const QUICK = { verify: false };

/** A cargo that records its process id and never ends. */
function hangingCargo() {
  const folder = scratch({ cargo: '#!/bin/sh\necho $$ > "$0.pid"\nexec sleep 600\n' });
  chmodSync(join(folder, 'cargo'), 0o755);
  const record = join(folder, 'cargo.pid');
  const temporary = scratch();
  return {
    env: { PATH: folder + delimiter + process.env.PATH, CARGO: join(folder, 'cargo'), TMPDIR: temporary },
    hasRun: () => existsSync(record),
    started: () => eventually(() => Number(readFileSync(record, 'utf8')) || false),
    leftovers: () => readdirSync(temporary),
  };
}

const isGone = (id) => eventually(() => assert.throws(() => process.kill(id, 0)));

describe('LSP commands', () => {
  afterEach(closeEditors);

  it('fix the workspace in one edit, over unsaved buffers, and write nothing', async () => {
    const editor = await startInPackage(FILES);
    await editor.open(LIB);
    await editor.replace(LIB, 'gen()', 'gen(_unsaved: u8)');
    const { applied, message, places } = await editor.run('rustEdition.fixWorkspace');
    assert.deepEqual([applied, message], [true, '2 fixes, 2 files changed. 1 writes `unsafe`. To audit: 1.']);
    assert.deepEqual([places[0].section, plainUri(places[0].uri)], ['To audit', editor.uri('src/closed.rs')]);
    await eventually(() => assert.deepEqual(editor.messages(), [message.replaceAll('`', '')]));
    const [{ edit }, ...more] = editor.asked('workspace/applyEdit');
    assert.deepEqual([edit.documentChanges.map(({ textDocument }) => textDocument.version), more], [[null, 2], []]);
    assert.equal(editor.text(LIB), 'pub mod closed;\npub fn r#gen(_unsaved: u8) {}\n');
    assert.equal(editor.text('src/closed.rs'), 'unsafe extern "C" {}\r\n');
    for (const [file, text] of Object.entries(FILES)) assert.equal(readFileSync(editor.path(file), 'utf8'), text);
    assert.equal((await editor.readiness())[0].ready, true);
    assert.equal((await editor.run('rustEdition.fixWorkspace')).applied, false);
  });

  it('fix one lint of one package', async () => {
    const editor = await startInPackage({
      ...FILES,
      'Cargo.toml': manifest('2021', '[workspace]\nmembers = ["other"]\n'),
      'other/Cargo.toml': manifest('2021', '', 'other'),
      'other/src/lib.rs': 'pub fn gen() {}\n',
    });
    await editor.run('rustEdition.fixWorkspace', {
      uri: editor.uri('Cargo.toml'),
      package: 'demo',
      lint: 'keyword_idents_2024',
    });
    assert.deepEqual([...editor.documents.keys()], [editor.path(LIB)]);
  });

  it('offer the migration on the edition key, with readiness and each step', async () => {
    const editor = await startInPackage({ ...FILES, 'Cargo.toml': manifest('2018') });
    await editor.open('Cargo.toml');
    await editor.readiness();
    const actions = await editor.actions('Cargo.toml', 'edition');
    assert.deepEqual(
      actions.slice(0, 2).map(({ title }) => title),
      ['Migrate `demo` to edition 2024 (2018 → 2024: 2 fixable)', 'Migrate `demo` to edition 2021'],
    );
    await editor.perform(actions[1]);
    assert.deepEqual([editor.text('Cargo.toml'), editor.text(LIB)], [manifest('2021'), FILES[LIB]]);
  });

  it('migrate all that inherit an edition from its key', async () => {
    const member = (name) => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition.workspace = true\n`;
    const editor = await startInPackage({
      'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\nresolver = "2"\n[workspace.package]\nedition = "2021"\n',
      'a/Cargo.toml': member('a'),
      'a/src/lib.rs': 'pub fn gen() {}\n',
      'b/Cargo.toml': member('b'),
      'b/src/lib.rs': '',
    });
    await editor.open('Cargo.toml');
    await editor.readiness();
    assert.match(await editor.hover('Cargo.toml', 'edition'), /`a`.*1 fixable\n\n.*`b`.*ready/);
    await editor.perform((await editor.actions('Cargo.toml', 'edition'))[0]);
    const packages = await editor.readiness();
    assert.deepEqual(
      packages.map(({ edition, ready }) => [edition, ready]),
      [
        ['2024', true],
        ['2024', true],
      ],
    );
  });

  it('keep the edition where something is left, and open a report that says what', async () => {
    const editor = await startInPackage({ [LIB]: 'pub mod missing;\npub fn gen() {}\n' });
    const { message } = await editor.run('rustEdition.migrate', QUICK);
    assert.match(message, /^demo stays on 2021, not 2024, because /);
    assert.match(editor.text('Cargo.toml'), /"2021"/);
    const { uri } = await eventually(() => editor.asked('window/showDocument')[0] ?? false);
    assert.match(readFileSync(new URL(uri), 'utf8'), /## Not fully checked\n\n- \[`src\/.*missing/);
  });

  it('apply a migration only once its preview is approved', async () => {
    const editor = await startInPackage(FILES, PREVIEWING);
    editor.answers['rustEdition/preview'] = () => false;
    assert.equal((await editor.run('rustEdition.migrate', QUICK)).applied, false);
    assert.deepEqual(editor.asked('workspace/applyEdit'), []);
    const shown = editor
      .asked('rustEdition/preview')[0]
      .files.find(({ uri }) => plainUri(uri) === editor.uri('Cargo.toml'));
    editor.answers['rustEdition/preview'] = () => true;
    assert.equal((await editor.run('rustEdition.migrate', QUICK)).applied, true);
    assert.deepEqual([shown.before, shown.after], [manifest('2021'), editor.text('Cargo.toml')]);
  });

  for (const [what, change] of [
    ['buffer', (editor) => editor.replace(LIB, 'pub fn', '\npub fn')],
    ['closed file', (editor) => writeFileSync(editor.path('src/closed.rs'), '\n\nextern "C" {}')],
  ]) {
    it(`apply nothing if a ${what} has changed meanwhile`, async () => {
      const editor = await startInPackage(FILES, PREVIEWING);
      await editor.open(LIB);
      editor.answers['rustEdition/preview'] = async () => (await change(editor), true);
      assert.match((await editor.run('rustEdition.migrate', QUICK)).message, /^Not applied\. src\/\w+\.rs has changed/);
      assert.deepEqual(editor.asked('workspace/applyEdit'), []);
    });
  }

  it('say so when the editor refuses the edit, or takes none', async () => {
    const editor = await startInPackage(FILES);
    editor.answers['workspace/applyEdit'] = () => ({ applied: false, failureReason: 'read-only' });
    assert.match((await editor.run('rustEdition.fixWorkspace')).message, /refused the edit: read-only/);
    const plain = await startInPackage(FILES, { capabilities: {} });
    const { applied, edit } = await plain.run('rustEdition.fixWorkspace');
    assert.deepEqual([applied, Object.keys(edit.changes).length, plain.requests], [false, 2, []]);
  });

  it('name what is wrong with an argument', async () => {
    const editor = await startInPackage(FILES);
    await assert.rejects(editor.run('rustEdition.migrate', { to: 2027 }), /"to" must be one of/);
    await assert.rejects(editor.run('rustEdition.migrate', { package: 'nope' }), /no package is named `nope`/);
    await assert.rejects(editor.run('rustEdition.fixWorkspace', { lint: 'nope' }), /No lint or group is named "nope"/);
    await assert.rejects(editor.run('rustEdition.fixWorkspace', { uri: 'untitled:1' }), /not the URI of a file/);
    await assert.rejects(editor.run('rustEdition.explain'), /needs the name of a lint/);
  });

  it('never run cargo in an untrusted workspace, whatever its settings say', async () => {
    const cargo = hangingCargo();
    const params = { initializationOptions: { workspaceTrusted: false } };
    const editor = await startInPackage(FILES, { env: cargo.env, params, settings: { workspaceTrusted: true } });
    await assert.rejects(editor.run('rustEdition.verify'), /not trusted/);
    assert.match((await editor.run('rustEdition.migrate')).message, /Unverified: .*not trusted/);
    assert.match(editor.text('Cargo.toml'), /"2024"/);
    assert.equal(cargo.hasRun(), false);
  });

  it('can be cancelled by request or from their progress, which ends cargo, while typing goes on', async () => {
    for (const way of ['request', 'progress']) {
      const cargo = hangingCargo();
      const editor = await startInPackage(FILES, { env: cargo.env });
      const source = new CancellationTokenSource();
      const answer = editor.request('workspace/executeCommand', { command: 'rustEdition.migrate' }, source.token);
      const id = await cargo.started();
      assert.equal((await editor.open(LIB)).length, 1);
      const { token } = editor.received('$/progress').find(({ value }) => value.cancellable);
      if (way === 'request') source.cancel();
      else await editor.notify('window/workDoneProgress/cancel', { token });
      await assert.rejects(answer, { code: -32800 });
      await isGone(id);
      await eventually(() => assert.deepEqual(cargo.leftovers(), []));
      assert.deepEqual(editor.asked('workspace/applyEdit'), []);
    }
  });

  it('wait for the command before them', async () => {
    const cargo = hangingCargo();
    const editor = await startInPackage(FILES, { env: cargo.env });
    const source = new CancellationTokenSource();
    const first = editor.request('workspace/executeCommand', { command: 'rustEdition.verify' }, source.token);
    await cargo.started();
    const later = [editor.run('rustEdition.fixWorkspace'), editor.run('rustEdition.fixWorkspace')];
    await eventually(() => editor.received('$/progress').some(({ value }) => /^Waiting/.test(value.message)));
    source.cancel();
    await assert.rejects(first, { code: -32800 });
    assert.deepEqual(
      (await Promise.all(later)).map(({ applied }) => applied),
      [true, false],
    );
    assert.equal(editor.text(LIB), FILES[LIB].replace('gen', 'r#gen'));
  });

  it('make no edit twice for a client that is slow to report it', async () => {
    const editor = await startInPackage(FILES);
    editor.answers['workspace/applyEdit'] = () => ({ applied: true });
    const [first, second] = [editor.run('rustEdition.fixWorkspace'), editor.run('rustEdition.fixWorkspace')];
    await assert.rejects(second, /has not reported the last command's edits/);
    assert.deepEqual([(await first).applied, editor.asked('workspace/applyEdit').length], [true, 1]);
  });

  it('fix one open file, also an untitled one, and say what to audit', async () => {
    const editor = await startInPackage(FILES);
    await editor.open(LIB, 'pub fn gen() {}\nextern "C" {}\n');
    const { verdict } = await editor.run('rustEdition.fixFile', { uri: editor.uri(LIB) });
    assert.equal(verdict, 'Fixed 2 findings (1 to audit; 1 writes unsafe).');
    assert.equal(editor.text(LIB), 'pub fn r#gen() {}\nunsafe extern "C" {}\n');
    const textDocument = { uri: 'untitled:Untitled-1', languageId: 'rust', version: 1, text: 'fn gen() {}' };
    await editor.notify('textDocument/didOpen', { textDocument });
    editor.answers['workspace/applyEdit'] = () => ({ applied: true });
    await editor.run('rustEdition.fixFile', { uri: textDocument.uri });
    const [change] = editor.asked('workspace/applyEdit').at(-1).edit.documentChanges;
    assert.deepEqual([change.textDocument.uri, change.edits[0].newText], [textDocument.uri, 'r#']);
  });

  it('fix one finding, once, also if it is hidden', async () => {
    const text = '#![allow(keyword_idents_2024)]\npub fn f(gen: u8) {}\npub fn g(gen: i8) {}\n';
    const editor = await startInPackage({ [LIB]: text }, WRITING);
    await editor.open(LIB);
    const argument = { uri: editor.uri(LIB), lint: 'keyword_idents_2024', range: editor.find(LIB, 'gen'), save: true };
    assert.equal((await editor.run('rustEdition.fixFile', argument)).saved, true);
    assert.equal((await editor.run('rustEdition.fixFile', argument)).message, 'That finding is no longer there.');
    assert.equal(readFileSync(editor.path(LIB), 'utf8'), text.replace('gen', 'r#gen'));
  });

  it('do not call saved what is not on disk', async () => {
    const editor = await startInPackage(FILES, WRITING);
    editor.answers['rustEdition/write'] = async ({ files }) => {
      await editor.write(files.filter(({ uri }) => !uri.endsWith('lib.rs')));
      return { applied: true };
    };
    const { saved, isWarning, verdict } = await editor.run('rustEdition.migrate', QUICK);
    assert.deepEqual([saved, isWarning], [false, true]);
    assert.match(verdict, /^Changed, but not saved: src\/lib\.rs\./);
  });

  it('say in plain words that there is nothing to do', async () => {
    const editor = await startInPackage({
      'Cargo.toml': manifest('2024', '[workspace]\nmembers = ["other"]\n'),
      'other/Cargo.toml': manifest('2024', '', 'other'),
      'other/src/lib.rs': '',
    });
    const { verdict } = await editor.run('rustEdition.migrate', QUICK);
    assert.match(verdict, /^There is nothing to migrate: all 2 packages are on 2024 already\./);
    await assert.rejects(editor.run('rustEdition.fixFile'), /There is no open Rust file to fix\./);
  });

  it('give one line of verdict, as a warning when it is unverified', async () => {
    const editor = await startInPackage(FILES);
    const { report } = await editor.run('rustEdition.migrate', QUICK);
    const message = 'Unverified: demo moves from 2021 to 2024. 2 fixes, 3 files changed. 1 to audit.';
    await eventually(() => assert.deepEqual(editor.received('window/showMessage'), [{ type: 2, message }]));
    assert.match(readFileSync(new URL(report), 'utf8'), /Unverified: cargo was not asked/);
  });

  it('leave no cargo behind when the client goes away', async () => {
    const cargo = hangingCargo();
    const editor = await startInPackage(FILES, { env: cargo.env });
    editor.run('rustEdition.verify').catch(() => {});
    const id = await cargo.started();
    editor.process.stdin.end();
    await editor.exited;
    await isGone(id);
    assert.deepEqual(cargo.leftovers(), []);
  });
});

describeWithToolchain('LSP commands that ask cargo', () => {
  afterEach(closeEditors);

  it('verify a migration of unsaved text', async () => {
    const editor = await startInPackage({ [LIB]: 'does not compile' });
    await editor.open(LIB, 'pub fn gen() {}\n');
    assert.match((await editor.run('rustEdition.migrate')).message, /^demo moves from 2021 to 2024\. .*Verified: /);
    assert.deepEqual(readdirSync(editor.root).sort(), ['Cargo.toml', 'src']);
  });

  it('save an unsaved mend that cargo checked, and preview the steps', async () => {
    const capabilities = { ...FULL, experimental: { rustEditionPreview: true, rustEditionWrite: true } };
    const files = { ...FILES, [LIB]: `pub mod mended;\n${FILES[LIB]}`, 'src/mended.rs': 'does not compile' };
    const editor = await startInPackage(files, { capabilities });
    await editor.open('src/mended.rs', '// mended\n');
    editor.answers['rustEdition/preview'] = () => true;
    const { saved, verdict } = await editor.run('rustEdition.migrate');
    assert.deepEqual([saved, verdict.split(':')[0]], [true, 'Verified']);
    assert.equal(readFileSync(editor.path('src/mended.rs'), 'utf8'), '// mended\n');
    const [preview] = editor.asked('rustEdition/preview');
    assert.match(preview.verdict, /Apply also saves src\/mended\.rs\.$/);
    assert.match(
      preview.steps.map(({ title }) => title).join('\n'),
      /keyword_idents_2024[^]*missing_unsafe_on_extern[^]*2024$/,
    );
    assert.equal(editor.text(LIB), preview.steps[0].files[0].after);
  });

  for (const where of ['on disk', 'in its buffer']) {
    it(`apply nothing if a file outside the diff changes ${where} while the preview waits`, async () => {
      const editor = await startInPackage({ [LIB]: 'pub mod other;\n', 'src/other.rs': '// none\n' }, PREVIEWING);
      if (where !== 'on disk') await editor.open('src/other.rs');
      editor.answers['rustEdition/preview'] = async () => {
        if (where === 'on disk') writeFileSync(editor.path('src/other.rs'), 'pub fn gen() {}\n');
        else await editor.replace('src/other.rs', '// none', 'pub fn gen() {}');
        return true;
      };
      const { message } = await editor.run('rustEdition.migrate');
      assert.match(message, /^Not applied\. src\/other\.rs changed after cargo had read the project/);
      assert.deepEqual(editor.asked('workspace/applyEdit'), []);
    });
  }

  it('forget what cargo ruled out when an input of the build script changes, but not for another body', async () => {
    const editor = await startInPackage({
      ...undecidedIn('.'),
      'input.txt': 'one',
      'tests/other.rs': 'pub fn f() {}\n',
    });
    const isReady = async () => (await editor.readiness())[0].ready;
    await editor.run('rustEdition.verify');
    writeFileSync(editor.path('tests/other.rs'), 'pub fn f() { /* edited */ }\n');
    assert.equal(await isReady(), true);
    writeFileSync(editor.path('input.txt'), 'two');
    await eventually(() => !editor.received('rustEdition/readinessChanged').at(-1).packages[0].ready);
    assert.equal(await isReady(), false);
  });

  it('run the tests on request', async () => {
    const editor = await startInPackage({ [LIB]: 'pub fn gen() {}\n#[test]\nfn passes() {}\n' });
    await assert.rejects(editor.run('rustEdition.migrate', { test: true, verify: false }), /The tests need cargo/);
    assert.match((await editor.run('rustEdition.migrate', { test: true })).message, /Verified: .*\btests\b/);
  });

  it('say that a project does not build, and where', async () => {
    const editor = await startInPackage({ [LIB]: '\npub fn f() -> u8 { "" }\n' });
    const { verdict, isWarning } = await editor.run('rustEdition.verify');
    assert.match(verdict, /the project does not build: src\/lib\.rs:2: mismatched types/);
    assert.equal(isWarning, true);
  });

  it("settle an undecided place until its file is edited, with the features of the settings, and log cargo's lines", async () => {
    const files = { ...undecidedIn('.'), 'Cargo.toml': manifest('2021', '[features]\none = []\ntwo = []\n') };
    const editor = await startInPackage(files, { settings: { features: ['two'] } });
    const state = async () => (await editor.readiness()).map(({ ready, counts }) => [ready, counts.undecided]);
    assert.deepEqual(await state(), [[false, 1]]);
    const { verdict, message } = await editor.run('rustEdition.verify');
    assert.equal(verdict, 'Verified: rustc added or confirmed 0 findings and ruled out 1.');
    assert.match(message, /\btwo\b/);
    assert.ok(editor.received('window/logMessage').some((line) => /demo v0\.1\.0/.test(line.message)));
    await editor.open(LIB);
    assert.deepEqual(await state(), [[true, 0]]);
    await editor.replace(LIB, 'fn f', 'fn g');
    assert.deepEqual(await state(), [[false, 1]]);
  });

  it("add rustc's findings, which follow edits and can be fixed", async () => {
    // Only the compiler can tell that this call returns a boxed slice.
    const editor = await startInPackage({
      'Cargo.toml': manifest('2021', '[dependencies]\nmaker = { path = "maker" }\n'),
      [LIB]: 'maker::make!();\npub fn f() -> usize {\n    made().into_iter().count()\n}\n',
      'maker/Cargo.toml': manifest('2021', '[lib]\nproc-macro = true\n', 'maker'),
      'maker/src/lib.rs': `#[proc_macro]
        pub fn make(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
            "fn made() -> Box<[u8]> { Box::new([]) }".parse().unwrap()
        }`,
    });
    assert.deepEqual(await editor.open(LIB), []);
    assert.match((await editor.run('rustEdition.verify')).message, /^Verified: .*added or confirmed 1 finding /);
    await eventually(() => assert.deepEqual(editor.codes(LIB), ['boxed_slice_into_iter']));
    assert.equal((await editor.readiness())[0].counts.fixable, 1);
    const [moved] = await editor.replace(LIB, 'pub fn', '\n\npub fn');
    assert.deepEqual(moved.range, editor.find(LIB, 'into_iter'));
    await editor.run('rustEdition.fixWorkspace');
    assert.match(editor.text(LIB), /made\(\)\.iter\(\)/);
    assert.deepEqual(await editor.diagnostics(LIB), []);
  });
});
