import { grown, Slab } from './slab';
import type { TokenKind } from './tokens';

const FIRST_CAPACITY = 1 << 16;

/** Where tokens are collected until their number is known. One text is finished before the next begins. */
export class TokenBuffer {
  readonly slab = new Slab();
  count = 0;
  kinds = new Uint8Array(FIRST_CAPACITY);
  private starts = new Int32Array(FIRST_CAPACITY);
  private ends = new Int32Array(FIRST_CAPACITY);
  /** An array that grew with each text would leave most of its copies to the collector. */
  private words = new Array<string>(FIRST_CAPACITY).fill('');

  /** Returns `end`. */
  push(kind: TokenKind, word: string, start: number, end: number): number {
    const index = this.count++;
    if (index === this.kinds.length) this.grow();
    this.words[index] = word;
    this.kinds[index] = kind;
    this.starts[index] = start;
    this.ends[index] = end;
    return end;
  }

  get lastWord(): string {
    return this.wordAt(this.count - 1);
  }

  /** Empty before the first. */
  wordAt(index: number): string {
    return index >= 0 ? this.words[index] : '';
  }

  take(): { words: string[]; kinds: Uint8Array; starts: Int32Array; ends: Int32Array } {
    const { slab, count } = this;
    return {
      words: this.words.slice(0, count),
      kinds: slab.copyOf(this.kinds, count),
      starts: slab.copyOf(this.starts, count),
      ends: slab.copyOf(this.ends, count),
    };
  }

  protected grow(): void {
    this.words = this.words.concat(this.words);
    this.kinds = grown(this.kinds);
    this.starts = grown(this.starts);
    this.ends = grown(this.ends);
  }
}
