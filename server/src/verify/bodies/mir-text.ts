// What the other files need to know about the lexical form of printed MIR.

/** A string, a byte string or a character. Nothing inside one is syntax. */
export const LITERAL = String.raw`[bc]?"[^"\\]*(?:\\.[^"\\]*)*"|'(?:[^'\\]|\\[^u]|\\u\{\w+\})'`;

const COMMENT = /\n +\/\/ .*| +\/\/ (?:return place )?(?:in )?scope \d+ at [^"\n]*$/gm;
const POSITION = /:\d+:\d+: \d+:\d+(?: \(#\d+\))?/g;
const SPELLING = new RegExp(String.raw`(${LITERAL})|\br#|(?<![\w:])(core|alloc)::`, 'gu');
const PUNCTUATION = new RegExp(String.raw`${LITERAL}|[-=]>|[<>()[\]{},]`, 'gu');

export interface Position {
  /** As rustc printed it. */
  file: string;
  line: number;
  column: number;
}

export const withoutComments = (text: string): string => text.replace(COMMENT, '');

/** Impls and async blocks are named by their spans, which edits move. */
export const withoutPositions = (text: string): string => text.replace(POSITION, '');

/** The text as either edition would print it: `r#gen` is `gen`, and `core` and `alloc` are `std`. */
export const respelled = (text: string): string =>
  text.replace(SPELLING, (_, literal?: string, crate?: string) => literal ?? (crate ? 'std::' : ''));

/** Splits a line into its code and the start of the span in its comment. */
export function splitLine(line: string): [code: string, position: Position | undefined] {
  const comment =
    / \/\/ (?:return place )?(?:in )?scope \d+ at (?:([^"]*):(\d+):(\d+): \d+:\d+|no-location)[^"]*$/.exec(line);
  const code = (comment ? line.slice(0, comment.index) : line).trim();
  return [code, comment?.[1] ? { file: comment[1], line: Number(comment[2]), column: Number(comment[3]) } : undefined];
}

/** The brackets and commas from an offset on, each with the depth around it. */
function* punctuationOf(text: string, from = 0): Generator<{ mark: string; at: number; depth: number }> {
  const pattern = new RegExp(PUNCTUATION);
  pattern.lastIndex = from;
  let depth = 0;
  for (let match; (match = pattern.exec(text));) {
    const [mark] = match;
    if (mark.length > 1) continue;
    if ('>)]}'.includes(mark)) depth--;
    yield { mark, at: match.index, depth };
    if ('<([{'.includes(mark)) depth++;
  }
}

/** The offset of the bracket that closes the one which is open at `from`, or the end of the text. */
export function closingBracket(text: string, from: number): number {
  for (const { at, depth } of punctuationOf(text, from)) if (depth < 0) return at;
  return text.length;
}

/** The offset of the bracket that the last character closes. */
export function lastOpeningBracket(text: string): number {
  let opening = -1;
  for (const { mark, at, depth } of punctuationOf(text)) if (depth === 0 && '<([{'.includes(mark)) opening = at;
  return opening;
}

/** The items of a list, less the commas between them. */
export function splitList(text: string): string[] {
  const items: string[] = [];
  let start = 0;
  for (const { mark, at, depth } of punctuationOf(text)) {
    if (mark !== ',' || depth > 0) continue;
    items.push(text.slice(start, at));
    start = at + 1;
  }
  return [...items, text.slice(start)].map((item) => item.trim()).filter(Boolean);
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0' };

/** What a string literal holds. For a byte string, each character is a byte. */
export function valueOfLiteral(literal: string): string {
  return literal
    .slice(literal.indexOf('"') + 1, -1)
    .replace(/\\(?:x(\w\w)|u\{(\w+)\}|(.))/g, (_, byte?: string, point?: string, letter = '') =>
      (byte ?? point) ? String.fromCodePoint(parseInt(byte ?? point!, 16)) : (ESCAPES[letter] ?? letter),
    );
}

export const textOfBytes = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();

/** The text that a string or a byte string holds. Any other literal stands for itself. */
export function contentOf(literal: string): string {
  if (!literal.endsWith('"')) return literal;
  return literal[0] === 'b' ? textOfBytes(valueOfLiteral(literal)) : valueOfLiteral(literal);
}

/** For a person: `std::vec::Vec<app::Job>` is `Vec<Job>`, and `std::vec::Vec::<T>::new` is `Vec::<T>::new`. */
export const shortened = (text: string): string =>
  withoutPositions(text)
    .replace(/\{closure@(?:[^{}]|\{[^{}]*\})*\}/g, '{closure}')
    .replace(/<impl at [^>]*>::|\{closure#\d+\}::/g, '')
    .replace(/\b(?:[a-z_]\w*::)+(?=[A-Z])/g, '')
    .replace(/(?:::)?<'_>|'_, /g, '');
