import type { Ty } from '../types/ty';
import { moduleOf, type Def, type Scope } from './def';
import { isImport, type Entry, type Module } from './module';
import { lookup, lookupExternCrate, lookupIn } from './resolve';
import { SourceCrate } from './source-crate';

/** Bounds the search through a crate's modules for a public path. */
const MAX_MODULES = 400;

const means = (defs: readonly Def[], def: Def): boolean => defs.length === 1 && defs[0] === def;

/** The shortest path below a module by which the viewer can name the type or trait. */
function pathBelow(root: Module, def: Def, viewer: Module): string[] | undefined {
  const paths = new Map<Module, string[]>([[root, []]]);
  for (const [module, path] of paths) {
    const isShown = ({ item }: Entry): boolean => module.shows(item.visibility, viewer);
    const entries = module.openingEntries().filter(isShown);
    const mayHaveIt = [def.name, '*'].some((name) => module.writtenEntries(name).some(isShown));
    if (mayHaveIt && means(lookupIn(module, def.name, 'type'), def)) return [...path, def.name];
    for (const { item } of paths.size < MAX_MODULES ? entries : []) {
      if (item.kind !== 'module' && (item.kind !== 'import' || item.name === '*')) continue;
      const [inner, other] = lookupIn(module, item.name, 'type');
      if (!other && inner?.is('namespace') && !paths.has(inner.item.module))
        paths.set(inner.item.module, [...path, item.name]);
    }
  }
  return undefined;
}

/** `std`, or `core` in a crate that may be built without it. */
export function stdNameIn(scope: Scope): 'std' | 'core' {
  const { crate } = moduleOf(scope);
  return crate instanceof SourceCrate && crate.noStd ? 'core' : 'std';
}

/** A path that leads to the type or trait from the scope. Undefined if none is found. */
export function pathTo(def: Def, scope: Scope): string | undefined {
  if (means(lookup(scope, def.name, 'type'), def)) return def.name;
  const viewer = moduleOf(scope);
  for (let module: Module | undefined = viewer; module; module = module.isBlock ? module.outer : undefined) {
    const renamed = module
      .openingEntries()
      .find((entry) => isImport(entry) && entry.item.path.names.at(-1) === def.name && entry.item.name !== '_');
    if (renamed && means(lookup(scope, renamed.item.name, 'type'), def)) return renamed.item.name;
  }
  const home = def.crate;
  if (!home) return undefined;
  const first = home === viewer.crate ? 'crate' : home.isStd ? stdNameIn(scope) : home.name;
  const [root] = first === 'crate' ? [home.root.def] : lookupExternCrate(viewer, first);
  if (!root?.is('namespace') || (first !== 'crate' && !means(lookup(scope, first, 'type'), root))) return undefined;
  const path = pathBelow(root.item.module, def, viewer);
  return path && [first, ...path].join('::');
}

/** The type as it can be written in the scope. Undefined where a part is unknown or has no name. */
export function spellType(type: Ty, scope: Scope): string | undefined {
  type = type.resolved;
  const parts = type.args.filter((arg) => !arg.resolved.isStd('Global')).map((arg) => spellType(arg, scope));
  if (parts.includes(undefined)) return undefined;
  switch (type.kind) {
    case 'primitive':
    case 'parameter':
      return type.name.includes('#') ? undefined : type.name;
    case 'reference':
      return `&${type.isMutable ? 'mut ' : ''}${parts[0]}`;
    case 'pointer':
      return `*${type.isMutable ? 'mut' : 'const'} ${parts[0]}`;
    case 'tuple':
      return `(${parts.join(', ')}${parts.length === 1 ? ',' : ''})`;
    case 'slice':
      return `[${parts[0]}]`;
    case 'adt': {
      const path = pathTo(type.def!, scope);
      return path && (parts.length > 0 ? `${path}<${parts.join(', ')}>` : path);
    }
    default:
      return undefined;
  }
}
