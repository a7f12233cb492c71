// Follows one value through both bodies at once, to find what its drop has changed places with. Which paths can be
// taken is told by rustc's drop flags, and by the variants that a `match` has found on the way.

import { memo } from '../../project/memo';
import { targetOf, type Alignment, type Edge, type Pair } from './align';
import type { Step } from './flow';
import type { Matcher } from './matcher';
import { SIDES, Stretches, type Side } from './stretches';
import { baseOf, isProjection, type Value } from './values';

/** A drop in one of the two bodies. */
export interface Drop {
  readonly step: Step;
  readonly side: Side;
}

/** For a path into a value, such as `/Ok/0`, whether it can be the variant with this number there. */
export type MayBe = (path: string, variant: number) => boolean;

export interface Move {
  /** In the body where it comes first. */
  readonly drop: Drop;
  readonly mayBe: MayBe;
  /** The code that comes after it there, and before it in the other body. */
  readonly code: Set<Pair>;
  /** The drops of which the same holds. */
  readonly drops: Map<Step, Drop>;
  /** The other body does not drop it at all. */
  isAlone: boolean;
}

const MAX_STATES = 200_000;

/** By flag, its value. By place, `=1` if it is that variant, and `!0,2` if it is none of those. */
type Facts = Readonly<Record<string, string>>;

const allows = (fact: string | undefined, variant: string): boolean =>
  fact === undefined || fact.slice(1).split(',').includes(variant) === (fact[0] === '=');

const textOf = (facts: Facts): string => JSON.stringify(Object.entries(facts).sort());

export class MovedDrops {
  private readonly stretches = new Stretches();

  constructor(
    private readonly matcher: Matcher,
    private readonly alignment: Alignment,
  ) {}

  /** Names a place alike in both bodies, as its base and the path from there. */
  keyOf(value: Value, side: Side): string {
    const isSeenThrough = isProjection(value) && baseOf(value).kind !== 'capture';
    return isSeenThrough
      ? `${this.keyOf(value.parts[0], side)}/${value.text}`
      : this.matcher.keyOf(value, this.matcher[side]);
  }

  /** By key, the drops that do not stand at the same places in both bodies. Some of them may never run. */
  candidates(): Map<string, Drop> {
    const found = new Map<string, Drop>();
    for (const edge of this.alignment.edges) {
      const [olds, news] = SIDES.map((side) => this.dropsAlong(edge, side));
      const isSameAt = (at: number): boolean =>
        olds.length > 0 && news.length > 0 && this.keyOfDrop(olds.at(at)!) === this.keyOfDrop(news.at(at)!);
      while (isSameAt(0)) for (const drops of [olds, news]) drops.shift();
      while (isSameAt(-1)) for (const drops of [olds, news]) drops.pop();
      for (const drop of [...olds, ...news]) found.set(this.keyOfDrop(drop), drop);
    }
    return found;
  }

  /** Whether some edge has one of the steps in one body only. */
  hasMoved(steps: ReadonlySet<Step>): boolean {
    const has = (edge: Edge, side: Side): boolean => this.stretches.of(edge, side).some((step) => steps.has(step));
    return this.alignment.edges.some((edge) => has(edge, 'old') !== has(edge, 'now'));
  }

  /**
   * The ways in which the end of one value has moved.
   * @param isEnd Whether the step ends it.
   * @param matters Whether an end counts, given the variants that the value can be.
   */
  follow(base: string, isEnd: (drop: Drop) => boolean, matters: (drop: Drop, mayBe: MayBe) => boolean): Move[] {
    const isOfValue = (key: string): boolean => key === base || key.startsWith(`${base}/`);
    const guards = this.guardsOf(isEnd);
    const flags = new Set(SIDES.flatMap((side) => [...guards[side]].map(({ local }) => side + local)));
    const moves = new Map<string, Move>();
    const numbers = new Map<Pair | Step | Move | undefined, number>();
    const numberOf = (thing: Pair | Step | Move | undefined): number => memo(numbers, thing, () => numbers.size);
    const seen = new Set<string>();
    const open: { edge: Edge; facts: Facts; pending: Move | undefined }[] = [];

    const mayBeUnder = (facts: Facts, drop: Drop): MayBe => {
      const key = this.keyOfDrop(drop);
      return (path, variant) => allows(facts[key + path], String(variant));
    };
    const moveOf = (drop: Drop, facts: Facts): Move => {
      const variants = textOf(Object.fromEntries(Object.entries(facts).filter(([key]) => isOfValue(key))));
      return memo(moves, numberOf(drop.step) + variants, () => ({
        ...{ drop, mayBe: mayBeUnder(facts, drop) },
        ...{ code: new Set(), drops: new Map(), isAlone: false },
      }));
    };
    const arrive = (pair: Pair, known: Facts, pending: Move | undefined): void => {
      const written = pair.old.destination && this.keyOf(pair.old.destination, 'old');
      const holds = ([key]: [string, string]): boolean =>
        flags.has(key) || (isOfValue(key) && !(written && `${key}/`.startsWith(`${written}/`)));
      const facts = Object.fromEntries(Object.entries(known).filter(holds));
      const state = `${numberOf(pair)} ${numberOf(pending)} ${textOf(facts)}`;
      if (seen.has(state)) return;
      if (seen.add(state).size > MAX_STATES) throw new RangeError('the body has too many paths');
      if (pending && pair.old.value.text === 'return $')
        pending.isAlone ||= matters(pending.drop, mayBeUnder(known, pending.drop));
      else if (pair.edges.length > 0) pending?.code.add(pair);
      const tested = this.testedBy(pair.old, 'old');
      for (const edge of pair.edges) {
        const next =
          tested && isOfValue(tested)
            ? withBranch(
                facts,
                tested,
                edge.when,
                pair.edges.map(({ when }) => when),
              )
            : facts;
        if (next) open.push({ edge, facts: next, pending });
      }
    };

    open.push({ edge: this.alignment.entry, facts: {}, pending: undefined });
    for (let next; (next = open.pop());) {
      const { edge, pending } = next;
      const run = (side: Side, facts: Facts): Outcome[] =>
        this.run(edge, side, facts, { isEnd, guards: guards[side], flags });
      for (const first of run('old', next.facts))
        for (const { facts, end } of run('now', first.facts)) {
          const ends = [first.end, end].filter((drop) => drop && matters(drop, mayBeUnder(facts, drop))) as Drop[];
          let move = pending;
          for (const drop of ends.toSorted(
            (a, b) => Number(a.side === pending?.drop.side) - Number(b.side === pending?.drop.side),
          )) {
            if (move && move.drop.side !== drop.side) {
              this.close(move, edge, drop, move === pending);
              // Within one stretch, it may come first in either body.
              if (move !== pending) this.close(moveOf(drop, facts), edge, move.drop, false);
              move = undefined;
              continue;
            }
            if (move) move.isAlone = true;
            move = moveOf(drop, facts);
          }
          if (move) this.pass(move, edge, move === pending);
          arrive(edge.to, facts, move);
        }
    }
    return [...moves.values()].filter(({ code, drops, isAlone }) => isAlone || code.size + drops.size > 0);
  }

  keyOfDrop({ step, side }: Drop): string {
    return this.keyOf(step.value, side);
  }

  private dropsAlong(edge: Edge, side: Side, from = edge[side]): Drop[] {
    return this.stretches.from(from, edge.to[side]).flatMap((step) => (step.kind === 'drop' ? { step, side } : []));
  }

  /** The drops along an edge that come after the move's own, in the body where that came first. */
  private dropsAfter({ drop: { step, side } }: Move, edge: Edge, beganEarlier: boolean): Drop[] {
    return this.dropsAlong(edge, side, beganEarlier ? edge[side] : step).filter((other) => other.step !== step);
  }

  /** The other body has yet to drop the value at the end of this edge. */
  private pass(move: Move, edge: Edge, beganEarlier: boolean): void {
    const others = this.dropsAlong(edge, move.drop.side === 'old' ? 'now' : 'old');
    this.addCommon(move, this.dropsAfter(move, edge, beganEarlier), others);
  }

  /** The other body drops the value on this edge. */
  private close(move: Move, edge: Edge, { step, side }: Drop, beganEarlier: boolean): void {
    const precedes = (other: Drop): boolean =>
      other.step !== step && this.stretches.from(other.step, edge.to[side]).includes(step);
    const after = this.dropsAfter(move, edge, beganEarlier);
    this.addCommon(move, after, this.dropsAlong(edge, side).filter(precedes));
  }

  private addCommon(move: Move, after: readonly Drop[], before: readonly Drop[]): void {
    const keys = new Set(before.map((drop) => this.keyOfDrop(drop)));
    keys.delete(this.keyOfDrop(move.drop));
    for (const drop of after) if (keys.has(this.keyOfDrop(drop))) move.drops.set(drop.step, drop);
  }

  /** The place whose variant the step tests. */
  private testedBy({ kind, value }: Step, side: Side): string | undefined {
    return kind === 'switch' && value.text === 'discriminant($)' ? this.keyOf(value.parts[0], side) : undefined;
  }

  /** The tests that decide whether, or where, the value ends. */
  private guardsOf(isEnd: (drop: Drop) => boolean): Record<Side, Set<Step>> {
    const guards = { old: new Set<Step>(), now: new Set<Step>() };
    for (const edge of this.alignment.edges)
      for (const side of SIDES) {
        const steps = this.stretches.of(edge, side);
        const ends = steps.filter((step) => isEnd({ step, side }));
        const endsAfter = (start: Step): string =>
          ends.map((end) => this.stretches.from(start, edge.to[side]).includes(end)).join();
        for (const step of ends.length > 0 ? steps : [])
          if (new Set([...step.next.values()].filter(({ kind }) => kind !== 'unreachable').map(endsAfter)).size > 1)
            guards[side].add(step);
      }
    return guards;
  }

  /** Each way through one body's stretch of an edge. */
  private run(edge: Edge, side: Side, known: Facts, { isEnd, guards, flags }: Watched): Outcome[] {
    const outcomes: Outcome[] = [];
    const seen = new Map<Step, Set<string>>();
    const open = [{ step: edge[side], facts: known, end: undefined as Drop | undefined }];
    for (let next; (next = open.pop());) {
      const { step, facts } = next;
      const states = memo(seen, step, () => new Set<string>());
      if (
        states.size ===
        states.add(textOf(facts) + (next.end ? this.stretches.of(edge, side).indexOf(next.end.step) : '')).size
      )
        continue;
      if (step === edge.to[side]) {
        outcomes.push(next);
        continue;
      }
      const end = next.end ?? (isEnd({ step, side }) ? { step, side } : undefined);
      const flag = side + step.local;
      const tested = guards.has(step) ? this.testedBy(step, side) : undefined;
      for (const [when, target] of step.next) {
        if (step.kind === 'test' && facts[flag] && target !== targetOf(step, facts[flag] === 'true' ? '1' : '0'))
          continue;
        let after: Facts | undefined = facts;
        if (step.kind === 'flag' && flags.has(flag)) after = { ...facts, [flag]: step.value.text };
        else if (tested) after = withBranch(facts, tested, when, [...step.next.keys()]);
        if (after) open.push({ step: target, facts: after, end });
      }
    }
    return outcomes;
  }
}

interface Watched {
  readonly isEnd: (drop: Drop) => boolean;
  readonly guards: ReadonlySet<Step>;
  readonly flags: ReadonlySet<string>;
}

interface Outcome {
  readonly facts: Facts;
  readonly end: Drop | undefined;
}

/** What is known after one branch of a switch on a place's variant. Undefined if it cannot be taken. */
function withBranch(facts: Facts, place: string, when: string, all: readonly string[]): Facts | undefined {
  const fact = facts[place] as string | undefined;
  if (when !== 'otherwise') return allows(fact, when) ? { ...facts, [place]: `=${when}` } : undefined;
  const named = all.filter((value) => value !== 'otherwise');
  if (fact?.[0] === '=') return named.includes(fact.slice(1)) ? undefined : facts;
  return { ...facts, [place]: `!${[...new Set([...(fact?.slice(1).split(',') ?? []), ...named])].sort().join()}` };
}
