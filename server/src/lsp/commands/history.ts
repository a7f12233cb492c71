import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../query/digest';
import { serverCacheFolder } from '../background/cache-flags';
import type { Session } from '../session/session';
import type { Revertible } from '../wire/protocol';

/** Of all workspaces together. */
const MOST_STORED = 50;
const STORED_NAME = /^\d+-[\da-f]+-[\da-f-]+\.json$/;

export interface Applied extends Revertible {
  /** Plain fixes are reverted only by their id, and only until the server ends. */
  isMigration: boolean;
  changes: { file: string; before?: string; after?: string }[];
}

export const revertibleOf = ({ id, title, packages, appliedAt }: Applied): Revertible => ({
  id,
  title,
  packages,
  appliedAt,
});

const keyOf = (folder: string): string => Buffer.from(digestOf(folder), 'base64url').toString('hex');

/** The commands that were applied. Migrations are also stored beside the cache, so that they outlast the server. */
export class History {
  private readonly known = new Map<string, Applied>();
  private readonly folder: string | undefined;

  constructor(private readonly session: Session) {
    const cache = serverCacheFolder();
    this.folder = cache && join(cache, 'migrations');
  }

  /** The oldest first. */
  get all(): Applied[] {
    const keys = this.session.configuration.current.folders.map(({ path }) => keyOf(path));
    for (const id of this.storedIds()) {
      if (this.known.has(id) || !keys.includes(id.split('-')[1])) continue;
      this.onDisk((folder) => {
        const applied = JSON.parse(readFileSync(join(folder, `${id}.json`), 'utf8')) as Applied;
        if (applied.id === id) this.known.set(id, applied);
      });
    }
    return [...this.known.values()].sort((a, b) => a.appliedAt - b.appliedAt);
  }

  add(workspaceFolder: string, command: Omit<Applied, 'id' | 'appliedAt'>): Revertible {
    const appliedAt = Date.now();
    const id = `${appliedAt}-${keyOf(workspaceFolder)}-${randomUUID()}`;
    const changes = command.changes.map(({ file, before, after }) => ({ file, before, after }));
    const applied = { ...command, id, appliedAt, changes };
    this.known.set(id, applied);
    if (applied.isMigration)
      this.onDisk((folder) => {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        writeFileSync(join(folder, `${id}.json`), JSON.stringify(applied));
        for (const old of this.storedIds().sort().slice(0, -MOST_STORED)) rmSync(join(folder, `${old}.json`));
      });
    return revertibleOf(applied);
  }

  remove({ id }: Applied): void {
    this.known.delete(id);
    this.onDisk((folder) => rmSync(join(folder, `${id}.json`), { force: true }));
  }

  private storedIds(): string[] {
    const names = this.onDisk((folder) => readdirSync(folder)) ?? [];
    return names.filter((name) => STORED_NAME.test(name)).map((name) => name.replace(/\.json$/, ''));
  }

  /** A command does not fail for want of a place to remember it. */
  private onDisk<T>(work: (folder: string) => T): T | undefined {
    try {
      return this.folder === undefined ? undefined : work(this.folder);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT')
        this.session.connection.console.warn(`The list of migrations in ${this.folder}: ${message}`);
      return undefined;
    }
  }
}
