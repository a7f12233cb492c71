import type { Progress } from '../engine/task';

/** The command cannot do its job. The message is for the user, and the exit code is 2. */
export class CommandError extends Error {}

const CODES = { bold: '1', red: '1;31', green: '1;32', yellow: '1;33', blue: '1;34', cyan: '1;36' };
export type Paint = (style: keyof typeof CODES, text: string) => string;

export function painter(colour: boolean): Paint {
  return (style, text) => (colour && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text);
}

export type ColorChoice = 'auto' | 'always' | 'never';

export function wantsColour(choice: ColorChoice, stream: NodeJS.WriteStream): boolean {
  return choice === 'auto' ? stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb' : choice === 'always';
}

/** Users' text must not move the cursor, change colours or reorder a line. */
export function printable(text: string): string {
  return text.replaceAll('\t', '    ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\uFFFD');
}

export const oneLine = (text: string): string => printable(text.replace(/\s*\n\s*/g, ' '));

export const plural = (count: number, noun: string, nouns = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : nouns}`;

/** Resolves once the text has left the process. A reader that has gone, as `head` does, is no error. */
export async function print(stream: NodeJS.WriteStream, text: string): Promise<void> {
  if (text === '' || !stream.writable) return;
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => stream.write(text, done));
  if (error && error.code !== 'EPIPE') throw new CommandError(`cannot write the output: ${error.message}`);
}

const QUIET_MILLISECONDS = 400;
const REDRAW_MILLISECONDS = 80;
const BAR_WIDTH = 24;

/** One line on standard error, on a terminal only, and only once a run has turned out long. */
export class ProgressBar {
  private nextDraw = performance.now() + QUIET_MILLISECONDS;
  private timer: NodeJS.Timeout | undefined;
  private line = '';
  private isDrawn = false;

  readonly show = ({ stage, done, total }: Progress): void => {
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
    const filled = Math.round((BAR_WIDTH * Math.min(done, total ?? 0)) / (total || 1));
    const bar = `[${'='.repeat(filled).padEnd(BAR_WIDTH)}] ${done}/${total}`;
    this.line = total === undefined ? `${stage}: ${plural(done, 'crate')}` : `${stage} ${bar}`;
    this.timer ??= setTimeout(() => this.draw(), Math.max(0, this.nextDraw - performance.now()));
  };

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.isDrawn) process.stderr.write('\r\x1b[K');
    this.isDrawn = false;
  }

  private draw(): void {
    process.stderr.write(`\r${this.line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.isDrawn = true;
    this.timer = undefined;
    this.nextDraw = performance.now() + REDRAW_MILLISECONDS;
  }
}

/** Lines of cells, padded into columns. The first `textColumns` are set left, and the others right. */
export function table(rows: readonly (readonly string[])[], textColumns = Infinity): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
