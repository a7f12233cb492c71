import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratch } from '../support/cache';
import { figure, table } from '../support/figures';
import { progress } from '../support/process';
import { timeProduct } from '../support/product';
import { SHAPES, type Shape } from './shapes';

const FACTOR = 8;
const MANIFEST = '[package]\nname = "shape"\nversion = "0.1.0"\nedition = "2021"\n\n[workspace]\n';

/** CPU seconds of the whole process. */
export interface Growth {
  shape: Shape;
  small: number;
  large: number;
}

function cpuSecondsOn({ name, code, command }: Shape, count: number): Promise<number> {
  progress(`timing ${count} ${name}`);
  return withScratch(async (root) => {
    mkdirSync(join(root, 'src'));
    writeFileSync(join(root, 'Cargo.toml'), MANIFEST);
    writeFileSync(join(root, 'src/lib.rs'), code(count));
    const { cpuSeconds, report } = await timeProduct(command, root);
    if (report.skipped.length > 0) throw new Error(`${count} ${name} were skipped: ${report.skipped[0].reason}`);
    return cpuSeconds;
  });
}

export async function measureGrowth(names?: readonly string[]): Promise<Growth[]> {
  const all: Growth[] = [];
  for (const shape of SHAPES.filter(({ name }) => names?.includes(name) ?? true))
    all.push({
      shape,
      small: await cpuSecondsOn(shape, shape.count / FACTOR),
      large: await cpuSecondsOn(shape, shape.count),
    });
  return all;
}

export function renderGrowth(all: readonly Growth[]): string {
  const rows = all.map(({ shape: { name, unit, count, command }, small, large }) => [
    ...[name, unit, `\`${command}\``, count],
    ...[figure(small, 2, ' s'), figure(large, 2, ' s'), figure(large / small, 1, '×')],
  ]);
  return table(['Shape', 'Each is', 'Command', 'Count', 'CPU time of an eighth', 'Of all', 'Growth'], rows);
}
