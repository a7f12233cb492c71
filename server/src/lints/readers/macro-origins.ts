import type { Package } from '../../project/model';
import {
  globSourcesOf,
  isImport,
  lookupIn,
  resolveModulePath,
  UNKNOWN_DEF,
  type Module,
  type PathRef,
  type SourceCrate,
} from '../../semantics/facade';
import { changesSafeUnder, type Change } from './known-macros';
import { handsBodiesOn } from './macro-sources';

/** Where the path of an attribute or a derive leads. Procedural macros have no `Def`, so imports are followed here. */
export interface MacroOrigin {
  readonly safe: readonly Change[];
  /** Of a known macro: the name of its package and its own, as in `cxx bridge`. */
  readonly id?: string;
  /** The package by which it is known, if that is on disk. */
  readonly owner?: Package;
  /** It may come from a glob import or a `#[macro_use]` crate that cannot be seen, or be no macro at all. */
  readonly isGuess?: true;
}

const UNKNOWN_MACRO: MacroOrigin = { safe: [] };
const UNSEEN: MacroOrigin = { safe: [], isGuess: true };

const best = (origins: readonly (MacroOrigin | undefined)[]): MacroOrigin | undefined =>
  origins.find((origin) => origin && !origin.isGuess) ?? origins.find(Boolean);

/** One search, which passes each module once. */
export class MacroOrigins {
  private readonly seen = new Map<Module, Set<string>>();

  /** Undefined if no procedural macro is there. */
  ofPath(scope: Module, path: PathRef, isImportPath = false): MacroOrigin | undefined {
    const name = path.names.at(-1)!;
    if (path.names.length === 1) return this.inScope(scope, name);
    const prefix = { ...path, names: path.names.slice(0, -1) };
    const holders = resolveModulePath(scope, prefix, 'type', isImportPath);
    if (holders.length === 0 || holders.includes(UNKNOWN_DEF)) return inUnseenCrate(scope, path.names[0], name);
    return best(holders.map((def) => (def.is('namespace') ? this.inModule(def.item.module, name) : undefined)));
  }

  /** Only a `use` that names it can take the place of a macro of the standard library. */
  importedAs(scope: Module, name: string): MacroOrigin | undefined {
    return this.byImport(scope, name) ?? (scope.isBlock ? this.importedAs(scope.outer!, name) : undefined);
  }

  private inScope(scope: Module, name: string): MacroOrigin | undefined {
    const here = this.inModule(scope, name);
    if (here && !here.isGuess) return here;
    return best([here, scope.isBlock ? this.inScope(scope.outer!, name) : this.byMacroUse(scope.crate.root, name)]);
  }

  private byImport(module: Module, name: string): MacroOrigin | undefined {
    const imports = module.writtenEntries(name).filter(isImport);
    return best(imports.map(({ item }) => this.ofPath(module, item.path, true)));
  }

  private inModule(module: Module, name: string): MacroOrigin | undefined {
    const names = this.seen.get(module) ?? new Set();
    if (module.crate.isStd || names.has(name)) return undefined;
    this.seen.set(module, names.add(name));
    const crate = module.crate as SourceCrate;
    const { owner, target } = crate.files;
    const safe = owner && target?.kind === 'lib' && changesSafeUnder(owner.name, name);
    if (safe) return { safe, id: `${owner.name} ${name}`, owner };
    if (target?.isProcMacro && !module.outer && lookupIn(module, name, 'value').length > 0)
      return handsBodiesOn(crate, name) ? { safe: ['body'] } : UNKNOWN_MACRO;
    return this.byImport(module, name) ?? this.byGlob(module, name);
  }

  private byGlob(module: Module, name: string): MacroOrigin | undefined {
    const globs = module.writtenEntries('*').filter(isImport);
    return best(
      globs.flatMap((glob) =>
        globSourcesOf(module, glob).map((def) => {
          if (def.is('namespace')) return this.inModule(def.item.module, name);
          return def === UNKNOWN_DEF ? guessIn(module, glob.item.path.names[0], name) : undefined;
        }),
      ),
    );
  }

  private byMacroUse(root: Module, name: string): MacroOrigin | undefined {
    return best(
      root.openingEntries().flatMap((entry) => {
        const { item } = entry;
        if (item.kind !== 'externCrate' || !item.marks?.includes('macro_use')) return [];
        return root
          .defsOf(entry)
          .map((def) =>
            def.is('namespace') ? this.inModule(def.item.module, name) : guessIn(root, item.crateName, name),
          );
      }),
    );
  }
}

/** A crate that is not on disk is known by the package that the manifest names for it. */
function inUnseenCrate({ crate }: Module, crateName: string, name: string): MacroOrigin {
  const dependencies = (crate as SourceCrate).files.owner?.dependencies ?? [];
  const declared = dependencies.find(({ key }) => key.replaceAll('-', '_') === crateName);
  const packages = declared ? [declared.packageName] : [crateName, crateName.replaceAll('_', '-')];
  const known = packages.find((each) => changesSafeUnder(each, name));
  return known ? { safe: changesSafeUnder(known, name)!, id: `${known} ${name}` } : UNKNOWN_MACRO;
}

function guessIn(scope: Module, crateName: string, name: string): MacroOrigin {
  const origin = inUnseenCrate(scope, crateName, name);
  return origin === UNKNOWN_MACRO ? UNSEEN : origin;
}
