import { readFileSync } from 'node:fs';
import { Edit, Language, Parser, type Tree } from 'web-tree-sitter';
import { assetPath } from '../assets';
import { differenceOf } from '../text';
import { TreeMemory } from './tree-memory';

let loading: Promise<void> | undefined;
let loaded: { parser: Parser; memory: TreeMemory } | undefined;

const WASM_PAGES = { initial: 512, maximum: 32768 };

async function load(): Promise<void> {
  const wasmMemory = new WebAssembly.Memory(WASM_PAGES);
  await Parser.init({ wasmMemory, wasmBinary: readFileSync(assetPath('dist/web-tree-sitter.wasm')) });
  const language = await Language.load(readFileSync(assetPath('grammars/tree-sitter-rust.wasm')));
  loaded = { parser: new Parser().setLanguage(language), memory: new TreeMemory(wasmMemory, language) };
}

/** Must have finished before anything is parsed. */
export function loadParser(): Promise<void> {
  return (loading ??= load());
}

function parseText(text: string, previous?: Tree): Tree {
  if (!loaded) throw new Error('the parser is not loaded');
  const tree = loaded.parser.parse(text, previous);
  if (tree) return tree;
  // A parse that stopped midway would otherwise be resumed on the next text.
  loaded.parser.reset();
  throw new Error('the parser gave up');
}

export type TreeReader<T> = (tree: Tree, memory: TreeMemory) => T;

/** Parses, reads and frees. */
export function parseOnce<T>(text: string, read: TreeReader<T>): T {
  const tree = parseText(text);
  try {
    return read(tree, loaded!.memory);
  } finally {
    tree.delete();
  }
}

/** Keeps the last tree, so that the next text is parsed as an edit of the last. Texts are one line long. */
export class Reparser {
  private last: { text: string; tree: Tree } | undefined;

  parse<T>(text: string, read: TreeReader<T>): T {
    if (this.last?.text !== text) {
      const tree = this.edited(text) ?? parseText(text);
      this.dispose();
      this.last = { text, tree };
    }
    return read(this.last.tree, loaded!.memory);
  }

  dispose(): void {
    this.last?.tree.delete();
    this.last = undefined;
  }

  /** Recovery from an error depends on the old tree, so such a result is dropped: findings must not depend on history. */
  private edited(text: string): Tree | undefined {
    if (!this.last) return undefined;
    const { start, end, newText } = differenceOf(this.last.text, text);
    if (newText.length > text.length / 2) return undefined;
    const newEnd = start + newText.length;
    this.last.tree.edit(
      new Edit({
        startIndex: start,
        oldEndIndex: end,
        newEndIndex: newEnd,
        startPosition: { row: 0, column: start },
        oldEndPosition: { row: 0, column: end },
        newEndPosition: { row: 0, column: newEnd },
      }),
    );
    const tree = parseText(text, this.last.tree);
    if (!tree.rootNode.hasError) return tree;
    tree.delete();
    return undefined;
  }
}
