import { partitionPoint } from './search';

/** From 1, with columns in characters, as rustc counts. */
export interface LineColumn {
  line: number;
  column: number;
}

/** Converts between offsets and lines. Only `\n` ends a line, as in rustc. */
export class LineIndex {
  private readonly starts: number[] = [0];
  private hasSurrogates: boolean | undefined;

  constructor(private readonly text: string) {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1);
  }

  lineOf(offset: number): number {
    return Math.max(
      1,
      partitionPoint(this.starts.length, (line) => this.starts[line] <= offset),
    );
  }

  startOf(line: number): number {
    return this.starts[line - 1] ?? this.text.length;
  }

  /** The line without its line end. */
  textOf(line: number): string {
    return this.text.slice(this.startOf(line), this.startOf(line + 1)).replace(/\r?\n$/, '');
  }

  positionOf(offset: number): LineColumn {
    const line = this.lineOf(offset);
    const before = this.text.slice(this.startOf(line), offset);
    this.hasSurrogates ??= /[\ud800-\udbff]/.test(this.text);
    return { line, column: (this.hasSurrogates ? [...before] : before).length + 1 };
  }

  offsetOf({ line, column }: LineColumn): number {
    return this.startOf(line) + [...this.textOf(line)].slice(0, column - 1).join('').length;
  }
}
