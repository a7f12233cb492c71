import { unlessRefused } from '../../../project/files/source-store';
import { bodiesOf, type FunctionBody } from '../../function-bodies';
import { perDef, type Def } from '../../names/def';
import { SourceCrate } from '../../names/source-crate';
import { ConductReader, noConduct, type Conduct, type Touch } from './operations';
import type { Operation } from './std-effects';

/** What code does, with all that it calls. */
export interface Reach {
  readonly operations: ReadonlySet<Operation>;
  /** Those of them that are not inside a downloaded crate. */
  readonly ownOperations: ReadonlySet<Operation>;
  readonly touches: readonly Touch[];
}

/** What lies beyond so many functions counts as unseen. */
const MAX_FUNCTIONS = 32;

export const isDownloaded = ({ crate }: Def): boolean => crate instanceof SourceCrate && crate.files.isDependency;

function conductOfBody(semantics: FunctionBody): Conduct {
  const code = semantics.item.get('body')!;
  const reader = new ConductReader({ semantics, body: semantics.bodyOf(code), contextOfCalling: () => 'borrow' });
  reader.readAll(code);
  if (code.hasError) reader.conduct.operations.add('unseen');
  return reader.conduct;
}

/** It leaves the calls unread, so that it is the same whichever function of a cycle is asked for first. */
export const conductOf = perDef((def: Def): Conduct => {
  const all = unlessRefused(() => bodiesOf(def).map(conductOfBody)) ?? [];
  if (all.length === 0) return { ...noConduct(), operations: new Set(['unseen']) };
  return {
    operations: new Set(all.flatMap(({ operations }) => [...operations])),
    touches: all.flatMap(({ touches }) => touches),
    calls: new Set(all.flatMap(({ calls }) => [...calls])),
  };
});

/** Follows the calls that pass `enters`, the nearest first, until `isEnough` holds of what has been found. */
export function reachOf(
  start: Conduct,
  enters: (callee: Def) => boolean,
  isEnough: (reach: Reach) => boolean = () => false,
): Reach {
  const { operations, touches } = start;
  const reach = { operations: new Set(operations), ownOperations: new Set(operations), touches: [...touches] };
  const callees = new Set(start.calls);
  let count = 0;
  for (const callee of callees) {
    if (isEnough(reach)) break;
    if (!enters(callee)) continue;
    const isBeyond = count++ >= MAX_FUNCTIONS;
    const conduct = isBeyond ? noConduct() : conductOf(callee);
    for (const operation of isBeyond ? (['unseen'] as const) : conduct.operations) {
      reach.operations.add(operation);
      if (!isDownloaded(callee)) reach.ownOperations.add(operation);
    }
    reach.touches.push(...conduct.touches);
    for (const next of conduct.calls) callees.add(next);
  }
  return reach;
}

export const doesAny = (operations: ReadonlySet<Operation>, ...wanted: Operation[]): boolean =>
  wanted.some((operation) => operations.has(operation));
