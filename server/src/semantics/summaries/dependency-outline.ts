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

/** The indexes of downloaded files, on disk only. One shard holds a package's, for every project that uses it. */
export function defineStoredOutlines(database: Database): Query<string> {
  return database.define<string>({
    name: 'downloaded',
    eviction: { budget: 0, weightOf: () => 1 },
    storage: {
      shardOf: (key) => `summaries ${key.slice(0, key.indexOf('\0'))}`,
      encode: String,
      decode: String,
    },
  });
}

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
    private readonly stored: Query<string>,
    readonly read: Read,
  ) {
    this.files = new CrateFiles(
      { file: target.rootFile, edition: target.edition, owner, target, isDependency: true },
      {
        exists: (file) => kindOfPath(file) === 'file',
        textOf: (file) => this.outlineOf(file).text,
        linksOf: (file) =>
          this.outlineOf(file).links.filter(({ surroundings }) => mayBeBuiltForUsers(surroundings.cfgs)),
      },
    );
  }

  outlineOf(file: string): DownloadedOutline {
    return memo(this.outlines, file, () => {
      const stored = (compute: () => unknown): string => {
        const computed = (): string => (record(this.read), JSON.stringify(compute()));
        return unrecorded(() => this.stored.get(`${this.files.owner!.directory}\0${file}`, computed));
      };
      return new DownloadedOutline({
        edition: this.files.edition,
        text: () => this.store.readForeign(file),
        stored,
        weigh: (bytes) => (this.weight += bytes),
      });
    });
  }

  readOf(): Read {
    return this.read;
  }
}
