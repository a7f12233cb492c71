import { dirname, join } from 'node:path';
import type { FileStore } from '../../project/files/file-store';
import type { Package } from '../../project/model';
import { RUSTFMT_NAMES, upFrom } from '../../project/files/paths';
import type { TomlValue } from '../../project/manifests/toml';
import { addString } from '../../project/manifests/toml-edits';
import type { Edition } from '../../syntax/edition';
import type { TextEdit } from '../../syntax/text';

/** The editions before 2024 share one style. */
export const OLD_STYLE: Edition = 2021;

function nearestConfig(files: FileStore, directory: string): string | undefined {
  for (const folder of upFrom(directory)) {
    const found = RUSTFMT_NAMES.map((name) => join(folder, name)).find((file) => files.exists(file));
    if (found) return found;
  }
  return undefined;
}

/** The files that `cargo fmt` reads for the package: for each target, the nearest. */
export function rustfmtConfigsOf(files: FileStore, member: Package): string[] {
  // A script shares the file with whatever lies around it.
  if (member.origin === 'script') return [];
  const folders = new Set(member.targets.map((target) => dirname(target.rootFile)));
  return [...new Set([...folders].flatMap((folder) => nearestConfig(files, folder) ?? []))];
}

/** `version` is what `style_edition` was called before. */
export const namesStyle = (config: TomlValue): boolean =>
  (config.get('style_edition') ?? config.get('version')) !== undefined;

export const nameStyle = (text: string, config: TomlValue, style: Edition): TextEdit =>
  addString(text, config, 'style_edition', String(style), ['edition']);
