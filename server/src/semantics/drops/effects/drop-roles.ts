import type { SyntaxNode } from '../../../syntax/node';
import { perDef, type Def } from '../../names/def';
import { membersOf } from '../../summaries/splitter';
import type { Declaration } from '../../summaries/summary';
import { allFieldTypes, signatureOf } from '../../types/declarations';
import { declaredTypeOf } from '../../types/lowering';
import { Solver } from '../../types/solver';
import { adt, parameter, type Ty } from '../../types/ty';
import { dropFunctionOf } from '../drop-impls';
import { conductOf, doesAny, isDownloaded, reachOf, type Reach } from './call-graph';
import { noConduct } from './operations';
import type { Operation, Resource } from './std-effects';

export interface Act {
  readonly kind: 'act';
  readonly reach: Reach;
  /** False if all that is known is that it runs code which cannot be read. */
  readonly isProven: boolean;
  /** That code is a library's own, and no callback of its user's. */
  readonly isHandle?: boolean;
  /** It may be no act at all, so what it changes places with is undecided at worst. */
  readonly isGuess?: boolean;
  /** The closure that the value holds, which is then that code. */
  readonly callback?: SyntaxNode;
}

export const actOf = (reach: Reach): Act => ({
  kind: 'act',
  reach,
  isProven: doesAny(reach.operations, 'prints', 'io', 'waits', 'writes', 'sets'),
});

/** What the body of a `Drop` impl comes to. A container also drops the values of its type's arguments. */
export type DropRole = Act | Resource | 'container' | 'inert';

/** The functions beside a type that return it. */
function makersOf(def: Def): Def[] {
  const { scope } = def;
  const free = scope
    .allEntries(() => false)
    .flatMap((entry) => (entry.item.kind === 'function' ? scope.defsOf(entry) : []));
  const members = scope
    .impls(() => false)
    .flatMap((impl) =>
      membersOf(impl.declared as Declaration).flatMap((item) =>
        item.kind === 'function' ? impl.membersNamed(item.name) : [],
      ),
    );
  return [...free, ...members].filter(
    (maker) => maker.is('function') && signatureOf(maker).output.some((part) => part.def === def),
  );
}

/** What a guard hands over when it ends may be a result for others to read. It is a pool's if it is taken out again. */
const comesFromPool = (def: Def): boolean =>
  makersOf(def).some((maker) =>
    reachOf(conductOf(maker), (callee) => callee.scope === def.scope).operations.has('pops'),
  );

/** Nothing else can look at what it borrows until it ends. */
function borrowsOnlyExclusively(type: Ty): boolean {
  const borrows = allFieldTypes(type).filter(({ kind }) => kind === 'reference');
  return borrows.length > 0 && borrows.every(({ isMutable, inner }) => isMutable && inner.kind !== 'dyn');
}

export const dropRoleOf = perDef((def: Def): DropRole => {
  const type = adt(def, def.parameters.map(parameter));
  const drop = dropFunctionOf(type);
  if (!drop) return 'inert';
  // A library's own allocation leads deep, and to nothing.
  const isPlainFree = ({ operations }: Reach): boolean =>
    isDownloaded(def) && operations.has('frees') && !operations.has('counts');
  const reach = reachOf({ ...noConduct(), calls: new Set([drop]) }, () => true, isPlainFree);
  const does = (...operations: Operation[]): boolean => doesAny(reach.operations, ...operations);
  const isPointer = (): boolean => new Solver(def).implements(type, 'ops::Deref') === 'yes';
  const act = actOf(reach);
  const isOwnMethod = ({ owner }: Def): boolean => owner?.kind === 'impl' && declaredTypeOf(owner).def === def;
  const givesAway = reachOf(conductOf(drop), isOwnMethod).operations.has('takes');

  const writesOutput = does('prints', 'waits') || (does('io') && !does('closes'));
  if (writesOutput && !(isDownloaded(def) && does('counts'))) return act;
  if (does('closes')) return 'file';
  if (does('wakes')) return isPointer() ? 'lock' : 'channel';
  if (givesAway && does('writes', 'sets') && ((isDownloaded(def) && isPointer()) || comesFromPool(def))) return 'inert';
  if (!act.isProven && borrowsOnlyExclusively(type)) return 'container';
  const unlocks =
    does('sets', 'counts', 'unseen') &&
    !givesAway &&
    !does('frees', 'disposes') &&
    (isDownloaded(def) || !does('writes'));
  if (unlocks && def.lifetimeNames.length > 0 && isPointer()) return 'lock';
  // What goes with counting references or freeing memory is bookkeeping, such as leaving an interner.
  if (does('counts')) return 'inert';
  if (does('frees') && (isDownloaded(def) || !does('writes'))) return 'container';
  if (act.isProven) return act;
  if (does('disposes') && !does('unseen')) return { ...act, isHandle: true, isGuess: true };
  return does('unseen') ? { ...act, isHandle: isDownloaded(def) && def.parameters.length === 0 } : 'container';
});
