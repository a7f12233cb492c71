import { mayImportTrait, type MacroCallItem } from '../summaries/summary';
import type { Crate } from './crate';
import { Def, UNKNOWN_DEF, type Scope } from './def';
import { isImport, type Entry, type ImportEntry, type Module } from './module';
import { globSourcesOf, resolveImport } from './resolve';

export interface TraitsInScope {
  readonly traits: ReadonlySet<Def>;
  /** Something that cannot be seen is imported, and may be a trait. */
  readonly isOpen: boolean;
}

const known = new WeakMap<Module, TraitsInScope>();

function collect(module: Module, viewer: Module | undefined, traits: Set<Def>, seen: Set<Module>): boolean {
  let isOpen = false;
  const mayBringTrait = (call: MacroCallItem, home: Crate): boolean =>
    module.crate.namesDefinedBy(call, module, home).has('trait');
  const isVisible = ({ item }: Entry): boolean => !viewer || module.shows(item.visibility, viewer);
  for (const entry of module.allEntries(mayBringTrait).filter(isVisible)) {
    const { kind, name } = entry.item;
    if (kind === 'trait') traits.add(module.defsOf(entry)[0]);
    if (!isImport(entry) || !mayImportTrait(entry.item)) continue;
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

function traitsOfModule(module: Module): TraitsInScope {
  let result = known.get(module);
  if (result) return result;
  const { prelude } = module.crate;
  const around = module.isBlock
    ? traitsInScope(module.parent!)
    : prelude && !module.crate.isStd
      ? traitsOfModule(prelude)
      : undefined;
  const traits = new Set<Def>();
  const isOpen = collect(module, undefined, traits, new Set([module]));
  result = {
    traits: new Set([...traits, ...(around?.traits ?? [])]),
    isOpen: isOpen || (around?.isOpen === true && module.isBlock),
  };
  known.set(module, result);
  return result;
}

/** The traits whose methods can be called here, those of the prelude included. */
export function traitsInScope(scope: Scope): TraitsInScope {
  return traitsOfModule(scope instanceof Def ? scope.scope : scope);
}

const byMember = new WeakMap<TraitsInScope, Map<string, Def[]>>();

/** Those of them that have a function or constant of this name. */
export function traitsInScopeWith(scope: Scope, member: string): readonly Def[] {
  const inScope = traitsInScope(scope);
  if (!byMember.has(inScope)) byMember.set(inScope, new Map());
  const memo = byMember.get(inScope)!;
  if (!memo.has(member))
    memo.set(
      member,
      [...inScope.traits].filter((trait) => trait.members.has(member)),
    );
  return memo.get(member)!;
}
