/** The value at or below which the given share of the values lie. */
export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)] ?? NaN;
}

export function median(values: number[]): number {
  return percentile(values, 0.5);
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function figure(value: number, digits = 0, unit = ''): string {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return Number.isFinite(value) ? value.toLocaleString('en-US', options) + unit : '–';
}

/** Rounded down, so that a near miss never reads as a goal met. */
export function percent(part: number, whole: number): string {
  return figure(Math.floor((1000 * part) / whole) / 10, 1, '%');
}

/** A Markdown table that also lines up in a terminal. */
export function table(header: string[], rows: (string | number)[][]): string {
  const cells = [header, ...rows].map((row) => row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)));
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return cells.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`).join('\n');
}

/** Renders the rows of the crates used for tuning, then those of the held-out crates apart. */
export function bySet<Row extends { heldOut: boolean }>(rows: Row[], render: (rows: Row[]) => string): string {
  return [false, true]
    .map((heldOut) => rows.filter((row) => row.heldOut === heldOut))
    .filter((set) => set.length > 0)
    .map((set) => `**${set[0].heldOut ? 'Held-out crates' : 'Crates used for tuning'}**\n\n${render(set)}`)
    .join('\n\n');
}
