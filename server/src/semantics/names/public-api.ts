import type { PathRef } from '../summaries/summary';
import { implsIn } from './crate-impls';
import { perDef, type Def, type Namespace } from './def';
import { isImport, type Module } from './module';
import { globSourcesOf, resolveImport, resolvePath } from './resolve';
import type { SourceCrate } from './source-crate';

function implsNaming({ name, crate }: Def): Def[] {
  const own = crate as SourceCrate;
  return own.rustFiles.flatMap((node) =>
    own.outline.outlineOf(node.file).mayImplement(name) ? implsIn(own.moduleOfFile(node), name, own) : [],
  );
}

const NAMESPACES: readonly Namespace[] = ['type', 'value', 'macro'];

/** What other crates can name, given the root of a library: through public modules and re-exports. */
const exportedFrom = perDef((root: Def): ReadonlySet<Def> => {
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

function pathsIn(part: unknown, paths: PathRef[] = []): PathRef[] {
  if (typeof part !== 'object' || part === null) return paths;
  // The members of a trait or impl are judged one by one, and so are the fields of a struct.
  for (const [key, value] of Object.entries(part)) if (key !== 'members') pathsIn(value, paths);
  if ('kind' in part && part.kind === 'path') paths.push(part as PathRef);
  return paths;
}

/** What other crates see of a definition, and the scope of its names. */
function publicPartsOf(def: Def): { part: unknown; scope: Def }[] {
  const { item } = def;
  if (def.is('namespace', 'macro')) return [];
  const own = def.is('struct', 'union') ? def.item.fields.filter(({ visibility }) => visibility === 'public') : item;
  const impls = def.is('struct', 'enum', 'union') ? implsNaming(def) : [];
  const isShown = (member: Def): boolean =>
    member.owner!.kind === 'trait' ||
    member.owner!.traitName !== undefined ||
    ('visibility' in member.item && member.item.visibility === 'public');
  const members = [...(def.is('trait') ? [def] : []), ...impls].flatMap((holder) => holder.allMembers).filter(isShown);
  return [{ part: own, scope: def }, ...members.map((member) => ({ part: member.item, scope: member }))];
}

/** Besides what they can name, other crates can use the types that public signatures hand out. */
const usableFrom = perDef((root: Def): ReadonlySet<Def> => {
  const usable = new Set(exportedFrom(root));
  for (const def of usable) {
    for (const { part, scope } of publicPartsOf(def))
      for (const path of pathsIn(part))
        for (const named of path.self ? [] : resolvePath(scope, path, 'type').defs)
          if (named.crate === root.crate && !named.is('namespace', 'impl', 'typeParameter')) usable.add(named);
  }
  return usable;
});

/** All that other crates can use of a library's items, by name or through what those hand out. */
export const publicItemsOf = (crate: SourceCrate): ReadonlySet<Def> =>
  crate.files.target?.kind === 'lib' && !crate.example ? usableFrom(crate.root.def) : new Set();

/** Whether other crates can name an item of a module. */
export function isReachableFromOutside(def: Def): boolean {
  const crate = def.crate as SourceCrate;
  return crate.files.target?.kind === 'lib' && exportedFrom(crate.root.def).has(def);
}
