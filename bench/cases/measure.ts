import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { lanes } from '../../server/src/verify/tools/lanes';
import { withScratch } from '../support/cache';
import { table } from '../support/figures';
import { progress, run } from '../support/process';
import { casesIn, judgeCase, type Case, type Judgement } from './judge';

export interface CaseFlags {
  case?: string[];
  verify: boolean;
  test?: boolean;
  verbose?: boolean;
  jobs: number;
}

/** Cases are judged offline. This works in a copy, since it writes a lockfile. */
const fetchDependencies = ({ folder }: Case): Promise<unknown> =>
  withScratch((copy) => {
    cpSync(folder, copy, { recursive: true });
    return run('cargo', ['fetch'], copy);
  });

export async function measureCases(parent: string, flags: CaseFlags): Promise<Judgement[]> {
  const cases = casesIn(parent).filter(({ name }) => flags.case?.some((part) => name.includes(part)) ?? true);
  if (cases.length === 0) throw new Error(`${parent} holds no such case`);
  const passed = [...(flags.verify ? [] : ['--no-verify']), ...(flags.test ? ['--test'] : [])];
  const inLane = lanes(flags.jobs);
  return withScratch((targets) =>
    Promise.all(
      cases.map((each) =>
        inLane(async (lane) => {
          await fetchDependencies(each);
          const judgement = await withScratch((folder) => judgeCase(each, folder, join(targets, String(lane)), passed));
          progress(`${each.name}: ${judgement.result}`);
          return judgement;
        }),
      ),
    ),
  );
}

export function renderCases(judgements: Judgement[], verbose = false): string {
  const others = judgements.filter(({ result }) => result !== 'migrated');
  const rows = others.map(({ name, result, reasons }) => [name, result, reasons.join(', ')]);
  const totals = ['migrated', 'told', 'wrong'].map(
    (kind) => `${judgements.filter(({ result }) => result === kind).length} ${kind}`,
  );
  return [
    ...(verbose ? others.map(({ name, output }) => `# ${name}\n${output}`) : []),
    ...(rows.length > 0 ? [table(['Case', 'Result', 'Where or why'], rows)] : []),
    `Of ${judgements.length}: ${totals.join(', ')}.`,
  ].join('\n\n');
}
