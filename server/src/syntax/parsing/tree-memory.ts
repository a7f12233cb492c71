import type { Language, Tree } from 'web-tree-sitter';
import type { Field, NodeKind } from '../node-kinds';

/** Every literal stands in as an integer. */
export type GrammarKind = NodeKind | 'integer_literal';

/** Receives the named nodes of a tree, in order. Offsets are in UTF-16 units. */
export interface TreeVisitor {
  enter(type: GrammarKind, field: Field | undefined, start: number, end: number, hasError: boolean): void;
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

/** A node whose children are being read. They lie just before its data. */
class OpenSubtree {
  next = 0;
  data = 0;
  position = 0;
  production = 0;
  isVisible = false;
  /** A hidden node hands its role on to its children. */
  inherited: string | undefined = undefined;
}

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

  /** It keeps its own stack, since a pattern of thousands of alternatives is a tree that deep. */
  walk(tree: Tree, visitor: TreeVisitor): void {
    this.refreshViews();
    const { words, types } = this;
    const ancestors: OpenSubtree[] = [];
    let depth = -1;
    // `address` holds a pointer, or a small leaf packed in two words. `offset` is the byte at which it begins.
    let [address, offset, alias] = [addressOf(tree) >> 2, 0, 0];
    let field: string | undefined;
    for (;;) {
      const head = words[address];
      const isPacked = (head & 1) === 1;
      const data = head >> 2;
      const start = offset + (isPacked ? (words[address + 1] >> 16) & 0xff : words[data + Subtree.Padding]);
      const end = start + (isPacked ? words[address + 1] >>> 24 : words[data + Subtree.Size]);
      const symbol = alias || (isPacked ? (head >> 8) & 0xff : words[data + Subtree.Symbol] & 0xffff);
      const type = symbol < types.length ? types[symbol] : symbol === ERROR_SYMBOL ? 'ERROR' : undefined;
      const count = isPacked ? 0 : words[data + Subtree.ChildCount];
      if (type !== undefined) {
        const hasError = isPacked ? (head & 0x20) !== 0 : words[data + Subtree.ErrorCost] > 0 || type === 'ERROR';
        visitor.enter(type as GrammarKind, field as Field | undefined, start >> 1, end >> 1, hasError);
        if (count === 0) visitor.leave();
      }
      if (count === 0) offset = end;
      else {
        const parent = (ancestors[++depth] ??= new OpenSubtree());
        parent.next = data - count * 2;
        parent.data = data;
        parent.position = 0;
        parent.production = words[data + Subtree.Production] >>> 16;
        parent.isVisible = type !== undefined;
        parent.inherited = type === undefined ? field : undefined;
      }
      for (; depth >= 0 && ancestors[depth].next === ancestors[depth].data; depth--)
        if (ancestors[depth].isVisible) visitor.leave();
      if (depth < 0) return;

      const parent = ancestors[depth];
      address = parent.next;
      parent.next += 2;
      const isExtra =
        (words[address] & 1 ? words[address] & 8 : words[(words[address] >> 2) + Subtree.Flags] & 4) !== 0;
      const isPlain = isExtra || parent.production === 0;
      alias = isPlain ? 0 : this.aliasOf(parent.production, parent.position);
      field = isExtra
        ? undefined
        : isPlain
          ? parent.inherited
          : (this.fieldOf(parent.production, parent.position++) ?? parent.inherited);
    }
  }

  private refreshViews(): void {
    if (this.words.buffer === this.memory.buffer) return;
    this.words = new Uint32Array(this.memory.buffer);
    this.halves = new Uint16Array(this.memory.buffer);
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
