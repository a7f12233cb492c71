import type { Span } from './text';

const OPENING = /(?:[ \t]*\r?\n)*(-{3,})[ \t]*([\p{XID_Start}_][\p{XID_Continue}.-]*)?[ \t]*\r?\n/uy;

/** The block between two lines of `---` at the top of a file, which rustc skips. */
export interface Frontmatter {
  /** The word after the opening fence, such as `cargo`. */
  readonly language: string | undefined;
  readonly content: Span;
  /** After the closing fence. */
  readonly end: number;
}

/** `from` is the end of the shebang, or 0. */
export function frontmatterAt(text: string, from: number): Frontmatter | undefined {
  OPENING.lastIndex = from;
  const [opening, fence, language] = OPENING.exec(text) ?? [];
  if (!opening) return undefined;
  const start = from + opening.length;
  const end = text.indexOf(`\n${fence}`, start - 1) + 1;
  const closing = end > 0 && /^-+[ \t]*(?=\r?\n|$)/.exec(text.slice(end, end + fence.length + 80))?.[0];
  return closing && closing.trim() === fence
    ? { language, content: { start, end }, end: end + fence.length }
    : undefined;
}
