import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeReadiness } from '../../server/src/lsp/wire/protocol';
import { manifest, scratch } from '../support/scratch';
import { UNVERSIONED } from './support/capabilities';
import { closeEditors, Editor, eventually, plainUri, startInPackage } from './support/editor';

const LIB = 'src/lib.rs';
const GEN = 'keyword_idents_2024';
const TWO_LINTS = 'pub fn gen() {}\nextern "C" {}\n';
const shows = (editor, file, codes) => eventually(() => assert.deepEqual(editor.codes(file), codes));
const states = async (editor) => (await editor.readiness()).map(({ name, ready }) => [name, ready]);

describe('the LSP workspace scan', () => {
  afterEach(closeEditors);

  it('reports progress, closed files and readiness, and is not ready before it has seen every file', async () => {
    const editor = await startInPackage({ [LIB]: 'mod closed;', 'src/closed.rs': TWO_LINTS });
    const [{ name, edition, target, ready, counts, manifest: path }] = await editor.readiness();
    assert.deepEqual([name, edition, target, ready, counts.fixable], ['demo', '2021', '2024', false, 2]);
    assert.deepEqual(editor.codes('src/closed.rs'), [GEN, 'missing_unsafe_on_extern']);
    const announced = editor.received('rustEdition/readinessChanged');
    assert.deepEqual([announced[0].scanning, announced.at(-1).scanning], [true, false]);
    assert.ok(announced.every(({ packages }) => packages.every((entry) => !entry.ready)));
    await eventually(() =>
      assert.match(
        editor
          .received('$/progress')
          .map(({ value }) => value.kind)
          .join(),
        /^begin,(report,)+end$/,
      ),
    );
    const { findings } = await editor.request('rustEdition/findings', { manifest: path });
    const first = findings.find(({ lint }) => lint === GEN);
    assert.deepEqual(
      [plainUri(first.uri), first.range, first.category],
      [editor.uri('src/closed.rs'), editor.find('src/closed.rs', 'gen'), 'fixable'],
    );
  });

  it('takes back "ready" with the edit that spoils it, and goes by the disk again once the buffer is closed', async () => {
    const editor = await startInPackage({ [LIB]: 'pub fn f() { let a = 1; }' });
    await editor.open(LIB);
    assert.deepEqual(await states(editor), [['demo', true]]);
    await editor.replace(LIB, 'a =', 'gen =');
    await editor.hover(LIB, 'pub');
    assert.equal(editor.received('rustEdition/readinessChanged').at(-1).packages[0].ready, false);
    await eventually(() => editor.received('rustEdition/readinessChanged').at(-1).packages[0].counts.fixable === 1);
    await editor.close(LIB);
    assert.deepEqual(await states(editor), [['demo', true]]);
    assert.deepEqual(editor.codes(LIB), []);
  });

  it('is not ready while a syntax error may hide findings, and says where', async () => {
    const editor = await startInPackage({ [LIB]: '\npub fn f() { let = ; }' });
    const [entry] = await editor.readiness();
    assert.equal(describeReadiness(entry), '2021 → 2024: syntax errors in 1 file');
    const { skipped } = await editor.request('rustEdition/findings', { manifest: entry.manifest });
    assert.match(skipped[0].reason, /syntax error near line 2/);
  });

  it('keeps the findings of a file that was opened and closed', async () => {
    const editor = await startInPackage({ [LIB]: 'pub fn gen() {}' });
    await editor.readiness();
    await editor.open(LIB);
    await editor.close(LIB);
    await editor.readiness();
    assert.deepEqual(editor.codes(LIB), [GEN]);
  });

  it('updates open and closed files that depend on an edit', async () => {
    const user = 'pub fn f(_: &crate::Shape) {}';
    const editor = await startInPackage({
      'Cargo.toml': manifest('2018'),
      [LIB]: 'mod a; mod b; pub struct Shape {}',
      'src/a.rs': user,
      'src/b.rs': user,
    });
    await editor.open(LIB);
    assert.deepEqual(await editor.open('src/a.rs'), []);
    await editor.readiness();
    await editor.replace(LIB, 'struct', 'trait');
    await shows(editor, 'src/a.rs', ['bare_trait_objects']);
    await shows(editor, 'src/b.rs', ['bare_trait_objects']);
  });

  it('follows a change of branch for a client that watches no files', async () => {
    const editor = await startInPackage(
      { [LIB]: 'mod old;\npub fn gen() {}', 'src/old.rs': 'fn gen() {}' },
      { capabilities: UNVERSIONED },
    );
    await editor.open(LIB);
    await shows(editor, 'src/old.rs', [GEN]);
    rmSync(editor.path('src/old.rs'));
    mkdirSync(editor.path('tests'));
    writeFileSync(editor.path('tests/new.rs'), 'fn gen() {}');
    await shows(editor, 'src/old.rs', []);
    await shows(editor, 'tests/new.rs', [GEN]);
    writeFileSync(editor.path('Cargo.toml'), manifest('2021', '[lints.rust]\nkeyword_idents = "allow"\n'));
    await eventually(() => !editor.codes(LIB).includes(GEN));
    await shows(editor, 'tests/new.rs', []);
  });

  it('takes reports of changed files', async () => {
    const editor = await startInPackage({});
    assert.deepEqual(await states(editor), [['demo', true]]);
    assert.equal(
      editor.asked('client/registerCapability')[0].registrations[0].method,
      'workspace/didChangeWatchedFiles',
    );
    writeFileSync(editor.path(LIB), 'fn gen() {}');
    await editor.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: editor.uri(LIB), type: 2 }] });
    await editor.hover('Cargo.toml', 'name');
    assert.equal(editor.received('rustEdition/readinessChanged').at(-1).packages[0].ready, false);
    await shows(editor, LIB, [GEN]);
  });

  it('follows workspace folders, each with its own settings', async () => {
    const files = (name) => ({
      [`${name}/Cargo.toml`]: manifest('2018', '', name),
      [`${name}/src/lib.rs`]: 'fn gen() {}',
    });
    const root = scratch({ ...files('one'), ...files('two') });
    const folder = (name) => ({ uri: pathToFileURL(join(root, name)).href, name });
    const settings = (scope) => (scope?.endsWith('two') ? { to: 2021 } : {});
    const editor = await Editor.start(root, { settings, params: { workspaceFolders: [folder('one')] } });
    assert.deepEqual(await states(editor), [['one', false]]);
    await editor.notify('workspace/didChangeWorkspaceFolders', { event: { added: [folder('two')], removed: [] } });
    await eventually(async () =>
      assert.deepEqual(await states(editor), [
        ['one', false],
        ['two', true],
      ]),
    );
    await editor.notify('workspace/didChangeWorkspaceFolders', { event: { added: [], removed: [folder('one')] } });
    assert.deepEqual(await states(editor), [['two', true]]);
    assert.deepEqual(editor.codes('one/src/lib.rs'), []);
  });

  it("knows an open file's package with no workspace folder", async () => {
    const editor = await startInPackage(
      { [LIB]: 'mod closed;', 'src/closed.rs': TWO_LINTS },
      { params: { rootUri: null } },
    );
    assert.deepEqual(await states(editor), []);
    await editor.open(LIB);
    assert.equal((await editor.readiness())[0].counts.fixable, 2);
  });
});

describe('LSP settings', () => {
  afterEach(closeEditors);

  it('are pulled again when they change', async () => {
    const editor = await startInPackage({ [LIB]: `mod closed;\n${TWO_LINTS}`, 'src/closed.rs': TWO_LINTS });
    await editor.open(LIB);
    await editor.readiness();
    editor.settings = { select: ['keyword-idents'], closedFiles: false };
    await editor.notify('workspace/didChangeConfiguration', { settings: null });
    await shows(editor, LIB, [GEN]);
    await shows(editor, 'src/closed.rs', []);
    assert.equal((await editor.readiness())[0].counts.fixable, 4);
  });

  it("come from initialization options and pushes, and override the project's", async () => {
    const editor = await startInPackage(
      { 'Cargo.toml': manifest('2021', '[package.metadata.rust-edition-lsp]\nto = "2021"\n'), [LIB]: 'fn gen() {}' },
      { capabilities: UNVERSIONED, params: { initializationOptions: { rustEdition: { to: '2024' } } } },
    );
    assert.equal((await editor.open(LIB)).length, 1);
    await editor.notify('workspace/didChangeConfiguration', { settings: { rustEdition: { to: 'auto', select: {} } } });
    await shows(editor, LIB, []);
    assert.deepEqual(editor.messages(), []);
  });

  it('choose the severity, and turn the server off', async () => {
    const editor = await startInPackage({ [LIB]: `mod closed;\n${TWO_LINTS}`, 'src/closed.rs': TWO_LINTS });
    await editor.open(LIB);
    const levels = () =>
      [LIB, 'src/closed.rs'].map((file) => editor.published.get(editor.path(file))?.diagnostics[0]?.severity);
    for (const [settings, level] of [
      [{ severity: 'hint' }, 4],
      [{ severity: 'error' }, 1],
      [{ enable: false }, undefined],
    ]) {
      editor.settings = settings;
      await editor.notify('workspace/didChangeConfiguration', { settings: null });
      await eventually(() => assert.deepEqual(levels(), [level, level]));
    }
    assert.deepEqual([await editor.readiness(), await editor.actions(LIB, 'gen')], [[], []]);
    await assert.rejects(editor.run('rustEdition.fixWorkspace'), /enable is off/);
  });

  it('hide findings that still count, and each row says what hides it', async () => {
    const source = '#[allow(keyword_idents_2024)]\npub fn gen() {}\nextern "C" {}\n';
    const editor = await startInPackage({ [LIB]: source }, { settings: { ignore: ['missing_unsafe_on_extern'] } });
    const [{ manifest: path }] = await editor.readiness();
    await eventually(async () => {
      const { findings } = await editor.request('rustEdition/findings', { manifest: path });
      assert.deepEqual(
        findings.map(({ hiddenBy }) => hiddenBy),
        ['allow', 'settings'],
      );
    });
  });

  it('that are wrong are named once, and the rest still counts', async () => {
    const settings = { to: 2027, all: 'yes', select: 'x', ignore: ['nope', GEN], taget: 1 };
    const editor = await startInPackage({ [LIB]: TWO_LINTS }, { settings });
    await editor.open(LIB);
    await editor.notify('workspace/didChangeConfiguration', { settings: { 'rust-analyzer': { all: 1 } } });
    await shows(editor, LIB, ['missing_unsafe_on_extern']);
    await editor.readiness();
    assert.deepEqual(editor.messages(), [
      'The setting rustEdition.to must be one of 2015, 2018, 2021, 2024 or "auto", not 2027.',
      'The setting rustEdition.all must be true or false, not "yes".',
      'The setting rustEdition.select must be a list of lint or group names.',
      'The setting rustEdition.ignore names an unknown lint or group, "nope".',
      'The setting rustEdition.taget does not exist.',
    ]);
  });
});
