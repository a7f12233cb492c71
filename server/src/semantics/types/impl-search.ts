import type { Crate } from '../names/crate';
import { implsIn } from '../names/crate-impls';
import type { Def } from '../names/def';
import { isImport, type Entry } from '../names/module';
import { SourceCrate } from '../names/source-crate';
import { stdItem } from '../std/standard-library';
import { declaredTypeOf, implementedTraitOf, traitNamedBy } from './lowering';
import { headOf, type TraitRef, type Ty } from './ty';
import { isSameAdt } from './unify';

/** The impls written in the function body that declares a type or trait. */
function localImpls(def: Def | undefined): Def[] {
  const impls: Def[] = [];
  for (let block = def?.parent && def.scope; block?.isBlock; block = block.outer) {
    if (block.crate instanceof SourceCrate) impls.push(...implsIn(block, def!.name, block.crate));
  }
  return impls;
}

/** The type or trait whose crate may write impls for the type. `&`, `Box` and `Pin` pass that right on. */
function localDefsOf(type: Ty): Def[] {
  type = type.resolved;
  if (type.kind === 'reference' || type.isStd('Box', 'Pin')) return localDefsOf(type.inner);
  const def = type.kind === 'adt' ? type.def : type.kind === 'dyn' ? type.bounds[0]?.trait : undefined;
  return def && !def.isStd() ? [def] : [];
}

const byTrait = new WeakMap<readonly Def[], Map<Def, Def[]>>();

function forTrait(impls: readonly Def[], trait: Def): Def[] {
  if (!byTrait.has(impls)) byTrait.set(impls, new Map());
  const known = byTrait.get(impls)!;
  let found = known.get(trait);
  if (!found) {
    // Resolving another trait's path may read a dependency, so the name is compared first. An import can rename it.
    const mayBeIt = (impl: Def): boolean => {
      const name = impl.traitName;
      const renames = (entry: Entry): boolean => isImport(entry) && entry.item.path.names.at(-1) === trait.name;
      if (name === undefined || (!name.endsWith(trait.name) && !impl.scope.writtenEntries(name).some(renames)))
        return false;
      return impl.is('impl') && impl.item.trait !== undefined && traitNamedBy(impl.item.trait, impl) === trait;
    };
    known.set(trait, (found = impls.filter(mayBeIt)));
  }
  return found;
}

/** The impls of a trait that may be for the type. By the orphan rule they are in the crate of the trait or of a type. */
export function traitImplsFor(self: Ty, { trait, args }: TraitRef): readonly Def[] {
  const crate = trait.crate!;
  const lists = [crate.implsOf(trait, headOf(self)), localImpls(trait)];
  for (const type of [self, ...args]) {
    for (const def of localDefsOf(type)) {
      if (def.crate !== crate) lists.push(def.crate!.implsOf(trait, def.name));
      lists.push(localImpls(def));
    }
  }
  const found = lists.filter((impls) => impls.length > 0).map((impls) => forTrait(impls, trait));
  return found.length === 1 ? found[0] : [...new Set(found.flat())];
}

const inherentByHead = new WeakMap<readonly Def[], Map<string, Def[]>>();

function inherentAmong(impls: readonly Def[], head: string): Def[] {
  if (!inherentByHead.has(impls)) inherentByHead.set(impls, new Map());
  const known = inherentByHead.get(impls)!;
  if (!known.has(head))
    known.set(
      head,
      impls.filter((impl) => impl.traitName === undefined && headOf(declaredTypeOf(impl)) === head),
    );
  return known.get(head)!;
}

const spellings = new WeakMap<Def, string[]>();

/** The name of a type, and those of the aliases beside it, which an `impl` may use instead. */
function namesOf(def: Def): string[] {
  if (!spellings.has(def)) {
    const isAlias = ({ item }: Entry): boolean =>
      item.kind === 'alias' && 'text' in item && new RegExp(`=\\s*${def.name}\\b`).test(item.text);
    spellings.set(def, [
      def.name,
      ...def.scope
        .allEntries(() => false)
        .filter(isAlias)
        .map(({ item }) => item.name),
    ]);
  }
  return spellings.get(def)!;
}

export function inherentImplsFor(self: Ty): readonly Def[] {
  const head = headOf(self);
  if (head === undefined || self.kind === 'parameter' || self.kind === 'reference') return [];
  const def = self.kind === 'dyn' ? self.bounds[0].trait : self.kind === 'adt' ? self.def : undefined;
  const crate: Crate = def?.crate ?? stdItem('option::Option').crate!;
  const words = def && !crate.isStd ? namesOf(def) : [head];
  const impls = [...new Set(words.flatMap((word) => inherentAmong(crate.implsOf(undefined, word), head)))];
  return def?.scope.isBlock ? [...impls, ...inherentAmong(localImpls(def), head)] : impls;
}

/** An impl whose type has `cfg` twins may be meant for another of them, so one that surely names this type goes first. */
export function withoutImplsForTwins(impls: Def[], self: Ty): Def[] {
  const hasTwins = (impl: Def): boolean => declaredTypeOf(impl).twins.length > 0;
  const isSure = (impl: Def): boolean => declaredTypeOf(impl).def === self.def && !hasTwins(impl);
  return impls.length > 1 && self.kind === 'adt' && self.twins.length === 0 && impls.some(isSure)
    ? impls.filter((impl) => !hasTwins(impl))
    : impls;
}

/** A quick test that spares most impls a match. */
export function mayBeFor(impl: Def, self: Ty): boolean {
  const declared = declaredTypeOf(impl);
  if (implementedTraitOf(impl) === undefined) return false;
  if (
    self.kind === 'variable' ||
    declared.kind === 'parameter' ||
    declared.kind === 'unknown' ||
    declared.kind === 'projection'
  )
    return true;
  if (declared.kind !== self.kind) return false;
  if (self.kind === 'adt') return isSameAdt(declared, self);
  return self.kind === 'dyn' || self.kind === 'function' || declared.name === self.name;
}
