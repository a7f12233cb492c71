// Bundles the command and the extension, and puts the two WASM files where they are loaded from.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const entryPoints = {
  'rust-edition-lsp': 'server/src/launch.ts',
  main: 'server/src/main.ts',
  background: 'server/src/lsp/background/main.ts',
  extension: 'client/extension.ts',
};
const grammar = resolve('tree-sitter-rust/tree-sitter-rust.wasm');

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled, but has no licence file to ship with it`);
  return `${name} ${version} (${license})\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

// Old bytecode must never meet a new bundle, even if the build stops halfway.
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
copyFileSync(grammar, 'grammars/tree-sitter-rust.wasm');
copyFileSync(resolve('web-tree-sitter/web-tree-sitter.wasm'), 'dist/web-tree-sitter.wasm');

const { metafile } = await build({
  entryPoints,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // Without this, such a pattern is compiled anew each time that its line runs.
  supported: { 'regexp-unicode-property-escapes': true },
  external: ['vscode'],
  // The ES module entry of web-tree-sitter fails at start-up inside a CommonJS bundle.
  alias: {
    'web-tree-sitter': resolve('web-tree-sitter'),
    // Its main entry loads its parts in a way that a bundler cannot follow.
    'jsonc-parser': resolve('jsonc-parser/lib/esm/main.js'),
  },
  metafile: true,
  logLevel: 'warning',
});
// One letter beyond ASCII in a comment would double the size of the whole source in memory.
for (const bundle of Object.keys(metafile.outputs)) {
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}
chmodSync('dist/rust-edition-lsp.js', 0o755);
execFileSync(process.execPath, ['--require', 'tsx/cjs', 'scripts/write-bytecode.ts', 'dist/main.js']);

const bundled = Object.keys(metafile.inputs).flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
const licences = [...new Set([...bundled, dirname(grammar)])].map(licenceOf).sort();
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licences.join(`\n${'-'.repeat(80)}\n\n`));

// The extension's page in VS Code loads pictures only over HTTPS, so vsce needs a `repository` to point them at.
const { repository } = JSON.parse(readFileSync('package.json', 'utf8'));
const page = readFileSync('client/README.md', 'utf8');
writeFileSync('dist/extension-page.md', repository ? page.replaceAll('](../', '](') : page.replace(/^!\[.*\n\n/gm, ''));
