import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ensureHistory, treeOf } from '../oracle/stages';
import { targetsOf } from '../oracle/targets';
import { oracleFolder } from '../oracle/toolchain';
import { copyTree, countLines, filesUnder, readJson, remove, writeJson } from '../support/cache';
import { progress } from '../support/process';
import { resolveDependencies } from './fetch';
import { Manifest } from './manifest';
import { idOf, selectReleases, type Release } from './releases';

export const LARGE_WORKSPACE_LINES = 1_000_000;

/** No member may be more than this share of a workspace, so that a small one is a mixture too. */
const LARGEST_SHARE = 0.3;
const TOLERANCE = 0.01;

export interface Workspace {
  root: string;
  members: string[];
  lines: number;
}

export function memberFolder(root: string, release: Release, copy: number): string {
  return join(root, `${idOf(release).replaceAll('.', '_')}-copy${copy}`);
}

/** One Cargo workspace of about that many lines: the releases as published, each again if they do not suffice. */
export async function ensureWorkspace(wanted: number): Promise<Workspace> {
  const root = join(oracleFolder(), 'workspaces', String(wanted));
  const cached = readJson<Workspace>(`${root}.json`);
  if (cached) return cached;

  progress(`assembling ${root}`);
  remove(root);
  const workspace: Workspace = { root, members: [], lines: 0 };
  for (let copy = 1; workspace.lines < wanted; copy++) {
    const linesBefore = workspace.lines;
    for (const release of selectReleases({})) {
      const source = treeOf(release, (await ensureHistory(release)).edition);
      const lines = countLines(filesUnder(source, '.rs'));
      const fits = lines <= wanted * LARGEST_SHARE && workspace.lines + lines <= wanted * (1 + TOLERANCE);
      if (workspace.lines >= wanted || !fits) continue;
      const folder = memberFolder(root, release, copy);
      await addMember(source, folder);
      workspace.members.push(basename(folder));
      workspace.lines += lines;
    }
    if (workspace.lines === linesBefore) break;
  }
  const members = JSON.stringify(workspace.members, null, 4);
  writeFileSync(join(root, 'Cargo.toml'), `[workspace]\nresolver = "2"\nmembers = ${members}\n`);
  const failure = await resolveDependencies(root);
  if (failure) throw new Error(`the dependencies of ${root} do not resolve:\n${failure}`);
  writeJson(`${root}.json`, workspace);
  return workspace;
}

async function addMember(source: string, folder: string): Promise<void> {
  copyTree(source, folder);
  remove(join(folder, 'Cargo.lock'));
  const manifest = new Manifest(folder)
    .removeTables(([first]) => ['workspace', 'profile', 'patch'].includes(String(first)))
    .set('package', 'name', basename(folder));
  // Packages need names of their own, but tests and examples still name the library.
  const library = (await targetsOf(source)).find(({ kind }) => kind === 'lib');
  if (library) manifest.set('lib', 'name', library.name);
  manifest.save();
}
