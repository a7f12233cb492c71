// Each edition has its own `panic!`, and they call different functions of `std` to say the same thing.

import { textOfBytes, valueOfLiteral } from './mir-text';
import { calleeIn } from './statements';
import { operation, referentOf, type Value } from './values';

/** The text of a message, with `{}` for each argument, and the braces of the text doubled. */
export interface Message {
  readonly text: string;
  readonly args: readonly Value[];
}

/** The parts of a `panic` operation are its payload's type and its message or value. */
export const PANIC = 'panic';
/** `std` makes a `&str` of a message with no arguments, and a `String` of any other. */
export const TEXT_PAYLOAD = 'String';
export const UNREAD_PANIC = 'panic in an unknown form';

const MESSAGE_PART =
  /^std::(?:fmt::(?:rt::Argument::<'_>::\w+|Arguments::<'_>::\w+|format\()|hint::must_use::<std::string::String>\()/;
const PANICKING =
  /^std::(?:rt|panicking|panic)::(begin_panic|panic(?:_fmt|_display|_any|_str\w*|_explicit)?|unreachable_display)\b/;
const UNREACHABLE = 'internal error: entered unreachable code: ';

/** Whether a call only puts a message together. */
export const isPartOfMessage = (call: string): boolean => MESSAGE_PART.test(call);

const escaped = (text: string): string => text.replace(/[{}]/g, '$&$&');
const literal = (text: string): Value => ({ kind: 'literal', text, parts: [] });

function textIn(value: Value): string | undefined {
  const { kind, text } = referentOf(value);
  return kind === 'literal' && text.endsWith('"') ? valueOfLiteral(text) : undefined;
}

/**
 * `format_args!` is compiled to bytes. A byte below 0x80 is the length of the text that follows; 0x80 comes before a
 * longer length; and 0xC0 stands for an argument, with a bit for each of its flags, width, precision and index.
 */
function templateText(bytes: string): string | undefined {
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const byte = bytes.charCodeAt(at++);
    if (byte === 0) return at === bytes.length ? text : undefined;
    if (byte >= 0xc0) {
      const length = (byte & 1) * 4 + (byte & 2) + (byte & 4) / 2 + (byte & 8) / 4;
      text += length === 0 ? '{}' : `{:${Buffer.from(bytes.slice(at - 1, at + length), 'latin1').toString('hex')}}`;
      at += length;
      continue;
    }
    const length = byte < 0x80 ? byte : bytes.charCodeAt(at++) + bytes.charCodeAt(at++) * 256;
    text += escaped(textOfBytes(bytes.slice(at, (at += length))));
  }
  return undefined;
}

function displayed(type: string, value: Value): Message {
  const text = textIn(value);
  if (text !== undefined) return { text: escaped(text), args: [] };
  const inner = referentOf(value);
  const formatted = /^std::(?:fmt::format|hint::must_use)/.test(inner.text) ? messageOf(inner) : undefined;
  return formatted ?? { text: '{}', args: [operation(`display ${type.replace(/^&+/, '')}`, inner)] };
}

function argumentsIn(list: Value): Value[] {
  return referentOf(list).parts.map((argument) => {
    const [, style, type] = /::new_(\w+)::<(.*)>\(/.exec(argument.text) ?? [];
    return style ? operation(`${style} ${type.replace(/^&+/, '')}`, referentOf(argument.parts[0])) : argument;
  });
}

/** What `format_args!` or `format!` was given. Undefined for a form that is not known here. */
export function messageOf({ kind, text, parts }: Value): Message | undefined {
  if (kind !== 'operation' || !isPartOfMessage(text)) return undefined;
  if (!text.includes('Arguments')) return parts.length === 1 ? messageOf(parts[0]) : undefined;
  const pieces = parts[0] && referentOf(parts[0]);
  // Older releases of Rust list the pieces of text that stand before each argument and after the last.
  if (/::new_(?:const|v1)\b/.test(text) && pieces?.text.startsWith('[')) {
    const args = parts[1] ? argumentsIn(parts[1]) : [];
    const joined = pieces.parts
      .map((piece, at) => escaped(textIn(piece) ?? '') + (at < args.length ? '{}' : ''))
      .join('');
    return { text: joined, args };
  }
  const template = parts[0] && textIn(parts[0]);
  if (template === undefined) return undefined;
  if (parts.length === 1) return { text: escaped(template), args: [] };
  const decoded = templateText(template);
  return decoded === undefined ? undefined : { text: decoded, args: argumentsIn(parts[1]) };
}

export const valueOfMessage = ({ text, args }: Message): Value =>
  operation('message', literal(JSON.stringify(text)), ...args);

/** A call that panics, in one form for all editions. Undefined for any other call. */
export function panicOf(call: Value): Value | undefined {
  // In older releases of Rust, the macro declares a function for itself.
  const name =
    PANICKING.exec(call.text)?.[1] ?? /::(panic)_cold(_explicit|_display)\b/.exec(call.text)?.slice(1).join('');
  if (!name) return undefined;
  const [argument] = call.parts;
  const type = /::<(.*)>$/.exec(calleeIn(call.text))?.[1] ?? '&str';
  const panic = (payload: string, content: Value): Value => ({
    ...operation(PANIC, literal(payload), content),
    position: call.position,
  });
  const withText = (message: Message | undefined): Value =>
    message ? panic(TEXT_PAYLOAD, valueOfMessage(message)) : operation(UNREAD_PANIC);
  if (name === 'panic_explicit') return withText({ text: 'explicit panic', args: [] });
  // A named constant is printed in the call, and is no operand.
  const value = argument ?? operation(call.text.slice(calleeIn(call.text).length + 1, -1));
  if (name === 'panic_fmt') return withText(messageOf(value));
  const message = displayed(type, value);
  if (name === 'unreachable_display') return withText({ ...message, text: UNREACHABLE + message.text });
  const keepsType = name === 'begin_panic' || name === 'panic_any';
  if (!keepsType || type === 'std::string::String' || (type === '&str' && message.args.length === 0))
    return withText(message);
  return panic(type, type === '&str' ? valueOfMessage(message) : value);
}
