import { Derived } from '../../query/reads';
import { takesShortcuts } from '../../query/shortcuts';
import { perDef, type Def } from '../names/def';
import type { TypeRef } from '../summaries/summary';
import { derives, fieldsOf, fieldType, recordsOf } from '../types/declarations';
import type { Solver } from '../types/solver';
import type { Ty } from '../types/ty';

export interface DropSite {
  readonly solver: Solver;
  /** The types that a closure or a future owns. */
  typesOwnedBy(type: Ty): readonly Ty[];
}

/** A fact about a value that follows from those about the values that it owns. */
export interface OwnedFact<Fact> {
  readonly none: Fact;
  /** For the types that are not looked at, because there are too many. */
  readonly beyondLimit: Fact;
  /** It may leave `parts` unfinished once the answer is settled. */
  join(parts: Iterable<Fact>): Fact;
  /** For any type but a tuple, an array or a slice. */
  of(type: Ty, ofAll: (types: readonly Ty[]) => Fact, site: DropSite): Fact;
}

/** A type that holds ever larger instances of itself has no end. */
const MAX_TYPES = 2000;

const OWN_NOTHING = new Set<TypeRef['kind']>(['reference', 'pointer', 'function']);

/** The types of the fields that may need a drop. Those that `isLeftOut` are not lowered, which could read other crates. */
export function ownedFieldsOf(
  { solver }: DropSite,
  type: Ty,
  isLeftOut?: (field: TypeRef, record: Def) => boolean,
): Ty[] {
  if (type.def!.kind === 'union' || (type.args.length === 0 && derives(type.def!, 'Copy'))) return [];
  return recordsOf(type.def!).flatMap((record) =>
    fieldsOf(record)
      .filter((field) => !OWN_NOTHING.has(field.type.kind) && !isLeftOut?.(field.type, record))
      .map((field) => solver.normalize(fieldType(record, field, type))),
  );
}

/** Call it only at the top of a module. The answer for a type with no parameters is kept in its definition. */
export function overOwnedTypes<Fact>(fact: OwnedFact<Fact>): (site: DropSite, type: Ty) => Fact {
  const knownOf = perDef((): { fact?: Derived<Fact> } => ({}));

  return (site, whole) => {
    /** The types that are being worked out, with their depth. One that holds itself adds nothing the second time. */
    const open = new Map<string | Def, number>();
    const found = new Map<string | Def, Fact>();
    const ids = new Map<Def | undefined, number>();
    let [count, cutAt] = [0, Infinity];
    const keyOf = ({ resolved: { def, kind, args, node } }: Ty): string =>
      `${ids.get(def) ?? ids.set(def, ids.size).size - 1}${kind}${node?.start}(${args.map(keyOf)})`;
    const ofAll = (types: readonly Ty[]): Fact =>
      fact.join(
        (function* () {
          for (const type of types) yield of(type.resolved);
        })(),
      );

    function of(type: Ty): Fact {
      if (type.kind === 'tuple' || type.kind === 'array' || type.kind === 'slice') return ofAll(type.args);
      if (type.kind !== 'adt') return fact.of(type, ofAll, site);
      const known = type.args.length === 0 && takesShortcuts() ? knownOf(type.def!) : undefined;
      if (known?.fact) return known.fact.use();
      const key = type.args.length === 0 ? type.def! : keyOf(type);
      if (open.has(key) || found.has(key) || count++ >= MAX_TYPES) {
        // What is left out here has been counted further out, so only there is the answer whole.
        cutAt = Math.min(cutAt, open.get(key) ?? (count > MAX_TYPES ? -1 : 0));
        return found.get(key) ?? (open.has(key) ? fact.none : fact.beyondLimit);
      }
      const [depth, outerCut] = [open.size, cutAt];
      open.set(key, depth);
      cutAt = Infinity;
      const result = Derived.of(() => fact.of(type, ofAll, site));
      open.delete(key);
      if (cutAt < depth) found.set(key, result.value);
      else if (known) known.fact = result;
      cutAt = Math.min(outerCut, cutAt < depth ? cutAt : Infinity);
      return result.use();
    }

    return of(whole.resolved);
  };
}
