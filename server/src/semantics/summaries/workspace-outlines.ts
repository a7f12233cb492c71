import type { SourceStore } from '../../project/files/source-store';
import { memo } from '../../project/memo';
import type { CrateFiles } from '../../project/modules/crate-files';
import type { ModuleFile } from '../../project/modules/module-tree';
import type { ModuleTrees } from '../../project/modules/module-trees';
import type { Database } from '../../query/database';
import { hashOf, sumOfHashes } from '../../query/digest';
import type { Query } from '../../query/query';
import type { Read } from '../../query/reads';
import type { CrateOutline } from './crate-outline';
import { OwnOutline } from './file-outline';
import { EVERYTHING, FOUNDATION, OPENED_NAMES, openedNamesIn } from './topics';

const KEPT_TOPICS = 100_000;
/** About the bytes that the resolved names of a crate take. */
const NAMES_PER_CHARACTER = 3;

/** For a file or the crate itself. It is the same in every checkout. */
const shortNameOf = (name: string, { checkout }: CrateFiles): string =>
  hashOf(name.replaceAll(checkout, '')).toString(36);

const topicPrefixOf = (files: CrateFiles): string => `${files.checkout}\0${shortNameOf(files.key, files)}\0`;

/** The file whose module has the items of this one. */
const hostOf = (node: ModuleFile): string => (node.link?.kind === 'include' ? hostOf(node.parent!) : node.file);

/** The outlines of all files of a crate. */
class Snapshot {
  private hashes: Map<string, number> | undefined;

  constructor(
    readonly files: CrateFiles,
    readonly outlines: ReadonlyMap<string, OwnOutline>,
    /** Its digests are surely needed. They summarize every file, which a first check can do without. */
    readonly isEdited: boolean,
  ) {}

  digestOf(topic: string): string {
    const hashes = (this.hashes ??= this.sumTopics());
    return sumOfHashes(hashes.get(FOUNDATION)!, hashes.get(topic) ?? 0).toString(36);
  }

  private sumTopics(): Map<string, number> {
    const sums = new Map([[FOUNDATION, hashOf(this.files.digest)]]);
    for (const [file, { topics }] of this.outlines) {
      const place = shortNameOf(file, this.files);
      topics.forEach((hash, topic) => {
        if (topic === OPENED_NAMES) topic = openedNamesIn(hostOf(this.files.all.get(file)!));
        sums.set(topic, sumOfHashes(sums.get(topic) ?? 0, hashOf(place, hash)));
      });
    }
    return sums;
  }
}

/** The outlines of the user's crates. Typing in a body leaves them equal, so it reaches no other item. */
export class WorkspaceOutlines {
  private readonly files: Query<OwnOutline>;
  private readonly crates: Query<Snapshot>;
  private readonly topics: Query<string | (() => string)>;
  /** A topic's key has a short name for its crate, since there are many. */
  private readonly crateKeys = new Map<string, string>();

  constructor(database: Database, sources: SourceStore, trees: ModuleTrees) {
    this.files = database.define({
      name: 'outline',
      compute: (file) => {
        const text = sources.textOf(file);
        return new OwnOutline(text, () => sources.tokensOfVersion(file, text));
      },
      digest: ({ topics }) => topics.get(EVERYTHING)!.toString(36),
    });
    this.crates = database.define<Snapshot>({
      name: 'outlines',
      compute: (key, previous) => {
        const files = trees.crateNamed(key);
        this.crateKeys.set(topicPrefixOf(files), key);
        return new Snapshot(
          files,
          new Map(files.searched.map(({ file }) => [file, this.files.get(file)])),
          previous !== undefined,
        );
      },
      digest: (snapshot) => snapshot.digestOf(EVERYTHING),
    });
    this.topics = database.define({
      name: 'topic',
      compute: (key) => {
        const end = key.lastIndexOf('\0') + 1;
        const [crateKey, topic] = [this.crateKeys.get(key.slice(0, end)), key.slice(end)];
        // A stored topic may be of a crate whose workspace is another one now.
        if (crateKey === undefined) return '';
        const snapshot = this.crates.get(crateKey);
        return snapshot.isEdited ? snapshot.digestOf(topic) : () => snapshot.digestOf(topic);
      },
      digest: (digest) => (typeof digest === 'string' ? digest : digest()),
      eviction: { budget: KEPT_TOPICS, weightOf: () => 1 },
    });
  }

  of({ key }: CrateFiles): CrateOutline {
    const read = this.crates.memoOf(key);
    const { files, outlines } = read.content!.value;
    const [prefix, reads] = [topicPrefixOf(files), new Map<string, Read>()];
    return {
      files,
      read,
      weight: [...outlines.values()].reduce((sum, { length }) => sum + length * NAMES_PER_CHARACTER, 0),
      outlineOf: (file) => outlines.get(file) ?? this.files.get(file),
      readOf: (topic) => reads.get(topic) ?? memo(reads, topic, () => this.topics.memoOf(prefix + topic)),
    };
  }
}
