import type { Located } from '../syntax/node';
import { writtenPlaceOf } from '../syntax/source';
import { indentAt, lineEndAt } from '../syntax/text';

// The text of a node in a macro's expansion is spaced anew and has its arguments filled in. Text for a message or a
// fix must come from where the node was written.

export function writtenText(at: Located): string | undefined {
  const place = writtenPlaceOf(at);
  return place?.source.text.slice(place.start, place.end);
}

/** Whether it is written in one place, and with no `$(…)*` in it. */
export function isFreeOfRepetitions(at: Located): boolean {
  const place = writtenPlaceOf(at);
  if (!place) return false;
  const { words, starts } = place.source.tokens;
  const isInside = (index: number): boolean => place.start <= starts[index] && starts[index] < place.end;
  return !place.source.tokens.indicesOf('$').some((dollar) => words[dollar + 1] === '(' && isInside(dollar));
}

const MAX_QUOTE = 48;

/** Code for a message: on one line, and cut short if it is long. */
export function quoted(at: Located): string {
  const text = (writtenText(at) ?? at.source.text.slice(at.start, at.end))
    .replace(/\s*\n\s*\./g, '.')
    .replace(/\s+/g, ' ');
  const short = [...text].length > MAX_QUOTE ? [...text].slice(0, MAX_QUOTE - 1).join('') + '…' : text;
  return short.includes('`') ? `\`\` ${short} \`\`` : `\`${short}\``;
}

/** How new lines look at a place. */
export interface Layout {
  readonly lineEnd: string;
  /** That of the line on which the place starts. */
  readonly indent: string;
  /** One more level. */
  readonly step: string;
  readonly isMultiline: boolean;
  /** Nothing but white space comes before it on its line. */
  readonly startsLine: boolean;
}

export function layoutAt(at: Located): Layout {
  const { source, start, end } = writtenPlaceOf(at) ?? at;
  const { text } = source;
  const indent = indentAt(text, start);
  return {
    lineEnd: lineEndAt(text, start),
    indent,
    step: /^\t/m.test(indent || text.slice(start, end)) ? '\t' : '    ',
    isMultiline: text.slice(start, end).includes('\n'),
    startsLine:
      start === indent.length ||
      (text[start - indent.length - 1] === '\n' && text.slice(start - indent.length, start) === indent),
  };
}
