import type { PathRef } from '../summaries/summary';
import type { Crate } from './crate';
import { UNKNOWN_DEF, type Def } from './def';
import type { Module } from './module';
import { lookupIn, resolveModulePath } from './resolve';

/** What macro resolution needs from a crate that is read from source. */
export interface MacroScope {
  /** Its macros of that name that textual scoping lets this module see. */
  visibleFrom(module: Module, name: string): readonly Def[];
  /** The standard library's macro of that name. */
  builtin(name: string): readonly Def[];
}

function imported(scope: Module, name: string): readonly Def[] {
  for (let module: Module | undefined = scope; module; module = module.isBlock ? module.outer : undefined) {
    if (module.writtenEntries(name).length > 0) {
      const defs = lookupIn(module, name, 'macro');
      if (defs.length > 0) return defs;
    }
  }
  return [];
}

function globbed(scope: Module, name: string): readonly Def[] {
  const defs = lookupIn(scope, name, 'macro');
  return defs.length > 0 || !scope.isBlock ? defs : globbed(scope.outer!, name);
}

function fromMacroUse(root: Module, name: string): readonly Def[] {
  for (const entry of root.openingEntries()) {
    if (entry.item.kind !== 'externCrate' || !entry.item.marks?.includes('macro_use')) continue;
    const defs = root
      .defsOf(entry)
      .flatMap((def) => (def.is('namespace') ? lookupIn(def.item.module, name, 'macro') : []));
    if (defs.length > 0) return defs;
  }
  return [];
}

/**
 * The macros that a call may mean: several for `cfg` alternatives or redefinitions. `home` wrote the call.
 * `withLocal` is false where it is known to mean none that a function defines.
 */
export function resolveMacro(
  scope: Module,
  path: PathRef,
  home: Crate,
  macros: MacroScope,
  withLocal: boolean,
): readonly Def[] {
  if (path.names.length > 1 || path.isGlobal) return resolveModulePath(scope, path, 'macro');
  const [name] = path.names;
  const steps = [
    () => macros.visibleFrom(scope, name),
    // A `use` of a module that cannot be seen, such as `use missing::vec`, does not take `vec!` away.
    () => imported(scope, name).filter((def) => def !== UNKNOWN_DEF || macros.builtin(name).length === 0),
    () => macros.builtin(name),
    () => home.macrosNamed(name),
    () => scope.crate.macrosNamed(name),
    () => fromMacroUse(scope.crate.root, name),
    () => globbed(scope, name),
  ];
  for (const step of steps) {
    const defs = step().filter((def) => withLocal || !def.is('macro') || def.item.seenFrom !== 'function');
    if (defs.length > 0) return defs;
  }
  return [];
}
