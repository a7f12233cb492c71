import { chosenFix } from '../../engine/fixing';
import { countedIn } from '../../engine/readiness';
import { applyEdits } from '../../syntax/text';
import { editsOf, fixableIn, type Recipe } from '../features/action-edits';
import { auditNote } from '../features/audits';
import type { Session } from '../session/session';
import { Positions } from '../wire/positions';
import { counted, type CommandArgument } from '../wire/protocol';
import type { Change } from './delivery';
import { invalid } from './errors';

/**
 * The automatic fixes of an open file, or of the one finding that `lint` and `range` name.
 * @throws ResponseError if the file is not open
 */
export function fileFixesFor(
  session: Session,
  { uri, lint, range }: CommandArgument,
): { changes: Change[]; message: string } {
  const document = uri ? session.documents.atUri(uri) : undefined;
  if (!document) throw invalid('There is no open Rust file to fix. Open one, or fix the workspace.');
  const result = session.check(document);
  let findings = fixableIn(session, document, result);
  let recipe: Recipe | undefined = { does: 'fixAll' };
  if (range) {
    const positions = new Positions(document.text);
    const [start, end] = [range.start, range.end].map((position) => positions.offsetOf(position));
    const finding = countedIn(result).find(
      (one) => one.lint.name === lint && one.span.start === start && one.span.end === end,
    );
    if (!finding) return { changes: [], message: 'That finding is no longer there.' };
    const fix = chosenFix(finding, { fixUnlinked: true });
    findings = [finding];
    recipe = fix && { does: 'fix', lint: finding.lint.name, start, end, title: fix.title };
  }
  const files = recipe && session.documents.asLeader(document, () => editsOf(session, document, recipe));
  if (!files?.length)
    return { changes: [], message: `There is nothing to fix automatically ${range ? 'here' : 'in this file'}.` };
  return {
    changes: files.map((file) => ({ ...file, after: applyEdits(file.before ?? '', file.edits) })),
    message: `Fixed ${counted(findings.length, 'finding')}${auditNote(findings)}.`,
  };
}
