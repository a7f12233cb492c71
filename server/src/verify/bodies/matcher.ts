import { memo } from '../../project/memo';
import type { Allowances } from './allowances';
import type { Flow } from './flow';
import type { Listing } from './listing';
import { withoutPositions } from './mir-text';
import { messageOf, PANIC, UNREAD_PANIC, valueOfMessage } from './panics';
import { baseOf, captureNameOf, isProjection, partsOf, type Value } from './values';

/** The smallest parts of two values that differ. */
export type Mismatch = readonly [old: Value, now: Value];

const CLOSURE = /^\{(?:closure|coroutine|async closure|coroutine-closure)@/;

/** Its number in the function that makes it. That function's type parameters may have got names. */
const closureName = (text: string): string =>
  `${CLOSURE.exec(text)?.[0]}${text.match(/\{closure#\d+\}/g)?.at(-1) ?? ''}`;

/** What a closure holds counts, and not what the variables were called. */
const withoutCaptureNames = (text: string): string =>
  CLOSURE.test(text) ? text.replace(/[^\s:]+: (?=\$|const )/g, '') : text;

const isPartOf = (capture: string, variable: string): boolean =>
  capture === variable || capture.startsWith(`${variable}__`);

/** A name that the old closure does not know at all is that of a variable which a fix has renamed. */
function capturesAlike({ captures: olds }: Listing, { captures: news }: Listing): boolean {
  const isRenamed = (name: string): boolean => ![...olds.values()].some((old) => isPartOf(name, old.name));
  return (
    olds.size === news.size &&
    [...news].every(([field, { name, type }]) => {
      const old = olds.get(field);
      return (
        old !== undefined &&
        withoutPositions(old.type) === withoutPositions(type) &&
        (old.name === name || isRenamed(name))
      );
    })
  );
}

/** Compares the values of two bodies, and learns on the way which variable of one is which of the other. */
export class Matcher {
  /** A panic was in a form that is not known here, so its message was not compared. */
  hasSkippedPanic = false;
  private readonly partners = [new Map<string, string>(), new Map<string, string>()];
  private readonly matched = new Map<Value, Value>();
  private readonly keys = new Map<Value, string>();
  private readonly ids = new Map<string, string>();
  private oldLiterals: Value[] | undefined;
  /** The closure captures fields where it captured whole variables. */
  private readonly hasOtherCaptures: boolean;

  constructor(
    readonly old: Flow,
    readonly now: Flow,
    readonly allowances: Allowances,
  ) {
    for (const parameter of old.listing.parameters) this.pair(parameter, parameter);
    this.hasOtherCaptures = allowances.circumstances.changesCaptures && !capturesAlike(old.listing, now.listing);
  }

  /** Undefined if they are the same. */
  mismatch(old: Value, now: Value, isInPanic = false): Mismatch | undefined {
    if (this.matched.get(old) === now) return undefined;
    const found = this.findMismatch(old, now, isInPanic);
    if (!found) this.matched.set(old, now);
    return found;
  }

  /** Equal for values of the two bodies that are the same. Ask only once all variables are paired. */
  keyOf(value: Value, flow: Flow): string {
    return memo(this.keys, value, () => {
      const { kind, text, parts } = value;
      if (kind === 'variable') return flow === this.old ? text : (this.partners[1].get(text) ?? `new${text}`);
      const base = baseOf(value);
      if (this.hasOtherCaptures && base.kind === 'capture')
        return `${this.capturedVariableOf(base, flow)}: ${withoutPositions(value.type ?? '')}`;
      if (CLOSURE.test(text)) return closureName(text);
      const own = withoutPositions(kind === 'literal' && flow === this.now ? this.oldLiteralFor(value).text : text);
      const whole = `${kind} ${own} ${parts.map((part) => this.keyOf(part, flow)).join()}`;
      return memo(this.ids, whole, () => `#${this.ids.size}`);
    });
  }

  /** It may hold a line that has moved. */
  private oldLiteralFor(now: Value): Value {
    this.oldLiterals ??= [...partsOf(...this.old.steps.map(({ value }) => value))].filter(
      ({ kind }) => kind === 'literal',
    );
    if (this.oldLiterals.some(({ text }) => text === now.text)) return now;
    return this.oldLiterals.find((old) => this.allowances.isSameLiteral(old, now, false)) ?? now;
  }

  private findMismatch(old: Value, now: Value, isInPanic: boolean): Mismatch | undefined {
    const unless = (isSame: boolean): Mismatch | undefined => (isSame ? undefined : [old, now]);
    if (this.hasOtherCaptures && baseOf(old).kind === 'capture' && baseOf(now).kind === 'capture')
      return unless(this.isSameCapturedPlace(old, now));
    if (old.kind !== now.kind) return [old, now];
    if (old.kind === 'variable') return unless(this.pair(old.text, now.text));
    if (old.kind === 'literal') return unless(this.allowances.isSameLiteral(old, now, isInPanic));
    if (old.kind !== 'operation') return old.text === now.text ? this.mismatchOfParts(old, now, isInPanic) : [old, now];

    if (
      [old, now].some(({ text }) => text === UNREAD_PANIC) &&
      [old, now].every(({ text }) => text.startsWith(PANIC))
    ) {
      this.hasSkippedPanic = true;
      return undefined;
    }
    // What a closure now leaves behind shows in the drops of its parent. rustc does not print all that it captures.
    if (this.allowances.circumstances.changesCaptures && CLOSURE.test(old.text))
      return unless(closureName(old.text) === closureName(now.text));
    const [oldMessage, newMessage] = [messageOf(old), messageOf(now)];
    if (oldMessage && newMessage)
      return this.mismatch(valueOfMessage(oldMessage), valueOfMessage(newMessage), isInPanic);
    if (!this.allowances.isSameText(withoutCaptureNames(old.text), withoutCaptureNames(now.text)))
      return unless([old, now].every((each) => this.allowances.isGenerated(each)));
    return this.mismatchOfParts(old, now, isInPanic || old.text === PANIC);
  }

  private mismatchOfParts(old: Value, now: Value, isInPanic: boolean): Mismatch | undefined {
    for (const [at, part] of old.parts.entries()) {
      const found = now.parts[at] && this.mismatch(part, now.parts[at], isInPanic);
      if (found) return found;
    }
    return old.parts.length === now.parts.length ? undefined : [old, now];
  }

  /** `self.3.1` where `self` was captured is `self__items.1` where the field is, if no other field has that name. */
  private isSameCapturedPlace(old: Value, now: Value): boolean {
    const pathOf = (value: Value): string[] =>
      value.kind === 'capture'
        ? []
        : [...pathOf(value.parts[0]), ...(isProjection(value) && value.kind !== 'deref' ? [value.text] : [])];
    const [variable, name] = [
      captureNameOf(this.old.listing, baseOf(old)),
      captureNameOf(this.now.listing, baseOf(now)),
    ];
    const [oldPath, newPath] = [pathOf(old), pathOf(now)];
    const named = oldPath.splice(0, oldPath.length - newPath.length);
    return (
      isPartOf(name, variable) && oldPath.join() === newPath.join() && this.pair([variable, ...named].join('.'), name)
    );
  }

  private capturedVariableOf(capture: Value, { listing }: Flow): string {
    const name = captureNameOf(listing, capture);
    return [...this.old.listing.captures.values()].find((variable) => isPartOf(name, variable.name))?.name ?? name;
  }

  private pair(old: string, now: string): boolean {
    const [forward, backward] = this.partners;
    if (forward.has(old) || backward.has(now)) return forward.get(old) === now;
    forward.set(old, now);
    backward.set(now, old);
    return true;
  }
}
