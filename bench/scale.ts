import { ensureWorkspace, LARGE_WORKSPACE_LINES } from './corpus/workspace';
import { createBareParser, timeBareParse } from './support/bare-parser';
import { filesUnder } from './support/cache';
import { figure, median, table } from './support/figures';
import { progress } from './support/process';
import { timeCheck, type CheckRun } from './support/product';

/** Times are medians of the runs; memory is their highest peak. */
export interface ScalePoint extends Omit<CheckRun, 'report'> {
  lines: number;
  packages: number;
  findings: number;
  skipped: number;
  parseSeconds: number;
}

export async function measureScale(runs: number): Promise<ScalePoint[]> {
  const parser = await createBareParser();
  const points: ScalePoint[] = [];
  for (const size of [LARGE_WORKSPACE_LINES / 10, LARGE_WORKSPACE_LINES]) {
    const { root, lines, members } = await ensureWorkspace(size);
    const parses: number[] = [];
    const checks: CheckRun[] = [];
    while (checks.length < runs) {
      progress(`timing ${root}`);
      parses.push(timeBareParse(parser, filesUnder(root, '.rs')));
      checks.push(await timeCheck(root));
    }
    points.push({
      findings: checks[0].report.findings.length,
      skipped: checks[0].report.skipped.length,
      lines,
      packages: members.length,
      parseSeconds: median(parses),
      seconds: median(checks.map((check) => check.seconds)),
      cpuSeconds: median(checks.map((check) => check.cpuSeconds)),
      peakMegabytes: Math.max(...checks.map((check) => check.peakMegabytes)),
    });
  }
  return points;
}

export function renderScale(points: ScalePoint[]): string {
  const [small, large] = points;
  const growth = (key: keyof ScalePoint): string => figure(large[key] / small[key], 1);
  const rows = points.map((point) => [
    ...[point.lines, point.packages, point.findings, point.skipped],
    ...[point.parseSeconds, point.seconds, point.cpuSeconds].map((seconds) => figure(seconds, 2, ' s')),
    ...[figure(point.seconds / point.parseSeconds, 2, '×'), figure(point.peakMegabytes, 0, ' MB')],
  ]);
  return [
    table(
      ['Lines', 'Packages', 'Findings', 'Skipped', 'Bare parse', '`check`', 'Its CPU time', 'Ratio', 'Peak memory'],
      rows,
    ),
    `${growth('lines')} times the lines take ${growth('seconds')} times the time and ${growth('peakMegabytes')} times the memory.`,
  ].join('\n\n');
}
