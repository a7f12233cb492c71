import { createHash } from 'node:crypto';

/** Stands for a whole text, also between runs. */
export const digestOf = (text: string | Uint8Array): string => createHash('sha1').update(text).digest('base64url');

const HIGH_BITS = 2 ** 20;
const LOW_BITS = 2 ** 32;
const RANGE = HIGH_BITS * LOW_BITS;

/** 52 bits. For the many short texts of a file, where a call of `digestOf` would cost more than reading them. */
export function hashOf(text: string, seed = 0, from = 0, to = text.length): number {
  let high = (seed / LOW_BITS) ^ 0x2545f491;
  let low = seed ^ (to - from);
  for (let at = from; at < to; at += 2) {
    const code = text.charCodeAt(at) | (at + 1 < to ? text.charCodeAt(at + 1) << 16 : 0);
    high = Math.imul(high ^ code, 0x2c1b3c6d);
    low = Math.imul(low + code, 0x297a2d39) ^ (high >>> 15);
    high ^= low >>> 13;
  }
  high = Math.imul(high ^ (low >>> 16), 0x7feb352d);
  low = Math.imul(low ^ (high >>> 15), 0x046ca68b);
  return (high >>> 12) * LOW_BITS + (low >>> 0);
}

/** One hash for two, in either order. */
export const sumOfHashes = (a: number, b: number): number => (a + b) % RANGE;
