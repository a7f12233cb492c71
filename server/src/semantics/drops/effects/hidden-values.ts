// What is dropped behind the `impl Trait` of a function, or the `dyn` of a trait, of the workspace.

import { unlessRefused } from '../../../project/files/source-store';
import { bodiesOf } from '../../function-bodies';
import { implsBeside } from '../../names/crate-impls';
import { perDef, type Def } from '../../names/def';
import { declaredTypeOf, implementedTraitOf } from '../../types/lowering';
import type { Ty } from '../../types/ty';
import { Ownership } from '../ownership';
import { isDownloaded } from './call-graph';
import type { Effect } from './drop-effects';
import { withCallbacksRead } from './verdicts';

const isOwn = (def: Def | undefined): def is Def => def !== undefined && !def.isStd() && !isDownloaded(def);

const returnedBy = perDef((def: Def): readonly Effect[] =>
  bodiesOf(def).flatMap((semantics) => {
    const read = (): Effect[] => {
      const ownership = Ownership.around(semantics, semantics.item.get('body')!);
      const effects = ownership.body.hidden.flatMap((type) => ownership.effectsOf(type.resolved));
      return withCallbacksRead(ownership, effects);
    };
    return unlessRefused(read) ?? [];
  }),
);

/** A function may return what it gets from itself. */
const beingRead = new Set<Def>();

export function effectsBehindImpl({ def }: Ty): readonly Effect[] {
  if (!isOwn(def) || def.kind !== 'function' || beingRead.has(def)) return [];
  beingRead.add(def);
  try {
    // Most hidden types are chains of adapters, of which some part is out of sight.
    return returnedBy(def).filter(({ kind }) => kind !== 'unknown');
  } finally {
    beingRead.delete(def);
  }
}

const implementorsOf = perDef((trait: Def): Ty[] =>
  [...new Set([...trait.crate!.implsOf(trait, undefined), ...implsBeside(trait)])]
    .filter((impl) => impl.traitName !== undefined && implementedTraitOf(impl)?.trait === trait)
    .map(declaredTypeOf)
    // An impl for a reference or a box only hands on to another.
    .filter((type) => type.kind !== 'reference' && !type.isStd('Box', 'Rc', 'Arc')),
);

/** Where only some of the implementors act, which one is dropped cannot be told. */
export function effectsBehindDyn({ bounds }: Ty, effectsOf: (type: Ty) => readonly Effect[]): readonly Effect[] {
  const trait = bounds[0]?.trait;
  const each = isOwn(trait) ? implementorsOf(trait).map(effectsOf) : [];
  const acts = (effect: Effect): boolean => effect.kind === 'act' && effect.isProven;
  if (each.length === 1) return each[0].filter(({ kind }) => kind !== 'unknown');
  const all = [...new Set(each.flat().filter(acts))];
  return each.every((effects) => effects.some(acts)) ? all : all.map((act) => ({ ...act, isGuess: true }));
}
