// Says what a value or a step is in the words of the source, for a reader who has never seen MIR.

import type { Effect } from '../../semantics/drops/effects/drop-effects';
import type { Resource } from '../../semantics/drops/effects/std-effects';
import { listed } from '../wording';
import type { Flow, Step } from './flow';
import { contentOf, shortened, type Position } from './mir-text';
import { messageOf, PANIC, TEXT_PAYLOAD, valueOfMessage } from './panics';
import { calleeIn } from './statements';
import { baseOf, captureNameOf, isProjection, referentOf, type Value } from './values';

const MAX_LENGTH = 120;
/** How much of what two long texts have in common is shown before the place where they part. */
const LEAD = 40;

const code = (text: string): string => `\`${text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text}\``;

/** The function that a body is or is inside of, as `--accept` takes it. A method has the path of its module. */
export const nameOfBody = (name: string): string => name.replace(/<impl at .*?:\d+:\d+: \d+:\d+>::|::\{\w+#\d+\}/g, '');

function quoted(value: Value, other: Value | undefined): string {
  const [text, otherText] = [contentOf(value.text), other?.text.endsWith('"') ? contentOf(other.text) : ''];
  let common = 0;
  while (common < text.length && text[common] === otherText[common]) common++;
  const start = text.length > MAX_LENGTH ? Math.max(0, common - LEAD) : 0;
  const shown = text.slice(start, start + MAX_LENGTH);
  return JSON.stringify(`${start > 0 ? '…' : ''}${shown}${start + shown.length < text.length ? '…' : ''}`);
}

/** The variable that holds the value, or that it is a part of. */
function variableOf(value: Value, { listing, locals }: Flow): string | undefined {
  for (const [local, name] of listing.names) {
    const held = /^_\d+$/.test(local) && locals.valueOfLocal(local);
    if (held === value || (held && held.kind === 'variable' && value.kind === 'variable' && held.text === value.text))
      return name;
  }
  return value.kind === 'capture' ? captureNameOf(listing, value).replace(/(?<=.)__/g, '.') : undefined;
}

/** @param other What it is held against, so that a long text is shown where the two part. */
export function describeValue(value: Value, flow: Flow, other?: Value): string {
  const { kind, text, parts } = value;
  if (kind === 'literal')
    return text.endsWith('"')
      ? `the text ${quoted(value, other)}`
      : `the value ${code(text.replace(/_[iuf]\w+$/, ''))}`;
  if (kind !== 'operation') {
    const [whole, base] = [variableOf(referentOf(value), flow), variableOf(baseOf(value), flow)];
    if (whole) return code(whole);
    if (kind === 'borrow') return `a reference to ${describeValue(parts[0], flow)}`;
    const part = kind === 'field' ? `field ${text}` : 'a part';
    if (isProjection(value)) return `${part} of ${base ? code(base) : describeValue(baseOf(value), flow)}`;
    const source = flow.steps.find(({ kind, destination }) => kind === 'call' && destination?.text === text);
    return source ? `the result of ${code(shortened(calleeIn(source.value.text)))}` : 'an intermediate value';
  }
  const message = messageOf(value);
  if (message) return describeValue(valueOfMessage(message), flow, other);
  if (text === 'message') return `the message ${quoted(parts[0], other?.parts[0])}`;
  if (text === PANIC) return `a panic with ${describeValue(parts[1], flow)}`;
  if (/^\{(?:closure|coroutine)@/.test(text)) {
    const names = [...text.matchAll(/(\w+): (?:\$|const)/gu)].map(([, name]) => code(name));
    return `a closure that captures ${names.join(', ') || 'nothing'}`;
  }
  let at = 0;
  const shown = (part: Value): string =>
    part.kind === 'literal' ? part.text : (variableOf(referentOf(part), flow) ?? '…');
  return code(
    shortened(text)
      .replace(/\bconst |\{static |: &.*\}$| \(\w+(?:\(.*\))?\)$/g, '')
      .replace(/\$/g, () => (parts[at] ? shown(parts[at++]) : '…')),
  );
}

export function describeStep({ kind, value, destination }: Step, flow: Flow): string {
  if (kind === 'call' && value.text === PANIC) return describeValue(value, flow);
  if (kind === 'call' && /^std::io::_e?print\(/.test(value.text)) return 'code that prints';
  if (kind === 'call')
    return `a call of ${value.text[0] === '$' ? describeValue(value.parts[0], flow) : code(shortened(calleeIn(value.text)))}`;
  if (kind === 'assign') return `an assignment to ${describeValue(destination!, flow)}`;
  if (value.text === 'return $') return 'the end of the function';
  if (value.text === 'yield') return 'an `await`';
  return kind === 'switch' ? 'a branch' : value.text.startsWith('assert(') ? 'a check that may panic' : 'other code';
}

export const describePayload = ({ parts: [type] }: Value): string =>
  `a panic whose payload is ${type.text === TEXT_PAYLOAD ? 'a `String`' : `a ${code(shortened(type.text))}`}`;

/** Where the value that a step drops comes from. */
export function originOf({ local, position }: Step, { listing }: Flow): Position | undefined {
  return listing.positions.get(local ?? '') ?? position;
}

/** Such as "`guard` (a `MutexGuard<u8>`)" or "the temporary `Job`". */
export function describeDropped({ value, type, local }: Step, flow: Flow): string {
  const shown = code(shortened(type ?? flow.listing.types.get(local ?? '') ?? 'value'));
  const name = flow.listing.names.get(local ?? '') ?? variableOf(baseOf(value), flow);
  if (name === undefined || name === 'val' || name === 'residual') return `the temporary ${shown}`;
  return flow.listing.types.get(local ?? '') === type ? `${code(name)} (a ${shown})` : `the ${shown} in ${code(name)}`;
}

const RESOURCES: Record<Resource, string> = {
  borrow: 'ends a borrow',
  lock: 'lets go of a lock',
  channel: 'closes an end of a channel',
  file: 'closes a file',
};

/** What a destructor does, as the predicate of a sentence. */
export function describeEffects(effects: readonly Effect[]): string {
  const phrases = effects.map((effect) => {
    if (effect.kind === 'unknown') return 'is not known';
    if (effect.kind === 'release') return RESOURCES[effect.resource];
    const { operations } = effect.reach;
    if (!effect.isProven) return 'runs code that cannot be read';
    if (operations.has('prints')) return 'prints';
    return operations.has('io') ? 'does I/O' : operations.has('waits') ? 'waits' : 'writes what other code can read';
  });
  return listed([...new Set(phrases)]);
}
