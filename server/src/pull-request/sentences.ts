import type { PackageMove } from '../engine/migration';
import type { Verdict } from '../engine/verdict';
import { memo } from '../project/memo';
import { someOf } from '../verify/wording';

/** Packages that did the same. */
export interface FoldedMove extends Omit<PackageMove, 'name' | 'manifest'> {
  names: string[];
  hasManifest: boolean;
}

/** Those that were held back come last. */
export function foldMoves(moves: readonly PackageMove[]): FoldedMove[] {
  const folded = new Map<string, FoldedMove>();
  for (const { name, manifest, ...move } of moves) {
    const like = { ...move, hasManifest: manifest !== null };
    memo(folded, JSON.stringify(like), () => ({ ...like, names: [] })).names.push(name);
  }
  return [...folded.values()].sort((a, b) => Number(!!a.heldBecause) - Number(!!b.heldBecause));
}

export function describeMove({ names, from, to, target, hasManifest, heldBecause }: FoldedMove): string {
  const isOne = names.length === 1;
  const subject = isOne ? names[0] : `${names.length} packages`;
  const verb = (stem: string): string => (isOne ? `${stem}s` : stem);
  const moved = from === to ? `${verb('stay')} on ${to}` : `${verb('move')} from ${from} to ${to}`;
  const which = isOne ? '' : ` (${someOf(names)})`;
  const cause = isOne ? heldBecause : heldBecause?.replace(/^it /, 'each ');
  if (cause) return `${subject}${which} ${moved}, not ${target}, because ${cause}.`;
  if (from === to) return `${subject}${which} ${isOne ? 'is' : 'are'} on ${to} already.`;
  return `${subject}${which} ${moved}${hasManifest ? '' : '; pass that edition to rustc yourself'}.`;
}

/** The word that a verdict opens with, and what follows that. `where` names its workspace, if there are several. */
export function describeVerdict(
  { status, detail }: Verdict,
  where = '',
): [before: string, word: string, after: string] {
  const subject = where && ` in ${where}`;
  if (status === 'verified') return ['', 'Verified', `${subject}: ${detail}.`];
  return [`The result${subject} is `, status === 'partial' ? 'partly unverified' : 'unverified', `: ${detail}.`];
}
