const SLAB_BYTES = 1 << 15;

/**
 * Hands out typed arrays that share a buffer. One with a buffer of its own costs a call of `malloc` and work for the
 * collector, which for the tokens of a macro call is more than filling it. An array keeps its whole slab alive.
 */
export class Slab {
  private buffer = new ArrayBuffer(0);
  private used = 0;

  integers(length: number): Int32Array {
    if (length > SLAB_BYTES / 16) return new Int32Array(length);
    const offset = this.reserve(length * 4);
    return new Int32Array(this.buffer, offset, length);
  }

  bytes(length: number): Uint8Array {
    if (length > SLAB_BYTES / 4) return new Uint8Array(length);
    const offset = this.reserve((length + 3) & ~3);
    return new Uint8Array(this.buffer, offset, length);
  }

  /** The start of the array, in one that is just as long. */
  copyOf<T extends Uint8Array | Int32Array>(array: T, length: number): T {
    const copy = array instanceof Uint8Array ? this.bytes(length) : this.integers(length);
    copy.set(array.subarray(0, length));
    return copy as T;
  }

  private reserve(bytes: number): number {
    if (this.used + bytes > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(SLAB_BYTES);
      this.used = 0;
    }
    return (this.used += bytes) - bytes;
  }
}

/** The same contents, with twice the room. */
export function grown<T extends Uint8Array | Int32Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(array.length * 2);
  larger.set(array);
  return larger;
}
