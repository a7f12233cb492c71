import { memo } from '../../project/memo';
import { isKnown, type Effect } from '../../semantics/drops/effects/drop-effects';
import { VERDICTS, verdictOnCode, verdictOnDrops, worstOf, type Verdict } from '../../semantics/drops/effects/verdicts';
import type { Alignment } from './align';
import { worstOutcome, type BodyResult, type Destructor, type Difference, type Outcome } from './differences';
import type { DropJudge } from './drop-judge';
import type { Step } from './flow';
import type { Matcher } from './matcher';
import { shortened, type Position } from './mir-text';
import { MovedDrops, type Drop, type MayBe, type Move } from './moved-drops';
import { Pointers } from './pointers';
import { SIDES, type Side } from './stretches';
import { baseOf } from './values';
import { describeDropped, describeEffects, describeStep, originOf } from './wording';

const OUTCOME_OF = { certain: 'changed', possible: 'review', undecided: 'undecided' } as const;
/** MIR does not tell which of two locks of one type was taken. */
const ANY_ORIGIN = { hasWord: () => false };

/** No destructor can tell a branch, or a write to a variable that it has no reference to. */
const mayBeNoticed = ({ kind, destination }: Step): boolean =>
  kind !== 'switch' && !(kind === 'assign' && destination!.kind === 'variable');

/** Judges the drops that stand at other places in two bodies whose code is the same. */
export class DropChanges {
  private readonly moved: MovedDrops;
  private readonly effects = new Map<Step, readonly Effect[]>();
  private readonly outcomes: Outcome[] = [];
  private readonly differences: Difference[] = [];
  private readonly doubts: Position[][] = [];
  /** The keys of two drops that changed places. Each finds the other. */
  private readonly told = new Set<string>();

  constructor(
    private readonly body: string,
    private readonly matcher: Matcher,
    private readonly alignment: Alignment,
    private readonly judges: Record<Side, DropJudge>,
  ) {
    this.moved = new MovedDrops(matcher, alignment);
  }

  find(): BodyResult {
    const { moved } = this;
    const moves: Move[] = [];
    for (const [key, drop] of moved.candidates()) {
      if (this.effectsOf(drop).length === 0) {
        this.outcomes.push('memory');
        continue;
      }
      const isEnd = (other: Drop): boolean => other.step.kind === 'drop' && moved.keyOfDrop(other) === key;
      const matters = (other: Drop, mayBe: MayBe): boolean => this.effectsOf(other, mayBe).length > 0;
      moves.push(...moved.follow(moved.keyOf(baseOf(drop.step.value), drop.side), isEnd, matters));
    }
    // Of two drops that changed places, the one that now comes first is told.
    for (const side of SIDES.toReversed()) for (const move of moves) if (move.drop.side === side) this.judge(move);
    this.findDanglingPointers();
    return {
      outcome: worstOutcome([...this.outcomes, ...this.differences.map(({ outcome }) => outcome)]),
      differences: this.differences,
      doubts: this.doubts,
    };
  }

  private effectsOf({ step, side }: Drop, mayBe?: MayBe): readonly Effect[] {
    const find = (): readonly Effect[] => this.judges[side].effectsOf(step, this.matcher[side], mayBe);
    return mayBe ? find() : memo(this.effects, step, find);
  }

  private judge({ drop, mayBe, code, drops, isAlone }: Move): void {
    const { matcher, judges } = this;
    const effects = this.effectsOf(drop, mayBe);
    const subject = describeDropped(drop.step, matcher[drop.side]);
    if (isAlone) {
      if (!effects.some(isKnown)) return this.doubt(drop);
      const isProven = effects.some(
        (effect) => effect.kind === 'release' || (effect.kind === 'act' && effect.isProven),
      );
      const phrases = [`${subject} is dropped by this function`, `${subject} is owned, and dropped, elsewhere`];
      return this.report('capture', isProven ? 'certain' : 'possible', [drop], phrases);
    }
    const onDrop = (other: Drop): Verdict =>
      worstOf(effects.flatMap((a) => this.effectsOf(other).map((b) => verdictOnDrops(ANY_ORIGIN, a, ANY_ORIGIN, b))));
    const onCode = (step: Step): Verdict =>
      worstOf(effects.map((effect) => verdictOnCode(ANY_ORIGIN, effect, judges.now.conductOf(step))));
    const steps = [...code].map(({ now }) => now).filter(mayBeNoticed);
    const passed = [
      ...[...drops.values()]
        .filter((other) => this.effectsOf(other).length > 0)
        .map((other) => ({ other, verdict: onDrop(other) })),
      ...steps.map((other) => ({ other, verdict: onCode(other) })),
    ];
    if (passed.length === 0) return void this.outcomes.push('memory');
    const [{ verdict, other }] = passed.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
    if (verdict === 'harmless') return effects.every(isKnown) ? void this.outcomes.push('reordered') : this.doubt(drop);
    const object =
      'side' in other ? describeDropped(other.step, matcher[other.side]) : describeStep(other, matcher.now);
    const phrases = [`${subject} is dropped before ${object}`, `${subject} is dropped after ${object}`];
    this.report('drop', verdict, 'side' in other ? [drop, other] : [drop], phrases);
  }

  private doubt(drop: Drop): void {
    this.outcomes.push('undecided');
    this.doubts.push(this.positionsOf(drop));
  }

  /** @param phrases What holds in the body that the first of the drops is of, and what holds in the other. */
  private report(
    kind: Difference['kind'],
    verdict: Exclude<Verdict, 'harmless'>,
    drops: readonly Drop[],
    phrases: readonly string[],
  ): void {
    const [first] = drops;
    const positions = this.positionsOf(first);
    this.doubts.push(positions);
    const key = [verdict, ...drops.map((drop) => this.moved.keyOfDrop(drop)).sort()].join();
    if (this.told.has(key)) return;
    this.told.add(key);
    const [was, becomes] = first.side === 'old' ? phrases : phrases.toReversed();
    const destructors = (kind === 'pointer' ? [] : drops).map((drop): Destructor => {
      const { type = '' } = drop.step;
      const own = this.judges.now.destructorIn(type);
      return {
        type: shortened(own?.type ?? type),
        does: describeEffects(this.effectsOf(drop)),
        position: own?.position,
      };
    });
    this.differences.push({
      ...{ kind, outcome: OUTCOME_OF[verdict], body: this.body, positions, was, becomes },
      destructors: [...new Map(destructors.map((each) => [each.type, each])).values()],
    });
  }

  /** Where the value is made and where it is dropped, in the new text. */
  private positionsOf(drop: Drop): Position[] {
    const step = this.inNewBody(drop);
    return step ? [originOf(step, this.matcher.now), step.position].flatMap((each) => each ?? []) : [];
  }

  private inNewBody(drop: Drop): Step | undefined {
    if (drop.side === 'now') return drop.step;
    const key = this.moved.keyOfDrop(drop);
    return this.matcher.now.steps.find(
      (step) => step.kind === 'drop' && this.moved.keyOfDrop({ step, side: 'now' }) === key,
    );
  }

  private findDanglingPointers(): void {
    const { matcher, moved } = this;
    if (![...matcher.now.listing.types.values()].some((type) => /\*const |\*mut |NonNull</.test(type))) return;
    const pointers = new Pointers(matcher.now);
    const owners = new Set(
      this.alignment.edges.flatMap(({ to }) => pointers.usedBy(to.now)).map(({ owner }) => moved.keyOf(owner, 'now')),
    );
    const endsByKey = new Map<string, Drop[]>();
    for (const side of SIDES)
      for (const step of matcher[side].steps)
        if (step.kind === 'drop' || (step.kind === 'end' && matcher[side].locals.borrowed.has(step.local!)))
          memo(endsByKey, moved.keyOfDrop({ step, side }), () => []).push({ step, side });
    for (const key of owners) {
      const all = endsByKey.get(key) ?? [];
      const drops = all.filter(({ step }) => step.kind === 'drop');
      const ends = new Set((drops.length > 0 ? drops : all).map(({ step }) => step));
      if (!moved.hasMoved(ends)) continue;
      for (const { drop, code } of moved.follow(
        key,
        ({ step }) => ends.has(step),
        () => true,
      )) {
        for (const { now } of drop.side === 'now' ? code : []) {
          const pointer = pointers.usedBy(now).find(({ owner }) => moved.keyOf(owner, 'now') === key);
          if (!pointer) continue;
          const [subject, use] = [describeDropped(drop.step, matcher.now), describeStep(now, matcher.now)];
          const dangles = `${subject} is dropped before ${use}, so the raw pointer into it dangles`;
          const lives = `${subject} lives until after ${use}, which uses a raw pointer into it`;
          this.report('pointer', pointer.isCertain ? 'certain' : 'possible', [drop], [dangles, lives]);
        }
      }
    }
  }
}
