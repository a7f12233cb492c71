import type { FileChange } from '../../project/files/file-store';
import type { Session } from '../session/session';
import { plain, withoutLinks, type Outcome, type PreviewFile, type PreviewParams } from '../wire/protocol';
import type { Change } from './delivery';
import type { JobResult } from './jobs';

/** `alsoSaved` are the unsaved files that applying would save, although it does not edit them. */
export function previewOf(
  session: Session,
  title: string,
  outcome: Outcome,
  job: JobResult,
  alsoSaved: readonly Change[],
): Omit<PreviewParams, 'canCommit' | 'commits'> {
  const fileOf = ({ file, before = '', after }: FileChange): PreviewFile => ({
    uri: session.documents.uriOf(file),
    before,
    after,
  });
  const saving =
    alsoSaved.length > 0 ? plain(` Apply also saves ${session.labelsOf(alsoSaved.map(({ file }) => file))}.`) : '';
  return {
    ...outcome,
    title,
    message: withoutLinks(outcome.message) + saving,
    verdict: outcome.verdict + saving,
    files: job.changes.map(fileOf),
    steps: (job.steps ?? [])
      .filter((step) => step.changes.length > 0)
      .map((step) => ({ title: plain(step.title), files: step.changes.map(fileOf) })),
  };
}
