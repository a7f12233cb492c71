import { readFileSync } from 'node:fs';
import { Language, Parser } from 'web-tree-sitter';
import { loadParser } from '../../server/src/syntax/parsing/parser';

/** tree-sitter with the Rust grammar and nothing of the product. */
export async function createBareParser(): Promise<Parser> {
  // A process has one instance of the runtime, and the product must be the one to set it up.
  await loadParser();
  return new Parser().setLanguage(await Language.load(require.resolve('tree-sitter-rust/tree-sitter-rust.wasm')));
}

/** Seconds to read and parse the files on one thread. */
export function timeBareParse(parser: Parser, files: readonly string[]): number {
  const start = performance.now();
  for (const file of files) parser.parse(readFileSync(file, 'utf8'))?.delete();
  return (performance.now() - start) / 1000;
}
