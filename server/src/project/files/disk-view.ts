import { readdirSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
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

/** Reads for the project model and remembers each answer, so that it can tell which changes matter. */
export class DiskView {
  private readonly texts = new Map<string, string | undefined>();
  private readonly existence = new Map<string, boolean>();
  private readonly listings = new Map<string, Map<string, EntryKind>>();
  /** By folder, the names of files that were announced. An unsaved one is in no listing of the disk. */
  private readonly announced = new Map<string, Set<string>>();

  constructor(
    private readonly files: FileStore,
    onOutdated: () => void,
  ) {
    files.onChange((file) => {
      memo(this.announced, dirname(file), () => new Set()).add(basename(file));
      if (!this.isOutdatedBy(file)) return;
      for (const answers of [this.texts, this.existence, this.listings]) answers.clear();
      onOutdated();
    });
  }

  text(file: string): string | undefined {
    return memo(this.texts, file, () => this.files.tryRead(file));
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
    return memo(this.existence, file, () => this.files.exists(file));
  }

  /** Goes by the text where it can, because the store then notices a manifest that appears later. */
  hasManifest(directory: string): boolean {
    const file = join(directory, MANIFEST_NAME);
    return this.text(file) !== undefined || this.exists(file);
  }

  /** Empty for a folder that is missing or cannot be read. */
  list(directory: string): ReadonlyMap<string, EntryKind> {
    return memo(this.listings, directory, () => {
      const listing = new Map<string, EntryKind>();
      for (const entry of this.entriesOnDisk(directory)) {
        const kind = kindOfEntry(directory, entry);
        if (kind) listing.set(entry.name, kind);
      }
      for (const name of this.announced.get(directory) ?? []) {
        if (this.files.exists(join(directory, name))) listing.set(name, 'file');
      }
      return listing;
    });
  }

  private entriesOnDisk(directory: string): Dirent[] {
    try {
      return kindOfPath(directory) ? readdirSync(directory, { withFileTypes: true }) : [];
    } catch {
      return [];
    }
  }

  private isOutdatedBy(file: string): boolean {
    if (this.texts.has(file) && this.texts.get(file) !== this.files.tryRead(file)) return true;
    if (this.existence.has(file)) return this.existence.get(file) !== this.files.exists(file);
    const name = basename(file);
    const listing = this.listings.get(dirname(file));
    if (listing?.get(name) === 'directory') return kindOfPath(file) !== 'directory';
    if (listing && name.endsWith('.rs')) return listing.has(name) !== this.files.exists(file);
    // Only these two make a target or a member of a folder that is new.
    if (name !== 'main.rs' && name !== MANIFEST_NAME) return false;
    return [...upFrom(dirname(file))].some(
      (folder) =>
        this.listings.get(dirname(folder))?.has(basename(folder)) === false && kindOfPath(folder) === 'directory',
    );
  }
}
