import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { manifest, scratch } from '../../support/scratch';
import { FULL } from './capabilities';

export const SERVER = resolve(__dirname, '../../../dist/rust-edition-lsp.js');
const PATIENCE_MS = 60_000;
const LANGUAGES = { rs: 'rust', toml: 'toml', md: 'markdown' };

/** Returns what `probe` returns, once that is truthy and it no longer throws. */
export async function eventually(probe, patience = PATIENCE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      const found = await probe();
      if (found !== false && found !== null) return found;
      throw new Error(`still not so: ${probe}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await delay(20);
  }
}

const running = new Set();

/** Ends the servers that a test has left running. */
export function closeEditors() {
  for (const editor of running) editor.process.kill('SIGKILL');
  running.clear();
}

/** A strict editor over stdio. Files are named by their path from the root. */
export class Editor {
  documents = new Map();
  published = new Map();
  notifications = [];
  requests = [];
  /** The answer to `workspace/configuration`, or a function of the scope's URI that gives it. */
  settings = null;
  answers = {};

  constructor(root, { command = [process.execPath, SERVER, '--stdio'], env = {} } = {}) {
    this.root = root;
    this.process = spawn(command[0], command.slice(1), { cwd: root, env: { ...process.env, ...env } });
    this.process.stderr.pipe(process.stderr, { end: false });
    this.exited = new Promise((done) => this.process.on('close', done));
    const reader = new StreamMessageReader(this.process.stdout);
    // If the server is killed in the middle of a message, this timer would keep the tests alive for ever.
    reader.partialMessageTimeout = 0;
    this.connection = createMessageConnection(reader, new StreamMessageWriter(this.process.stdin));
    this.connection.onNotification((method, params) => {
      this.notifications.push({ method, params });
      if (method === 'textDocument/publishDiagnostics') this.published.set(pathOf(params.uri), params);
    });
    this.connection.onUnhandledProgress((params) => this.notifications.push({ method: '$/progress', params }));
    this.connection.onRequest((method, params) => this.answer(method, params));
    this.connection.listen();
    this.exited.then(() => this.connection.dispose());
    running.add(this);
  }

  static async start(root, { capabilities = FULL, settings = null, params = {}, ...options } = {}) {
    const editor = new Editor(root, options);
    editor.settings = settings;
    const rootUri = editor.uri('.');
    editor.initialized = await editor.request('initialize', {
      processId: process.pid,
      rootUri,
      capabilities,
      ...params,
    });
    await editor.notify('initialized', {});
    return editor;
  }

  answer(method, params) {
    this.requests.push({ method, params });
    if (this.answers[method]) return this.answers[method](params);
    if (method === 'window/showDocument') return { success: true };
    if (method === 'workspace/applyEdit') return this.apply(params.edit).then(() => ({ applied: true }));
    if (method === 'rustEdition/write') return this.write(params.files).then(() => ({ applied: true }));
    if (method !== 'workspace/configuration') return null;
    return params.items.map(({ scopeUri }) =>
      typeof this.settings === 'function' ? this.settings(scopeUri) : this.settings,
    );
  }

  path = (file) => resolve(this.root, file);
  uri = (file) => pathToFileURL(this.path(file)).href;
  request = (method, ...params) => this.connection.sendRequest(method, ...params);
  notify = (method, params) => this.connection.sendNotification(method, params);
  received = (method) => this.notifications.filter((entry) => entry.method === method).map(({ params }) => params);
  asked = (method) => this.requests.filter((entry) => entry.method === method).map(({ params }) => params);
  messages = () => this.received('window/showMessage').map(({ message }) => message);
  text = (file) => this.documents.get(this.path(file))?.getText() ?? readFileSync(this.path(file), 'utf8');
  codes = (file) => this.published.get(this.path(file))?.diagnostics.map(({ code }) => code);
  readiness = async () => (await this.request('rustEdition/readiness')).packages;
  run = (command, ...rest) => this.request('workspace/executeCommand', { command, arguments: rest });

  /** Resolves with the diagnostics of the document's present version. */
  diagnostics(file) {
    return eventually(() => {
      const published = this.published.get(this.path(file));
      return published?.version === this.documents.get(this.path(file)).version && published.diagnostics;
    });
  }

  async open(file, text = this.text(file)) {
    const item = { uri: this.uri(file), languageId: LANGUAGES[file.split('.').at(-1)] ?? '', version: 1, text };
    this.documents.set(this.path(file), TextDocument.create(item.uri, item.languageId, 1, text));
    await this.notify('textDocument/didOpen', { textDocument: item });
    return this.diagnostics(file);
  }

  close(file) {
    this.documents.delete(this.path(file));
    return this.notify('textDocument/didClose', { textDocument: { uri: this.uri(file) } });
  }

  change(file, contentChanges) {
    const document = this.documents.get(this.path(file));
    TextDocument.update(document, contentChanges, document.version + 1);
    const textDocument = { uri: document.uri, version: document.version };
    return this.notify('textDocument/didChange', { textDocument, contentChanges });
  }

  /** The range of the first `needle` in the file. */
  find(file, needle) {
    const document = TextDocument.create('', '', 0, this.text(file));
    const start = document.getText().indexOf(needle);
    assert.ok(start >= 0, `${file} has no ${needle}`);
    return { start: document.positionAt(start), end: document.positionAt(start + needle.length) };
  }

  async replace(file, needle, text) {
    await this.change(file, [{ range: this.find(file, needle), text }]);
    return this.diagnostics(file);
  }

  actions(file, needle, only) {
    const { start } = this.find(file, needle);
    const params = { textDocument: { uri: this.uri(file) }, range: { start, end: start } };
    return this.request('textDocument/codeAction', { ...params, context: { diagnostics: [], only } });
  }

  async hover(file, needle) {
    const position = this.find(file, needle).start;
    return (await this.request('textDocument/hover', { textDocument: { uri: this.uri(file) }, position }))?.contents
      .value;
  }

  async perform(action) {
    const { edit, command } = action.data && !action.edit ? await this.request('codeAction/resolve', action) : action;
    if (edit) await this.apply(edit);
    const call = typeof command === 'string' ? action : command;
    return call && this.run(call.command, ...call.arguments);
  }

  async write(files) {
    for (const { uri, after } of files) {
      const file = pathOf(uri);
      if (after === undefined) rmSync(file);
      else writeFileSync(file, after);
      if (after !== undefined && this.documents.has(file)) await this.change(file, [{ text: after }]);
    }
  }

  /** As editors do, it opens closed files and saves nothing. */
  async apply({ changes, documentChanges }) {
    const all = documentChanges ?? Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri }, edits }));
    for (const change of all) {
      const file = pathOf(change.uri ?? change.textDocument.uri);
      if (change.kind === 'create') {
        assert.ok(!existsSync(file), `${file} is already there`);
        await this.open(file, '');
        continue;
      }
      if (!this.documents.has(file)) await this.open(file, this.text(file).replace(/^\uFEFF/, ''));
      const { version } = change.textDocument;
      if (version) assert.equal(version, this.documents.get(file).version, 'the edit is for another version');
      // This throws if edits overlap.
      TextDocument.applyEdits(this.documents.get(file), change.edits);
      await this.change(
        file,
        change.edits.toReversed().map(({ range, newText }) => ({ range, text: newText })),
      );
    }
  }
}

/** The server writes a drive letter small, and Node a capital one. */
const pathOf = (uri) =>
  uri.startsWith('file:') ? fileURLToPath(uri).replace(/^[a-z]:/, (drive) => drive.toUpperCase()) : uri;

/** For comparing a URI of the server's with `Editor.uri`. */
export const plainUri = (uri) => pathToFileURL(pathOf(uri)).href;

/** Starts in a 2021 package that has these files, and an empty library unless they say otherwise. */
export function startInPackage(files = {}, options = {}) {
  return Editor.start(scratch({ 'Cargo.toml': manifest('2021'), 'src/lib.rs': '', ...files }), options);
}
