import { memo } from '../memo';
import { tryParseToml } from '../manifests/toml';

export interface Locked {
  name: string;
  version: string;
  /** Such as `registry+URL` or `git+URL#commit`. Absent for a package at a path. */
  source: string | undefined;
  /** Each is `name`, `name version` or `name version (source)`. */
  dependencies: string[];
}

/** A Cargo.lock. It can be large and few of its entries are wanted, so each is parsed when asked for. */
export class Lockfile {
  private readonly texts = new Map<string, string[]>();
  private readonly parsed = new Map<string, Locked[]>();

  constructor(text: string) {
    for (const section of text.split(/^(?=\[)/m)) {
      const name = /^\[(?:\[package\]|root)\]/.test(section) && /^name\s*=\s*"(.*?)"/m.exec(section)?.[1];
      if (name) memo(this.texts, name, () => []).push(section.slice(section.indexOf('\n')));
    }
  }

  named(name: string): Locked[] {
    return memo(this.parsed, name, () =>
      (this.texts.get(name) ?? []).flatMap((text) => {
        const table = tryParseToml(text);
        const version = table?.get('version')?.string;
        if (!table || !version) return [];
        const dependencies = table.get('dependencies')?.strings ?? [];
        return [{ name, version, source: table.get('source')?.string, dependencies }];
      }),
    );
  }

  /** The locked packages of this name that `dependent` uses; all of the name if the lockfile is behind on that. */
  usedBy(dependent: { name: string; version: string }, name: string): Locked[] {
    const all = this.named(name);
    if (all.length < 2) return all;
    const references = this.named(dependent.name)
      .filter(({ version }) => version === dependent.version)
      .flatMap(({ dependencies }) => dependencies);
    const used = all.filter(({ version, source }) => {
      const spellings = [`${name} ${version}`, `${name} ${version} (${source?.replace(/#.*/, '')})`];
      return references.some((reference) => spellings.includes(reference));
    });
    return used.length > 0 ? used : all;
  }
}
