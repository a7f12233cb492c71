import type { SyntaxNode } from '../../../syntax/node';
import { isSameType } from '../../types/unify';
import type { Ty } from '../../types/ty';
import type { Event } from '../drop-scopes';
import type { PlaceSite } from '../places';
import { doesAny, isDownloaded, reachOf, type Reach } from './call-graph';
import type { Effect, Release } from './drop-effects';
import { actOf, type Act } from './drop-roles';
import { ConductReader, type Conduct, type Touch } from './operations';
import { usedByStd } from './std-effects';

/** Whether it shows when two things change places. The worst comes first. */
export const VERDICTS = ['certain', 'possible', 'undecided', 'harmless'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const worstOf = (verdicts: readonly Verdict[]): Verdict =>
  VERDICTS.find((verdict) => verdicts.includes(verdict)) ?? 'harmless';

const isVague = (type: Ty): boolean => type.some((part) => part.isUnknown || part.kind === 'parameter');

/** The code that took a resource. */
type Origin = Pick<SyntaxNode, 'hasWord'>;

function verdictOnTouch({ resource, type }: Release, origin: Origin, { receiver, name, isProbe }: Touch): Verdict {
  const isOfItsKind = type.isStd() ? usedByStd(receiver) === resource : receiver.def!.crate === type.def!.crate;
  // A borrow that ends sooner can only take a panic away.
  if (!isOfItsKind || (resource === 'borrow' && !isProbe)) return 'harmless';
  const content = type.args.at(-1);
  if (!content) return receiver.def!.scope === type.def!.scope ? 'possible' : 'harmless';
  if (!receiver.args.some((arg) => isSameType(arg, content)))
    return receiver.args.some(isVague) && origin.hasWord(name) ? 'possible' : 'harmless';
  return isProbe || resource === 'channel' || origin.hasWord(name) ? 'certain' : 'possible';
}

function verdictOnRelease(release: Release, origin: Origin, reach: Reach): Verdict {
  const { operations, ownOperations, touches } = reach;
  const touched = worstOf(touches.map((touch) => verdictOnTouch(release, origin, touch)));
  if (touched !== 'harmless' || release.resource === 'borrow') return touched;
  // A lock around nothing is there to guard something else.
  const guardsOthers = release.resource === 'lock' && release.type.args.at(-1)?.resolved.isUnit === true;
  const mayRely =
    doesAny(ownOperations, 'unseen', 'waits') ||
    (release.resource === 'file' && doesAny(operations, 'io', 'closes')) ||
    (guardsOthers && doesAny(operations, 'prints', 'io', 'closes', 'writes', 'sets'));
  return mayRely ? 'possible' : 'harmless';
}

function verdictOnAct({ reach: own, isProven, isHandle }: Act, { operations, ownOperations }: Reach): Verdict {
  if (isHandle) return operations.has('prints') ? 'possible' : 'harmless';
  const hasEffects =
    doesAny(operations, 'prints', 'io', 'closes', 'waits') ||
    doesAny(ownOperations, 'writes', 'sets') ||
    (ownOperations.has('reads') && doesAny(own.operations, 'writes', 'sets'));
  if (hasEffects) return isProven ? 'certain' : 'possible';
  if (isProven) return doesAny(operations, 'unseen', 'writes') ? 'possible' : 'harmless';
  // Two foreign functions may well share state.
  return own.ownOperations.has('foreign') && ownOperations.has('foreign') ? 'undecided' : 'harmless';
}

/** False if the order of the two cannot show, whatever more is known of them. */
export function mayInterfere(a: Effect, b: Effect): boolean {
  const isIdle = (effect: Effect): boolean =>
    effect.kind === 'unknown' || (effect.kind === 'act' ? effect.isHandle === true : effect.resource === 'borrow');
  return !(a.kind === 'release' && b.kind === 'release') && !(isIdle(a) && isIdle(b));
}

/** Where the value came from: its `let`, or the expression that made it. */
const originOf = ({ node, local }: Event): SyntaxNode =>
  (local?.kind === 'variable' && node.closest('let_declaration', 'let_condition', 'match_expression')) || node;

export function verdictOnDrops(first: Origin, a: Effect, second: Origin, b: Effect): Verdict {
  if (!mayInterfere(a, b)) return 'harmless';
  if (a.kind === 'unknown' || b.kind === 'unknown') return 'undecided';
  if (a.kind === 'release') return restingOn([b], verdictOnRelease(a, first, (b as Act).reach));
  if (b.kind === 'release') return restingOn([a], verdictOnRelease(b, second, a.reach));
  return restingOn([a, b], a.isProven && b.isProven ? 'certain' : 'possible');
}

export function verdictOnCode(origin: Origin, effect: Effect, conduct: Conduct): Verdict {
  if (effect.kind === 'unknown') return 'harmless';
  const judge = (reach: Reach): Verdict =>
    effect.kind === 'act' ? verdictOnAct(effect, reach) : verdictOnRelease(effect, origin, reach);
  // A library cannot name its user's locks and cells.
  const entersLibraries = effect.kind === 'act' || effect.resource === 'file';
  const isEnough = (reach: Reach): boolean => judge(reach) === 'certain';
  return restingOn([effect], judge(reachOf(conduct, (callee) => entersLibraries || !isDownloaded(callee), isEnough)));
}

const isGuess = (effect: Effect): boolean => effect.kind === 'act' && effect.isGuess === true;

const restingOn = (effects: readonly Effect[], verdict: Verdict): Verdict =>
  verdict !== 'harmless' && effects.some(isGuess) ? 'undecided' : verdict;

/** With each guard that only calls a closure taken for what the closure does. */
export function withCallbacksRead(site: PlaceSite, effects: readonly Effect[]): Effect[] {
  return effects.flatMap((effect) => {
    if (effect.kind !== 'act' || !effect.callback) return effect;
    const reader = new ConductReader(site);
    reader.readAll(effect.callback);
    const act = actOf(reachOf(reader.conduct, () => true));
    return act.isProven || doesAny(act.reach.operations, 'unseen', 'closes', 'wakes', 'reads') ? act : [];
  });
}

/** Whether it shows that the drop now comes before the other event, which is a drop too or else code. */
export function verdictOn(site: PlaceSite, drop: Event, other: Event): Verdict {
  const effects = withCallbacksRead(site, drop.effects ?? []);
  if (effects.length === 0) return 'harmless';
  if (other.effects) {
    const others = withCallbacksRead(site, other.effects);
    return worstOf(effects.flatMap((a) => others.map((b) => verdictOnDrops(originOf(drop), a, originOf(other), b))));
  }
  if (effects.every(({ kind }) => kind === 'unknown')) return 'harmless';
  const reader = new ConductReader(site);
  reader.read(other.node);
  return worstOf(effects.map((effect) => verdictOnCode(originOf(drop), effect, reader.conduct)));
}
