import { isAbsolute, resolve } from 'node:path';
import { unknownLintNames, type Options } from '../../engine/options';
import type { ProjectLinks } from '../../project/described/descriptions';
import { isWithin } from '../../project/files/paths';
import { EDITIONS, parseEdition, type Edition } from '../../syntax/edition';
import { isRecord } from '../wire/parameters';
import { SECTION } from '../wire/protocol';

const SEVERITIES = ['error', 'warning', 'information', 'hint'] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Settings extends Options {
  enable: boolean;
  /** Of a finding that certainly breaks the bump. */
  severity: Severity;
  /** Publish diagnostics for files that are not open. */
  closedFiles: boolean;
  /** rust-project.json files, from the workspace folder. */
  linkedProjects?: string[];
}

export const DEFAULT_SETTINGS: Settings = { enable: true, severity: 'warning', closedFiles: true };

/** Plain data, so that it can go to another thread. */
export interface WorkspaceSettings {
  /** For files in no workspace folder. */
  general: Settings;
  folders: { path: string; settings: Settings }[];
}

/** Keys that stand beside the settings and do not bear on the analysis. */
const OTHER_KEYS = ['trace', 'workspaceTrusted'];

/** The settings of the innermost folder that holds the file. */
export function settingsFor({ general, folders }: WorkspaceSettings, file: string): Settings {
  const holding = folders.filter(({ path }) => isWithin(path, file));
  return holding.sort((a, b) => b.path.length - a.path.length)[0]?.settings ?? general;
}

/** A relative path of the settings for files outside all folders has nothing to start from. */
export function linksOf({ general, folders }: WorkspaceSettings): ProjectLinks {
  const named = folders.flatMap(({ path, settings }) =>
    (settings.linkedProjects ?? []).map((file) => resolve(path, file)),
  );
  const absolute = (general.linkedProjects ?? []).filter((file) => isAbsolute(file)).map((file) => resolve(file));
  return { named: [...new Set([...named, ...absolute])], folders: folders.map(({ path }) => path) };
}

/** Clients send the section itself, or an object that holds it, or one that holds only other servers' sections. */
export function sectionOf(value: unknown): unknown {
  if (!isRecord(value)) return value;
  if (SECTION in value) return value[SECTION];
  return Object.fromEntries(Object.entries(value).filter(([key, entry]) => READERS.has(key) || !isRecord(entry)));
}

type Complain = (problem: string) => undefined;

function readEdition(value: unknown, complain: Complain): Edition | undefined {
  if (value === 'auto') return undefined;
  const edition = typeof value === 'object' ? undefined : parseEdition(String(value));
  return edition ?? complain(`must be one of ${EDITIONS.join(', ')} or "auto", not ${JSON.stringify(value)}`);
}

/** An empty list leaves the project's setting in force. */
function readList(value: unknown, complain: Complain, items: string): string[] | undefined {
  // Lua has one spelling for an empty list and an empty object.
  if (isRecord(value) && Object.keys(value).length === 0) return undefined;
  if (!Array.isArray(value) || value.some((item) => typeof item !== 'string')) {
    return complain(`must be a list of ${items}`);
  }
  return value.length > 0 ? value : undefined;
}

function readLints(value: unknown, complain: Complain): string[] | undefined {
  const names = readList(value, complain, 'lint or group names') ?? [];
  const unknown = unknownLintNames(names);
  for (const name of unknown) complain(`names an unknown lint or group, ${JSON.stringify(name)}`);
  const known = names.filter((name) => !unknown.includes(name));
  return known.length > 0 ? known : undefined;
}

function readSeverity(value: unknown, complain: Complain): Severity | undefined {
  const severity = SEVERITIES.find((name) => name === value);
  return severity ?? complain(`must be one of ${SEVERITIES.join(', ')}, not ${JSON.stringify(value)}`);
}

function readSwitch(value: unknown, complain: Complain): boolean | undefined {
  return typeof value === 'boolean' ? value : complain(`must be true or false, not ${JSON.stringify(value)}`);
}

const READERS = new Map<string, (value: unknown, complain: Complain) => unknown>([
  ['to', readEdition],
  ['edition', readEdition],
  ['select', readLints],
  ['ignore', readLints],
  ['all', readSwitch],
  ['closedFiles', readSwitch],
  ['enable', readSwitch],
  ['severity', readSeverity],
  ['linkedProjects', (value, complain) => readList(value, complain, 'paths of rust-project.json files')],
  ['features', (value, complain) => readList(value, complain, 'feature sets')],
  ['targets', (value, complain) => readList(value, complain, 'target triples')],
]);

/** Later sections override earlier ones. A wrong value is reported and left out; the rest still counts. */
export function readSettings(sections: readonly unknown[], report: (problem: string) => void): Settings {
  const isAbsent = (section: unknown): boolean => [undefined, 'null', '[]'].includes(JSON.stringify(section));
  if (!sections.every((section) => isAbsent(section) || isRecord(section))) {
    report(`The ${SECTION} settings must be an object.`);
  }
  const settings = { ...DEFAULT_SETTINGS };
  for (const [key, value] of new Map(sections.filter(isRecord).flatMap((section) => Object.entries(section)))) {
    if (value === null || OTHER_KEYS.includes(key)) continue;
    const complain: Complain = (problem) => void report(`The setting ${SECTION}.${key} ${problem}.`);
    const reader = READERS.get(key);
    const read = reader ? reader(value, complain) : complain('does not exist');
    if (read !== undefined) Object.assign(settings, { [key]: read });
  }
  return settings;
}
