// Bundles the command and the extension, and puts the two WASM files where they are loaded from.
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const entryPoints = {
  'rust-edition-lsp': 'server/src/main.ts',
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

mkdirSync('dist', { recursive: true });
copyFileSync(grammar, 'grammars/tree-sitter-rust.wasm');
copyFileSync(resolve('web-tree-sitter/web-tree-sitter.wasm'), 'dist/web-tree-sitter.wasm');

const { metafile } = await build({
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, source]) => existsSync(source))),
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  // The ES module entry of web-tree-sitter fails at start-up inside a CommonJS bundle.
  alias: { 'web-tree-sitter': resolve('web-tree-sitter') },
  metafile: true,
  logLevel: 'warning',
});
if (existsSync('dist/rust-edition-lsp.js')) chmodSync('dist/rust-edition-lsp.js', 0o755);

const bundled = Object.keys(metafile.inputs).flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
const licences = [...new Set([...bundled, dirname(grammar)])].map(licenceOf).sort();
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licences.join(`\n${'-'.repeat(80)}\n\n`));
