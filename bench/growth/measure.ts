import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withSession } from '../editor/session';
import { withScratch } from '../support/cache';
import { figure, table } from '../support/figures';
import { progress } from '../support/process';
import { timeProduct } from '../support/product';
import { SHAPES, type Shape } from './shapes';

const FACTOR = 8;
const MANIFEST = '[package]\nname = "shape"\nversion = "0.1.0"\nedition = "2021"\n\n[workspace]\n';

/** In seconds: the CPU time of a command's whole process, or the wait for the server's answer. */
export interface Growth {
  shape: Shape;
  small: number;
  large: number;
}

function waitFor(action: 'lightbulb' | 'fix all', root: string, file: string): Promise<number> {
  return withSession(root, file, async (session) => {
    await session.untilScanIs('done');
    return (await session.askForActions(action === 'fix all' ? ['source.fixAll'] : undefined)) / 1000;
  });
}

function secondsOn({ name, code, action }: Shape, count: number): Promise<number> {
  progress(`timing ${count} ${name}`);
  return withScratch(async (root) => {
    mkdirSync(join(root, 'src'));
    writeFileSync(join(root, 'Cargo.toml'), MANIFEST);
    writeFileSync(join(root, 'src/lib.rs'), code(count));
    if (action !== 'check' && action !== 'fix') return waitFor(action, root, join(root, 'src/lib.rs'));
    const { cpuSeconds, report } = await timeProduct(action, root);
    if (report.skipped.length > 0) throw new Error(`${count} ${name} were skipped: ${report.skipped[0].reason}`);
    return cpuSeconds;
  });
}

export async function measureGrowth(names?: readonly string[]): Promise<Growth[]> {
  const all: Growth[] = [];
  for (const shape of SHAPES.filter(({ name }) => names?.includes(name) ?? true))
    all.push({
      shape,
      small: await secondsOn(shape, shape.count / FACTOR),
      large: await secondsOn(shape, shape.count),
    });
  return all;
}

export function renderGrowth(all: readonly Growth[]): string {
  const rows = all.map(({ shape: { name, unit, count, action }, small, large }) => [
    ...[name, unit, action, count],
    ...[figure(small, 2, ' s'), figure(large, 2, ' s'), figure(large / small, 1, '×')],
  ]);
  return table(['Shape', 'Each is', 'Action', 'Count', 'Time of an eighth', 'Of all', 'Growth'], rows);
}
