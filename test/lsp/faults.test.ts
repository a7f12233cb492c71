import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { closeEditors, eventually, startInPackage } from './support/editor';

const ROOT = resolve(__dirname, '../..');
const LIB = 'src/lib.rs';
const FAULTY_LINT = `
  import { missingUnsafeOnExtern } from './lints/2024/missing-unsafe-on-extern';
  missingUnsafeOnExtern.visit.foreign_mod_item = () => { throw new Error('planted fault'); };`;

describe('the server with faults planted in it', () => {
  let folder;
  before(() => {
    // Inside the package, where the bundles find the grammar.
    mkdirSync(join(ROOT, '.cache'), { recursive: true });
    folder = mkdtempSync(join(ROOT, '.cache/faulty-'));
  });
  after(() => rmSync(folder, { recursive: true }));
  afterEach(closeEditors);

  function start(files, sources) {
    for (const [name, contents] of Object.entries(sources)) {
      buildSync({
        stdin: { contents, resolveDir: join(ROOT, 'server/src') },
        outfile: join(folder, `${name}.js`),
        bundle: true,
        platform: 'node',
        alias: { 'web-tree-sitter': require.resolve('web-tree-sitter') },
      });
    }
    return startInPackage(files, { command: [process.execPath, join(folder, 'server.js')] });
  }

  const logOf = (editor) =>
    editor
      .received('window/logMessage')
      .map(({ message }) => message)
      .join('\n');

  it("logs a lint that throws, keeps the other lints' findings, and does not say ready", async () => {
    const editor = await start(
      { [LIB]: 'extern "C" {}\npub fn gen() {}\n' },
      { server: `${FAULTY_LINT} require('./main');`, background: `${FAULTY_LINT} require('./lsp/background/main');` },
    );
    const [fault, finding] = await editor.open(LIB);
    assert.match(fault.message, /^Not fully checked: the lint missing_unsafe_on_extern failed.*planted fault$/);
    assert.equal(finding.code, 'keyword_idents_2024');
    await editor.replace(LIB, 'gen', 'make');
    const [{ ready, counts }] = await editor.readiness();
    assert.deepEqual([ready, counts.skippedFiles], [false, 1]);
    assert.match(logOf(editor), /lib\.rs: the lint missing_unsafe_on_extern failed.*planted fault\n +at /);
  });

  it('gives up on a scan that keeps failing, says so, and still checks open files', async () => {
    const editor = await start(
      { [LIB]: 'extern "C" {}\n' },
      { server: "require('./main');", background: "throw new Error('planted fault');" },
    );
    assert.deepEqual(await editor.request('rustEdition/readiness'), {
      packages: [],
      scanning: false,
      findingsVersion: 0,
    });
    await eventually(() => assert.match(editor.messages().join(), /only open files are checked: planted fault/));
    assert.equal((await editor.open(LIB)).length, 1);
    await assert.rejects(editor.run('rustEdition.fixWorkspace'), /changed nothing: planted fault/);
  });
});
