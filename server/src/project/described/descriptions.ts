import { dirname, join } from 'node:path';
import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { derived, type Derived } from '../../query/reads';
import type { DiskView } from '../files/disk-view';
import { FileError } from '../files/file-store';
import { DESCRIPTION_NAMES, isWithin, upFrom } from '../files/paths';
import type { Package, Skipped } from '../model';
import { DescribedProject } from './described-project';
import { parseRustProject } from './rust-project-file';

/** The descriptions to use besides those that lie above a file. Plain data. */
export interface ProjectLinks {
  /** Named by the user, so they come before Cargo. */
  readonly named: readonly string[];
  /** The folders that the user has opened. A description at or above one may have crates elsewhere. */
  readonly folders: readonly string[];
}

export interface Description {
  readonly file: string;
  /** With a problem, the last good state. */
  readonly project?: DescribedProject;
  readonly problem?: Skipped;
}

/** Finds and reads the rust-project.json files. Of one and a Cargo.toml the nearer counts, and Cargo if they lie together. */
export class Descriptions {
  private links: ProjectLinks = { named: [], folders: [] };
  private readonly linking: Query<readonly string[]>;
  private readonly states = new Map<string, Derived<Description>>();
  private readonly nearest = new Map<string, Derived<string | undefined>>();
  private readonly lastGood = new Map<string, DescribedProject>();

  constructor(
    database: Database,
    private readonly disk: DiskView,
    private readonly isDownloaded: (directory: string) => boolean,
  ) {
    this.linking = database.define({
      name: 'linked projects',
      isInput: true,
      compute: (which) => this.links[which as keyof ProjectLinks],
      digest: (paths) => digestOf(paths.join('\0')),
    });
  }

  /** Returns whether anything has changed. */
  link(links: ProjectLinks): boolean {
    if (JSON.stringify(links) === JSON.stringify(this.links)) return false;
    this.links = links;
    this.linking.invalidateAll();
    return true;
  }

  forget(): void {
    this.states.clear();
    this.nearest.clear();
  }

  get named(): Description[] {
    return this.linking.get('named').map((file) => this.at(file));
  }

  /** The description in this very folder, whether or not it counts. */
  fileIn(folder: string): string | undefined {
    // Going by the text lets the store notice a file that appears later.
    const isThere = (file: string): boolean => this.disk.text(file) !== undefined || this.disk.exists(file);
    return DESCRIPTION_NAMES.map((name) => join(folder, name)).find(isThere);
  }

  /** The one that counts in the folder, unless the user has named another. */
  above(folder: string): Description | undefined {
    const file = derived(this.nearest, folder, () => {
      if (this.disk.hasManifest(folder)) return undefined;
      return this.fileIn(folder) ?? (dirname(folder) === folder ? undefined : this.above(dirname(folder))?.file);
    });
    return file === undefined ? undefined : this.at(file);
  }

  /** The description that has a say over the file, with the package that holds it, if one does. */
  governing(file: string): { description: Description; holder?: Package } | undefined {
    const holding = (descriptions: readonly (Description | undefined)[]): ReturnType<Descriptions['governing']> => {
      for (const description of descriptions) {
        const holder = description?.project?.holderOf(file);
        if (holder) return { description: description!, holder };
      }
      return undefined;
    };
    const { named } = this;
    const around = named.find(({ project }) => project && isWithin(project.folder, file));
    const found = holding(named) ?? (around && { description: around });
    if (found) return found;
    const nearest = this.above(dirname(file));
    const hasManifest = (): boolean => [...upFrom(dirname(file))].some((folder) => this.disk.hasManifest(folder));
    const held = holding([nearest]);
    if (held || nearest?.problem) return held ?? { description: nearest! };
    if (hasManifest()) return undefined;
    const description = nearest ?? named.find(({ problem }) => problem);
    return holding(this.opened) ?? (description && { description });
  }

  /** Those at or above the opened folders. */
  get opened(): Description[] {
    return this.linking.get('folders').flatMap((folder) => this.above(folder) ?? []);
  }

  at(file: string): Description {
    return derived(this.states, file, () => {
      const text = this.disk.textOrError(file);
      const parsed = text instanceof FileError ? { file, reason: text.reason } : parseRustProject(file, text);
      if ('reason' in parsed) return { file, project: this.lastGood.get(file), problem: parsed };
      const { disk, isDownloaded } = this;
      const isNamed = this.linking.get('named').includes(file);
      const isTaken = (root: string): boolean =>
        !isNamed && [...upFrom(dirname(root))].some((up) => !isWithin(up, file) && disk.hasManifest(up));
      this.lastGood.set(file, new DescribedProject(file, parsed, { disk, isDownloaded, isTaken }));
      return { file, project: this.lastGood.get(file) };
    });
  }
}
