import { join } from 'node:path';
import type { Edition } from '../server/src/syntax/edition';
import { idOf, type Release } from './corpus/releases';
import { cargoFix, ensureHistory, stepsOf, treeOf } from './oracle/stages';
import { copyTree, countLines, filesUnder, withScratch } from './support/cache';
import { bySet, figure, median, sum, table } from './support/figures';
import { progress } from './support/process';
import { runProduct } from './support/product';

const OUR_RUNS = 3;

/** Seconds of wall time. Cargo's are absent if only the product was timed. */
export interface Timing {
  crate: string;
  heldOut: boolean;
  application: boolean;
  from: Edition;
  to: Edition;
  lines: number;
  ours: number;
  cargoClean?: number;
  cargoBuilt?: number;
}

export async function measureSpeed(releases: Release[], withCargo: boolean): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (const release of releases) {
    for (const { from, to } of stepsOf(release, await ensureHistory(release))) {
      progress(`timing ${idOf(release)} ${from} → ${to}`);
      const source = treeOf(release, from);
      timings.push({
        crate: idOf(release),
        heldOut: release.heldOut ?? false,
        application: release.application ?? false,
        from,
        to,
        lines: countLines(filesUnder(source, '.rs')),
        ours: await timeOurFix(source, to),
        ...(withCargo && (await timeCargoFix(release, source))),
      });
    }
  }
  return timings;
}

function timeOurFix(source: string, to: Edition): Promise<number> {
  return withScratch(async (tree) => {
    const times: number[] = [];
    while (times.length < OUR_RUNS) {
      copyTree(source, tree);
      const { status, seconds, stderr } = await runProduct(['fix', '--to', String(to)], tree);
      if (status !== 0 && status !== 1) throw new Error(`\`fix\` exited with ${status} on ${source}:\n${stderr}`);
      times.push(seconds);
    }
    return median(times);
  });
}

/** Cargo runs with its default settings. The second run finds all that the first one built, incremental data too. */
function timeCargoFix(release: Release, source: string): Promise<Pick<Timing, 'cargoClean' | 'cargoBuilt'>> {
  return withScratch(async (folder) => {
    const time = async (): Promise<number> => {
      const tree = join(folder, 'package');
      copyTree(source, tree);
      const { status, seconds } = await cargoFix(release, tree, { CARGO_TARGET_DIR: join(folder, 'target') });
      if (status !== 0) progress(`cargo fix exited with ${status} on ${source}; its time counts as it is`);
      return seconds;
    };
    return { cargoClean: await time(), cargoBuilt: await time() };
  });
}

function cells(ours: number, built = NaN, clean = NaN): string[] {
  return [
    ...[ours, built, clean].map((seconds) => figure(seconds, 2, ' s')),
    ...[built, clean].map((seconds) => figure(seconds / ours, 1, '×')),
  ];
}

function renderKind(kind: string, timings: Timing[]): string {
  const of = (key: 'lines' | 'ours' | 'cargoBuilt' | 'cargoClean'): number[] => timings.map((t) => t[key] ?? NaN);
  const medianGain = (key: 'cargoBuilt' | 'cargoClean'): string =>
    figure(median(of(key).map((seconds, index) => seconds / timings[index].ours)), 1, '×');
  return table(
    [kind, 'Editions', 'Lines', '`fix`', 'Cargo, built', 'Cargo, clean', 'Gain, built', 'Gain, clean'],
    [
      ...timings.map((t) => [t.crate, `${t.from} → ${t.to}`, t.lines, ...cells(t.ours, t.cargoBuilt, t.cargoClean)]),
      ['**Total**', '', sum(of('lines')), ...cells(sum(of('ours')), sum(of('cargoBuilt')), sum(of('cargoClean')))],
      ['**Median**', '', '', '', '', '', medianGain('cargoBuilt'), medianGain('cargoClean')],
    ],
  );
}

export function renderSpeed(timings: Timing[]): string {
  return bySet(timings, (set) =>
    [false, true]
      .map((application) => set.filter((timing) => timing.application === application))
      .filter((kind) => kind.length > 0)
      .map((kind) => renderKind(kind[0].application ? 'Application' : 'Library', kind))
      .join('\n\n'),
  );
}

/** One row for each kind of crate. */
export function summarizeSpeed(timings: Timing[]): string {
  const kindOf = ({ heldOut, application }: Timing): string =>
    `${heldOut ? 'Held-out' : 'Tuning'} ${application ? 'applications' : 'libraries'}`;
  const rows = [...new Set(timings.map(kindOf))].map((kind) => {
    const own = timings.filter((timing) => kindOf(timing) === kind);
    const total = (key: 'lines' | 'ours' | 'cargoBuilt' | 'cargoClean'): number =>
      sum(own.map((timing) => timing[key] ?? NaN));
    return [kind, own.length, total('lines'), ...cells(total('ours'), total('cargoBuilt'), total('cargoClean'))];
  });
  return table(
    ['Crates', 'Edition steps', 'Lines', '`fix`', 'Cargo, built', 'Cargo, clean', 'Gain, built', 'Gain, clean'],
    rows,
  );
}
