import { Language, Parser } from 'web-tree-sitter';

/** tree-sitter with the Rust grammar and nothing of the product. */
export async function createBareParser(): Promise<Parser> {
  await Parser.init();
  return new Parser().setLanguage(await Language.load(require.resolve('tree-sitter-rust/tree-sitter-rust.wasm')));
}
