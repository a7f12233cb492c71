import type { Finding } from '../../engine/finding';
import type { Fix } from '../../lints/declaration';
import type { LineIndex } from '../../syntax/line-index';
import { applyEdits, type Span } from '../../syntax/text';
import { placeText, type FindingRecord, type Locator } from '../results/records';
import { oneLine, plural, printable, type Paint } from '../terminal';
import { consequenceOf, severityOf } from './wording';

const LONGEST_LINE = 160;
const MOST_CHANGED_LINES = 16;
const STYLES = { error: 'red', warning: 'yellow', note: 'cyan' } as const;
const WIDE = /[\p{Emoji_Presentation}\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60]/u;

function widthOf(text: string): number {
  let width = 0;
  for (const character of printable(text)) {
    if (character < '\u0300') width++;
    else if (!/[\p{M}\p{Cf}]/u.test(character)) width += WIDE.test(character) ? 2 : 1;
  }
  return width;
}

/** Generated code can have lines of any length. `shift` is what to add to an offset of the line. */
function clip(line: string, focus: number): { shown: string; shift: number } {
  if (line.length <= LONGEST_LINE) return { shown: line, shift: 0 };
  const from = focus > LONGEST_LINE / 2 ? focus - LONGEST_LINE / 4 : 0;
  const [head, tail] = [from > 0 ? '...' : '', from + LONGEST_LINE < line.length ? '...' : ''];
  return { shown: head + line.slice(from, from + LONGEST_LINE) + tail, shift: head.length - from };
}

/** Draws one finding as rustc would. */
class Snippet {
  private readonly out: string[] = [];
  private readonly margin: string;

  constructor(
    private readonly finding: Finding,
    private readonly record: FindingRecord,
    private readonly locator: Locator,
    private readonly paint: Paint,
  ) {
    const places = [record, ...record.related, ...(record.fixes[0]?.edits ?? [])];
    this.margin = ' '.repeat(String(places.reduce((last, place) => Math.max(last, place.endLine), 0)).length);
  }

  draw(): string {
    const { finding, record, paint, out, margin } = this;
    const severity = severityOf(record);
    out.push(paint(STYLES[severity], `${severity}[${record.lint}]`) + paint('bold', `: ${oneLine(record.message)}`));
    out.push(`${margin}${paint('blue', '-->')} ${printable(placeText(record))}`, this.gutter());
    this.drawMarks(STYLES[severity]);
    out.push(this.gutter());
    for (const note of this.notes())
      out.push(`${margin} ${paint('blue', '=')} ${paint('bold', 'note')}: ${oneLine(note)}`);
    finding.fixes.forEach((fix, index) => {
      const kind = fix.applicability === 'review' ? ' (needs review)' : '';
      out.push(`${paint('cyan', index === 0 ? 'help' : '  or')}: ${oneLine(fix.title)}${kind}`);
      if (index === 0) this.drawChange(fix);
    });
    return `${out.join('\n')}\n\n`;
  }

  private notes(): string[] {
    const { record, finding } = this;
    const notes = [consequenceOf(record)];
    if (record.cfg) notes.push(`only under \`cfg(${record.cfg})\``);
    if (record.context === 'doctest') notes.push('this is in a doctest');
    if (record.context === 'unlinked') notes.push('no target reaches this file');
    if (record.allowed) notes.push(record.blocking ? '`allow` cannot make this compile' : 'this is allowed here');
    if (finding.fixes[0]?.audit) notes.push(`to audit after the fix: ${finding.fixes[0].audit}`);
    return notes;
  }

  private gutter(line?: number, sign = '|'): string {
    return `${this.paint('blue', String(line ?? '').padStart(this.margin.length))} ${sign === '|' ? this.paint('blue', sign) : sign}`;
  }

  private drawMarks(style: Parameters<Paint>[0]): void {
    const lines = this.locator.linesOf(this.finding.file);
    const marks = [{ span: this.finding.span, message: undefined }, ...this.finding.related];
    let last: { line: number; shown: string } | undefined;
    for (const { span, message } of marks.sort((a, b) => a.span.start - b.span.start)) {
      const line = lines.lineOf(span.start);
      const { shown, shift } = clip(lines.textOf(line), span.start - lines.startOf(line));
      if (last && line > last.line + 1) this.out.push(this.paint('blue', '...'));
      if (last?.line !== line || last.shown !== shown) this.out.push(`${this.gutter(line)} ${printable(shown)}`);
      last = { line, shown };
      const [from, to] = [span.start, span.end].map((offset) => offset - lines.startOf(line) + shift);
      const length = Math.max(1, widthOf(shown.slice(from, to)));
      const mark =
        message === undefined
          ? this.paint(style, '^'.repeat(length))
          : this.paint('blue', `${'-'.repeat(length)} ${oneLine(message)}`);
      this.out.push(`${this.gutter()} ${' '.repeat(widthOf(shown.slice(0, from)))}${mark}`);
    }
  }

  private drawChange(fix: Fix): void {
    const { file } = this.finding;
    const rows: string[] = [];
    for (const edited of new Set(fix.edits.map((edit) => edit.file ?? file))) {
      const edits = fix.edits.filter((edit) => (edit.file ?? file) === edited).sort((a, b) => a.start - b.start);
      if (edited !== file)
        rows.push(`${this.margin}::: ${printable(placeText(this.locator.placeOf(edited, edits[0])))}`);
      for (const group of groupsByLine(this.locator.linesOf(edited), edits)) rows.push(...this.rowsOf(edited, group));
    }
    if (rows.length === 0) return;
    const more = rows.splice(MOST_CHANGED_LINES).length;
    this.out.push(this.gutter(), ...rows, this.gutter() + (more > 0 ? ` ... and ${plural(more, 'more line')}` : ''));
  }

  private rowsOf(file: string, edits: Fix['edits']): string[] {
    const lines = this.locator.linesOf(file);
    let first = lines.lineOf(edits[0].start);
    const [start, end] = [lines.startOf(first), lines.startOf(lines.lineOf(edits.at(-1)!.end) + 1)];
    const old = (this.locator.textOf(file) ?? '').slice(start, end);
    const moved = edits.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
    const [before, after] = [old, applyEdits(old, moved)].map((text) =>
      text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/),
    );
    for (; before.length > 0 && before[0] === after[0]; first++) [before, after].forEach((side) => side.shift());
    while (before.length > 0 && before.at(-1) === after.at(-1)) [before, after].forEach((side) => side.pop());
    const rowsOf = (side: string[], sign: string, style: 'red' | 'green'): string[] =>
      side.slice(0, 1000).map((text, index) => {
        const { shown } = clip(text, index === 0 ? moved[0].start : 0);
        return `${this.gutter(first + index, this.paint(style, sign))} ${this.paint(style, printable(shown))}`.trimEnd();
      });
    return [...rowsOf(before, '-', 'red'), ...rowsOf(after, '+', 'green')];
  }
}

/** Sorted spans, in runs that share a line. */
function groupsByLine<T extends Span>(lines: LineIndex, spans: readonly T[]): T[][] {
  const groups: T[][] = [];
  for (const span of spans) {
    const group = groups.at(-1);
    if (group && lines.lineOf(group.at(-1)!.end) === lines.lineOf(span.start)) group.push(span);
    else groups.push([span]);
  }
  return groups;
}

export function drawFinding(finding: Finding, record: FindingRecord, locator: Locator, paint: Paint): string {
  return new Snippet(finding, record, locator, paint).draw();
}
