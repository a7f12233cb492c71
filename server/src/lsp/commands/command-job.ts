import { basename, dirname } from 'node:path';
import type { MigrationOptions } from '../../engine/migration';
import { unknownLintNames } from '../../engine/options';
import { isWithin, MANIFEST_NAME } from '../../project/files/paths';
import { EDITIONS, parseEdition } from '../../syntax/edition';
import { failed, invalid, untrusted } from './errors';
import type { JobStart } from './jobs';
import { askedRenameOf } from './rename-job';
import { pathOf } from '../wire/positions';
import { SECTION, type CommandArgument } from '../wire/protocol';
import { linksOf } from '../session/settings';
import type { Session } from '../session/session';

function overridesOf(argument: CommandArgument, does: JobStart['does']): MigrationOptions {
  const { to, lint, test, rustVersion } = argument;
  const tidy = does === 'tidy' ? 'only' : argument.tidy === true ? 'also' : undefined;
  const options: MigrationOptions = { test: test === true, tidy, rustVersion: rustVersion ?? undefined };
  if (rustVersion && !(tidy && /^1\.\d+(\.\d+)?$/.test(rustVersion))) {
    throw invalid('"rustVersion" is a step of tidying, and must be a release of Rust, such as "1.88".');
  }
  if (to) {
    options.to = parseEdition(String(to));
    if (!options.to) throw invalid(`"to" must be one of ${EDITIONS.join(', ')}, not ${JSON.stringify(to)}.`);
  }
  if (!lint || does !== 'fix') return options;
  if (unknownLintNames([lint]).length > 0) throw invalid(`No lint or group is named ${JSON.stringify(lint)}.`);
  return { ...options, select: [lint], ignore: [] };
}

function namedPath(session: Session, uri: string): string {
  const path = pathOf(uri);
  if (!path) throw invalid(`${JSON.stringify(uri)} is not the URI of a file or folder.`);
  return session.nameOf(basename(path) === MANIFEST_NAME ? dirname(path) : path);
}

function workspacePaths({ configuration, documents, engine }: Session): string[] {
  const folders = configuration.current.folders.map(({ path }) => path);
  if (folders.length > 0) return folders;
  // With no folder, the workspace is what the open files belong to.
  const open = documents.leadingOnDisk.filter(({ file }) => !engine.projects.isExcluded(file));
  const loose = (file: string): string[] => (file.endsWith('.rs') ? [file] : []);
  return [...new Set(open.flatMap(({ file }) => engine.projects.packageOf(file)?.directory ?? loose(file)))];
}

function pathsOf(session: Session, uri: string | undefined): string[] {
  const paths = uri ? [namedPath(session, uri)] : workspacePaths(session);
  const own = paths.filter((path) => !session.engine.projects.isDownloaded(path));
  const enabled = own.filter((path) => session.settingsFor(path).enable);
  if (enabled.length > 0 || paths.length === 0) return enabled;
  if (own.length > 0) throw failed(`Nothing was done: the setting ${SECTION}.enable is off for ${own[0]}.`);
  throw failed(`Nothing was done: ${paths[0]} is a dependency or build output.`);
}

/**
 * What a command's argument asks for, as the buffers are now.
 * @throws ResponseError if the argument is wrong
 */
export function jobFor(session: Session, does: JobStart['does'], argument: CommandArgument): JobStart {
  const { configuration, documents } = session;
  const overrides = overridesOf(argument, does);
  const packageNames = argument.package ? [argument.package] : undefined;
  const paths = pathsOf(session, argument.uri);
  const folder = configuration.current.folders.find(({ path }) => isWithin(path, paths[0]));
  const base = folder?.path ?? dirname(paths[0] ?? '');
  const commands = argument.verifyWith ?? [];
  if (commands.some((words) => words.length === 0)) throw invalid('A command in "verifyWith" names no program.');
  if (commands.length > 0) overrides.verifyWith = { commands, folder: base };
  const { isTrusted } = configuration;
  if (!isTrusted && (overrides.tidy || overrides.test || overrides.verifyWith)) throw untrusted();
  const notAsked = argument.verify === false ? 'cargo was not asked' : undefined;
  if (notAsked && (overrides.test || overrides.verifyWith))
    throw invalid('The tests need cargo; leave out "verify": false.');
  return {
    role: 'job',
    does,
    rename: does === 'rename' ? askedRenameOf(session, argument) : undefined,
    parts: paths.map((path) => ({ path, packageNames, options: { ...session.settingsFor(path), ...overrides } })),
    settings: configuration.current,
    base,
    links: linksOf(configuration.current),
    buffers: documents.leadingOnDisk.map(({ file, text }) => [file, text.getText()]),
    notes: session.compilerNotes.standing,
    isTrusted,
    unverified: isTrusted ? notAsked : 'cargo is not run in a workspace that is not trusted',
  };
}
