import { derived, type Derived } from '../../query/reads';
import { perDef, type Def, type DefOf } from '../names/def';
import type { Field } from '../summaries/summary';
import { lowerBound, lowerType } from './lowering';
import { futureOf, parameter, substitute, substitutionFor, traitRef, UNIT, type Predicate, type Ty } from './ty';

// What the summaries of items say, as types. All is in terms of the items' own generic parameters.

export interface Bounds {
  readonly predicates: readonly Predicate[];
  /** The types that have a bound which cannot be seen. */
  readonly openSubjects: readonly Ty[];
}

/** The bounds written on the item itself. */
export const boundsOn = perDef((def: Def): Bounds => {
  const predicates: Predicate[] = [];
  const openSubjects: Ty[] = [];
  const site = { scope: def };
  for (const written of ('generics' in def.item && def.item.generics?.predicates) || []) {
    const paths = written.bounds.filter(({ kind }) => kind === 'path');
    const subject = paths.length > 0 ? lowerType(written.subject, site) : UNIT;
    for (const path of paths) {
      const bound = lowerBound(path, site, subject);
      if (bound) predicates.push({ subject, bound });
      else openSubjects.push(subject);
    }
  }
  return { predicates, openSubjects };
});

/** What code inside the item may assume: its own bounds, and those of the trait or impl around it. */
export function assumptionsIn(def: Def): Bounds {
  const all = [def, ...(def.owner ? [def.owner] : [])];
  const ownTraits = all
    .filter(({ kind }) => kind === 'trait')
    .map((trait) => ({
      subject: parameter(trait.selfParameter),
      bound: traitRef(trait, trait.parameters.map(parameter)),
    }));
  return {
    predicates: [...all.flatMap((item) => boundsOn(item).predicates), ...ownTraits],
    openSubjects: all.flatMap((item) => boundsOn(item).openSubjects),
  };
}

export interface Signature {
  readonly parameters: readonly Ty[];
  /** As it is written, so without the future of an `async fn`. */
  readonly output: Ty;
  /** What a call gives. */
  readonly result: Ty;
}

// Each part is lowered by itself, since each may lead into other crates.
const parametersOf = perDef((def: DefOf<'function'>) =>
  def.item.parameters.map((type) => lowerType(type, { scope: def })),
);
const outputOf = perDef((def: DefOf<'function'>) =>
  def.item.result ? lowerType(def.item.result, { scope: def }) : UNIT,
);

/** The type of a method's `self`. */
export const receiverTypeOf = perDef((def: DefOf<'function'>) => lowerType(def.item.parameters[0], { scope: def }));

/** What a call gives. */
export const resultOf = (def: DefOf<'function'>): Ty => (def.item.isAsync ? futureOf(outputOf(def)) : outputOf(def));

export const signatureOf = (def: DefOf<'function'>): Signature => ({
  parameters: parametersOf(def),
  output: outputOf(def),
  result: resultOf(def),
});

const declaredFieldTypes = perDef(() => new Map<Field, Derived<Ty>>());

export function fieldsOf(record: Def): readonly Field[] {
  return record.is('struct', 'union', 'variant') ? record.item.fields : [];
}

/** The type of a field of a struct, union or variant, in a value of the type `of`. Not normalized. */
export function fieldType(record: Def, field: Field, of: Ty): Ty {
  const declared = derived(declaredFieldTypes(record), field, () => lowerType(field.type, { scope: record }));
  return substitute(declared, substitutionFor(record.kind === 'variant' ? record.owner! : record, of.args));
}

/** The struct or union itself, or each variant of an enum. */
export function recordsOf(def: Def): Def[] {
  return def.kind === 'enum' ? def.variants : [def];
}

/** The types of all that a struct, union or enum may hold. Not normalized. */
export function allFieldTypes(type: Ty): Ty[] {
  return recordsOf(type.def!).flatMap((record) => fieldsOf(record).map((field) => fieldType(record, field, type)));
}

export const derives = (def: Def, trait: string): boolean =>
  def.is('struct', 'enum', 'union') && def.item.derives?.includes(trait) === true;
