import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export const PROJECT_ROOT = resolve(__dirname, '../..');
export const CACHE = resolve(process.env.RUST_EDITION_BENCH_CACHE ?? join(PROJECT_ROOT, '.cache/bench'));

/** The product does not lint what git ignores. A repository of its own shields the cache from an outer one's rules. */
export function openCache(): void {
  mkdirSync(CACHE, { recursive: true });
  const isIgnored = spawnSync('git', ['check-ignore', '--quiet', CACHE], { cwd: CACHE }).status === 0;
  if (isIgnored) spawnSync('git', ['init', '--quiet'], { cwd: CACHE });
}

export function readJson<T>(path: string): T | undefined {
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as T) : undefined;
}

/** Several runs may share one cache, so none of them may see half a file. */
export function writeWhole(path: string, text: string, mode?: number): void {
  const draft = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, text, { mode });
  renameSync(draft, path);
}

export function writeJson(path: string, value: unknown): void {
  writeWhole(path, JSON.stringify(value, null, 1));
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

export function copyTree(from: string, to: string): void {
  remove(to);
  cpSync(from, to, { recursive: true });
}

let scratchCount = 0;

/** Lends an empty folder, which is removed afterwards. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = join(CACHE, 'scratch', `${process.pid}-${scratchCount++}`);
  remove(folder);
  mkdirSync(folder, { recursive: true });
  try {
    return await use(folder);
  } finally {
    remove(folder);
  }
}

export function withCopy<T>(tree: string, use: (copy: string) => Promise<T>): Promise<T> {
  return withScratch((folder) => {
    copyTree(tree, folder);
    return use(folder);
  });
}

/** Absolute paths, sorted. */
export function filesUnder(folder: string, suffix = ''): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith(suffix))
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}

export function countLines(files: Iterable<string>): number {
  let lines = 0;
  for (const file of files) lines += readFileSync(file, 'latin1').split('\n').length - 1;
  return lines;
}
