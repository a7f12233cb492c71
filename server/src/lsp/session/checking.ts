import type { Engine } from '../../engine/engine';
import type { FileResult } from '../../engine/finding';
import type { Options } from '../../engine/options';
import { discoverWorklist, type Worklist } from '../../engine/worklist';
import { isWithin } from '../../project/files/paths';
import type { Discovery } from '../../project/model';
import { isManifestFile } from '../../driver/manifest-checker';
import { settingsFor, type WorkspaceSettings } from './settings';

/** Editors also send other TOML and Markdown files, and the source of dependencies. */
export function isOurs(engine: Engine, file: string, languageId?: string): boolean {
  if (engine.projects.isExcluded(file)) return false;
  if (file.endsWith('.rs') || isManifestFile(file) || languageId === 'rust') return true;
  const owner = engine.projects.packageOf(file);
  const members = owner ? engine.projects.membersOf(owner) : [];
  return !file.endsWith('.toml') && members.some((member) => engine.sources.filesOf(member).files.includes(file));
}

/** As `discoverWorklist`, but without dependencies: an editor makes a root of any crate that its user looks into. */
export function discoverOwn(engine: Engine, paths: readonly string[], packageNames?: readonly string[]): Discovery {
  const isDownloaded = (path: string): boolean => engine.projects.isDownloaded(path);
  const own = paths.filter((path) => !isDownloaded(path));
  const { packages, files, skipped, notes } = discoverWorklist(engine, own, packageNames);
  const foreign = packages
    .filter(({ origin }) => !origin)
    .map(({ directory }) => directory)
    .filter(isDownloaded);
  const isOwn = (path: string): boolean => !foreign.some((directory) => isWithin(directory, path));
  return {
    packages: packages.filter(({ directory }) => isOwn(directory)),
    files: files.filter(isOwn),
    skipped: skipped.filter(({ file }) => isOwn(file)),
    notes,
  };
}

/** Leaves out what lies in a workspace folder that is turned off, which may be inside one that is on. */
export function enabledIn({ packages, files, skipped, notes }: Discovery, settings: WorkspaceSettings): Discovery {
  const isEnabled = (file: string): boolean => settingsFor(settings, file).enable;
  return {
    packages: packages.filter(({ manifestFile }) => isEnabled(manifestFile)),
    files: files.filter(isEnabled),
    skipped: skipped.filter(({ file }) => isEnabled(file)),
    notes,
  };
}

/** As `enabledIn`, for the files that packages reach beyond what was discovered. */
export function enabledWork(worklist: Worklist, settings: WorkspaceSettings): Worklist {
  const shares = worklist.shares.map((share) => {
    const { files, skipped } = enabledIn({ ...share, packages: [] }, settings);
    return { ...share, files, skipped };
  });
  return { ...enabledIn(worklist, settings), shares };
}

export function emptyResult(engine: Engine, file: string): FileResult {
  return { file, text: engine.files.tryRead(file) ?? '', package: undefined, findings: [], skipped: [] };
}

/** A fault of ours in one file must not end a server that has others to look after. */
export function checkGuarded(engine: Engine, file: string, options: Options, log: (text: string) => void): FileResult {
  try {
    return engine.checkFile(file, { ...options, hints: true });
  } catch (error) {
    log(`${file}: ${(error as Error).stack}`);
    return { ...emptyResult(engine, file), skipped: [{ file, reason: `internal error: ${(error as Error).message}` }] };
  }
}
