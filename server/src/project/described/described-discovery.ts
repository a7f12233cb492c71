import { basename, dirname, join } from 'node:path';
import { kindOfPath, type DiskView } from '../files/disk-view';
import { isWithin, MANIFEST_NAME, RUSTFMT_NAMES, upFrom } from '../files/paths';
import type { Discovery, Package, ProjectNote, Projects } from '../model';
import type { Description, Descriptions } from './descriptions';

/** Puts the crates of rust-project.json files into what Cargo's search has found, and takes out what they overrule. */
export function withDescribedCrates(
  found: Discovery,
  paths: readonly string[],
  descriptions: Descriptions,
  projects: Projects,
): Discovery {
  const folders = paths.filter((path) => kindOfPath(path) === 'directory');
  const named = descriptions.named;
  const involved = new Map<string, Description>();
  const note = (description: Description | undefined): void =>
    void (description && involved.set(description.file, description));
  for (const description of [...named, ...folders.map((folder) => descriptions.above(folder))]) note(description);

  const packages = new Set(found.packages.filter(({ manifestFile }) => !isOverruled(manifestFile)));
  const strays = new Map<string, number>();
  const files = found.files.filter((file) => {
    if (basename(file) === MANIFEST_NAME) return !isOverruled(file);
    const { description, holder } = descriptions.governing(file) ?? {};
    if (!description) return true;
    note(description);
    if (RUSTFMT_NAMES.includes(basename(file))) return !holder?.isForeign && description.project !== undefined;
    if (projects.packageOf(file)?.origin === 'script') return true;
    if (holder) return !holder.isForeign && !description.project!.isBuildOutput(file) && packages.add(holder);
    if (description.project) strays.set(description.file, (strays.get(description.file) ?? 0) + 1);
    return false;
  });

  const notes: ProjectNote[] = [...strays].map(([description, count]) => ({ kind: 'strays', description, count }));
  const skipped = found.skipped.filter(({ file }) => basename(file) !== MANIFEST_NAME || !isOverruled(file));
  for (const { file, project, problem } of involved.values()) {
    if (problem) skipped.push(problem);
    if (!project) continue;
    // The description, or the build folder that it is in, stands for all its crates.
    const isWhole = paths.some((path) => path === file || project.isBuildOutput(path));
    const wanted = project.members.filter(
      ({ manifestFile }) => isWhole || paths.some((path) => isWithin(path, manifestFile)),
    );
    for (const member of wanted) packages.add(member);
    files.push(...wanted.map(({ manifestFile }) => manifestFile));
    const count = project.generatedRoots.length;
    if (count > 0) notes.push({ kind: 'generated-crates', description: file, count });
  }
  const byPlace = (a: Package, b: Package): number =>
    a.directory < b.directory ? -1 : Number(a.directory > b.directory);
  return { packages: [...packages].sort(byPlace), files: [...new Set(files)].sort(), skipped, notes };

  function isOverruled(manifest: string): boolean {
    return named.some(({ project }) => project && isWithin(project.folder, manifest));
  }
}

/** Where both a Cargo.toml and a rust-project.json could describe a folder, which of them does. */
export function choicesAt(
  folders: readonly string[],
  found: Discovery,
  descriptions: Descriptions,
  disk: DiskView,
): ProjectNote[] {
  const usesCargo = found.packages.some(({ origin }) => !origin);
  return folders.flatMap((folder): ProjectNote[] => {
    const all = [...upFrom(folder)];
    const home = all.find((each) => disk.hasManifest(each));
    const manifest = home && join(home, MANIFEST_NAME);
    const used = descriptions.governing(join(folder, MANIFEST_NAME))?.description ?? descriptions.above(folder);
    if (used && manifest) return [{ kind: 'description-chosen', description: used.file, manifest }];
    const description = all.map((each) => descriptions.fileIn(each)).find(Boolean);
    return description && usesCargo ? [{ kind: 'cargo-chosen', description }] : [];
  });
}

/** For files that nothing describes. A build folder beside them may have a description. */
export function guessesAt(folders: readonly string[], descriptions: Descriptions, disk: DiskView): ProjectNote {
  const below = folders.flatMap((folder) =>
    [...disk.list(folder)].flatMap(([name, kind]) => (kind === 'directory' ? join(folder, name) : [])),
  );
  return { kind: 'guessed-edition', description: below.map((folder) => descriptions.fileIn(folder)).find(Boolean) };
}

export const folderOf = (path: string): string => (kindOfPath(path) === 'directory' ? path : dirname(path));
