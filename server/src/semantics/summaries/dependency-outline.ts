import { mayBeBuiltForUsers } from '../../project/dependencies/platforms';
import { kindOfPath } from '../../project/files/disk-view';
import type { FileStore } from '../../project/files/file-store';
import { unlessRefused } from '../../project/files/source-store';
import { memo } from '../../project/memo';
import type { Package, Target } from '../../project/model';
import { CrateFiles } from '../../project/modules/crate-files';
import { linksOf, mayLink, type ModuleLink } from '../../project/modules/module-links';
import type { Database } from '../../query/database';
import type { Query } from '../../query/query';
import { record, unrecorded, type Read } from '../../query/reads';
import { Source } from '../../syntax/source';
import { tokenize } from '../../syntax/tokens/lexer';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { CrateOutline } from './crate-outline';
import { FileOutline } from './file-outline';
import { summarizeFile } from './file-summary';

/** The summaries and links of downloaded files, on disk only. One shard holds a package's, for every project that uses it. */
export function defineStoredOutlines(database: Database): Query<unknown> {
  return database.define<unknown>({
    name: 'downloaded',
    eviction: { budget: 0, weightOf: () => 1 },
    storage: {
      shardOf: (key) => `summaries ${key.slice(0, key.indexOf('\0'))}`,
      encode: JSON.stringify,
      decode: JSON.parse,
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
  private readonly outlines = new Map<string, FileOutline>();
  /** A file's links, summary and macros are mostly wanted one after the other. */
  private lastTokens: Tokens | undefined;

  constructor(
    owner: Package,
    target: Target,
    private readonly store: FileStore,
    private readonly stored: Query<unknown>,
    readonly read: Read,
  ) {
    this.files = new CrateFiles(
      { file: target.rootFile, edition: target.edition, owner, target, isDependency: true },
      {
        exists: (file) => kindOfPath(file) === 'file',
        textOf: (file) => this.outlineOf(file).text,
        linksOf: (file) => this.linksOf(file).filter(({ surroundings }) => mayBeBuiltForUsers(surroundings.cfgs)),
      },
    );
  }

  outlineOf(file: string): FileOutline {
    return memo(this.outlines, file, () => {
      const text = this.store.readForeign(file) ?? '';
      this.weight += text.length;
      const tokens = (): Tokens =>
        this.lastTokens?.text === text ? this.lastTokens : (this.lastTokens = tokenize(text));
      return new FileOutline(file, text, tokens, () =>
        this.remembered('summary', file, () => summarizeFile(tokens(), true)),
      );
    });
  }

  readOf(): Read {
    return this.read;
  }

  private linksOf(file: string): ModuleLink[] {
    const { text, tokens } = this.outlineOf(file);
    const read = (): ModuleLink[] => linksOf(new Source(tokens(), this.files.edition));
    return (mayLink(text) && unlessRefused(() => this.remembered('links', file, read))) || [];
  }

  private remembered<Value>(what: string, file: string, compute: () => Value): Value {
    const key = `${this.files.owner!.directory}\0${what} ${file}`;
    const computed = (): Value => (record(this.read), compute());
    return unrecorded(() => this.stored.get(key, computed) as Value);
  }
}
