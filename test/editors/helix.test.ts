import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import { closeEditors, Editor, eventually } from '../lsp/support/editor';
import { manifest, scratch } from '../support/scratch';
import { pathWithCommand } from './support/command';
import { documented } from './support/tools';

/** What helix-lsp/src/client.rs (July 2026) states in `initialize`, as far as it bears on this server. */
const capabilities = {
  general: { positionEncodings: ['utf-8', 'utf-32', 'utf-16'] },
  workspace: {
    applyEdit: true,
    configuration: true,
    workspaceFolders: true,
    didChangeConfiguration: { dynamicRegistration: false },
    didChangeWatchedFiles: { dynamicRegistration: true, relativePatternSupport: true },
    workspaceEdit: {
      documentChanges: true,
      resourceOperations: ['create', 'rename', 'delete'],
      failureHandling: 'abort',
      normalizesLineEndings: false,
    },
    diagnostic: { refreshSupport: true },
  },
  textDocument: {
    hover: { contentFormat: ['markdown'] },
    diagnostic: { relatedDocumentSupport: true },
    publishDiagnostics: { versionSupport: true, tagSupport: { valueSet: [1, 2] } },
    codeAction: {
      codeActionLiteralSupport: {
        codeActionKind: { valueSet: ['', 'quickfix', 'refactor', 'source', 'source.fixAll'] },
      },
      isPreferredSupport: true,
      disabledSupport: true,
      dataSupport: true,
      resolveSupport: { properties: ['edit', 'command'] },
    },
  },
  window: { workDoneProgress: true, showDocument: { support: true } },
};

const README = '```\nlet gen = 1;\n```\n';

describe("Helix's capabilities, with the documented configuration", () => {
  const languages = getStaticTOMLValue(parseTOML(documented('Helix', 'toml')));
  const { command, config } = languages['language-server']['rust-edition-lsp'];
  let editor;

  before(async () => {
    const root = scratch({
      'Cargo.toml': manifest('2021'),
      'src/lib.rs': '/* é 🦀 */ pub fn gen() {}\npub fn call() { gen() }\npub mod closed;\n',
      'src/closed.rs': '#![doc = include_str!("../README.md")]\n',
      'README.md': README,
    });
    editor = await Editor.start(root, {
      command: [command],
      env: { PATH: pathWithCommand() },
      capabilities,
      settings: config.rustEdition,
      params: {
        initializationOptions: config,
        clientInfo: { name: 'helix' },
        rootPath: root,
        workspaceFolders: [{ uri: pathToFileURL(root).href, name: 'demo' }],
      },
    });
    await editor.notify('workspace/didChangeConfiguration', { settings: config });
  });
  after(closeEditors);

  it('keeps rust-analyzer, and serves all that a command can edit', () => {
    const served = languages.language.filter((language) => language['language-servers'].includes('rust-edition-lsp'));
    assert.deepEqual(
      served.map(({ name }) => name),
      ['rust', 'toml', 'markdown'],
    );
    assert.deepEqual(languages.language[0]['language-servers'], ['rust-analyzer', 'rust-edition-lsp']);
  });

  it('pushes diagnostics in UTF-16, and offers no pulling that would double them', async () => {
    assert.equal(editor.initialized.capabilities.positionEncoding, 'utf-16');
    assert.equal(editor.initialized.capabilities.diagnosticProvider, undefined);
    const [first] = await editor.open('src/lib.rs');
    assert.deepEqual(first.range, editor.find('src/lib.rs', 'gen'));
    assert.deepEqual(editor.messages(), []);
  });

  it('resolves a fix-all into a versioned edit', async () => {
    const action = (await editor.actions('src/lib.rs', 'gen')).find(({ title }) => title.startsWith('Fix all edition'));
    const { edit } = await editor.request('codeAction/resolve', action);
    assert.equal(edit.documentChanges[0].textDocument.version, 1);
    await editor.apply(edit);
    assert.equal(
      editor.text('src/lib.rs'),
      '/* é 🦀 */ pub fn r#gen() {}\npub fn call() { r#gen() }\npub mod closed;\n',
    );
  });

  it('notices a write by another program, which Helix does not report', async () => {
    await editor.readiness();
    writeFileSync(editor.path('src/closed.rs'), `${editor.text('src/closed.rs')}extern "C" {}\n`);
    await eventually(() => assert.deepEqual(editor.codes('src/closed.rs'), ['missing_unsafe_on_extern']));
  });

  it('shows readiness by a command, and at the end of a scan, where no message would clear the status line', async () => {
    await editor.request('workspace/executeCommand', { command: 'rustEdition.showReadiness' });
    await eventually(() => assert.deepEqual(editor.messages(), ['demo 2021 → 2024: 2 fixable']));
    const ends = editor.received('$/progress').filter(({ value }) => value.kind === 'end');
    assert.ok(ends.length > 0 && ends.every(({ value }) => value.message.startsWith('demo 2021 → 2024: ')));
  });

  it('gets the error of a command as a message too, since it only logs errors', async () => {
    await assert.rejects(editor.run('rustEdition.migrate', { to: 2027 }));
    assert.match(editor.messages().at(-1), /"to" must be one of/);
  });

  it('migrates by a workspace command with no arguments, over an unsaved README', async () => {
    await editor.open('README.md', `Unsaved.\n\n${README}`);
    await editor.request('workspace/executeCommand', { command: 'rustEdition.migrate', arguments: [] });
    assert.match(editor.text('Cargo.toml'), /edition = "2024"/);
    assert.match(editor.text('src/closed.rs'), /^unsafe extern "C" \{\}$/m);
    assert.equal(editor.text('README.md'), `Unsaved.\n\n${README.replace('gen', 'r#gen')}`);
  });

  it('ends cleanly', async () => {
    await editor.request('shutdown');
    await editor.notify('exit');
    assert.equal(await editor.exited, 0);
  });
});
