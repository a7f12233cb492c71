import { memo } from '../../project/memo';
import type { Edits } from './edits';
import type { Flow } from './flow';
import { textOfBytes, valueOfLiteral, withoutPositions, type Position } from './mir-text';
import { messageOf, PANIC, UNREAD_PANIC, valueOfMessage } from './panics';
import { baseOf, capturedPath, isProjection, partsOf, type Value } from './values';

/** What a comparison knows beyond the two bodies. */
export interface Circumstances {
  readonly edits: Edits;
  /** From edition 2021 on, a closure captures single fields. */
  readonly changesCaptures: boolean;
  /** What a build script writes is compared as text, where dates and the like are known for what they are. */
  isGenerated(position: Position): boolean;
}

/** The smallest parts of two values that differ. */
export type Mismatch = readonly [old: Value, now: Value];

const CLOSURE = /^\{(?:closure|coroutine|async closure|coroutine-closure)@/;
/** What our fixes add to code that a message quotes. */
const ADDED_BY_FIXES = /\br#|\bunsafe\b|\bdyn\b|\bcrate\s*(?=::)|\s/g;
const QUOTES_CONDITION = /^"(?:assertion failed: |Condition failed: `)/;

const closureName = (text: string): string => withoutPositions(text).replace(/\} \{ .*/, '}');

function contentOf({ text }: Value): string {
  if (!text.endsWith('"')) return text;
  return text[0] === 'b' ? textOfBytes(valueOfLiteral(text)) : valueOfLiteral(text);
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
    private readonly circumstances: Circumstances,
  ) {
    for (const parameter of old.listing.parameters) this.pair(parameter, parameter);
    const listed = ({ listing }: Flow): string =>
      [...listing.captures].map(([field, { name, type }]) => `${field} ${name} ${withoutPositions(type)}`).join();
    this.hasOtherCaptures = circumstances.changesCaptures && listed(old) !== listed(now);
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
        return `${capturedPath(flow.listing, base)[0]}: ${withoutPositions(value.type ?? '')}`;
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
    return this.oldLiterals.find((old) => this.isSameLiteral(old, now, false)) ?? now;
  }

  private findMismatch(old: Value, now: Value, isInPanic: boolean): Mismatch | undefined {
    const unless = (isSame: boolean): Mismatch | undefined => (isSame ? undefined : [old, now]);
    if (this.hasOtherCaptures && baseOf(old).kind === 'capture' && baseOf(now).kind === 'capture')
      return unless(this.isSameCapturedPlace(old, now));
    if (old.kind !== now.kind) return [old, now];
    if (old.kind === 'variable') return unless(this.pair(old.text, now.text));
    if (old.kind === 'literal') return unless(this.isSameLiteral(old, now, isInPanic));
    if (old.kind !== 'operation') return old.text === now.text ? this.mismatchOfParts(old, now, isInPanic) : [old, now];

    if (
      [old, now].some(({ text }) => text === UNREAD_PANIC) &&
      [old, now].every(({ text }) => text.startsWith(PANIC))
    ) {
      this.hasSkippedPanic = true;
      return undefined;
    }
    // What a closure now leaves behind shows in the drops of its parent. rustc does not print all that it captures.
    if (this.circumstances.changesCaptures && CLOSURE.test(old.text))
      return unless(closureName(old.text) === closureName(now.text));
    const [oldMessage, newMessage] = [messageOf(old), messageOf(now)];
    if (oldMessage && newMessage)
      return this.mismatch(valueOfMessage(oldMessage), valueOfMessage(newMessage), isInPanic);
    if (!this.isSameText(old.text, now.text)) return unless(this.isGenerated(old) && this.isGenerated(now));
    return this.mismatchOfParts(old, now, isInPanic || old.text === PANIC);
  }

  private mismatchOfParts(old: Value, now: Value, isInPanic: boolean): Mismatch | undefined {
    for (const [at, part] of old.parts.entries()) {
      const found = now.parts[at] && this.mismatch(part, now.parts[at], isInPanic);
      if (found) return found;
    }
    return old.parts.length === now.parts.length ? undefined : [old, now];
  }

  /** A macro may put its line into a name. */
  isSameText(old: string, now: string): boolean {
    if (old === now) return true;
    const [oldText, newText] = [withoutPositions(old), withoutPositions(now)];
    return oldText === newText || this.circumstances.edits.onlyMoveNumbers(oldText, newText);
  }

  private isGenerated({ position }: Value): boolean {
    return position !== undefined && this.circumstances.isGenerated(position);
  }

  private isSameLiteral(old: Value, now: Value, isInPanic: boolean): boolean {
    if (old.text === now.text || this.isGenerated(now)) return true;
    const { edits } = this.circumstances;
    const [oldText, newText] = [contentOf(old), contentOf(now)];
    if (edits.onlyMoveNumbers(oldText, newText) || edits.areOneFile(oldText, newText)) return true;
    // The condition itself is compared as code.
    if (QUOTES_CONDITION.test(old.text) && QUOTES_CONDITION.test(now.text)) return true;
    return isInPanic && oldText.replace(ADDED_BY_FIXES, '') === newText.replace(ADDED_BY_FIXES, '');
  }

  /** `self.3.1` where `self` was captured is `self__items.1` where the field is, if no other field has that name. */
  private isSameCapturedPlace(old: Value, now: Value): boolean {
    const pathOf = (value: Value, flow: Flow): string[] => {
      if (value.kind === 'capture') return capturedPath(flow.listing, value);
      const isSeen = isProjection(value) && value.kind !== 'deref';
      return [...pathOf(value.parts[0], flow), ...(isSeen ? [value.text] : [])];
    };
    const [oldPath, newPath] = [pathOf(old, this.old), pathOf(now, this.now)];
    const named = capturedPath(this.now.listing, baseOf(now)).length;
    if (oldPath[0] !== newPath[0] || oldPath.slice(named).join() !== newPath.slice(named).join()) return false;
    return (
      oldPath.length === newPath.length &&
      this.pair(oldPath.slice(0, named).join('.'), newPath.slice(0, named).join('.'))
    );
  }

  private pair(old: string, now: string): boolean {
    const [forward, backward] = this.partners;
    if (forward.has(old) || backward.has(now)) return forward.get(old) === now;
    forward.set(old, now);
    backward.set(now, old);
    return true;
  }
}
