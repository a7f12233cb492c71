import { grown, Slab } from './slab';
import type { TokenKind } from './tokens';

const FIRST_CAPACITY = 1 << 16;

/** Where tokens are collected until their number is known. One text is finished before the next begins. */
export class TokenBuffer {
  readonly slab = new Slab();
  kinds = new Uint8Array(FIRST_CAPACITY);
  private starts = new Int32Array(FIRST_CAPACITY);
  private ends = new Int32Array(FIRST_CAPACITY);

  /** Indices count up from 0. */
  set(index: number, kind: TokenKind, start: number, end: number): void {
    if (index === this.kinds.length) this.grow();
    this.kinds[index] = kind;
    this.starts[index] = start;
    this.ends[index] = end;
  }

  take(count: number): { kinds: Uint8Array; starts: Int32Array; ends: Int32Array } {
    const { slab, kinds, starts, ends } = this;
    return { kinds: slab.copyOf(kinds, count), starts: slab.copyOf(starts, count), ends: slab.copyOf(ends, count) };
  }

  protected grow(): void {
    this.kinds = grown(this.kinds);
    this.starts = grown(this.starts);
    this.ends = grown(this.ends);
  }
}
