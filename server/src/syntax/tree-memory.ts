import type { Language, Tree } from 'web-tree-sitter';

/** Receives the named nodes of a tree, in order. Offsets are in UTF-16 units. */
export interface TreeVisitor {
  enter(type: string, field: string | undefined, start: number, end: number, hasError: boolean): void;
  leave(): void;
}

/** Word offsets in tree-sitter's `TSLanguage` and `SubtreeHeapData`. */
const enum Grammar {
  SymbolCount = 1,
  AliasCount = 2,
  MaxAliasLength = 9,
  FieldSlices = 16,
  FieldEntries = 17,
  SymbolMetadata = 18,
  AliasSequences = 21,
}
const enum Subtree {
  Padding = 1,
  Size = 4,
  ErrorCost = 8,
  ChildCount = 9,
  Symbol = 10,
  Flags = 11,
  Production = 16,
}
const ERROR_SYMBOL = 0xffff;

const addressOf = (object: Language | Tree): number => (object as unknown as [number])[0];

/**
 * Reads trees straight from the parser's memory. A cursor costs several calls into WASM for each node, and in all
 * more than the parse. The layout is that of the pinned web-tree-sitter; a test holds the result against a cursor's.
 */
export class TreeMemory {
  private words = new Uint32Array(0);
  private halves = new Uint16Array(0);
  private readonly grammar: number;
  /** By symbol; undefined for hidden and anonymous ones. */
  private readonly types: (string | undefined)[] = [];
  private readonly fields: (string | undefined)[];

  constructor(
    private readonly memory: WebAssembly.Memory,
    language: Language,
  ) {
    this.refreshViews();
    this.grammar = addressOf(language) >> 2;
    const symbols = this.words[this.grammar + Grammar.SymbolCount] + this.words[this.grammar + Grammar.AliasCount];
    const metadata = new Uint8Array(memory.buffer, this.words[this.grammar + Grammar.SymbolMetadata], symbols * 3);
    // As keys, the names are the same strings as the literals that they are compared with.
    const shared = (name: string): string => Object.keys({ [name]: 0 })[0];
    for (let symbol = 0; symbol < symbols; symbol++) {
      const name = language.nodeTypeForId(symbol) ?? '';
      const isNamed = metadata[symbol * 3] === 1 && metadata[symbol * 3 + 1] === 1;
      this.types.push(name === '_' ? 'wildcard' : isNamed ? shared(name) : undefined);
    }
    this.fields = language.fields.map((field) => (field ? shared(field) : undefined));
  }

  walk(tree: Tree, visitor: TreeVisitor): void {
    this.refreshViews();
    this.visit(addressOf(tree) >> 2, 0, 0, undefined, visitor);
  }

  private refreshViews(): void {
    if (this.words.buffer === this.memory.buffer) return;
    this.words = new Uint32Array(this.memory.buffer);
    this.halves = new Uint16Array(this.memory.buffer);
  }

  /** `slot` holds a pointer, or a small leaf packed in two words. Returns the byte at which the subtree ends. */
  private visit(slot: number, offset: number, alias: number, field: string | undefined, visitor: TreeVisitor): number {
    const { words } = this;
    const head = words[slot];
    if (head & 1) {
      const start = offset + ((words[slot + 1] >> 16) & 0xff);
      const end = start + (words[slot + 1] >>> 24);
      const type = this.types[alias || (head >> 8) & 0xff];
      if (type !== undefined) {
        visitor.enter(type, field, start >> 1, end >> 1, (head & 0x20) !== 0);
        visitor.leave();
      }
      return end;
    }
    const data = head >> 2;
    const start = offset + words[data + Subtree.Padding];
    const end = start + words[data + Subtree.Size];
    const symbol = alias || words[data + Subtree.Symbol] & 0xffff;
    const type = symbol === ERROR_SYMBOL ? 'ERROR' : symbol < this.types.length ? this.types[symbol] : undefined;
    if (type !== undefined) {
      visitor.enter(type, field, start >> 1, end >> 1, words[data + Subtree.ErrorCost] > 0 || type === 'ERROR');
    }
    const count = words[data + Subtree.ChildCount];
    const production = count > 0 ? words[data + Subtree.Production] >>> 16 : 0;
    // A hidden node hands its role on to its children.
    const inherited = type === undefined ? field : undefined;
    for (let child = data - count * 2, position = 0; child < data; child += 2) {
      const isExtra = words[child] & 1 ? words[child] & 8 : words[(words[child] >> 2) + Subtree.Flags] & 4;
      if (isExtra) {
        offset = this.visit(child, offset, 0, undefined, visitor);
      } else if (production === 0) {
        offset = this.visit(child, offset, 0, inherited, visitor);
      } else {
        const role = this.fieldOf(production, position) ?? inherited;
        offset = this.visit(child, offset, this.aliasOf(production, position), role, visitor);
        position++;
      }
    }
    if (type !== undefined) visitor.leave();
    return end;
  }

  private aliasOf(production: number, position: number): number {
    const { words, grammar } = this;
    const length = words[grammar + Grammar.MaxAliasLength] & 0xffff;
    return this.halves[(words[grammar + Grammar.AliasSequences] >> 1) + production * length + position];
  }

  private fieldOf(production: number, position: number): string | undefined {
    const { words, halves, grammar } = this;
    const slice = (words[grammar + Grammar.FieldSlices] >> 1) + production * 2;
    const first = (words[grammar + Grammar.FieldEntries] >> 1) + halves[slice] * 2;
    for (let entry = first; entry < first + halves[slice + 1] * 2; entry += 2) {
      // The high byte is set for a field that a hidden child holds, so it never equals a position.
      if (halves[entry + 1] === position) return this.fields[halves[entry]];
    }
    return undefined;
  }
}
