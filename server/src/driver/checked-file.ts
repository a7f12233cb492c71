import { RegisteringMacros } from '../embedded/doctests/registrations';
import { portableRelative } from '../project/files/paths';
import { memo } from '../project/memo';
import { workspaceFolderOf } from '../project/model';
import type { Placement } from '../project/modules/crate-files';
import type { Database } from '../query/database';
import { hashOf } from '../query/digest';
import type { Query, Storage } from '../query/query';
import type { SourceCrate } from '../semantics/names/source-crate';
import { FOUNDATION } from '../semantics/summaries/topics';
import type { World } from '../semantics/world';
import { FileReaders } from './file-readers';
import { settingsNamed, type WalkSettings } from './settings';

/** Gives what a part of a file showed before, if nothing that it read has changed. The hash stands for the part's text. */
export type Reuse = <Result>(hash: number, compute: () => Result) => Result;

/** One file as it is checked. */
export interface CheckedFile {
  readonly world: World;
  readonly crate: SourceCrate;
  readonly placement: Placement;
  readonly text: string;
  readonly settings: WalkSettings;
  readonly reuse: Reuse;
  readonly fileReaders: FileReaders;
  readonly registeringMacros: RegisteringMacros;
}

/** Enough for the items of all open files, and of the callers of a macro. */
const KEPT_PARTS = 30_000;

/** Names one check: of a file, in a crate, with some settings. */
export const checkKeyOf = ({ crate, node }: Placement, settingsKey: string): string =>
  [node.file, settingsKey, crate.key].join('\0');

/** The findings of one package are stored together. */
export function shardingOfChecks(
  { projects }: World,
  checkKeyIn = (key: string): string => key,
): Pick<Storage<unknown>, 'shardOf' | 'checkoutOf'> {
  const homeOf = (key: string): string => {
    const [, , root, , manifest] = checkKeyIn(key).split('\0');
    return manifest || root;
  };
  return {
    shardOf: (key) => `findings ${homeOf(key)}`,
    checkoutOf(key) {
      const owner = projects.packageOf(homeOf(key));
      if (owner?.manifestFile !== homeOf(key)) return undefined;
      const folder = workspaceFolderOf(owner);
      return { folder, name: `${owner.name} ${portableRelative(folder, owner.manifestFile)}` };
    },
  };
}

/** Opens files for checking, and keeps what their parts have shown: items, macros, doctests and templates. */
export class CheckedFiles {
  private readonly parts: Query<unknown>;
  private readonly fileReaders: FileReaders;
  private readonly registeringMacros: RegisteringMacros;
  private readonly settings = new Map<string, WalkSettings>();

  constructor(
    database: Database,
    private readonly world: World,
  ) {
    this.fileReaders = new FileReaders(database, world);
    this.registeringMacros = new RegisteringMacros(database, world);
    this.parts = database.define({ name: 'part', eviction: { budget: KEPT_PARTS, weightOf: () => 1 } });
  }

  /**
   * Undefined if the crate no longer has the file.
   * @throws FileError
   */
  open(key: string): CheckedFile | undefined {
    const { world, parts, fileReaders, registeringMacros } = this;
    const [file, settingsKey, ...crateKey] = key.split('\0');
    const crate = world.crateOf(world.trees.crateNamed(crateKey.join('\0')));
    const node = crate.files.all.get(file);
    const prefix = hashOf(key).toString(36);
    const reuse: Reuse = <Result>(hash: number, compute: () => Result) =>
      parts.get(prefix + hash, () => {
        crate.read(FOUNDATION);
        return compute();
      }) as Result;
    const settings = memo(this.settings, settingsKey, () => settingsNamed(settingsKey));
    const text = world.sources.read(file);
    const placement = node && { crate: crate.files, node };
    return placement && { world, crate, placement, text, settings, reuse, fileReaders, registeringMacros };
  }
}
