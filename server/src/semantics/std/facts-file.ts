import { readFileSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { ImplItem, Item } from '../summaries/summary';

export const FACTS_FILE = 'data/std-facts.bin';

/** An impl, with the path of the module that its names are to be looked up from, crate first. */
export interface PlacedImpl {
  readonly module: readonly string[];
  readonly item: ImplItem;
}

/** The records of the file, by the form of their key. */
export interface Facts {
  /** The items of `core::option`, less its impls. */
  [module: `module ${string}`]: readonly Item[];
  /** The inherent impls of the types with one head. */
  [head: `inherent ${string}`]: readonly PlacedImpl[];
  /** The impls of the traits of one name, by the head of the type. */
  [trait: `trait ${string}`]: Readonly<Record<string, readonly PlacedImpl[]>>;
}

const pack = (value: unknown): Buffer => deflateRawSync(JSON.stringify(value), { level: 9 });

/** Four bytes of length and an index of `[offset, length]` by key, then the records. All are deflated JSON. */
export function encodeFacts(facts: Facts): Buffer {
  const index: Record<string, [number, number]> = {};
  let offset = 0;
  const records = Object.entries(facts).map(([key, value]) => {
    const record = pack(value);
    index[key] = [offset, record.length];
    offset += record.length;
    return record;
  });
  const head = pack(index);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(head.length);
  return Buffer.concat([length, head, ...records]);
}

/** Unpacks only the records that are asked for, which keeps start-up short. */
export class FactsFile {
  private readonly records: Buffer;
  private readonly index: Record<string, [number, number]>;

  constructor(path: string) {
    const bytes = readFileSync(path);
    const headEnd = 4 + bytes.readUInt32LE();
    this.index = JSON.parse(inflateRawSync(bytes.subarray(4, headEnd)).toString());
    this.records = bytes.subarray(headEnd);
  }

  read<Key extends keyof Facts>(key: Key): Facts[Key] | undefined {
    if (!Object.hasOwn(this.index, key)) return undefined;
    const [offset, length] = this.index[key];
    return JSON.parse(inflateRawSync(this.records.subarray(offset, offset + length)).toString());
  }
}
