import type { Located } from '../syntax/node';
import type { Origin, Source } from '../syntax/source';
import { differenceOf, type Span, type TextEdit } from '../syntax/text';
import { HOLE, hostOffset, NOWHERE, type HostLine } from './host-lines';

/** A span of the code, or text that is put around it to make it a program. */
export type Part = Span | string;

export const codeOf = (lines: readonly HostLine[]): string => lines.map(({ text }) => text).join('\n');

interface Position {
  readonly row: number;
  readonly column: number;
}

/** A program that is put together from lines of a host. It leads places and edits back there. */
export class Excerpt implements Origin {
  readonly text: string;

  constructor(
    readonly kind: 'doctest' | 'generated',
    private readonly host: Source,
    private readonly lines: readonly HostLine[],
    private readonly parts: readonly Part[],
    code = codeOf(lines),
  ) {
    this.text = parts.map((part) => (typeof part === 'string' ? part : code.slice(part.start, part.end))).join('');
  }

  locate(span: Span): Located | undefined {
    const [from, to] = [this.positionOf(span.start), this.positionOf(span.end)];
    if (!from || !to) return undefined;
    const start = hostOffset(this.lines[from.row], from.column);
    const end = span.end === span.start ? start : hostOffset(this.lines[to.row], to.column, true);
    return start === NOWHERE || end < start ? undefined : { source: this.host, start, end };
  }

  spell(newText: string, offset: number): string | undefined {
    const line = this.lines.findLast((each) => each.start !== NOWHERE && hostOffset(each, 0) <= offset);
    const text = newText.includes(HOLE) ? undefined : line?.escape(newText);
    if (!line || text === undefined) return undefined;
    const [first, ...others] = text.split(/\r?\n/);
    const rest = others.map((each, index) => {
      if (each === '' && index < others.length - 1) return line.lead.replace(/[ \t]+$/, '');
      // The star in the margin of a block comment counts as code unless a space follows it.
      return line.lead + (line.lead.endsWith('*') && /^[^ ]/.test(each) ? ' ' : '') + each;
    });
    return this.guarded(first, line, offset) + rest.join('');
  }

  /** The edit as one for each line that it changes, which leaves each line its own prefix. */
  byLine(edit: TextEdit): TextEdit[] {
    const [before, after] = [this.text.slice(edit.start, edit.end).split('\n'), edit.newText.split('\n')];
    if (before.length === 1 || before.length !== after.length) return [edit];
    let next = edit.start;
    return before.flatMap((line, row) => {
      const at = next;
      next += line.length + 1;
      const { start, end, newText } = differenceOf(line, after[row]);
      return line === after[row] ? [] : [{ start: at + start, end: at + end, newText }];
    });
  }

  /** Whether the span holds hidden lines and shown ones, which an edit of it could not keep apart. */
  mixesHiddenLines(span: Span): boolean {
    const [from, to] = [this.positionOf(span.start), this.positionOf(span.end)];
    return new Set(this.lines.slice(from?.row, (to?.row ?? 0) + 1).map(({ isHidden }) => !isHidden)).size > 1;
  }

  /** In a doctest, a `#` that leads a line hides it only if a space follows. An edit must not change that. */
  private guarded(text: string, line: HostLine, offset: number): string {
    if (this.kind !== 'doctest' || text === '' || this.host.text[offset - 1] !== '#') return text;
    if (line.isHidden) return offset === hostOffset(line, 0) ? ' ' + text : text;
    const hash = line.text.search(/\S/);
    const isLone = hash >= 0 && hostOffset(line, hash) === offset - 1 && this.host.text[offset - 2] !== '#';
    return isLone && text.startsWith(' ') ? '#' + text : text;
  }

  private positionOf(offset: number): Position | undefined {
    let at = 0;
    for (const part of this.parts) {
      const length = typeof part === 'string' ? part.length : part.end - part.start;
      if (typeof part !== 'string' && at <= offset && offset <= at + length) {
        let [row, column] = [0, part.start + offset - at];
        while (column > this.lines[row].text.length) column -= this.lines[row++].text.length + 1;
        return { row, column };
      }
      at += length;
    }
    return undefined;
  }
}
