import { memo } from '../../project/memo';
import { assetPath } from '../../syntax/assets';
import { NEWEST_EDITION } from '../../syntax/edition';
import type { Crate } from '../names/crate';
import { Def, type Namespace } from '../names/def';
import { Module, type ModuleContent } from '../names/module';
import { lookupIn, submoduleAt } from '../names/resolve';
import { FACTS_FILE, FactsFile, type PlacedImpl } from './facts-file';
import { STD_MACROS } from './std-macros';

export const STD_CRATE_NAMES = ['core', 'alloc', 'std', 'proc_macro'];

/** The head under which impls for any type at all are filed. */
export const BLANKET_HEAD = '_';

export interface StandardLibrary {
  crate(name: string): Crate | undefined;
}

const NO_NAMES: ReadonlySet<string> = new Set();

/** One of the crates in the generated facts. Their macros were expanded when the facts were made. */
class StdCrate implements Crate {
  readonly edition = NEWEST_EDITION;
  readonly isStd = true;
  readonly hasAlternatives = false;
  readonly root: Module;

  constructor(
    readonly name: string,
    private readonly library: GeneratedLibrary,
  ) {
    this.root = new Module(this, name, undefined, this.contentAt(name));
  }

  get prelude(): Module | undefined {
    return submoduleAt(
      this.name === 'std' || this.name === 'proc_macro'
        ? this.library.crate('std')!.root
        : this.library.crate('core')!.root,
      ['prelude', `rust_${this.edition}`],
    );
  }

  /** It never changes. */
  read(): void {}

  externCrate(name: string): Def | undefined {
    return this.library.crate(name)?.root.def;
  }

  macrosNamed(name: string): readonly Def[] {
    return this.library.macrosNamed(name);
  }

  /** For all of the standard library, since its crates implement each other's traits and types. */
  implsOf(trait: Def | undefined, head: string | undefined): readonly Def[] {
    return this.library.implsOf(trait, head);
  }

  namesDefinedBy(): ReadonlySet<string> {
    return NO_NAMES;
  }

  expand(): [] {
    return [];
  }

  expandType(): [] {
    return [];
  }

  private contentAt(path: string): ModuleContent {
    let names: ReadonlySet<string> | undefined;
    return {
      mayHold: (name) => (names ??= this.library.facts.namesIn(path))?.has(name) ?? true,
      items: () => this.library.facts.read(`module ${path}`) ?? [],
      submodules: ({ name }, parent) => [new Module(this, name, parent, this.contentAt(`${path}::${name}`))],
    };
  }
}

class GeneratedLibrary implements StandardLibrary {
  private file: FactsFile | undefined;
  private readonly crates = new Map(STD_CRATE_NAMES.map((name) => [name, new StdCrate(name, this)]));
  private readonly macros = new Map<string, Def[]>();
  private readonly traitRecords = new Map<string, ReturnType<FactsFile['implsOf']>>();
  /** By the name of the trait, then by head. */
  private readonly impls = new Map<string | undefined, Map<string | undefined, readonly Def[]>>();

  get facts(): FactsFile {
    return (this.file ??= new FactsFile(assetPath(FACTS_FILE)));
  }

  crate(name: string): Crate | undefined {
    return this.crates.get(name);
  }

  macrosNamed(name: string): readonly Def[] {
    if (!STD_MACROS.has(name)) return [];
    if (!this.macros.has(name)) this.macros.set(name, [new Def({ kind: 'macro', name }, this.crate('std')!.root)]);
    return this.macros.get(name)!;
  }

  implsOf(trait: Def | undefined, head: string | undefined): readonly Def[] {
    if (trait && !trait.isStd()) return [];
    const byHead = memo(this.impls, trait?.name, () => new Map());
    let impls = byHead.get(head);
    if (!impls) {
      impls = this.placedImpls(trait, head).map(
        ({ module: [crate, ...path], item }) => new Def(item, submoduleAt(this.crate(crate)!.root, path)),
      );
      byHead.set(head, impls);
    }
    return impls;
  }

  private placedImpls(trait: Def | undefined, head: string | undefined): readonly PlacedImpl[] {
    if (!trait) return this.facts.read(`inherent ${head}`) ?? [];
    const byHead = memo(this.traitRecords, trait.name, () => this.facts.implsOf(trait.name));
    const heads = [...(head === undefined ? byHead.keys() : new Set([head, BLANKET_HEAD]))];
    return heads.flatMap((key) => byHead.get(key)?.() ?? []);
  }
}

let shared: StandardLibrary | undefined;

/** It never changes, so one serves every world. */
export function standardLibrary(): StandardLibrary {
  return (shared ??= new GeneratedLibrary());
}

const byPath = new Map<string, Def>();

/** An item by its public path below `std`, such as `iter::Iterator`. */
export function stdItem(path: string, namespace: Namespace = 'type'): Def {
  let def = byPath.get(path);
  if (!def) {
    const names = path.split('::');
    const module = submoduleAt(standardLibrary().crate('std')!.root, names.slice(0, -1));
    def = module && lookupIn(module, names.at(-1)!, namespace)[0];
    if (!def) throw new Error(`the facts about std lack ${path}`);
    byPath.set(path, def);
  }
  return def;
}
