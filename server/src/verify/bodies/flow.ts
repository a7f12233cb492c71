import { memo } from '../../project/memo';
import { desugar } from './desugar';
import { readListings, UnreadableMir, type Listing } from './listing';
import { Locals } from './locals';
import type { Position } from './mir-text';
import type { Place } from './operands';
import { panicOf } from './panics';
import { readStatement, type Statement } from './statements';
import { baseOf, operation, referentOf, UNIT, type Value } from './values';

/** One thing that a body does. */
export interface Step {
  /** A `drop` runs a destructor, and `end` gives up a local's storage. `flag` sets a drop flag, and `test` reads it. */
  readonly kind: 'assign' | 'call' | 'switch' | 'other' | 'unreachable' | 'drop' | 'end' | 'flag' | 'test' | 'pass';
  readonly value: Value;
  readonly destination?: Value;
  /** Of what is dropped, or of a call's result. */
  readonly type?: string;
  /** The local that is dropped, ended, or is the flag. */
  readonly local?: string;
  readonly position: Position | undefined;
  readonly block: string;
  /** By the value that a switch finds, or `otherwise`. Any other step has at most one, under the empty string. */
  readonly next: Map<string, Step>;
}

/** A body as a graph of steps, on the paths where nothing unwinds. */
export interface Flow {
  readonly listing: Listing;
  readonly locals: Locals;
  readonly start: Step;
  readonly steps: readonly Step[];
}

const SLICE_ITERATOR =
  /^(?:<&(?:std::boxed::Box<)?\[.*\]>? as std::iter::IntoIterator>::into_iter|std::slice::<impl \[.*\]>::iter)\(\$\)$/;
/** What is left of a `Box` once its content has been moved out. */
const FREES_BOX = /^<std::boxed::Box<.*> as std::ops::Drop>::drop\(/;

function statementsOf({ blocks }: Listing): Map<string, Statement[]> {
  return new Map([...blocks].map(([label, lines]) => [label, lines.flatMap((line) => readStatement(line) ?? [])]));
}

function callOf(call: Value): Value {
  // Our fix for `into_iter()` on an array or a boxed slice writes `iter()`.
  if (SLICE_ITERATOR.test(call.text)) return operation('iter($)', referentOf(call.parts[0]));
  return panicOf(call) ?? call;
}

function stepOf(statement: Statement, locals: Locals): Omit<Step, 'position' | 'block' | 'next'> {
  const { kind, destination, template } = statement;
  const place = template.operands[0] as Place;
  const idle = { kind: 'pass', value: UNIT } as const;
  if (destination && locals.dropFlags.has(destination.local))
    return { kind: 'flag', value: locals.resultOf(statement), local: destination.local };
  if (kind === 'goto' || locals.isFolded(statement)) return idle;
  if (kind === 'storage')
    return template.text.includes('Dead') ? { kind: 'end', value: locals.valueOf(place), local: place.local } : idle;
  if (kind === 'drop') return { kind, value: locals.valueOf(place), type: locals.typeOf(place), local: place.local };
  if (kind === 'switch') {
    const isFlag = locals.dropFlags.has(place.local);
    return { kind: isFlag ? 'test' : kind, value: locals.valueOf(place), local: place.local };
  }
  const value = locals.resultOf(statement);
  if (!destination) return { kind, value };
  if (kind === 'call' && FREES_BOX.test(value.text))
    return { kind: 'drop', value: referentOf(value.parts[0]), type: '()' };
  const written = statement.targets.length === 0 && kind === 'call' ? UNIT : locals.valueOf(destination);
  return {
    kind,
    value: kind === 'call' ? callOf(value) : value,
    destination: written,
    type: locals.typeOf(destination),
  };
}

function flowOfListing(
  listing: Listing,
  promoted: (index: string) => Value,
  isSeenThrough: (local: string) => boolean,
): Flow {
  const blocks = statementsOf(listing);
  const locals = new Locals(listing, [...blocks.values()].flat(), promoted, isSeenThrough);
  const built = new Map<string, Step[]>();
  for (const [label, statements] of blocks) {
    const steps = statements.map((each) => ({
      ...stepOf(each, locals),
      position: each.position,
      block: label,
      next: new Map(),
    }));
    built.set(
      label,
      steps.filter(({ kind }, at) => kind !== 'pass' || at === steps.length - 1),
    );
  }
  for (const [label, steps] of built) {
    steps.slice(1).forEach((step, at) => steps[at].next.set('', step));
    const { targets } = blocks.get(label)!.at(-1)!;
    for (const [value, block] of targets) {
      const target = built.get(block)?.[0];
      if (!target) throw new UnreadableMir();
      steps.at(-1)!.next.set(targets.length > 1 ? value : '', target);
    }
  }
  return { listing, locals, start: built.get('bb0')![0], steps: [...built.values()].flat() };
}

/** A promoted constant as one value. The few that call a function or assign twice are a list of their steps. */
function valueOfPromoted(listing: Listing | undefined): Value {
  if (!listing) throw new UnreadableMir();
  const { steps, locals } = flowOfListing(
    listing,
    () => UNIT,
    () => true,
  );
  const work = steps.filter(({ kind }) => kind === 'call' || kind === 'assign').map(({ value }) => value);
  const result = locals.valueOfLocal('_0');
  if (work.length === 0) return result;
  const closed = (value: Value): Value =>
    value.kind === 'variable' ? operation('result') : { ...value, parts: value.parts.map(closed) };
  return closed(
    baseOf(result).kind === 'variable' && work.length === 1 ? work[0] : operation('constant', result, ...work),
  );
}

/**
 * Throws `UnreadableMir` if the text is not in the form that is known here.
 * @param isSeenThrough Whether a local that is assigned once stands for its value, whatever happens to it later.
 */
export function flowOf(text: string, isSeenThrough: (name: string | undefined) => boolean = () => false): Flow {
  const { listing, promoted } = readListings(text);
  desugar(listing);
  const values = new Map<string, Value>();
  const valueOf = (index: string): Value => memo(values, index, () => valueOfPromoted(promoted.get(index)));
  return flowOfListing(listing, valueOf, (local) => isSeenThrough(listing.names.get(local)));
}
