import { perDef, type Def, type Namespace } from './def';
import { isImport, type Module } from './module';
import { globSourcesOf, resolveImport } from './resolve';
import type { SourceCrate } from './source-crate';

const NAMESPACES: readonly Namespace[] = ['type', 'value', 'macro'];

/** What other crates can name, given the root of a library: through public modules and re-exports. */
export const exportedFrom = perDef((root: Def): ReadonlySet<Def> => {
  const exported = new Set<Def>();
  const modules = new Set<Module>([root.scope]);
  for (const module of modules) {
    for (const entry of module.allEntries(() => true).filter(({ item }) => item.visibility === 'public')) {
      const isGlob = isImport(entry) && entry.item.name === '*';
      const defs = !isImport(entry)
        ? module.defsOf(entry)
        : isGlob
          ? globSourcesOf(module, entry)
          : NAMESPACES.flatMap((namespace) => resolveImport(module, entry, namespace));
      for (const def of defs.filter(({ crate }) => crate === root.crate)) {
        if (def.is('namespace')) modules.add(def.item.module);
        // A glob shows what is in a module, and not the module.
        if (!isGlob || !def.is('namespace')) exported.add(def);
      }
    }
  }
  return exported;
});

/** Whether other crates can name an item of a module. */
export function isReachableFromOutside(def: Def): boolean {
  const crate = def.crate as SourceCrate;
  return crate.files.target?.kind === 'lib' && exportedFrom(crate.root.def).has(def);
}
