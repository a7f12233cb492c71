import { readdirSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { FileError, type FileStore } from './file-store';
import { memo } from '../memo';
import { MANIFEST_NAME, upFrom } from './paths';

export type EntryKind = 'file' | 'directory';

/** Follows links. Undefined for what is missing or neither a file nor a folder. */
export function kindOfPath(path: string): EntryKind | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isDirectory() ? 'directory' : stats?.isFile() ? 'file' : undefined;
  } catch {
    return undefined;
  }
}

export function kindOfEntry(directory: string, entry: Dirent): EntryKind | undefined {
  if (entry.isSymbolicLink()) return kindOfPath(join(directory, entry.name));
  return entry.isDirectory() ? 'directory' : entry.isFile() ? 'file' : undefined;
}

/** What the project model reads, as inputs of the cache. The model is dropped whole when one of them changes. */
export class DiskView {
  private readonly texts: Query<string | undefined>;
  private readonly existence: Query<boolean>;
  private readonly listings: Query<Map<string, EntryKind>>;
  /** By folder, the names of files that were announced. An unsaved one is in no listing of the disk. */
  private readonly announced = new Map<string, Set<string>>();

  constructor(
    private readonly files: FileStore,
    onOutdated: () => void,
    database = new Database(),
  ) {
    this.texts = database.define({
      name: 'configuration',
      isInput: true,
      compute: (file) => files.tryRead(file),
      digest: (text) => (text === undefined ? '' : digestOf(text)),
    });
    this.existence = database.define({
      name: 'file',
      isInput: true,
      compute: (file) => files.exists(file),
      digest: String,
    });
    this.listings = database.define({
      name: 'folder',
      isInput: true,
      compute: (directory) => this.listingOf(directory),
      digest: (listing) => digestOf([...listing].join('\0')),
    });
    files.onChange((file) => {
      memo(this.announced, dirname(file), () => new Set()).add(basename(file));
      if (!this.isOutdatedBy(file)) return;
      for (const answers of [this.texts, this.existence, this.listings]) answers.invalidateAll();
      onOutdated();
    });
  }

  text(file: string): string | undefined {
    return this.texts.get(file);
  }

  textOrError(file: string): string | FileError {
    try {
      return this.text(file) ?? this.files.read(file);
    } catch (error) {
      if (error instanceof FileError) return error;
      throw error;
    }
  }

  exists(file: string): boolean {
    return this.existence.get(file);
  }

  /** Goes by the text where it can, because the store then notices a manifest that appears later. */
  hasManifest(directory: string): boolean {
    const file = join(directory, MANIFEST_NAME);
    return this.text(file) !== undefined || this.exists(file);
  }

  /** Empty for a folder that is missing or cannot be read. */
  list(directory: string): ReadonlyMap<string, EntryKind> {
    return this.listings.get(directory);
  }

  private listingOf(directory: string): Map<string, EntryKind> {
    const listing = new Map<string, EntryKind>();
    for (const entry of this.entriesOnDisk(directory)) {
      const kind = kindOfEntry(directory, entry);
      if (kind) listing.set(entry.name, kind);
    }
    for (const name of this.announced.get(directory) ?? []) {
      if (this.files.exists(join(directory, name))) listing.set(name, 'file');
    }
    return listing;
  }

  private entriesOnDisk(directory: string): Dirent[] {
    try {
      return kindOfPath(directory) ? readdirSync(directory, { withFileTypes: true }) : [];
    } catch {
      return [];
    }
  }

  private isOutdatedBy(file: string): boolean {
    const [text, exists] = [this.texts.peek(file), this.existence.peek(file)];
    if (text && text.value !== this.files.tryRead(file)) return true;
    if (exists) return exists.value !== this.files.exists(file);
    const name = basename(file);
    const listing = this.listings.peek(dirname(file))?.value;
    if (listing?.get(name) === 'directory') return kindOfPath(file) !== 'directory';
    if (listing && name.endsWith('.rs')) return listing.has(name) !== this.files.exists(file);
    // Only these two make a target or a member of a folder that is new.
    if (name !== 'main.rs' && name !== MANIFEST_NAME) return false;
    return [...upFrom(dirname(file))].some(
      (folder) =>
        this.listings.peek(dirname(folder))?.value.has(basename(folder)) === false &&
        kindOfPath(folder) === 'directory',
    );
  }
}
