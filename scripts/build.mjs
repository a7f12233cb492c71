// Bundles the command and the extension, and puts the two WASM files where they are loaded from.
import { chmodSync, copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const entryPoints = { 'rust-edition-lsp': 'server/src/main.ts', extension: 'client/extension.ts' };

mkdirSync('dist', { recursive: true });
copyFileSync(resolve('tree-sitter-rust/tree-sitter-rust.wasm'), 'grammars/tree-sitter-rust.wasm');
copyFileSync(resolve('web-tree-sitter/web-tree-sitter.wasm'), 'dist/web-tree-sitter.wasm');

await build({
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, source]) => existsSync(source))),
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  // The ES module entry of web-tree-sitter fails at start-up inside a CommonJS bundle.
  alias: { 'web-tree-sitter': resolve('web-tree-sitter') },
  logLevel: 'warning',
});
if (existsSync('dist/rust-edition-lsp.js')) chmodSync('dist/rust-edition-lsp.js', 0o755);
