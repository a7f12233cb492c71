import { ESCAPE, stringLiteralAt, unescaped, type StringLiteral } from '../syntax/tokens/literals';
import { lineEndAt, type Span } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';
import { formatPartsOf } from '../syntax/format-string';

/** Spells text as the comment or string around it needs. Undefined if it cannot stand there. */
export type Escape = (text: string) => string | undefined;

/** A line of text that stands in a comment, a string or a Markdown file, which is its host. */
export interface HostLine {
  readonly text: string;
  /** Its offset in the host, or `NOWHERE`. */
  readonly start: number;
  /** Where escapes make the two differ: the place of each character in the host, and then of the line's end. */
  readonly places?: readonly Span[];
  /** What the host needs to go on in a new line like this one: a line end, a comment's marker, indentation. */
  readonly lead: string;
  readonly escape: Escape;
  /** The rendered documentation leaves it out. */
  readonly isHidden?: boolean;
}

/** The offset of text that is not written in the host. */
export const NOWHERE = -1;
/** The name that stands for text which is filled in later. */
export const HOLE = '__hole';

export const verbatim: Escape = (text) => text;

export const foreignLine = (text: string): HostLine => ({ text, start: NOWHERE, lead: '', escape: verbatim });

/** Moves the start of the line into its lead, so that new lines get it too. */
export function withoutPrefix(line: HostLine, length: number, lead = line.text.slice(0, length)): HostLine {
  if (length === 0) return line;
  return {
    text: line.text.slice(length),
    start: line.start === NOWHERE ? NOWHERE : line.start + length,
    places: line.places?.slice(length),
    lead: line.lead + lead,
    escape: line.escape,
  };
}

/** The offset in the host before the character at the column, or with `isEnd` after the one before it. */
export function hostOffset({ start, places }: HostLine, column: number, isEnd = false): number {
  if (start === NOWHERE) return NOWHERE;
  if (!places) return start + column;
  return isEnd && column > 0 ? places[column - 1].end : places[column].start;
}

/** The lines of a span that has no escapes. */
export function linesIn(host: string, { start, end }: Span, escape: Escape): HostLine[] {
  let at = start;
  return host
    .slice(start, end)
    .split('\n')
    .map((text) => {
      const line = { text: text.replace(/\r$/, ''), start: at, lead: lineEndAt(host, at), escape };
      at += text.length + 1;
      return line;
    });
}

const PLAIN_UNIT = /\r\n|[^]/g;
const ESCAPED_UNIT = new RegExp(`${ESCAPE.source}|\\r\\n|[^]`, 'g');

function escapeFor(literals: readonly StringLiteral[], isFormat: boolean): Escape {
  return (plain) => {
    const text = isFormat ? plain.replace(/[{}]/g, '$&$&') : plain;
    if (literals.every(({ isRaw }) => !isRaw)) return text.replace(/["\\]/g, '\\$&');
    const misreads = ({ isRaw, hashes }: StringLiteral): boolean =>
      isRaw ? text.includes('"' + '#'.repeat(hashes)) : /["\\]/.test(text);
    return literals.some(misreads) ? undefined : text;
  };
}

/** Each character or escape of a string, with the text that it stands for. */
function* unitsOf(host: string, { content, isRaw }: StringLiteral, isFormat: boolean): Generator<[string, Span]> {
  const text = host.slice(content.start, content.end);
  const pattern = isRaw ? PLAIN_UNIT : ESCAPED_UNIT;
  const parts = new Map((isFormat ? formatPartsOf(text, !isRaw) : []).map((part) => [part.start, part]));
  for (let at = 0; at < text.length;) {
    pattern.lastIndex = at;
    const format = parts.get(at);
    const unit = format ? text.slice(at, format.end) : pattern.exec(text)![0];
    const place = { start: content.start + at, end: content.start + (at += unit.length) };
    if (format) yield [format.kind === 'placeholder' ? HOLE : unit[0], place];
    else yield [unit === '\r\n' ? '\n' : unit.length > 1 ? unescaped(unit) : unit, place];
  }
}

/**
 * The lines of the strings at these tokens, joined as by `concat!`. Any other token is a hole, and so is each `{…}`
 * of a format string.
 */
export function linesOfStrings(tokens: Tokens, indices: readonly number[], isFormat = false): HostLine[] {
  const literals = indices.map((index) => stringLiteralAt(tokens, index));
  const written = literals.filter((literal) => literal !== undefined);
  const escape = escapeFor(written, isFormat);
  const breaksLines = written.some(
    ({ isRaw, content }) => isRaw || /[^\\\r]\r?\n/.test(tokens.text.slice(content.start - 1, content.end)),
  );
  const lines: HostLine[] = [];
  let [text, places, end] = ['', [] as Span[], NOWHERE];
  const endLine = (place: Span): void => {
    const lead = breaksLines ? lineEndAt(tokens.text, place.start) : '\\n';
    lines.push({ text, start: tokens.starts[indices[0]], places: [...places, place], lead, escape });
    [text, places] = ['', []];
  };
  for (const literal of literals) {
    const hole: [string, Span] = [HOLE, { start: end, end: NOWHERE }];
    for (const [value, place] of literal ? unitsOf(tokens.text, literal, isFormat) : [hole]) {
      if (value === '\n') endLine(place);
      else {
        text += value;
        while (places.length < text.length) places.push(place);
      }
    }
    end = literal?.content.end ?? NOWHERE;
  }
  endLine({ start: end, end });
  return lines;
}
