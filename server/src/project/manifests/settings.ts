import { EDITIONS, parseEdition } from '../../syntax/edition';
import { problemAt, type Manifest } from './manifest';
import type { ProjectSettings, Skipped } from '../model';
import type { TomlValue } from './toml';

const TABLE = 'rust-edition-lsp';
const LISTS = ['select', 'ignore', 'exclude', 'features', 'targets', 'accept'] as const;

const isList = (key: string): key is (typeof LISTS)[number] => LISTS.some((known) => known === key);

export interface SettingsTable {
  settings: ProjectSettings;
  /** Patterns as in `.gitignore`, from the manifest's folder. */
  exclude: string[];
  /** The first wrong setting. The others still hold. */
  problem?: Skipped;
}

/** Reads `[package.metadata.rust-edition-lsp]` or `[workspace.metadata.rust-edition-lsp]`. */
export function readSettings(manifest: Manifest | undefined, scope: 'package' | 'workspace'): SettingsTable {
  const result: SettingsTable = { settings: {}, exclude: [] };
  const table = manifest?.[scope]?.get('metadata', TABLE);
  if (!manifest || !table) return result;
  const refuse = (value: TomlValue, cause: string): void => {
    result.problem ??= problemAt(manifest, value, `in [${scope}.metadata.${TABLE}], ${cause}`);
  };
  if (!table.entries) refuse(table, 'the settings must be a table');
  for (const [key, value] of table.entries ?? []) {
    if (key === 'to') {
      const edition = parseEdition(String(value.string ?? value.number));
      if (edition) result.settings.to = edition;
      else refuse(value, `\`to\` must be one of ${EDITIONS.map((known) => `"${known}"`).join(', ')}`);
    } else if (!isList(key)) {
      refuse(
        value,
        `\`${key}\` is not a setting; the settings are \`to\`, \`select\`, \`ignore\`, \`exclude\`, \`features\`, \`targets\` and \`accept\``,
      );
    } else if (value.items?.length !== value.strings.length) {
      refuse(value, `\`${key}\` must be a list of strings`);
    } else if (key === 'exclude') {
      result.exclude = value.strings;
    } else {
      result.settings[key] = value.strings;
    }
  }
  return result;
}
