import { isDeepStrictEqual } from 'node:util';
import { REFERENCE_VARIABLE } from '../server/src/query/shortcuts';
import { withScratch } from './support/cache';
import { figure } from './support/figures';
import { progress } from './support/process';
import { reportOf, runProduct, type ProductReport } from './support/product';

export interface Comparison {
  folder: string;
  places: number;
  differences: string[];
}

const placesIn = ({ findings, undecided, skipped }: ProductReport): Set<string> =>
  new Set([...findings, ...undecided, ...skipped].map((place) => JSON.stringify(place)));

function differencesOf(reference: ProductReport, other: ProductReport, name: string): string[] {
  if (isDeepStrictEqual(reference, other)) return [];
  const [expected, found] = [placesIn(reference), placesIn(other)];
  return [
    ...[...expected].filter((place) => !found.has(place)).map((place) => `${name} lacks ${place}`),
    ...[...found].filter((place) => !expected.has(place)).map((place) => `${name} adds ${place}`),
  ];
}

/** Checks each folder with every shortcut and cache off, then with an empty cache, then with the filled one. */
export async function compareWithReference(
  folders: readonly string[],
  flags: readonly string[],
): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  for (const folder of folders) {
    const comparison = await withScratch(async (cache) => {
      const check = async (env?: NodeJS.ProcessEnv): Promise<ProductReport> =>
        reportOf(await runProduct(['check', '--format=json', '--cache-dir', cache, ...flags], folder, env), folder);
      const reference = await check({ [REFERENCE_VARIABLE]: '1' });
      const differences = [
        ...differencesOf(reference, await check(), 'an empty cache'),
        ...differencesOf(reference, await check(), 'a filled cache'),
      ];
      return { folder, places: placesIn(reference).size, differences };
    });
    progress([`${folder}: ${comparison.differences.length} differences`, ...comparison.differences].join('\n'));
    comparisons.push(comparison);
  }
  return comparisons;
}

export function renderReference(comparisons: Comparison[]): string {
  const places = comparisons.reduce((total, comparison) => total + comparison.places, 0);
  const differing = comparisons.filter(({ differences }) => differences.length > 0).length;
  return `${differing} of ${comparisons.length} projects differ from the reference, which has ${figure(places)} findings and undecided places.`;
}
