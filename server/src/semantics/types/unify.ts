import { isFloat, isInteger, UNKNOWN, type TraitRef, type Ty } from './ty';

/** Equal as they stand: no variable is set, and the unknown equals only itself. */
export function isSameType(a: Ty, b: Ty): boolean {
  a = a.resolved;
  b = b.resolved;
  if (a === b) return true;
  if (a.kind !== b.kind || a.kind === 'variable' || !haveSameHead(a, b)) return false;
  return a.args.every((arg, index) => isSameType(arg, b.args[index]));
}

function haveSameHead(a: Ty, b: Ty): boolean {
  if (a.args.length !== b.args.length) return false;
  if (a.kind === 'function') return true;
  if (a.kind === 'dyn') return a.bounds[0]?.trait === b.bounds[0]?.trait && a.bounds.length === b.bounds.length;
  return a.name === b.name && a.node === b.node && isSameAdt(a, b);
}

/** True also for alternatives under `cfg`, and for two types that have no definition. */
export const isSameAdt = (a: Ty, b: Ty): boolean =>
  a.def === b.def || a.twins.includes(b.def!) || b.twins.includes(a.def!);

/** Sets inference variables, and can take that back. */
export class Unifier {
  private readonly trail: Ty[] = [];
  /** Grows when a match rests on something unknown, so that it proves nothing. */
  guesses = 0;

  mark(): number {
    return this.trail.length;
  }

  rollBack(mark: number): void {
    while (this.trail.length > mark) this.trail.pop()!.link = undefined;
  }

  /** Runs a test and takes back whatever it set. */
  probe<T>(test: () => T): T {
    const mark = this.mark();
    const result = test();
    this.rollBack(mark);
    return result;
  }

  /** Makes the types equal, or changes nothing and returns false. */
  unify(a: Ty, b: Ty): boolean {
    const mark = this.mark();
    if (this.match(a, b)) return true;
    this.rollBack(mark);
    return false;
  }

  unifyAll(a: readonly Ty[], b: readonly Ty[]): boolean {
    const mark = this.mark();
    if (this.matchAll(a, b)) return true;
    this.rollBack(mark);
    return false;
  }

  /** The type has gone where it cannot be followed, so its open variables are unknown rather than unconstrained. */
  forget(type: Ty): void {
    type.some((part) => {
      if (part.kind === 'variable' && part.name === '') this.set(part, UNKNOWN);
      return false;
    });
  }

  private set(variable: Ty, to: Ty): true {
    variable.link = to;
    this.trail.push(variable);
    return true;
  }

  private matchAll(a: readonly Ty[], b: readonly Ty[]): boolean {
    for (let index = 0; index < a.length && index < b.length; index++)
      if (!this.match(a[index], b[index])) return false;
    return true;
  }

  private match(a: Ty, b: Ty): boolean {
    a = a.resolved;
    b = b.resolved;
    if (a.kind === 'unknown' || b.kind === 'unknown') {
      this.forget(a.kind === 'unknown' ? b : a);
      this.guesses++;
      return true;
    }
    if (a === b) return true;
    if (a.kind === 'variable' && (a.name === '' || b.kind !== 'variable')) return this.bind(a, b);
    if (b.kind === 'variable') return this.bind(b, a);
    if (a.kind !== b.kind || !haveSameHead(a, b) || !this.matchAll(a.args, b.args)) return false;
    return a.bounds.length === 0 || b.bounds.length === 0 || this.matchBound(a.bounds[0], b.bounds[0]);
  }

  private matchBound(a: TraitRef, b: TraitRef): boolean {
    const types = ({ args, bindings }: TraitRef): Ty[] => [...args, ...bindings.map(([, type]) => type)];
    return a.trait === b.trait && this.matchAll(types(a), types(b));
  }

  private bind(variable: Ty, to: Ty): boolean {
    if ((variable.name === 'integer' && !isInteger(to)) || (variable.name === 'float' && !isFloat(to))) return false;
    if (to.args.length + to.bounds.length === 0) return this.set(variable, to);
    // Types that double at each step, as in `let b = (a, a);`, would take ever longer to walk.
    let parts = 0;
    if (!to.some((part) => part === variable || ++parts > MAX_TYPE_PARTS)) return this.set(variable, to);
    return parts > MAX_TYPE_PARTS && this.set(variable, UNKNOWN);
  }
}

const MAX_TYPE_PARTS = 2000;

export function isTooLarge(type: Ty): boolean {
  let parts = 0;
  return type.some(() => ++parts > MAX_TYPE_PARTS);
}
