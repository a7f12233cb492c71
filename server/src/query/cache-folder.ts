import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { threadId } from 'node:worker_threads';
import { digestOf } from './digest';
import type { ShardFiles } from './store';

const MOST_BYTES = 256 * 1024 * 1024;
/** Pruning goes below the limit, so that it is not needed again at once. */
const KEPT_SHARE = 0.8;

/** Only files so named, in a folder of ours, are ever removed: `--cache-dir` may name any folder. */
const SHARDS_FOLDER = 'shards';
const SHARD_NAME = /^[\da-f]{40}\.shard(\.\d+-\d+)?$/;

const MARKS = {
  '.gitignore': '*\n',
  'CACHEDIR.TAG':
    'Signature: 8a477f597d28d172789f06886806bc55\n# The cache of rust-edition-lsp. It is safe to delete.\n',
};

export interface CacheFlags {
  cache?: boolean;
  cacheDir?: string;
}

function userCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === 'win32') return LOCALAPPDATA || join(homedir(), 'AppData', 'Local');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** Undefined for no cache, also for a user who has no home. */
export function cacheFolderOf({ cache = true, cacheDir }: CacheFlags): string | undefined {
  if (!cache) return undefined;
  return cacheDir === undefined ? attempt(() => join(userCacheFolder(), 'rust-edition-lsp')) : resolve(cacheDir);
}

/** A cache that is missing, read-only or full only costs time. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function shardsIn(folder: string): { file: string; size: number; usedAt: number }[] {
  return readdirSync(folder).flatMap((name) => {
    const file = join(folder, name);
    const stats = SHARD_NAME.test(name) ? statSync(file, { throwIfNoEntry: false }) : undefined;
    return stats ? [{ file, size: stats.size, usedAt: stats.mtimeMs }] : [];
  });
}

/** Returns the bytes that it has freed. */
export function clearCacheFolder(cacheFolder: string): number {
  const folder = join(cacheFolder, SHARDS_FOLDER);
  const shards = statSync(folder, { throwIfNoEntry: false }) ? shardsIn(folder) : [];
  for (const { file } of shards) rmSync(file, { force: true });
  return shards.reduce((sum, { size }) => sum + size, 0);
}

/** One file a shard: a line with the digest of the rest, then its text. It is replaced whole, so writers cannot mix. */
export class CacheFolder implements ShardFiles {
  private readonly folder: string;
  private isPrepared = false;

  constructor(
    cacheFolder: string,
    /** Names the build of this program. Another build neither reads nor replaces its shards. */
    private readonly build: string,
    readonly isReadOnly = false,
    private readonly mostBytes = MOST_BYTES,
  ) {
    this.folder = join(cacheFolder, SHARDS_FOLDER);
  }

  read(name: string): string | undefined {
    const file = this.fileOf(name);
    const bytes = attempt(() => readFileSync(file));
    if (!bytes) return undefined;
    const body = bytes.subarray(bytes.indexOf('\n') + 1);
    if (bytes.toString('latin1', 0, bytes.length - body.length) !== this.headerOf(name, body)) return undefined;
    attempt(() => utimesSync(file, new Date(), new Date()));
    return body.toString();
  }

  write(name: string, text: string): void {
    const [file, body] = [this.fileOf(name), Buffer.from(text)];
    const draft = `${file}.${process.pid}-${threadId}`;
    try {
      this.prepare();
      writeFileSync(draft, Buffer.concat([Buffer.from(this.headerOf(name, body)), body]));
      renameSync(draft, file);
    } catch {
      attempt(() => rmSync(draft, { force: true }));
    }
  }

  /** Removes the least recently used shards once there are too many. */
  prune(): void {
    // The folder may be deleted before the next writes.
    this.isPrepared = false;
    const shards = attempt(() => shardsIn(this.folder)) ?? [];
    let bytes = shards.reduce((sum, { size }) => sum + size, 0);
    if (bytes <= this.mostBytes) return;
    for (const { file, size } of shards.sort((a, b) => a.usedAt - b.usedAt)) {
      if (bytes <= this.mostBytes * KEPT_SHARE) break;
      attempt(() => rmSync(file));
      bytes -= size;
    }
  }

  private prepare(): void {
    if (this.isPrepared) return;
    mkdirSync(this.folder, { recursive: true });
    for (const [name, text] of Object.entries(MARKS))
      attempt(() => writeFileSync(join(this.folder, name), text, { flag: 'wx' }));
    this.isPrepared = true;
  }

  private fileOf(name: string): string {
    // In hex, since a file system may ignore case.
    return join(this.folder, `${Buffer.from(digestOf(`${this.build} ${name}`), 'base64url').toString('hex')}.shard`);
  }

  private headerOf(name: string, body: Uint8Array): string {
    return `${digestOf(`${this.build} ${name} ${digestOf(body)}`)}\n`;
  }
}
