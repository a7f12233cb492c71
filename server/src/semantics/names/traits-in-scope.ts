import { derived, type Derived } from '../../query/reads';
import type { MacroCallItem } from '../summaries/summary';
import type { Crate } from './crate';
import { moduleOf, perDef, UNKNOWN_DEF, type Def, type DefOf, type Scope } from './def';
import { ANY_TRAIT } from './macro-reach';
import { isImport, type Entry, type ImportEntry, type Module } from './module';
import { globSourcesOf, resolveImport } from './resolve';

export interface TraitsInScope {
  readonly traits: ReadonlySet<Def>;
  /** Something that cannot be seen is imported, and may be a trait. */
  readonly isOpen: boolean;
}

function collect(module: Module, viewer: Module | undefined, traits: Set<Def>, seen: Set<Module>): boolean {
  let isOpen = false;
  const mayBringTrait = (call: MacroCallItem, home: Crate): boolean =>
    module.crate.namesDefinedBy(call, module, home).has(ANY_TRAIT);
  const isVisible = ({ item }: Entry): boolean => !viewer || module.shows(item.visibility, viewer);
  for (const entry of module.openingEntries(mayBringTrait).filter(isVisible)) {
    const { kind, name } = entry.item;
    if (kind === 'trait') traits.add(module.defsOf(entry)[0]);
    if (!isImport(entry)) continue;
    for (const def of name === '*'
      ? globSourcesOf(module, entry as ImportEntry)
      : resolveImport(module, entry, 'type')) {
      if (def === UNKNOWN_DEF) isOpen = true;
      else if (def.kind === 'trait') traits.add(def);
      else if (name === '*' && def.is('namespace') && !seen.has(def.item.module)) {
        isOpen = collect(def.item.module, module, traits, seen.add(def.item.module)) || isOpen;
      }
    }
  }
  return isOpen;
}

const traitsOfModule: (def: Def) => TraitsInScope = perDef((def: Def) => {
  const { module } = (def as DefOf<'namespace'>).item;
  const outer = module.isBlock ? module.parent : module.crate.isStd ? undefined : module.crate.prelude;
  const around = outer && traitsInScope(outer);
  const traits = new Set<Def>();
  const isOpen = collect(module, undefined, traits, new Set([module]));
  return {
    traits: new Set([...traits, ...(around?.traits ?? [])]),
    isOpen: isOpen || (around?.isOpen === true && module.isBlock),
  };
});

/** The traits whose methods can be called here, those of the prelude included. */
export const traitsInScope = (scope: Scope): TraitsInScope => traitsOfModule(moduleOf(scope).def);

const traitsByMember = perDef(() => new Map<string, Derived<Def[]>>());

/** Those of them that have a function or constant of this name. */
export function traitsInScopeWith(scope: Scope, member: string): readonly Def[] {
  return derived(traitsByMember(moduleOf(scope).def), member, () =>
    [...traitsInScope(scope).traits].filter((trait) => trait.hasMember(member)),
  );
}
