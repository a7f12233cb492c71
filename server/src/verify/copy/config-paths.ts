import { isAbsolute, resolve } from 'node:path';
import { CargoConfig, defaultCargoHome } from '../../project/dependencies/cargo-config';
import { DiskView } from '../../project/files/disk-view';
import { FileStore } from '../../project/files/file-store';
import { isWithin, realPathOf } from '../../project/files/paths';

/** A setting of Cargo's configuration that names a path, and would lead a build of the copy back to the original. */
export interface ConfigPath {
  kind: 'patch' | 'env' | 'lockfile';
  /** As `--config` takes it. */
  key: string;
  /** Of the package or the variable. */
  name: string;
  path: string;
}

export const dottedKey = (...parts: string[]): string => parts.map((part) => JSON.stringify(part)).join('.');

export const cargoConfigIn = (folder: string): CargoConfig =>
  new CargoConfig(folder, defaultCargoHome(), new DiskView(new FileStore(), () => undefined));

export function configPathsOf({ layers }: CargoConfig, root: string): ConfigPath[] {
  const found = new Map<string, ConfigPath | undefined>();
  const add = (kind: ConfigPath['kind'], parts: string[], name: string, path: string | undefined): void => {
    if (found.has(kind + name)) return;
    found.set(kind + name, path === undefined ? undefined : { kind, key: dottedKey(...parts), name, path });
  };
  const lockfile = process.env.CARGO_RESOLVER_LOCKFILE_PATH;
  if (lockfile) add('lockfile', ['resolver', 'lockfile-path'], '', resolve(root, lockfile));
  for (const { table, base } of layers) {
    const named = table.get('resolver', 'lockfile-path')?.string;
    if (named) add('lockfile', ['resolver', 'lockfile-path'], '', resolve(base, named));
    for (const [source, patches] of table.get('patch')?.entries ?? []) {
      for (const [name, patch] of patches.entries ?? []) {
        const path = patch.get('path')?.string;
        add('patch', ['patch', source, name, 'path'], `${source} ${name}`, path && resolve(base, path));
      }
    }
    for (const [name, setting] of table.get('env')?.entries ?? []) {
      const value = setting.string ?? setting.get('value')?.string ?? '';
      const isPath = setting.get('relative')?.boolean || (isAbsolute(value) && isWithin(root, realPathOf(value)));
      const parts = setting.entries ? ['env', name, 'value'] : ['env', name];
      // Code may append to a path that ends in a separator, as that of an empty value does.
      const end = /(^|[\\/])$/.test(value) ? '/' : '';
      add('env', parts, name, isPath ? resolve(base, value) + end : undefined);
    }
  }
  return [...found.values()].flatMap((each) => each ?? []);
}

/** The flags that cargo gives rustdoc, but for those of `[target]` tables. */
export function rustdocFlagsOf({ layers }: CargoConfig): string[] {
  const { CARGO_ENCODED_RUSTDOCFLAGS: encoded, RUSTDOCFLAGS: spaced, CARGO_BUILD_RUSTDOCFLAGS: built } = process.env;
  const configured = layers
    .flatMap(({ table }) => table.get('build', 'rustdocflags') ?? [])
    .flatMap((value) => value.string?.split(/\s+/) ?? value.strings);
  return encoded?.split('\x1f') ?? (spaced ?? built)?.split(/\s+/) ?? configured;
}

/** The program that cargo puts in front of rustc, such as sccache. */
export function rustcWrapperOf({ layers }: CargoConfig): string | undefined {
  const configured = layers.flatMap(({ table, base }) => {
    const name = table.get('build', 'rustc-wrapper')?.string;
    return name === undefined ? [] : [/[\\/]/.test(name) ? resolve(base, name) : name];
  });
  return (process.env.RUSTC_WRAPPER ?? process.env.CARGO_BUILD_RUSTC_WRAPPER ?? configured[0]) || undefined;
}
