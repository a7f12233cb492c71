import type { Def } from '../names/def';
import { dropImplOf } from './drop-impls';
import { overOwnedTypes, ownedFieldsOf } from './owned-types';

/** What rustc makes of dropping a value. A type that cannot be seen adds nothing. */
export interface Destructor {
  /** It runs anything at all, if only to free memory. */
  readonly runs: boolean;
  /** rustc takes it as significant, as it does all that might hold anything. */
  readonly isSuspect: boolean;
}

const NO_DESTRUCTOR: Destructor = { runs: false, isSuspect: false };
const FREES: Destructor = { runs: true, isSuspect: false };
const SUSPECT: Destructor = { runs: true, isSuspect: true };

function combined(parts: Iterable<Destructor>): Destructor {
  let result = NO_DESTRUCTOR;
  for (const part of parts) {
    if (part.isSuspect) return SUSPECT;
    if (part.runs) result = FREES;
  }
  return result;
}

/** The destructors that rustc's lints pass over, though nothing in their source says so. */
export function isExemptInRustc(def: Def): boolean {
  const crate = def.crate!.name;
  if (crate === 'hashbrown') return ['RawTable', 'RawIntoIter', 'RawDrain'].includes(def.name);
  return crate === 'syn' || crate === 'proc_macro2' || def.isStd('Waker', 'LocalWaker');
}

export const destructorOf = overOwnedTypes<Destructor>({
  none: NO_DESTRUCTOR,
  beyondLimit: SUSPECT,
  join: combined,
  of(type, ofAll, site) {
    switch (type.kind) {
      case 'adt':
        if (type.isStd('ManuallyDrop')) return NO_DESTRUCTOR;
        if (!type.def!.hasMark('rustc_insignificant_dtor')) {
          if (!dropImplOf(type)) return ofAll(ownedFieldsOf(site, type));
          if (!isExemptInRustc(type.def!)) return SUSPECT;
        }
        return combined([FREES, ofAll(type.args)]);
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
  },
});
