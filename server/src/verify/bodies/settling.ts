// Uses a comparison in the other direction: a warning about drop order is dropped where no drop has moved.

import type { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import type { Finding } from '../../engine/finding';
import type { Migration } from '../../engine/migration';
import type { Report } from '../../lints/declaration';
import type { FileStore } from '../../project/files/file-store';
import { touches } from '../../syntax/text';
import { wasCompiled } from '../cargo/build';
import type { Doubt, Proof } from './tally';

const DROP_LINTS = new Set(['tail_expr_drop_order', 'if_let_rescope', 'rust_2021_incompatible_closure_captures']);

export const isAboutDropOrder = ({ lint, impact }: Report): boolean =>
  DROP_LINTS.has(lint.name) && impact === 'behavior';

/** The proof, with its places carried from the text at `mark` to the present one. */
export function followed(proof: Proof, log: EditLog, mark: number): Proof {
  const follow = <Place extends Doubt>(place: Place): Place => ({
    ...place,
    span: log.spanNow(place.file, place.span, mark),
  });
  return { ...proof, doubts: proof.doubts.map(follow), findings: proof.findings.map(follow) };
}

const isAt = (a: Doubt, b: Doubt): boolean => a.file === b.file && touches(a.span, b.span);

/** Whether the place was compared, and nothing there is in doubt. Its package must have moved in the proof's version. */
export function isCleared(finding: Finding, proof: Proof, files: FileStore): boolean {
  const { file, cfg, context } = finding;
  if ((context !== 'code' && context !== 'macro') || !wasCompiled([proof], files.realPathOf(file), cfg)) return false;
  return !proof.doubts.some((doubt) => isAt(doubt, finding));
}

/** The places to review and the undecided ones, with what the comparison says of drops in place of the guesses. */
export function settledDrops(
  migration: Migration,
  proof: Proof,
  { files, sources }: Engine,
): Pick<Migration, 'review' | 'undecided'> {
  const hasMoved = ({ file, edition }: Finding): boolean =>
    migration.packages.some(({ manifest, to }) => manifest === sources.packageOf(file)?.manifestFile && to >= edition);
  const isToldBetter = (finding: Finding): boolean => proof.findings.some((other) => isAt(other, finding));
  // A macro's definition may have callers that no build has seen.
  const isSettled = (finding: Finding): boolean =>
    isAboutDropOrder(finding) &&
    hasMoved(finding) &&
    (isToldBetter(finding) || (finding.context === 'code' && isCleared(finding, proof, files)));
  const all = [...[...migration.review, ...migration.undecided].filter((each) => !isSettled(each)), ...proof.findings];
  return {
    review: all.filter(({ certainty }) => certainty !== 'undecided'),
    undecided: all.filter(({ certainty }) => certainty === 'undecided'),
  };
}
