import { loadCompare, loadSatisfies } from '../libraries';

/** Cargo's requirements are npm's ranges, but for the commas and that a bare version means `^`. */
export function meetsRequirement(version: string, requirement: string | undefined): boolean {
  if (requirement === undefined) return true;
  const parts = requirement.split(',').map((part) => part.replace(/\s/g, ''));
  const range = parts.map((part) => (/^\d/.test(part) && !/\.[*xX]$/.test(part) ? `^${part}` : part)).join(' ');
  return loadSatisfies()(version, range);
}

export function newestFirst<Item extends { version: string }>(items: Item[]): Item[] {
  return items.toSorted((a, b) => loadCompare()(b.version, a.version, true));
}

/** Whether one Rust release, such as `1.56` or `1.56.1`, came before another. */
export function isOlderRust(version: string, than: string): boolean {
  const [left, right] = [version, than].map((text) => text.split('.').map(Number));
  const differences = [0, 1, 2].map((part) => (left[part] ?? 0) - (right[part] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}
