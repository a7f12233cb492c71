import { isWithin } from '../../project/files/paths';
import { withoutMark } from '../../project/files/file-store';
import { changedSince } from '../../engine/snapshot';
import type { OpenDocument } from '../session/documents';
import type { Session } from '../session/session';
import { isSameText, type CommandResult } from '../wire/protocol';
import { refusal, type Change } from './delivery';
import type { JobResult } from './jobs';

export const isEdited = ({ savedState, text }: OpenDocument): boolean => savedState.of(text.getText()) === 'edited';

/** A migration was worked out on unsaved text, so it holds on disk only if that is saved too. These changes only save. */
export function unsavedBeside({ documents, engine }: Session, { changes, roots, verdicts = [] }: JobResult): Change[] {
  const changed = new Set(changes.map(({ file }) => engine.files.realPathOf(file)));
  const wasRead = ({ file, realPath }: OpenDocument): boolean =>
    roots.some((root) => isWithin(root, file)) ||
    verdicts.some(({ snapshot }) => snapshot?.digests[realPath] !== undefined);
  return documents.leadingOnDisk
    .filter((document) => !changed.has(document.realPath) && isEdited(document) && wasRead(document))
    .map(({ file, text }) => ({
      file,
      before: withoutMark(text.getText()),
      after: withoutMark(text.getText()),
      edits: [],
    }));
}

/** The files that would not be what cargo checked, once the job is applied and the unsaved ones are saved. */
function changedSinceCheck(session: Session, { changes, verdicts = [] }: JobResult): string[] {
  const { documents, engine, openFiles } = session;
  openFiles.catchUp();
  const planned = new Map(changes.map(({ file, after }) => [engine.files.realPathOf(file), after]));
  const textOf = (file: string): string | undefined => {
    const document = documents.atFile(file);
    const saved = engine.files.savedText(file);
    const buffer = document && withoutMark(document.text.getText());
    return planned.get(file) ?? (document && (isEdited(document) || isSameText(buffer, saved)) ? buffer : saved);
  };
  return [...new Set(verdicts.flatMap(({ snapshot }) => (snapshot ? changedSince(snapshot, textOf) : [])))];
}

export function obstacleToVerdict(session: Session, job: JobResult): CommandResult | undefined {
  const changed = changedSinceCheck(session, job).map((file) => session.nameOf(file));
  if (changed.length === 0) return undefined;
  return refusal(`${session.labelsOf(changed)} changed after cargo had read the project; run the command again`);
}

/** Whether a file has changed while cargo ran, of which this thread's engine cannot tell how far that reaches. */
export function hasUnseenChange(session: Session, job: JobResult): boolean {
  return changedSinceCheck(session, job).some((file) => {
    const document = session.documents.atFile(file);
    return !document || session.largeFiles.has(document);
  });
}
