import { grown } from '../tokens/slab';

/** By piece, the text that the parser reads. The pieces that are not listed here are keywords and punctuation. */
export const SPELLINGS = ['a', '{}', '{}', '{}', 'a!{}', '}', ';'];

export const enum Piece {
  Name,
  /** A function's body or a constant's value that is parsed on demand. */
  Deferred,
  /** Braces around statements or items, which are parsed apart from what holds them. */
  List,
  MacroBraces,
  MacroDefinition,
  ClosingBrace,
  Semicolon,
}

const bySpelling = new Map(SPELLINGS.map((text, piece) => [text, piece]));

export function pieceOf(text: string): Piece {
  let piece = bySpelling.get(text);
  if (piece === undefined) bySpelling.set(text, (piece = SPELLINGS.push(text) - 1));
  return piece;
}

/** In place of a token: the piece only pleases the grammar. */
export const FILLER = -1;

/** A run of pieces, each with the first and the last token that it stands for. */
export class StandIn {
  count = 0;
  pieces = new Uint8Array(1024);
  firsts = new Int32Array(1024);
  lasts = new Int32Array(1024);

  push(piece: Piece, first: number, last: number): void {
    const at = this.count++;
    if (at === this.pieces.length) {
      this.pieces = grown(this.pieces);
      this.firsts = grown(this.firsts);
      this.lasts = grown(this.lasts);
    }
    this.pieces[at] = piece;
    this.firsts[at] = first;
    this.lasts[at] = last;
  }
}
