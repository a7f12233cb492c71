import { dirname, join, relative } from 'node:path';
import type { DiskView } from '../files/disk-view';
import { isInherited, type Manifest } from './manifest';
import type { TomlValue } from './toml';

const DEFAULT_READMES = ['README.md', 'README.txt', 'README'];
const TEXT_KEYS = ['name', 'description', 'homepage', 'repository', 'license', 'rust-version'];

/** The variables that Cargo sets for `env!` from the manifest alone. `root` is that of the workspace. */
export function environmentOf(manifest: Manifest, root: Manifest | undefined, disk: DiskView): Record<string, string> {
  const directory = dirname(manifest.file);
  const holderOf = (key: string): Manifest | undefined => (isInherited(manifest.package?.get(key)) ? root : undefined);
  const field = (key: string): TomlValue | undefined =>
    holderOf(key)?.workspace?.get('package', key) ?? manifest.package?.get(key);
  const pathIn = (key: string, path: string | undefined): string => {
    const holder = holderOf(key);
    return path && holder ? relative(directory, join(dirname(holder.file), path)) : (path ?? '');
  };
  const readme = field('readme');
  const readmePath = readme
    ? (readme.string ?? (readme.boolean ? DEFAULT_READMES[0] : undefined))
    : DEFAULT_READMES.find((name) => disk.exists(join(directory, name)));
  const version = field('version')?.string ?? '0.0.0';
  const [, major = '', minor = '', patch = '', pre = ''] = /^(\d+)\.(\d+)\.(\d+)(?:-([^+]*))?/.exec(version) ?? [];
  return {
    CARGO_MANIFEST_DIR: directory,
    CARGO_MANIFEST_PATH: manifest.file,
    CARGO_PKG_README: pathIn('readme', readmePath),
    CARGO_PKG_LICENSE_FILE: pathIn('license-file', field('license-file')?.string),
    CARGO_PKG_AUTHORS: field('authors')?.strings.join(':') ?? '',
    CARGO_PKG_VERSION: version,
    CARGO_PKG_VERSION_MAJOR: major,
    CARGO_PKG_VERSION_MINOR: minor,
    CARGO_PKG_VERSION_PATCH: patch,
    CARGO_PKG_VERSION_PRE: pre,
    ...Object.fromEntries(
      TEXT_KEYS.map((key) => [`CARGO_PKG_${key.toUpperCase().replace('-', '_')}`, field(key)?.string ?? '']),
    ),
  };
}
