import { memo } from '../../project/memo';
import type { Crate } from './crate';
import type { ImportEntry, Module } from './module';

/** Says which of a module's many glob imports can bring a name, so that a lookup need not pass all of them. */
export class GlobIndex {
  private readonly byName = new Map<string, number[]>();
  /** The globs whose names cannot be listed. */
  private readonly unlisted: number[] = [];
  private readonly crates = new Set<Crate>();

  /** @param sourceOf The module that a glob imports from, if that is one and is settled. */
  constructor(
    importer: Module,
    readonly globs: readonly ImportEntry[],
    sourceOf: (glob: ImportEntry) => Module | undefined,
  ) {
    globs.forEach((glob, at) => {
      const source = sourceOf(glob);
      const names = source?.allNamesFor(importer);
      if (!names) return void this.unlisted.push(at);
      this.crates.add(source!.crate);
      for (const name of names) memo(this.byName, name, () => []).push(at);
    });
  }

  /** In the order in which they are written. */
  mayBring(name: string): ImportEntry[] {
    // A module that is passed over may gain the name.
    for (const crate of this.crates) crate.read(name);
    return [...(this.byName.get(name) ?? []), ...this.unlisted].sort((a, b) => a - b).map((at) => this.globs[at]);
  }
}
