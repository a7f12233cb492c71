import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { scratch } from '../support/scratch';
import { closeEditors, Editor, SERVER } from './support/editor';

const frame = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
const message = (fields) => frame(JSON.stringify({ jsonrpc: '2.0', ...fields }));
const INITIALIZE = message({
  id: 'init',
  method: 'initialize',
  params: { processId: null, rootUri: null, capabilities: {} },
});
const SHUTDOWN = message({ id: 'end', method: 'shutdown' });

/** Pipes the input to a server, and returns its exit code and what it answered. */
function exchange(...parts) {
  const { stdout, status } = spawnSync(process.execPath, [SERVER], { input: parts.join(''), cwd: scratch() });
  const bodies = String(stdout).split(/Content-Length: \d+\r\n\r\n/);
  const all = bodies.slice(1).map((body) => JSON.parse(body));
  const answers = all.filter((entry) => !entry.method);
  const errors = answers.filter(({ error }) => error).map(({ id, error }) => [id, error.code]);
  return { status, all, errors, succeeded: answers.filter(({ error }) => !error).map(({ id }) => id) };
}

describe('LSP framing', () => {
  for (const header of ['Content-Type: x', 'Content-Length: ten', 'no colon']) {
    it(`says so and ends at the header "${header}"`, () => {
      const { errors, status } = exchange(`${header}\r\n\r\n{"lost":1}`, INITIALIZE, SHUTDOWN);
      assert.deepEqual([errors, status], [[[null, -32700]], 1]);
    });
  }

  it('ends when its input ends inside a message', () => {
    const { succeeded, status } = exchange(INITIALIZE, 'Content-Length: 5000\r\n\r\n{');
    assert.deepEqual([succeeded, status], [['init'], 1]);
  });
});

describe('LSP life cycle and malformed messages', () => {
  afterEach(closeEditors);

  it('exits with 0 after shutdown, and with 1 without it', () => {
    assert.equal(exchange(INITIALIZE, SHUTDOWN, message({ method: 'exit' })).status, 0);
    assert.equal(exchange(INITIALIZE, message({ method: 'exit' })).status, 1);
    assert.equal(exchange(INITIALIZE).status, 1);
  });

  it('refuses requests before initialize, a second initialize, and requests after shutdown', () => {
    const readiness = (id) => message({ id, method: 'rustEdition/readiness' });
    const { errors, succeeded } = exchange(
      readiness(1),
      INITIALIZE,
      INITIALIZE.replace('"init"', '"next"'),
      SHUTDOWN,
      readiness(2),
    );
    assert.deepEqual(errors, [
      [1, -32002],
      ['next', -32600],
      [2, -32600],
    ]);
    assert.deepEqual(succeeded, ['init', 'end']);
  });

  it('answers each malformed message with its error, and carries on', () => {
    const { errors, succeeded, all, status } = exchange(
      INITIALIZE,
      frame('{"id": 1, '),
      frame('null'),
      frame('[]'),
      message({ id: 2, method: 5 }),
      message({ id: 3, method: 'textDocument/hover', params: { textDocument: {} } }),
      message({ id: 4, method: 'textDocument/codeAction' }),
      message({ method: 'textDocument/didOpen', params: { textDocument: { uri: 'file:///a.rs', version: 1 } } }),
      message({ method: '$/cancelRequest' }),
      message({ method: '$/unknown' }),
      message({ id: 99, result: 1 }),
      message({ id: 5, method: 'no/such' }),
      message({ id: 6, method: 'workspace/executeCommand', params: { command: 'no.such' } }),
      message({
        id: 7,
        method: 'textDocument/hover',
        params: { textDocument: { uri: '%%' }, position: { line: 0, character: 0 } },
      }),
      SHUTDOWN,
    );
    assert.deepEqual(errors, [
      [null, -32700],
      [null, -32600],
      [null, -32600],
      [2, -32600],
      [3, -32602],
      [4, -32602],
      [5, -32601],
      [6, -32602],
    ]);
    assert.deepEqual([succeeded, status], [['init', 7, 'end'], 0]);
    assert.ok(all.some(({ params }) => /params\.textDocument\.text of textDocument\/didOpen/.test(params?.message)));
  });

  it('answers a cancelled request as cancelled', () => {
    const { errors } = exchange(
      INITIALIZE,
      message({ id: 1, method: 'rustEdition/readiness' }),
      message({ method: '$/cancelRequest', params: { id: 1 } }),
      SHUTDOWN,
    );
    assert.deepEqual(errors, [[1, -32800]]);
  });

  for (const [how, leave] of Object.entries({
    'its input ends': (editor) => editor.process.stdin.end(),
    "the client's process is gone": (_, client) => client.stdin.end(),
  })) {
    it(`exits with half a message read when ${how}`, async () => {
      const client = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
      const editor = await Editor.start(scratch(), { params: { processId: client.pid } });
      await editor.readiness();
      editor.process.stdin.write('Content-Length: 5000\r\n\r\n{');
      leave(editor, client);
      assert.equal(await editor.exited, 1);
      client.kill();
    });
  }

  it('leaves no timer in the tests when it dies inside a message', async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const command = [process.execPath, '-e', 'process.stdout.write("Content-Length: 5000\\r\\n\\r\\n{")'];
    await Promise.resolve();
    const before = timers();
    await new Editor(scratch(), { command }).exited;
    assert.ok(timers() <= before);
  });

  it("exits when the client's process is gone", async () => {
    const client = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    const editor = await Editor.start(scratch(), { params: { processId: client.pid } });
    client.stdin.end();
    assert.equal(await editor.exited, 1);
  });
});
