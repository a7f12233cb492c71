import { mayBeBuiltForUsers } from '../../project/dependencies/platforms';
import { kindOfPath } from '../../project/files/disk-view';
import type { FileStore } from '../../project/files/file-store';
import { memo } from '../../project/memo';
import type { Package, Target } from '../../project/model';
import { CrateFiles } from '../../project/modules/crate-files';
import type { Database } from '../../query/database';
import type { Query } from '../../query/query';
import { record, unrecorded, type Read } from '../../query/reads';
import type { CrateOutline } from './crate-outline';
import { DownloadedOutline } from './downloaded-outline';
import { DownloadedText } from './downloaded-text';

/** Characters of the files that were last opened. Few libraries have more. */
const KEPT_CHARACTERS = 3_000_000;

/** Both go by the package's folder and a name in it. */
export interface DownloadQueries {
  readonly opened: Query<DownloadedText>;
  /** On disk only. One shard holds a package's, for every project that uses it. */
  readonly parts: Query<string>;
}

export const defineDownloadQueries = (database: Database): DownloadQueries => ({
  opened: database.define<DownloadedText>({
    name: 'downloaded text',
    eviction: { budget: KEPT_CHARACTERS, weightOf: ({ text }) => text.length + 1 },
  }),
  parts: database.define<string>({
    name: 'downloaded',
    eviction: { budget: 0, weightOf: () => 1 },
    storage: {
      shardOf: (key) => `summaries ${key.slice(0, key.indexOf('\0'))}`,
      isShared: true,
      encode: String,
      decode: String,
    },
  }),
});

/** Items, and the names that are resolved from them, take about this much more room than their JSON. */
const GROWTH = 4;

/**
 * A downloaded library, less its tests and the modules for rare platforms, which in `libc` are most of it. Only the
 * files that a lookup leads to are read, and all of it is one read.
 */
export class DependencyOutline implements CrateOutline {
  readonly files: CrateFiles;
  weight = 0;
  private readonly outlines = new Map<string, DownloadedOutline>();

  constructor(
    owner: Package,
    target: Target,
    private readonly store: FileStore,
    private readonly queries: DownloadQueries,
    readonly read: Read,
  ) {
    this.files = new CrateFiles(
      { file: target.rootFile, edition: target.edition, owner, target, isDependency: true },
      {
        exists: (file) => kindOfPath(file) === 'file',
        textOf: (file) => this.open(file).text,
        linksOf: (file) =>
          this.outlineOf(file).links.filter(({ surroundings }) => mayBeBuiltForUsers(surroundings.cfgs)),
      },
    );
  }

  outlineOf(file: string): DownloadedOutline {
    return memo(
      this.outlines,
      file,
      () =>
        new DownloadedOutline({
          open: () => this.open(file),
          stored: (id, compute) => this.storedAs(`${id} ${file}`, compute),
        }),
    );
  }

  readOf(): Read {
    return this.read;
  }

  private open(file: string): DownloadedText {
    return this.ask(
      this.queries.opened,
      file,
      () => new DownloadedText(this.store.readForeign(file), this.files.edition),
    );
  }

  private storedAs(id: string, compute: () => unknown): string {
    const json = this.ask(this.queries.parts, id, () => JSON.stringify(compute()));
    this.weight += json.length * GROWTH;
    return json;
  }

  private ask<Value>(query: Query<Value>, name: string, compute: () => Value): Value {
    const key = `${this.files.owner!.directory}\0${name}`;
    return unrecorded(() => query.get(key, () => (record(this.read), compute())));
  }
}
