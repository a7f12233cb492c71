import { theOnly, type Def } from '../../names/def';
import { resolveModulePath } from '../../names/resolve';
import type { TypeRef } from '../../summaries/summary';
import { derives } from '../../types/declarations';
import type { Ty } from '../../types/ty';
import { isExemptInRustc } from '../destructors';
import { dropImplOf } from '../drop-impls';
import { overOwnedTypes, ownedFieldsOf, type DropSite } from '../owned-types';
import { isDownloaded } from './call-graph';
import { dropRoleOf, type Act } from './drop-roles';
import { effectsBehindDyn, effectsBehindImpl } from './hidden-values';
import { operationOfStream, releasedByStd, type Operation, type Resource } from './std-effects';

export interface Release {
  readonly kind: 'release';
  readonly resource: Resource;
  /** The guard, or the end of the channel. */
  readonly type: Ty;
}

/** What a drop does that others can notice. An inert drop has none. */
export type Effect = Release | Act | { readonly kind: 'unknown' };

const INERT: readonly Effect[] = [];
const UNKNOWN_VALUE: readonly Effect[] = [{ kind: 'unknown' }];

export const isKnown = (effect: Effect): boolean =>
  effect.kind === 'release' || (effect.kind === 'act' && !effect.isGuess);

const flushing = (operation: Operation): Act => {
  const operations = new Set([operation]);
  return { kind: 'act', isProven: true, reach: { operations, ownOperations: operations, touches: [] } };
};

const FLUSHES = { prints: flushing('prints'), io: flushing('io') };

const isSame = (a: Effect, b: Effect): boolean =>
  a === b ||
  (a.kind === 'act' &&
    b.kind === 'act' &&
    a.reach === b.reach &&
    a.isGuess === b.isGuess &&
    a.callback === b.callback) ||
  (a.kind === 'release' && b.kind === 'release' && String(a.type) === String(b.type));

function joined(parts: Iterable<readonly Effect[]>): readonly Effect[] {
  let all = INERT;
  for (const part of parts)
    all = all.length === 0 ? part : [...all, ...part.filter((effect) => !all.some((other) => isSame(effect, other)))];
  return all;
}

type OfAll = (types: readonly Ty[]) => readonly Effect[];

/** Whether a shared pointer is the last one cannot be told. A `Command` seldom holds more than text. */
const INERT_IN_STD = ['ManuallyDrop', 'PhantomData', 'Arc', 'Rc', 'Weak', 'Command'];

function isWrittenInert(field: TypeRef, record: Def): boolean {
  if (field.kind !== 'path' || !field.args || field.self) return false;
  const head = theOnly(resolveModulePath(record, field, 'type'));
  return head?.isStd('Option', 'Vec') ? isWrittenInert(field.args[0], record) : head?.isStd(...INERT_IN_STD) === true;
}

function effectsOfFields(type: Ty, ofAll: OfAll, site: DropSite): readonly Effect[] {
  // What a library lets be cloned is plain data or a shared handle, apart from what its user puts in it.
  if (isDownloaded(type.def!) && derives(type.def!, 'Clone') && type.args.length === 0) return INERT;
  const effects = ofAll(ownedFieldsOf(site, type, isWrittenInert));
  // Of a library's fields some are always out of sight, behind `cfg`s and macros.
  const isLibrary = type.isStd() || isDownloaded(type.def!);
  return isLibrary && !type.some(({ isUnknown }) => isUnknown)
    ? effects.filter(({ kind }) => kind !== 'unknown')
    : effects;
}

function effectsOfStd(type: Ty, ofAll: OfAll, site: DropSite): readonly Effect[] {
  const resource = releasedByStd(type);
  if (resource) return [{ kind: 'release', resource, type }];
  if (type.isStd(...INERT_IN_STD)) return INERT;
  if (type.isStd('BufWriter')) {
    const operation = operationOfStream(type);
    return joined([operation === 'prints' || operation === 'io' ? [FLUSHES[operation]] : INERT, ofAll(type.args)]);
  }
  const isContainer = type.def!.hasMark('rustc_insignificant_dtor') || dropImplOf(type) !== undefined;
  return isContainer ? ofAll(type.args) : effectsOfFields(type, ofAll, site);
}

function effectsOfAdt(type: Ty, ofAll: OfAll, site: DropSite): readonly Effect[] {
  const def = type.def!;
  if (def.isStd()) return effectsOfStd(type, ofAll, site);
  if (isExemptInRustc(def) && dropImplOf(type)) return ofAll(type.args);
  const role = dropRoleOf(def);
  if (role !== 'inert' && role !== 'container' && typeof role === 'string')
    return [{ kind: 'release', resource: role, type }];
  const callback = type.args.map((arg) => arg.resolved).find(({ kind }) => kind === 'closure')?.node;
  return joined([
    typeof role === 'string'
      ? role === 'container'
        ? ofAll(type.args)
        : INERT
      : [callback && !role.isProven ? { ...role, callback } : role],
    effectsOfFields(type, ofAll, site),
  ]);
}

/** What dropping a value of the type does. A generic type, and a library's `dyn` or `impl Trait`, count as inert. */
export const dropEffectsOf = overOwnedTypes<readonly Effect[]>({
  none: INERT,
  beyondLimit: UNKNOWN_VALUE,
  join: joined,
  of(type, ofAll, site) {
    if (type.kind === 'adt') return effectsOfAdt(type, ofAll, site);
    if (type.kind === 'dyn') return effectsBehindDyn(type, (implementor) => ofAll([implementor]));
    if (type.kind === 'opaque' && type.def) return effectsBehindImpl(type);
    if (type.kind === 'closure' || type.kind === 'opaque') return ofAll(site.typesOwnedBy(type));
    if (type.alternatives.length > 0) return ofAll(type.alternatives);
    return type.isUnknown ? UNKNOWN_VALUE : INERT;
  },
});
