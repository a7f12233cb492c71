import { memo } from '../../project/memo';
import { isAsync } from './desugar';
import type { Listing } from './listing';
import { placesIn, type Operand, type Place } from './operands';
import { isPartOfMessage } from './panics';
import type { Statement } from './statements';
import { applied, baseOf, dereferenced, fieldOf, UNIT, type Value } from './values';

/** Whether the place is in the local itself, and not in what that points to. */
const isDirect = ({ path }: Place): boolean => !path.some(({ kind }) => kind === 'deref');

/** The place that an assignment takes its value from, as it is. */
const sourceOf = ({ kind, template: { text, operands } }: Statement): Place | undefined =>
  kind === 'assign' && text === '$' && operands[0].kind === 'place' ? operands[0] : undefined;

/** Tells the variables of a body from the locals that only pass a value on, and works out what those stand for. */
export class Locals {
  /** rustc's own record of whether a value has been moved, and so must not be dropped. */
  readonly dropFlags = new Set<string>();
  private readonly writes = new Map<string, Statement[]>();
  private readonly reads = new Map<string, Statement[]>();
  readonly borrowed = new Set<string>();
  readonly mutablyBorrowed = new Set<string>();
  /** Locals that are only moved into a variable, with that variable. */
  private readonly merged = new Map<string, string>();
  private readonly values = new Map<string, Value>();

  constructor(
    private readonly listing: Listing,
    statements: readonly Statement[],
    private readonly promoted: (index: string) => Value,
    /** Whether a local with one assignment is to stand for its value even if that may change. */
    private readonly isSeenThrough: (local: string) => boolean,
  ) {
    const stored = new Set<string>();
    for (const statement of statements) {
      const { kind, destination, template } = statement;
      if (destination)
        memo(isDirect(destination) ? this.writes : this.reads, destination.local, () => []).push(statement);
      for (const place of placesIn(template)) {
        if (kind === 'storage') stored.add(place.local);
        else if (kind !== 'drop') memo(this.reads, place.local, () => []).push(statement);
        if (template.text[0] === '&' && isDirect(place)) this.borrowed.add(place.local);
        if (/^&(?:raw )?mut /.test(template.text) && isDirect(place)) this.mutablyBorrowed.add(place.local);
      }
    }
    for (const local of this.writes.keys())
      if (!stored.has(local) && this.isSetLikeFlag(local)) this.dropFlags.add(local);
    for (const statement of statements) this.mergeAt(statement);
  }

  /** Whether what is assigned shows up where the local is used, so that the statement itself is nothing to compare. */
  isFolded(statement: Statement): boolean {
    const { destination, kind } = statement;
    if (!destination || destination.path.length > 0) return false;
    const source = sourceOf(statement);
    if (source?.path.length === 0 && this.variableOf(source.local) === this.variableOf(destination.local)) return true;
    return (kind === 'assign' && this.isEmpty(destination.local)) || this.definitionOf(destination.local) === statement;
  }

  typeOf({ local, path }: Place): string | undefined {
    return path.reduce((type, step) => {
      if (step.kind === 'field') return step.type;
      if (step.kind === 'deref')
        return /^(?:&(?:mut )?|\*(?:mut|const) )(.*)|^std::boxed::Box<(.*)>/.exec(type ?? '')?.findLast(Boolean);
      return type;
    }, this.listing.types.get(local));
  }

  valueOf(operand: Operand): Value {
    if (operand.kind !== 'place')
      return operand.kind === 'promoted'
        ? this.promoted(operand.text)
        : { kind: 'literal', text: operand.text, parts: [] };
    return operand.path.reduce((base: Value, step): Value => {
      if (step.kind === 'deref') return dereferenced(base);
      if (step.kind === 'index') return { kind: 'index', text: '', parts: [base, this.valueOfLocal(step.local)] };
      if (step.kind !== 'field')
        return { kind: step.kind === 'slice' ? 'index' : 'variant', text: step.text, parts: [base] };
      if (this.isClosureItself(base)) return { kind: 'capture', text: step.text, parts: [], type: step.type };
      return fieldOf(base, step.text, step.type);
    }, this.valueOfLocal(operand.local));
  }

  /** What the right side of the statement comes to. */
  resultOf({ template, position }: Statement): Value {
    const parts = template.operands.map((operand) => this.valueOf(operand));
    const placed = parts.map((part) => (part.kind === 'literal' && !part.position ? { ...part, position } : part));
    return applied(template.text, placed, position);
  }

  valueOfLocal(local: string): Value {
    const known = this.values.get(local);
    if (known) return known;
    const definition = this.definitionOf(local);
    // Until the definition is read, a local that it leads back to stands for itself.
    this.values.set(local, this.isEmpty(local) ? UNIT : { kind: 'variable', text: this.variableOf(local), parts: [] });
    if (definition && !this.isEmpty(local)) this.values.set(local, this.resultOf(definition));
    return this.values.get(local)!;
  }

  private isClosureItself(value: Value): boolean {
    const { listing } = this;
    if (listing.captures.size === 0 || !/^(?:&(?:mut )?|std::pin::Pin<&mut )?\{/.test(listing.types.get('_1') ?? ''))
      return false;
    const inner = value.kind === 'deref' ? value.parts[0] : value;
    // Async code reaches itself through a `Pin`.
    const isSelf = isAsync(listing)
      ? value.kind === 'deref' && inner.kind === 'field' && inner.parts[0].kind === 'variable'
      : inner.kind === 'variable';
    return isSelf && baseOf(inner).text === '_1';
  }

  private isEmpty(local: string): boolean {
    const type = this.listing.types.get(local);
    return type === '()' || type === '!';
  }

  private variableOf(local: string): string {
    const next = this.merged.get(local);
    return next === undefined ? local : this.variableOf(next);
  }

  /** The one statement that gives a local its value, if that value can stand in for it. */
  private definitionOf(local: string): Statement | undefined {
    const { parameters, types, names } = this.listing;
    const [only, ...others] = this.writes.get(local) ?? [];
    if (!only || others.length > 0 || only.destination!.path.length > 0) return undefined;
    if (parameters.includes(local) || this.merged.has(local) || this.dropFlags.has(local)) return undefined;
    if (only.kind === 'call') return isPartOfMessage(only.template.text) ? only : undefined;
    if (types.get(local)?.startsWith('&') || this.isSeenThrough(local)) return only;
    const source = sourceOf(only);
    if (this.mutablyBorrowed.has(local))
      return source?.isMoved || only.template.text.startsWith('{') ? only : undefined;
    return source && names.has(local) && this.mayChangeLater(source) ? undefined : only;
  }

  /** A variable that is read from such a place keeps the value of that moment. */
  private mayChangeLater(place: Place): boolean {
    if (place.path.some(({ kind }) => kind === 'variant')) return false;
    return (
      (this.writes.get(place.local)?.length ?? 0) > 1 ||
      (!isDirect(place) && /^&mut /.test(this.listing.types.get(place.local) ?? ''))
    );
  }

  private isSetLikeFlag(local: string): boolean {
    const { types, names } = this.listing;
    if (local === '_0' || types.get(local) !== 'bool' || names.has(local)) return false;
    const isConstant = ({ template }: Statement): boolean =>
      template.text === '$' && template.operands[0].kind === 'literal';
    const isTest = ({ kind, template }: Statement): boolean => kind === 'switch' && !placesIn(template)[0].isMoved;
    return this.writes.get(local)!.every(isConstant) && (this.reads.get(local) ?? []).every(isTest);
  }

  /** `let x = tail; x` assigns to `x` wherever `tail` alone would assign to the result. */
  private mergeAt(statement: Statement): void {
    const [source, target] = [sourceOf(statement), statement.destination];
    if (!source || source.path.length > 0 || target!.path.length > 0) return;
    if (this.writes.get(target!.local)!.length < 2) return;
    for (let { local } = source; this.reads.get(local)?.length === 1 && !this.listing.parameters.includes(local);) {
      const writes = this.writes.get(local) ?? [];
      if (this.variableOf(target!.local) === local) return;
      const passed = writes.length === 1 ? sourceOf(writes[0]) : undefined;
      if (writes.length > 1 || writes[0]?.kind === 'call') return void this.merged.set(local, target!.local);
      if (!passed || passed.path.length > 0) return;
      local = passed.local;
    }
  }
}
