import assert from 'node:assert/strict';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { contributes } from '../../package.json';
import { closeEditors, Editor } from '../lsp/support/editor';
import { manifest, scratch } from '../support/scratch';
import { otherNode, packedExtension, ROOT, run, snapshotRepository, systemProgram } from './support/tools';

/** A Node 20 whose V8 would accept the bytecode of a later one, and the newest. */
const OTHER_NODES = ['20.11.1', '26.15.1'];
const SERVER_FILES = [
  'dist/THIRD-PARTY-LICENSES.txt',
  'dist/background.js',
  'dist/main.js',
  'dist/rust-edition-lsp.js',
  'dist/web-tree-sitter.wasm',
  'grammars/tree-sitter-rust.wasm',
  'package.json',
  'data/README.md',
  'data/std-facts.bin',
];

const PLUGIN_FILES = ['client/neovim/lua/rust-edition/init.lua', 'client/neovim/doc/tags'];

describe('the .vsix', () => {
  const unzip = (...args) => run(systemProgram('unzip', 'unzip'), args);

  it('holds only what runs, in under 3 MB', () => {
    const entries = unzip('-Z1', packedExtension()).match(/(?<=^extension\/).*/gm);
    const expected = [...SERVER_FILES, 'dist/extension.js', 'client/icon.png', 'LICENSE.txt', 'readme.md'];
    const [{ steps }] = contributes.walkthroughs;
    expected.push(...steps.map(({ media }) => media.markdown ?? media.image));
    assert.deepEqual(entries.sort(), expected.sort());
    assert.ok(statSync(packedExtension()).size < 3_000_000);
  });

  it('has the licences of the bundled code', () => {
    const licences = unzip('-p', packedExtension(), 'extension/dist/THIRD-PARTY-LICENSES.txt');
    for (const name of ['web-tree-sitter', 'tree-sitter-rust', 'vscode-languageclient', 'vscode-jsonrpc', 'diff']) {
      assert.match(licences, new RegExp(`^${name} \\d.*\\n\\n.`, 'm'));
    }
  });
});

describe('the command, installed outside the checkout with no C compiler', () => {
  afterEach(closeEditors);

  async function installAndUse(source, isGlobal = false) {
    const prefix = scratch({ 'package.json': '{"private":true}' });
    const env = { ...process.env, CC: 'false', CXX: 'false' };
    const where = isGlobal ? ['--global', '--prefix', prefix] : [];
    run('npm', ['install', '--no-audit', '--prefer-offline', ...where, source], { cwd: prefix, env });
    const command = join(prefix, isGlobal ? 'bin' : 'node_modules/.bin', 'rust-edition-lsp');
    const installed = join(prefix, isGlobal ? 'lib' : '', 'node_modules/rust-edition-lsp');
    for (const file of [...SERVER_FILES, ...PLUGIN_FILES]) assert.ok(existsSync(join(installed, file)), file);

    await use(command);
    return command;
  }

  async function use(program, ...args) {
    const root = scratch({ 'Cargo.toml': manifest('2021'), 'src/lib.rs': 'pub fn gen() {}\n' });
    assert.match(run(program, [...args, 'fix', '--diff'], { cwd: root }), /^\+pub fn r#gen\(\) \{\}$/m);
    const editor = await Editor.start(root, { command: [program, ...args] });
    assert.equal((await editor.readiness())[0].counts.fixable, 1);
  }

  it('runs from npm pack, also on other releases of Node than the one that packed it', async () => {
    const folder = scratch();
    run('npm', ['pack', '--pack-destination', folder], { cwd: ROOT });
    const command = await installAndUse(join(folder, readdirSync(folder)[0]));
    for (const version of OTHER_NODES) await use(otherNode(version), command);
  });

  it('runs from a git URL, in a project and globally', async () => {
    const repository = snapshotRepository();
    for (const isGlobal of [false, true]) await installAndUse(`git+${pathToFileURL(repository)}`, isGlobal);
  });
});
