import { takesShortcuts } from '../query/shortcuts';

/** Half-open, in UTF-16 units of a text that has no byte-order mark. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface TextEdit extends Span {
  readonly newText: string;
}

export const insert = (at: number, newText: string): TextEdit => ({ start: at, end: at, newText });
export const replace = ({ start, end }: Span, newText: string): TextEdit => ({ start, end, newText });
export const remove = (span: Span): TextEdit => replace(span, '');
export const wrap = (span: Span, before: string, after: string): TextEdit[] => [
  insert(span.start, before),
  insert(span.end, after),
];

export const contains = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** Touching counts, because the order of two insertions at one place would be a guess. */
export const touches = (a: Span, b: Span): boolean => a.start <= b.end && b.start <= a.end;

/** False only if no token of the text can be or hold one of the words, so that it need not be split into tokens. */
export const mayMention = (text: string, ...words: string[]): boolean =>
  !takesShortcuts() || words.some((word) => text.includes(word));

/** Applies edits that do not overlap. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < copied) throw new Error(`edits overlap at offset ${edit.start}`);
    result += text.slice(copied, edit.start) + edit.newText;
    copied = edit.end;
  }
  return result + text.slice(copied);
}

/** The one edit that turns `before` into `after` and keeps their common start and end. */
export function differenceOf(before: string, after: string): TextEdit {
  const CHUNK = 512;
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start + CHUNK <= shorter && before.slice(start, start + CHUNK) === after.slice(start, start + CHUNK)) {
    start += CHUNK;
  }
  while (start < shorter && before.charCodeAt(start) === after.charCodeAt(start)) start++;
  let end = before.length;
  let newEnd = after.length;
  while (
    Math.min(end, newEnd) - CHUNK >= start &&
    before.slice(end - CHUNK, end) === after.slice(newEnd - CHUNK, newEnd)
  ) {
    end -= CHUNK;
    newEnd -= CHUNK;
  }
  while (end > start && newEnd > start && before.charCodeAt(end - 1) === after.charCodeAt(newEnd - 1)) {
    end--;
    newEnd--;
  }
  return { start, end, newText: after.slice(start, newEnd) };
}

export function lineStartAt(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The leading white space of the line that holds `offset`. */
export function indentAt(text: string, offset: number): string {
  const start = lineStartAt(text, offset);
  let end = start;
  while (text[end] === ' ' || text[end] === '\t') end++;
  return text.slice(start, end);
}

/** The line end in use at `offset`, so that new lines match their neighbours in a file with mixed ones. */
export function lineEndAt(text: string, offset: number): string {
  const next = text.indexOf('\n', offset);
  const newline = next >= 0 ? next : text.lastIndexOf('\n');
  return text[newline - 1] === '\r' ? '\r\n' : '\n';
}
