import { RegisteringMacros } from '../embedded/doctests/registrations';
import { portableRelative } from '../project/files/paths';
import { memo } from '../project/memo';
import { workspaceFolderOf } from '../project/model';
import type { Placement } from '../project/modules/crate-files';
import type { Database } from '../query/database';
import type { Storage } from '../query/query';
import type { SourceCrate } from '../semantics/names/source-crate';
import type { World } from '../semantics/world';
import { FileParts, type PartsOfCheck } from './file-parts';
import { FileReaders } from './file-readers';
import { settingsNamed, type WalkSettings } from './settings';

/** One file as it is checked. */
export interface CheckedFile {
  readonly world: World;
  readonly crate: SourceCrate;
  readonly placement: Placement;
  readonly text: string;
  readonly settings: WalkSettings;
  readonly parts: PartsOfCheck;
  readonly fileReaders: FileReaders;
  readonly registeringMacros: RegisteringMacros;
}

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

/** Opens files for checking. */
export class CheckedFiles {
  private readonly parts: FileParts;
  private readonly fileReaders: FileReaders;
  private readonly registeringMacros: RegisteringMacros;
  private readonly settings = new Map<string, WalkSettings>();

  constructor(
    database: Database,
    private readonly world: World,
  ) {
    this.fileReaders = new FileReaders(database, world);
    this.registeringMacros = new RegisteringMacros(database, world);
    this.parts = new FileParts(database, shardingOfChecks(world));
  }

  /**
   * Undefined if the crate no longer has the file.
   * @throws FileError
   */
  open(key: string): CheckedFile | undefined {
    const { world, fileReaders, registeringMacros } = this;
    const [file, settingsKey, ...crateKey] = key.split('\0');
    const crate = world.crateOf(world.trees.crateNamed(crateKey.join('\0')));
    const node = crate.files.all.get(file);
    const parts = this.parts.of(key, crate);
    const settings = memo(this.settings, settingsKey, () => settingsNamed(settingsKey));
    const text = world.sources.read(file);
    const placement = node && { crate: crate.files, node };
    return placement && { world, crate, placement, text, settings, parts, fileReaders, registeringMacros };
  }
}
