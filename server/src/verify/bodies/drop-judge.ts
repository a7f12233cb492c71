// What the drops and calls of one build do. `semantics/` knows that of whatever has a path. Closures, and what is
// declared inside a function or by a procedural macro, are read from their own MIR.

import { memo } from '../../project/memo';
import { dropImplOf } from '../../semantics/drops/drop-impls';
import { reachOf, doesAny } from '../../semantics/drops/effects/call-graph';
import { dropEffectsOf, type Effect } from '../../semantics/drops/effects/drop-effects';
import { actOf } from '../../semantics/drops/effects/drop-roles';
import { noConduct, type Conduct } from '../../semantics/drops/effects/operations';
import {
  isIoTrait,
  operationOfStd,
  operationOfStream,
  usedByStd,
  type Operation,
} from '../../semantics/drops/effects/std-effects';
import type { Crate } from '../../semantics/names/crate';
import { fieldsOf, fieldType, recordsOf } from '../../semantics/types/declarations';
import { Solver } from '../../semantics/types/solver';
import { tuple, UNIT, UNKNOWN, type Ty } from '../../semantics/types/ty';
import { flowOf, type Flow, type Step } from './flow';
import type { BodyEntry, MirFile } from './mir-file';
import type { Position } from './mir-text';
import type { MayBe } from './moved-drops';
import { PrintedTypes, splitArguments } from './printed-types';
import { calleeIn } from './statements';
import { baseOf, type Value } from './values';

const ANY_VARIANT: MayBe = () => true;
const UNKNOWN_EFFECT: Effect = { kind: 'unknown' };
const CLOSURES = /\{closure@((?:[^{}]|\{[^{}]*\})*)\}/g;
const WRITES_GUARDED = /^<std::(?:cell::RefMut|sync::MutexGuard|sync::RwLockWriteGuard)<.* as std::ops::DerefMut>::/;
const STARTS_EMPTY = /^std::(?:vec::Vec|collections::\w+)::<.*>::new\(\)$/;
/** What lies beyond so many bodies counts as unseen. */
const MAX_BODIES = 32;

export class DropJudge {
  private readonly flows = new Map<BodyEntry, Flow>();
  private readonly conducts = new Map<Step, Conduct>();

  constructor(
    private readonly mir: MirFile,
    private readonly crate: Crate,
  ) {}

  /** What the drop does that others can notice. */
  effectsOf({ type, value }: Step, flow: Flow, mayBe = ANY_VARIANT): readonly Effect[] {
    if (type === undefined) return [UNKNOWN_EFFECT];
    if (this.holdsNothing(value, flow)) return [];
    const own: Effect[] = [];
    const types: PrintedTypes = new PrintedTypes(this.crate, (text) => this.standIn(text, types, own));
    const whole = types.typeOf(type);
    const site = { solver: new Solver(this.crate.root.def), typesOwnedBy: () => [] };
    const held = heldBy(whole, '', mayBe);
    const effects = dropEffectsOf(site, tuple(held.map((each) => site.solver.normalize(each))));
    // A stand-in is unknown to `semantics/`, which tells us whether it is owned at all.
    const known = effects.filter(({ kind }) => kind !== 'unknown');
    return known.length === effects.length ? known : [...known, ...(own.length > 0 ? own : [UNKNOWN_EFFECT])];
  }

  /** Where this crate's `Drop` for the type, or for a type that it names, is written. */
  destructorIn(type: string): { type: string; position: Position } | undefined {
    for (const [path] of type.matchAll(/(?:<impl at [^>]*>|\{closure#\d+\}|[\w:])+/gu)) {
      const [, file, line, column] =
        /.*<impl at (.*?):(\d+):(\d+): /.exec(this.mir.destructorOf(path)?.name ?? '') ?? [];
      if (file) return { type: path, position: { file, line: Number(line), column: Number(column) } };
    }
    return undefined;
  }

  conductOf(step: Step): Conduct {
    return memo(this.conducts, step, () => this.conductOfSteps([step]));
  }

  private flowOf(body: BodyEntry): Flow {
    return memo(this.flows, body, () => flowOf(this.mir.textOf(body)));
  }

  /** `None`, a variant with no fields, or a collection that is never filled. */
  private holdsNothing(value: Value, { steps, locals }: Flow): boolean {
    if (value.kind === 'operation') return /^(?:\[\]|std::.*::[A-Z]\w*)$/.test(value.text);
    const isChanged = (local: string): boolean => locals.valueOfLocal(local).text === value.text;
    if (value.kind !== 'variable' || [...locals.mutablyBorrowed].some(isChanged)) return false;
    const writes = steps.filter(({ destination }) => destination && baseOf(destination).text === value.text);
    return writes.length === 1 && STARTS_EMPTY.test(writes[0].value.text);
  }

  /** Notes in `own` what a type with no definition does when it is dropped. */
  private standIn(text: string, types: PrintedTypes, own: Effect[]): Ty {
    const closure = text.startsWith('{closure@') ? this.mir.named(text.slice('{closure@'.length, -1)) : undefined;
    if (closure) {
      const captures = [...this.flowOf(closure).listing.captures.values()];
      return tuple(captures.map(({ type, isOwned }) => (isOwned ? types.typeOf(type) : UNIT)));
    }
    const destructor = this.mir.destructorOf(splitArguments(text)[0]);
    const act = destructor && actOf(reachOf(this.conductOfSteps(this.flowOf(destructor).steps), () => true));
    own.push(act && (act.isProven || doesAny(act.reach.operations, 'unseen', 'closes')) ? act : UNKNOWN_EFFECT);
    return UNKNOWN;
  }

  private conductOfSteps(first: readonly Step[]): Conduct {
    const conduct = noConduct();
    const bodies = new Set<BodyEntry>();
    const read = (steps: readonly Step[]): void => {
      for (const step of steps) for (const body of this.readStep(step, conduct)) bodies.add(body);
    };
    read(first);
    let count = 0;
    for (const body of bodies) {
      if (count++ < MAX_BODIES) read(this.flowOf(body).steps);
      else conduct.operations.add('unseen');
    }
    return conduct;
  }

  /** Returns the bodies of this crate that the step runs and that `semantics/` cannot find. */
  private readStep({ kind, value, destination, next }: Step, { operations, touches, calls }: Conduct): BodyEntry[] {
    if (destination && baseOf(destination).text.startsWith('const {static ')) operations.add('writes');
    if (value.text === 'yield') operations.add('unseen');
    // What only panics is no part of a run that goes well.
    if (kind !== 'call' || next.size === 0) return [];
    const add = (operation: Operation | undefined): unknown => operation && operations.add(operation);
    const callee = calleeIn(value.text);
    const closures = [...callee.matchAll(CLOSURES)].flatMap(([, name]) => this.mir.named(name) ?? []);
    const { defs, self, trait } = new PrintedTypes(this.crate, () => UNKNOWN).functionsOf(callee);
    if (/^std::io::_e?print$/.test(callee)) operations.add('prints');
    else if (WRITES_GUARDED.test(callee)) operations.add('writes');
    else if (trait && isIoTrait(trait)) add(operationOfStream(self ?? UNKNOWN));
    else if (defs.length > 0) {
      for (const def of defs) {
        if (def.isStd()) add(operationOfStd(def));
        else calls.add(def);
      }
      if (self && usedByStd(self)) touches.push({ receiver: self, name: '', isProbe: defs[0].name.startsWith('try_') });
    } else if (!/^std::|^iter$|^<(?:std::|[&[({]).* as std::/.test(callee)) {
      const body = this.mir.calledAs(splitArguments(callee)[0]);
      if (body) return [body, ...closures];
      operations.add('unseen');
    }
    return closures;
  }
}

/** The types that a value holds, less those of the variants that it cannot be. */
function heldBy(type: Ty, path: string, mayBe: MayBe): Ty[] {
  if (type.kind !== 'adt' || type.def!.kind !== 'enum' || dropImplOf(type)) return [type];
  const variants = recordsOf(type.def!);
  const possible = variants.filter((_, at) => mayBe(path, at));
  if (possible.length === variants.length) return [type];
  return possible.flatMap((variant) =>
    fieldsOf(variant).flatMap((field, at) =>
      heldBy(fieldType(variant, field, type), `${path}/${variant.name}/${at}`, mayBe),
    ),
  );
}
