import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Parser } from 'web-tree-sitter';
import { ensureWorkspace, LARGE_WORKSPACE_LINES } from './corpus/workspace';
import { createBareParser } from './support/bare-parser';
import { filesUnder, withScratch } from './support/cache';
import { figure, median, table } from './support/figures';
import { progress, run } from './support/process';
import { PRODUCT, reportOf } from './support/product';

interface CheckRun {
  seconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
  findings: number;
  skipped: number;
}

/** Times are medians of the runs; memory is their highest peak. */
export interface ScalePoint extends CheckRun {
  lines: number;
  packages: number;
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
      parses.push(timeBareParse(parser, root));
      checks.push(await timeCheck(root));
    }
    points.push({
      ...checks[0],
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

function timeBareParse(parser: Parser, root: string): number {
  const files = filesUnder(root, '.rs');
  const start = performance.now();
  for (const file of files) parser.parse(readFileSync(file, 'utf8'))?.delete();
  return (performance.now() - start) / 1000;
}

/** Node cannot ask for a child's peak memory, so GNU time does. */
function timeCheck(root: string): Promise<CheckRun> {
  return withScratch(async (folder) => {
    const usage = join(folder, 'usage');
    const command = [process.execPath, PRODUCT, 'check', '--format', 'json'];
    const outcome = await run('time', ['--quiet', '--format=%M %U %S', `--output=${usage}`, ...command], root);
    const { findings, skipped } = reportOf(outcome, root);
    const [kibibytes, user, system] = readFileSync(usage, 'utf8').split(' ').map(Number);
    return {
      seconds: outcome.seconds,
      cpuSeconds: user + system,
      peakMegabytes: (kibibytes * 1024) / 1e6,
      findings: findings.length,
      skipped: skipped.length,
    };
  });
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
