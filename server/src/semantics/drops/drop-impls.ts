import type { Crate } from '../names/crate';
import { perDef, type Def } from '../names/def';
import { stdItem } from '../std/standard-library';
import { derives } from '../types/declarations';
import { traitImplsFor } from '../types/impl-search';
import { declaredTypeOf, implementedTraitOf } from '../types/lowering';
import { adt, parameter, traitRef, type Ty } from '../types/ty';
import { takesShortcuts } from '../../query/shortcuts';

/** By the root of a crate. Few files have a `Drop`, and many name a type, so the search starts from the trait. */
const dropImplsIn = perDef(({ crate }: Def): readonly Def[] => {
  const drop = stdItem('ops::Drop');
  return crate!.implsOf(drop, undefined).filter((impl) => impl.traitName && implementedTraitOf(impl)?.trait === drop);
});

export const dropImplsOf = ({ root }: Crate): readonly Def[] => dropImplsIn(root.def);

const ownDropImplOf = perDef((def: Def): Def | undefined => {
  if (derives(def, 'Copy')) return undefined;
  const impls =
    takesShortcuts() && !def.isStd() && !def.scope.isBlock
      ? dropImplsOf(def.crate!)
      : traitImplsFor(adt(def, def.parameters.map(parameter)), traitRef(stdItem('ops::Drop')));
  return impls.find((impl) => declaredTypeOf(impl).def === def);
});

export const dropImplOf = (type: Ty): Def | undefined => (type.kind === 'adt' ? ownDropImplOf(type.def!) : undefined);

export const dropFunctionOf = (type: Ty): Def | undefined => dropImplOf(type)?.member('drop', 'function');
