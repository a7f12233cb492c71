import { Bundles, type Bundle, type Member } from '../query/bundles';
import type { Database } from '../query/database';
import { hashOf } from '../query/digest';
import type { Query, Storage } from '../query/query';
import { record } from '../query/reads';
import { takesShortcuts } from '../query/shortcuts';
import type { SourceCrate } from '../semantics/names/source-crate';
import { FOUNDATION } from '../semantics/summaries/topics';

/** How a part's result is kept between runs. */
export type PartStorage<Result> = Pick<Storage<Result>, 'encode' | 'decode'>;

/** Gives what a part of a file showed before, if nothing that it read has changed. The hash stands for the part's text. */
export type Reuse = <Result>(hash: number, compute: () => Result, storage?: PartStorage<Result>) => Result;

/** The parts of one check of a file. */
export interface PartsOfCheck {
  readonly reuse: Reuse;
  /** Keeps those that were asked for, for a run in which the file is edited. Call it once the whole file is checked. */
  store(): void;
}

/** Enough for the items of all open files, and of the callers of a macro. */
const KEPT_PARTS = 30_000;

/** What the parts of files have shown: items, macros, doctests and templates. */
export class FileParts {
  private readonly parts: Query<unknown>;
  private readonly bundles: Bundles;

  constructor(
    private readonly database: Database,
    sharding: Pick<Storage<unknown>, 'shardOf' | 'checkoutOf'>,
  ) {
    this.parts = database.define({ name: 'part', eviction: { budget: KEPT_PARTS, weightOf: () => 1 } });
    this.bundles = new Bundles(database, 'parts', sharding);
  }

  of(checkKey: string, crate: SourceCrate): PartsOfCheck {
    const { database, parts, bundles } = this;
    const prefix = hashOf(checkKey).toString(36);
    const members: Member[] = [];
    let earlier: { bundle: Bundle | undefined } | undefined;

    const storedAs = (hash: number): string | undefined => {
      const { bundle } = (earlier ??= { bundle: bundles.find(checkKey) });
      const json = bundle?.members.get(hash);
      if (json === undefined || !database.holds(bundle!.read)) return undefined;
      record(bundle!.read);
      return json;
    };

    const reuse: Reuse = <Result>(hash: number, compute: () => Result, storage?: PartStorage<Result>) => {
      if (!takesShortcuts()) return compute();
      const read = parts.memoOf(prefix + hash, () => {
        crate.read(FOUNDATION);
        const json = storage && storedAs(hash);
        return json === undefined ? compute() : storage!.decode(json);
      });
      record(read);
      const result = read.content!.value as Result;
      const json = database.store?.isReadOnly === false ? storage?.encode(result) : undefined;
      if (json !== undefined) members.push({ key: hash, json, read });
      return result;
    };

    return { reuse, store: () => bundles.store(checkKey, members) };
  }
}
