import { readFileSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { SHARED_GLOB } from '../names/module';
import type { ImplItem, Item, Visibility } from '../summaries/summary';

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

/** A module with more items gets a list of their names, so that a search through globs need not read it. */
const LARGE_MODULE = 60;

const pack = (text: string): Buffer => deflateRawSync(text, { level: 9 });

function namesOf({ name, visibility }: { name: string; visibility?: Visibility }): string[] {
  return name === '*' && visibility ? [name, SHARED_GLOB] : [name];
}

/** JSON, except that a trait has a line for each head, and a list of names a line for each name. */
function* textsOf(facts: Facts): Generator<[key: string, text: string]> {
  for (const [key, value] of Object.entries(facts)) {
    if (key.startsWith('trait ')) {
      yield [
        key,
        Object.entries(value)
          .map(([head, impls]) => `${head} ${JSON.stringify(impls)}`)
          .join('\n'),
      ];
      continue;
    }
    yield [key, JSON.stringify(value)];
    if (key.startsWith('module ') && value.length > LARGE_MODULE)
      yield [`names of ${key}`, value.flatMap(namesOf).join('\n')];
  }
}

/** Four bytes of length and an index of `[offset, length]` by key, then the records. All are deflated. */
export function encodeFacts(facts: Facts): Buffer {
  const index: Record<string, [number, number]> = {};
  let offset = 0;
  const records = [...textsOf(facts)].map(([key, text]) => {
    const record = pack(text);
    index[key] = [offset, record.length];
    offset += record.length;
    return record;
  });
  const head = pack(JSON.stringify(index));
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

  read<Key extends `module ${string}` | `inherent ${string}`>(key: Key): Facts[Key] | undefined {
    const text = this.textOf(key);
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** Undefined for a small module. */
  namesIn(module: string): ReadonlySet<string> | undefined {
    const text = this.textOf(`names of module ${module}`);
    return text === undefined ? undefined : new Set(text.split('\n'));
  }

  /** Few of a trait's impls are ever wanted, so those of each head are parsed when they are. */
  implsOf(trait: string): ReadonlyMap<string, () => readonly PlacedImpl[]> {
    const byHead = new Map<string, () => readonly PlacedImpl[]>();
    for (const line of this.textOf(`trait ${trait}`)?.split('\n') ?? []) {
      const space = line.indexOf(' ');
      let impls: PlacedImpl[] | undefined;
      byHead.set(line.slice(0, space), () => (impls ??= JSON.parse(line.slice(space)) as PlacedImpl[]));
    }
    return byHead;
  }

  private textOf(key: string): string | undefined {
    if (!Object.hasOwn(this.index, key)) return undefined;
    const [offset, length] = this.index[key];
    return inflateRawSync(this.records.subarray(offset, offset + length)).toString();
  }
}
