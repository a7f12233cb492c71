import type { SyntaxNode } from '../../syntax/node';
import { implsBeside } from '../names/crate-impls';
import type { Def } from '../names/def';
import { stdItem } from '../std/standard-library';
import { declaredTypeOf, implementedTraitOf } from '../types/lowering';
import { reference, tyKindSet, type Ty } from '../types/ty';
import { findCaptures, type Capture } from './captures';
import { demandsOn, outlivesVariable } from './closure-demands';
import { dropImplOf } from './drop-impls';
import { isKnown } from './effects/drop-effects';
import { changeAt, typesLeftIn, type MovePath } from './move-paths';
import type { Ownership } from './ownership';
import { leadsOutside } from './places';
import { modeOfTaking, type Use, type UseMode } from './uses';

/** What edition 2021 changes for one variable that a closure names. */
export interface CaptureChange {
  readonly binding: SyntaxNode;
  readonly mention: SyntaxNode;
  /** The use that is captured now, unless none is. */
  readonly part: SyntaxNode | undefined;
  readonly reason: 'traits' | 'borrow' | 'drop';
  readonly impact: 'error' | 'behavior' | 'harmless';
  readonly isCertain: boolean;
  readonly traits: readonly string[];
}

type Finding = Pick<CaptureChange, 'part' | 'reason' | 'impact'> & Partial<CaptureChange>;

/** The traits that a closure has if all its captures do. Code that cannot be seen is likely to need the first two. */
const INHERITED_TRAITS = [
  'marker::Send',
  'marker::Sync',
  'clone::Clone',
  'marker::Unpin',
  'panic::UnwindSafe',
  'panic::RefUnwindSafe',
];

const storedAs = (type: Ty, mode: UseMode): Ty => (mode === 'move' ? type : reference(type, mode === 'mutate'));

function lostTraits(ownership: Ownership, closure: SyntaxNode, type: Ty, capture: Capture): Finding | undefined {
  const { solver } = ownership;
  const losses = capture.places.flatMap((place) => {
    const isLost = (trait: string): boolean =>
      solver.implements(storedAs(place.type, place.mode), trait) === 'no' &&
      solver.implements(storedAs(type, capture.wholeMode), trait) === 'yes';
    return INHERITED_TRAITS.filter(isLost).map((path) => ({ part: place.node, trait: path.split('::')[1] }));
  });
  if (losses.length === 0) return undefined;
  const demands = demandsOn(ownership, closure);
  const needed = losses.filter(({ trait }) => demands.traits.has(trait));
  const exposed = losses.filter(({ trait }) => demands.isOpenEnded && (trait === 'Send' || trait === 'Sync'));
  const named = [needed, exposed, losses].find(({ length }) => length > 0)!;
  const impact = named === needed ? 'error' : named === exposed ? 'behavior' : 'harmless';
  return { reason: 'traits', part: named[0].part, impact, traits: [...new Set(named.map(({ trait }) => trait))] };
}

/** A variable that moved in as a whole may now be partly borrowed. */
function newBorrow(
  ownership: Ownership,
  closure: SyntaxNode,
  binding: SyntaxNode,
  capture: Capture,
): Finding | undefined {
  const borrowed = capture.places.find(({ mode, steps }) => mode !== 'move' && !steps.some(leadsOutside));
  if (!borrowed || capture.wholeMode !== 'move') return undefined;
  const outlives = outlivesVariable(demandsOn(ownership, closure), binding);
  if (outlives === 'no') return undefined;
  return { reason: 'borrow', part: borrowed.node, impact: 'error', isCertain: outlives === 'yes' };
}

function leftBehind(ownership: Ownership, type: Ty, { places, wholeMode }: Capture): Finding | undefined {
  if (wholeMode !== 'move') return undefined;
  const { solver } = ownership;
  const taken = places.filter(({ mode }) => mode === 'move');
  let rest: MovePath | undefined = { type };
  for (const place of taken) {
    const isCopied = modeOfTaking(solver, place.type) === 'borrow';
    if (rest && !isCopied) rest = changeAt(solver, rest, place.steps, () => undefined);
  }
  const effects = ownership.effectsOfRest(rest).filter(isKnown);
  const part = taken[0]?.node;
  const isCertain = effects.some((effect) => effect.kind !== 'act' || effect.isProven);
  if (effects.length > 0) return { reason: 'drop', part, impact: 'behavior', isCertain };
  const isSuspect = typesLeftIn(rest).some((left) => ownership.destructorOf(left).isSuspect);
  // rustc overlooks a value with a `Drop` of its own, of which a field is copied.
  const isOverlooked = taken.some(({ steps }) => steps.some(({ of }) => dropImplOf(of)));
  return isSuspect && !isOverlooked ? { reason: 'drop', part, impact: 'harmless' } : undefined;
}

const SEVERITY = ['error', 'behavior', 'harmless'];

/** The worst first. */
export function captureChangesOf(ownership: Ownership, closure: SyntaxNode): CaptureChange[] {
  const changes = [...ownership.capturesOf(closure)].flatMap(([binding, capture]) => {
    const { mention, places } = capture;
    const type = ownership.body.typeOf(binding);
    // What lies behind a reference is not the variable's to drop or to wrap.
    if (type.kind === 'reference' || type.kind === 'pointer') return [];
    if (type.isUnknown || places.some(({ mode, steps }) => mode === 'unknown' || steps.length === 0)) return [];
    return [
      lostTraits(ownership, closure, type, capture),
      newBorrow(ownership, closure, binding, capture),
      leftBehind(ownership, type, capture),
    ].flatMap((finding) => (finding ? { binding, mention, isCertain: true, traits: [], ...finding } : []));
  });
  const rank = ({ impact, isCertain }: CaptureChange): number => SEVERITY.indexOf(impact) + (isCertain ? 0 : 1.5);
  return changes.sort((a, b) => rank(a) - rank(b));
}

const HIDE_THEIR_DROP = tyKindSet('parameter', 'projection', 'opaque', 'unknown', 'variable');

/** Whether the type has the trait only if its fields do: nobody wrote an impl that says otherwise. */
function passesOn({ kind, def }: Ty, trait: Def): boolean {
  if (kind === 'tuple') return true;
  if (!def?.is('struct') || def.isStd()) return false;
  const impls = [...def.crate!.implsOf(trait, def.name), ...implsBeside(def)];
  return !impls.some((impl) => declaredTypeOf(impl).def === def && implementedTraitOf(impl)?.trait === trait);
}

function isCapturedAlike(ownership: Ownership, closure: SyntaxNode, binding: SyntaxNode, capture: Capture): boolean {
  const { solver } = ownership;
  const { places, wholeMode } = capture;
  const type = ownership.body.typeOf(binding);
  if (places.length === 0 || places.some(({ mode }) => mode === 'unknown') || type.isUnknown) return false;
  // The order of the first uses is that of the drops, so even a variable that is still taken whole must be inert.
  if (
    wholeMode === 'move' &&
    (type.some(({ kind }) => HIDE_THEIR_DROP.has(kind)) || ownership.effectsOf(type).length > 0)
  )
    return false;
  if (places.some(({ steps }) => steps.length === 0)) return true;
  // A raw pointer may lead into the rest of the value.
  if (places.some((place) => place.type.some((part) => part.kind === 'pointer' || part.isStd('NonNull')))) return false;
  const keeps = (place: Use, trait: string): boolean =>
    solver.implements(storedAs(place.type, place.mode), trait) === 'yes' ||
    (place.mode === wholeMode && place.steps.every(({ of }) => passesOn(of, stdItem(trait))));
  const mayBeLost = (trait: string): boolean =>
    solver.implements(storedAs(type, wholeMode), trait) !== 'no' && !places.every((place) => keeps(place, trait));
  return !INHERITED_TRAITS.some(mayBeLost) && !newBorrow(ownership, closure, binding, capture);
}

/** Whether the closure surely does the same without the statement that names these variables as a whole. */
export function capturesAlikeWithout(
  ownership: Ownership,
  closure: SyntaxNode,
  statement: SyntaxNode,
  bindings: readonly SyntaxNode[],
): boolean {
  const captures = findCaptures(ownership, closure, statement);
  return bindings.every(
    (binding) => captures.has(binding) && isCapturedAlike(ownership, closure, binding, captures.get(binding)!),
  );
}

/** The variables to name at the start of the body. Captures are dropped in the order of their first use, unused ones last. */
export function variablesToCapture(
  ownership: Ownership,
  closure: SyntaxNode,
  changes: readonly CaptureChange[],
): { binding: SyntaxNode; mention: SyntaxNode }[] {
  const captures = [...ownership.capturesOf(closure)];
  const isUnused = ([, { places }]: [SyntaxNode, Capture]): number => Number(places.length === 0);
  const all = captures
    .sort((a, b) => isUnused(a) - isUnused(b))
    .map(([binding, { mention, wholeMode }]) => ({
      binding,
      mention,
      isChanged: changes.some((change) => change.binding === binding),
      isObservable: wholeMode === 'move' && ownership.isObservable(ownership.body.typeOf(binding)),
    }));
  const last = all.findLastIndex(({ isChanged, isObservable }) => isChanged && isObservable);
  return all.filter(({ isChanged, isObservable }, index) => isChanged || (isObservable && index < last));
}
