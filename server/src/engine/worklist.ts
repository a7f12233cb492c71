import { basename, dirname } from 'node:path';
import { isManifestFile } from '../driver/manifest-checker';
import type { Discovery, Package, Skipped } from '../project/model';
import { isWithin, MANIFEST_NAME } from '../project/files/paths';
import type { Engine } from './engine';

/** All that decides whether one package is ready. A file that two packages reach is in both shares. */
export interface Share {
  /** Undefined for the files that belong to no package. */
  package: Package | undefined;
  /** For a package that is only partly listed, these go beyond the worklist's files. */
  files: string[];
  skipped: Skipped[];
}

export interface Worklist {
  /** The packages that are wholly listed. */
  packages: Package[];
  /** What to check, in order of path. */
  files: string[];
  skipped: Skipped[];
  shares: Share[];
}

/** The request names something that is not there. The message is for the user. */
export class WorklistError extends Error {}

export function uniqueSkipped(skipped: readonly Skipped[]): Skipped[] {
  return [...new Map(skipped.map((entry) => [`${entry.file}\0${entry.reason}`, entry])).values()];
}

/** Like cargo, finds a package anywhere in the workspaces that the paths touch. */
function packagesNamed(engine: Engine, found: Discovery, names: readonly string[]): Package[] {
  const touched = new Set([...found.packages, ...found.files.flatMap((file) => engine.projects.packageOf(file) ?? [])]);
  const oneOfEachWorkspace = new Map([...touched].map((member) => [member.workspaceManifestFile, member]));
  const known = [...oneOfEachWorkspace.values()].flatMap((member) => engine.projects.membersOf(member));
  return names.flatMap((name) => {
    const named = known.filter((member) => member.name === name);
    if (named.length > 0) return named;
    const there = known.map((member) => member.name).sort();
    const hint = there.length > 0 ? `the packages are ${there.join(', ')}` : 'no package was found';
    const problems = found.skipped.map(({ file, reason }) => `\n${file}: ${reason}`).join('');
    throw new WorklistError(`no package is named \`${name}\`; ${hint}${problems}`);
  });
}

/** Crates without a Cargo.toml may share a folder, so the one that reaches a file is its owner. */
function ownerOf({ projects, sources }: Engine, file: string): Package | undefined {
  const holder = projects.packageOf(file);
  return holder && !holder.origin ? holder : sources.packageOf(file);
}

/** The files of these packages, without those of other packages in their folders. */
export function discoverPackages(engine: Engine, packages: readonly Package[]): Discovery {
  const wanted = new Set(packages.map((member) => member.manifestFile));
  const isWanted = (file: string): boolean => wanted.has(ownerOf(engine, file)?.manifestFile ?? '');
  const found = engine.projects.discover(
    packages.map((member) => (member.origin ? member.manifestFile : member.directory)),
  );
  return {
    packages: [...new Set(packages)],
    files: found.files.filter(isWanted),
    skipped: found.skipped.filter(({ file }) => isWanted(file)),
  };
}

/** The quick half of `resolveWorklist`: it reads manifests and folders, and no Rust. Lists whole packages only. */
export function discoverWorklist(
  engine: Engine,
  paths: readonly string[],
  packageNames?: readonly string[],
): Discovery {
  const found = engine.projects.discover(paths);
  if (packageNames?.length)
    return { ...discoverPackages(engine, packagesNamed(engine, found, packageNames)), notes: found.notes };
  const files = new Set(found.files);
  const folders = new Set(paths);
  const isWhole = (member: Package): boolean =>
    files.has(member.manifestFile) ||
    (!member.origin && folders.has(member.directory)) ||
    folders.has(member.manifestFile);
  return { ...found, packages: found.packages.filter(isWhole) };
}

export type Reach = Pick<Share, 'files' | 'skipped'>;

/** The files that a package's targets reach, wherever they lie, less the excluded ones. */
export function reachOf(engine: Engine, owner: Package): Reach {
  const { files, skipped } = engine.sources.filesOf(owner);
  const { projects } = engine;
  // With no build script to read, only its output shows what a generator would break.
  const isOutput = (file: string): boolean => owner.origin === 'rust-project' && !projects.packageOf(file)?.isForeign;
  return { files: files.filter((file) => !projects.isExcluded(file) || isOutput(file)), skipped };
}

/** Adds to what was discovered the files that its packages reach. `known` has those worked out already, by manifest. */
export function completeWorklist(engine: Engine, found: Discovery, known?: ReadonlyMap<string, Reach>): Worklist {
  const { projects } = engine;
  const shares = new Map<string | undefined, Share>();
  const shareOf = (owner: Package | undefined): Share => {
    let share = shares.get(owner?.manifestFile);
    if (share) return share;
    share = { package: owner, files: [], skipped: [] };
    shares.set(owner?.manifestFile, share);
    if (!owner) return share;
    const reach = known?.get(owner.manifestFile) ?? reachOf(engine, owner);
    share.files = [owner.manifestFile, ...reach.files];
    share.skipped = [...reach.skipped];
    // A virtual manifest has no package of its own, and what is wrong in it stops every member.
    const root = owner.workspaceManifestFile;
    if (!owner.origin && projects.packageOf(root)?.manifestFile !== root) share.files.push(root);
    return share;
  };
  const wholeShares = found.packages.map(shareOf);
  const reached = new Set(wholeShares.flatMap((share) => share.files));
  const skipped = uniqueSkipped([...found.skipped, ...wholeShares.flatMap((share) => share.skipped)]);

  const sharesOf = (file: string): Share[] => {
    const owner = isManifestFile(file) ? projects.packageOf(file) : ownerOf(engine, file);
    if (owner || !isManifestFile(file) || projects.problemOf(file)) return [shareOf(owner)];
    const below = wholeShares.filter((share) => isWithin(dirname(file), share.package!.directory));
    return below.length > 0 ? below : [shareOf(undefined)];
  };
  for (const file of found.files) if (!reached.has(file)) for (const share of sharesOf(file)) share.files.push(file);
  // A member whose manifest is broken may be one that inherits the workspace's edition.
  const possibleCoheirs = (file: string): Share[] =>
    basename(file) === MANIFEST_NAME && projects.problemOf(file)
      ? wholeShares.filter(
          ({ package: heir }) => heir!.inheritsEdition && isWithin(dirname(heir!.workspaceManifestFile), file),
        )
      : [];
  for (const entry of found.skipped) {
    for (const share of [...sharesOf(entry.file), ...possibleCoheirs(entry.file)]) share.skipped.push(entry);
  }
  for (const share of shares.values()) share.files = [...new Set(share.files)].sort();

  return {
    packages: found.packages,
    files: [...new Set([...found.files, ...reached])].sort(),
    skipped,
    shares: [...shares.values()],
  };
}

/**
 * What a set of absolute paths asks to have checked.
 * @throws WorklistError if a name is not that of a package
 */
export function resolveWorklist(engine: Engine, paths: readonly string[], packageNames?: readonly string[]): Worklist {
  return completeWorklist(engine, discoverWorklist(engine, paths, packageNames));
}
