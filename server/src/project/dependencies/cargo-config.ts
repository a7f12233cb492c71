import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { DiskView } from '../files/disk-view';
import { upFrom } from '../files/paths';
import { tryParseToml, type TomlValue } from '../manifests/toml';

export const defaultCargoHome = (): string => resolve(process.env.CARGO_HOME || join(homedir(), '.cargo'));

/** A table of a file, with the folder that its paths start from. */
export interface BasedTable {
  table: TomlValue;
  base: string;
}

/** A file and those that it includes. It overrules them, and a later one of them overrules an earlier one. */
function layersOf(file: string, disk: DiskView, seen: Set<string>): BasedTable[] {
  const table = seen.has(file) ? undefined : tryParseToml(disk.text(file));
  if (!table) return [];
  seen.add(file);
  const paths = (table.get('include')?.items ?? []).flatMap((entry) => entry.string ?? entry.get('path')?.string ?? []);
  const included = paths.reverse().flatMap((path) => layersOf(resolve(dirname(file), path), disk, seen));
  return [{ table, base: dirname(dirname(file)) }, ...included];
}

/** The `.cargo/config.toml` files that hold in a folder. */
export class CargoConfig {
  /** The nearest first. */
  readonly layers: BasedTable[];

  constructor(directory: string, cargoHome: string, disk: DiskView) {
    const folders = new Set([...[...upFrom(directory)].map((folder) => join(folder, '.cargo')), cargoHome]);
    this.layers = [...folders].flatMap((folder) => {
      const legacy = join(folder, 'config');
      return layersOf(disk.text(legacy) === undefined ? join(folder, 'config.toml') : legacy, disk, new Set());
    });
  }

  /** Every folder of vendored packages that is named as a source. */
  vendorFolders(): string[] {
    return this.sourceNames().flatMap((name) => this.folderOf(name) ?? []);
  }

  /** The folder that stands in for the first source that `matches` and is replaced, through any chain. */
  replacementOf(matches: (name: string, git: string | undefined) => boolean): string | undefined {
    for (const start of this.sourceNames()) {
      if (!matches(start, this.setting(start, 'git')?.value)) continue;
      const chain = new Set([start]);
      for (const name of chain) chain.add(this.setting(name, 'replace-with')?.value ?? name);
      const folder = chain.size > 1 ? this.folderOf([...chain].at(-1)!) : undefined;
      if (folder) return folder;
    }
    return undefined;
  }

  private sourceNames(): string[] {
    return this.layers.flatMap(({ table }) => [...(table.get('source')?.entries?.keys() ?? [])]);
  }

  private folderOf(source: string): string | undefined {
    const directory = this.setting(source, 'directory');
    return directory && resolve(directory.base, directory.value);
  }

  private setting(source: string, key: string): { value: string; base: string } | undefined {
    for (const { table, base } of this.layers) {
      const value = table.get('source', source, key)?.string;
      if (value !== undefined) return { value, base };
    }
    return undefined;
  }
}
