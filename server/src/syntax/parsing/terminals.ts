import { grown } from '../tokens/slab';

/** By terminal, the text that the parser reads. The terminals that are not listed here are keywords and punctuation. */
export const SPELLINGS = ['a', 'a', '{}', '{}', '{}', 'a!{}', '}', ';'];

export const enum Terminal {
  Name,
  /** A name with its `::<…>`, which is parsed apart from what holds it. */
  Turbofish,
  /** A function's body or a constant's value that is parsed on demand. */
  Deferred,
  /** Braces around statements or items, which are parsed apart from what holds them. */
  List,
  MacroBraces,
  MacroDefinition,
  ClosingBrace,
  Semicolon,
}

const bySpelling = new Map(SPELLINGS.map((text, terminal) => [text, terminal])).set('a', Terminal.Name);

export function terminalOf(text: string): Terminal {
  let terminal = bySpelling.get(text);
  if (terminal === undefined) bySpelling.set(text, (terminal = SPELLINGS.push(text) - 1));
  return terminal;
}

/** By terminal, 1 if it is among these. */
export function setOfTerminals(terminals: readonly Terminal[]): Uint8Array {
  const set = new Uint8Array(256);
  for (const terminal of terminals) set[terminal] = 1;
  return set;
}

/** The same, from spellings that are one space apart. */
export const setOfSpellings = (spellings: string): Uint8Array => setOfTerminals(spellings.split(' ').map(terminalOf));

/** In place of a token: the terminal only pleases the grammar. */
export const FILLER = -1;

/** A run of terminals, each with the first and the last token that it stands for. */
export class StandIn {
  count = 0;
  terminals = new Uint8Array(1024);
  firsts = new Int32Array(1024);
  lasts = new Int32Array(1024);

  push(terminal: Terminal, first: number, last: number): void {
    const at = this.count++;
    if (at === this.terminals.length) {
      this.terminals = grown(this.terminals);
      this.firsts = grown(this.firsts);
      this.lasts = grown(this.lasts);
    }
    this.terminals[at] = terminal;
    this.firsts[at] = first;
    this.lasts[at] = last;
  }
}
