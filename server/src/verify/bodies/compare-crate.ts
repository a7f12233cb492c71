import { memo } from '../../project/memo';
import type { Crate } from '../../semantics/names/crate';
import { Allowances, type Circumstances } from './allowances';
import { compareBody } from './compare-body';
import type { BodyResult, Difference } from './differences';
import { DropJudge } from './drop-judge';
import type { BodyEntry, MirFile } from './mir-file';
import { respelled, withoutPositions, type Position } from './mir-text';
import { splitArguments } from './printed-types';
import { calleeIn } from './statements';
import { nameOfBody } from './wording';

/** The lines of one file that a body has code on. */
export interface Extent {
  readonly file: string;
  readonly first: number;
  readonly last: number;
}

export interface ComparedBody extends BodyResult {
  readonly old: BodyEntry | undefined;
  readonly now: BodyEntry | undefined;
  /** The lines of the new text that are not shown to do what they did. */
  readonly extents: readonly Extent[];
}

type BodyPair = readonly [old: BodyEntry | undefined, now: BodyEntry | undefined];

/** Each pass pairs what the ones before have left. Within a pass, bodies of one kind pair off in order. */
const KINDS: readonly ((body: BodyEntry) => string)[] = [
  ({ key, digest }) => `${key} ${digest}`,
  ({ header }) => withoutPositions(header),
  ({ key }) => key,
  // A macro may put its line into a name.
  ({ key }) => key.replace(/(?<!#)\d+/g, ''),
];

export function pairBodies(before: MirFile, after: MirFile): BodyPair[] {
  const pairs: BodyPair[] = [];
  let [olds, news] = [before.bodies, after.bodies];
  for (const kindOf of KINDS) {
    const waiting = new Map<string, BodyEntry[]>();
    for (const body of news.toReversed()) memo(waiting, kindOf(body), () => []).push(body);
    const paired = new Set<BodyEntry>();
    olds = olds.filter((old) => {
      const now = waiting.get(kindOf(old))?.pop();
      if (now) pairs.push([old, now]);
      return !(now && paired.add(now));
    });
    news = news.filter((body) => !paired.has(body));
  }
  return [...pairs, ...olds.map((old): BodyPair => [old, undefined]), ...news.map((now): BodyPair => [undefined, now])];
}

function positionsIn(text: string): Position[] {
  const spans = text.matchAll(/ \/\/ (?:return place )?(?:in )?scope \d+ at ([^"\n]*):(\d+):(\d+): \d+:\d+/g);
  return [...spans].map(([, file, line, column]) => ({ file, line: Number(line), column: Number(column) }));
}

function extentsOf(positions: readonly Position[]): Extent[] {
  const extents = new Map<string, Extent>();
  for (const { file, line } of positions) {
    const { first = line, last = line } = extents.get(file) ?? {};
    extents.set(file, { file, first: Math.min(first, line), last: Math.max(last, line) });
  }
  return [...extents.values()];
}

function unpaired([old, now]: BodyPair): BodyResult {
  const body = nameOfBody((old ?? now)!.name);
  const [was, becomes] = [old, now].map((each) => `\`${body}\` is ${each ? '' : 'not '}compiled`);
  const difference: Difference = {
    kind: 'code',
    outcome: 'changed',
    body,
    positions: [],
    was,
    becomes,
    destructors: [],
  };
  return { outcome: 'changed', differences: [difference] };
}

/** In older releases of Rust, `panic!` of edition 2021 declares a function for itself. */
const isOfPanicMacro = ([old, now]: BodyPair): boolean => /::panic_cold_\w+$/.test((old ?? now)!.name);

/** Two builds of one crate. */
export class CrateComparison {
  readonly pairs: readonly BodyPair[];

  /** @param crate As `semantics/` sees the new text. It is asked for only where a body differs. */
  constructor(
    private readonly before: MirFile,
    private readonly after: MirFile,
    private readonly crate: () => Crate,
    private readonly circumstances: Circumstances,
  ) {
    this.pairs = pairBodies(before, after).filter((pair) => !isOfPanicMacro(pair));
  }

  compare(pair: BodyPair): ComparedBody {
    const [old, now] = pair;
    if (old?.digest === now?.digest) return { old, now, outcome: 'same', differences: [], extents: [] };
    const text = now ? this.after.textOf(now) : '';
    const { outcome, differences, doubts = [] } = old && now ? this.compareTexts(old, text) : unpaired(pair);
    const positions = ['changed', 'review', 'undecided'].includes(outcome) ? positionsIn(text) : [];
    const firsts = [...new Map(positions.toReversed().map((each) => [each.file, each])).values()];
    // What comes out of a macro has its places in other files.
    const isLocal = (doubt: readonly Position[]): boolean =>
      doubt.length === 2 && doubt.every(({ file }) => file === positions[0]?.file);
    return {
      ...{ old, now, outcome },
      extents: doubts.length > 0 && doubts.every(isLocal) ? doubts.flatMap(extentsOf) : extentsOf(positions),
      differences: differences.map((each) => ({ ...each, positions: [...each.positions, ...firsts] })),
    };
  }

  private compareTexts(old: BodyEntry, now: string): BodyResult {
    const { before, after, circumstances } = this;
    const crate = this.crate();
    const judges = { old: new DropJudge(before, crate), now: new DropJudge(after, crate) };
    const allowances = new Allowances(circumstances, (call) => {
      const callee = after.calledAs(splitArguments(calleeIn(call))[0]);
      return callee ? respelled(after.textOf(callee)) : '';
    });
    return compareBody(nameOfBody(old.name), { old: before.textOf(old), now }, judges, allowances);
  }
}
