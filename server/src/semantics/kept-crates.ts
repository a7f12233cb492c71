import { memo } from '../project/memo';
import type { SourceCrate } from './names/source-crate';

/** The crates that are in memory. Definitions are compared by identity, so one that goes takes its users with it. */
export class KeptCrates {
  private readonly crates = new Map<string, SourceCrate>();

  get all(): SourceCrate[] {
    return [...this.crates.values()];
  }

  get(key: string, create: () => SourceCrate): SourceCrate {
    return memo(this.crates, key, create);
  }

  /** Returns whether any was dropped. */
  dropWhere(isOutdated: (crate: SourceCrate) => boolean): boolean {
    const { size } = this.crates;
    for (const crate of this.crates.values()) if (isOutdated(crate)) this.drop(crate);
    return this.crates.size < size;
  }

  /** Drops the least recently used. What was in use from `since` on stays whatever it weighs, or it would only be read again. */
  keepWithin(budget: number, since: number): void {
    if (this.weight <= budget) return;
    const idle = [...this.lastUses()].filter(([, usedAt]) => usedAt < since).reverse();
    for (const [crate] of idle) if (this.weight > budget) this.drop(crate);
  }

  private get weight(): number {
    let weight = 0;
    for (const { outline } of this.crates.values()) weight += outline.weight;
    return weight;
  }

  /** The latest first. A crate is in use for as long as one that holds its definitions is. */
  private lastUses(): Map<SourceCrate, number> {
    const uses = new Map<SourceCrate, number>();
    const kept = new Set<unknown>(this.crates.values());
    const note = (crate: SourceCrate, usedAt: number): void => {
      if (!kept.delete(crate)) return;
      for (const used of crate.used) note(used as SourceCrate, usedAt);
      uses.set(crate, usedAt);
    };
    for (const crate of this.all.sort((a, b) => b.usedAt - a.usedAt)) note(crate, crate.usedAt);
    return uses;
  }

  private drop(dropped: SourceCrate): void {
    for (const [key, crate] of this.crates) if (crate === dropped) this.crates.delete(key);
    for (const crate of this.crates.values()) if (crate.used.has(dropped)) this.drop(crate);
  }
}
