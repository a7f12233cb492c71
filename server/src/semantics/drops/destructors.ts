import { Derived } from '../../query/reads';
import { perDef, type Def } from '../names/def';
import type { Module } from '../names/module';
import { stdItem } from '../std/standard-library';
import { allFieldTypes } from '../types/declarations';
import { traitImplsFor } from '../types/impl-search';
import { declaredTypeOf } from '../types/lowering';
import type { Solver } from '../types/solver';
import { adt, parameter, traitRef, type Ty } from '../types/ty';

/**
 * What a drop or a call can touch: the flag of a `RefCell`, something that other threads or programs see (a lock, a
 * file, a channel), or anything at all.
 */
export type Effect = 'borrow' | 'resource' | 'code';

const STRENGTH: readonly (Effect | undefined)[] = [undefined, 'borrow', 'resource', 'code'];

/** Whether the order of the two can be told. Only code can look at a `RefCell`. */
export function interfere(a: Effect | undefined, b: Effect | undefined): boolean {
  return a !== undefined && b !== undefined && (a === 'code' || b === 'code' || (a === 'resource' && b === a));
}

/** What dropping a value is known to do. A type that cannot be seen adds nothing. */
export interface Destructor {
  /** It runs anything at all, if only to free memory. */
  readonly runs: boolean;
  /** rustc takes it as significant, as it does all that might hold anything. */
  readonly isSuspect: boolean;
  readonly effect?: Effect;
}

export const NO_DESTRUCTOR: Destructor = { runs: false, isSuspect: false };
const FREES: Destructor = { runs: true, isSuspect: false };
const SUSPECT: Destructor = { runs: true, isSuspect: true };

export function combined(parts: readonly Destructor[]): Destructor {
  return {
    runs: parts.some(({ runs }) => runs),
    isSuspect: parts.some(({ isSuspect }) => isSuspect),
    effect: STRENGTH[Math.max(0, ...parts.map(({ effect }) => STRENGTH.indexOf(effect)))],
  };
}

const ownDropImplOf = perDef((def: Def) =>
  traitImplsFor(adt(def, def.parameters.map(parameter)), traitRef(stdItem('ops::Drop'))).find(
    (impl) => declaredTypeOf(impl).def === def,
  ),
);

export const dropImplOf = (type: Ty): Def | undefined => (type.kind === 'adt' ? ownDropImplOf(type.def!) : undefined);

/** The names of the modules from the root of its crate down to the item. */
export function modulePathOf(def: Def): string[] {
  const names: string[] = [];
  for (let module: Module = def.scope; module.outer; module = module.outer) names.unshift(module.name);
  return names;
}

/** What a `Drop` of the standard library does, by where it lives. All the others manage memory. */
function effectInStd(impl: Def, type: Def): Effect | undefined {
  const path = modulePathOf(impl);
  if (impl.crate!.name !== 'std') return path[0] === 'cell' ? 'borrow' : undefined;
  const isCell = path[0] === 'sync' && type.lifetimeNames.length === 0 && !path.includes('mpmc');
  return isCell ? undefined : 'resource';
}

/** The destructors that rustc's lints pass over, though nothing in their source says so. */
function isExemptInRustc(def: Def): boolean {
  const crate = def.crate!.name;
  if (crate === 'hashbrown') return /^Raw(Table|IntoIter|Drain)$/.test(def.name);
  return crate === 'syn' || crate === 'proc_macro2' || def.isStd('Waker', 'LocalWaker');
}

/** A pointer to C's side is a handle, whose release may do anything. */
function isForeignPointee({ kind, def }: Ty): boolean {
  if (kind === 'unknown' || def?.name === 'c_void') return true;
  if (def?.is('enum')) return def.item.variants.length === 0;
  return def?.is('struct') === true && def.item.fields.every(({ name }) => name.startsWith('_'));
}

/** Whether the type may keep memory by hand and refers to nothing else, so that its `Drop` is there to free it. */
function isContainer(type: Ty): boolean {
  let [hasStorage, hasLink] = [false, type.def!.lifetimeNames.length > 0];
  const inspect = (part: Ty, depth: number): void => {
    if (part.kind === 'pointer' || part.isStd('NonNull')) {
      if (isForeignPointee(part.inner)) hasLink = true;
      else hasStorage = true;
    } else if (part.kind === 'unknown' || part.isStd('MaybeUninit') || part.def?.kind === 'union') hasStorage = true;
    else if (part.isStd('Arc', 'Rc', 'Weak')) hasLink = true;
    else if (depth < 4 && part.kind !== 'reference' && !part.isStd('PhantomData')) {
      const inside = part.kind === 'adt' && !part.isStd() ? allFieldTypes(part) : part.args;
      for (const each of inside) inspect(each.resolved, depth + 1);
    }
  };
  inspect(type, 0);
  return hasStorage && !hasLink;
}

/** A type that holds ever larger instances of itself has no end. */
const MAX_TYPES = 600;

/** Of a type with no parameters. */
const knownDestructorOf = perDef((): { destructor?: Derived<Destructor> } => ({}));

export interface DestructorSite {
  readonly solver: Solver;
  /** Whether the item was written in the workspace, and not in a dependency. */
  isOwn(def: Def): boolean;
  /** The types that a closure or an async block owns. */
  typesOwnedBy(closure: Ty): readonly Ty[];
}

export function destructorOf(site: DestructorSite, whole: Ty): Destructor {
  const seen = new Map<Def, Map<string, Destructor>>();
  let count = 0;
  const ofAll = (types: readonly Ty[]): Destructor => combined(types.map(of));

  function of(type: Ty): Destructor {
    type = type.resolved;
    switch (type.kind) {
      case 'adt':
        return knownDestructorOf(type.def!).destructor?.use() ?? once(type);
      case 'tuple':
      case 'array':
      case 'slice':
        return ofAll(type.args);
      case 'closure':
        return ofAll(site.typesOwnedBy(type));
      case 'dyn':
        return SUSPECT;
      case 'opaque':
      case 'parameter':
      case 'projection':
        if (type.node?.kind === 'async_block') return combined([FREES, ofAll(site.typesOwnedBy(type))]);
        return site.solver.implements(type, 'marker::Copy') === 'yes' ? NO_DESTRUCTOR : SUSPECT;
      default:
        return NO_DESTRUCTOR;
    }
  }

  function once(type: Ty): Destructor {
    if (!seen.has(type.def!)) seen.set(type.def!, new Map());
    const [instances, key] = [seen.get(type.def!)!, type.args.join()];
    if (!instances.has(key)) {
      instances.set(key, NO_DESTRUCTOR);
      if (count++ < MAX_TYPES) instances.set(key, ofAdt(type));
    }
    return instances.get(key)!;
  }

  function ofAdt(type: Ty): Destructor {
    const def = type.def!;
    if (def.isStd('ManuallyDrop')) return NO_DESTRUCTOR;
    // Whether a shared pointer is the last one cannot be told.
    const contents = (): Destructor =>
      def.isStd('Arc', 'Rc', 'Weak') ? { ...ofAll(type.args), effect: undefined } : ofAll(type.args);
    if (def.hasMark('rustc_insignificant_dtor')) return combined([FREES, contents()]);
    const fields = (): Destructor =>
      def.kind === 'union' ? NO_DESTRUCTOR : ofAll(allFieldTypes(type).map((field) => site.solver.normalize(field)));
    const impl = dropImplOf(type);
    if (!impl) return fields();
    if (isExemptInRustc(def)) return combined([FREES, contents()]);
    if (!def.isStd()) {
      const isQuiet = !site.isOwn(def) && isContainer(type);
      return isQuiet ? combined([SUSPECT, contents(), fields()]) : { ...SUSPECT, effect: 'code' };
    }
    const effect = effectInStd(impl, def);
    // A guard does not own what it guards.
    const isGuard = effect !== undefined && def.lifetimeNames.length > 0;
    return combined([{ ...SUSPECT, effect }, isGuard ? NO_DESTRUCTOR : contents()]);
  }

  const destructor = Derived.of(() => of(whole));
  const { kind, def, args } = whole.resolved;
  if (kind === 'adt' && args.length === 0) knownDestructorOf(def!).destructor = destructor;
  return destructor.use();
}
