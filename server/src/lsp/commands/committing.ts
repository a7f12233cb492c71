import { minimalEdits } from '../../engine/minimal-edits';
import type { Step } from '../../engine/steps';
import type { FileChange } from '../../project/files/file-store';
import { isWithin } from '../../project/files/paths';
import { GitError } from '../../pull-request/checkout';
import { Committer } from '../../pull-request/commits';
import type { Session } from '../session/session';
import { counted, plain, type CommandResult, type Outcome } from '../wire/protocol';
import { isEdited } from './checked-project';
import type { Delivery } from './delivery';
import { failed } from './errors';

/** What would commit the steps in the checkout that holds the folder, or else why that cannot be done now. */
export async function committerFor(session: Session, folder: string): Promise<Committer | string> {
  const { configuration, documents, features } = session;
  if (!configuration.isTrusted) return 'git is not run in a workspace that is not trusted';
  if (!features.writesFiles) return 'this editor cannot save the steps for git; use the rust-edition-lsp command';
  try {
    const committer = await Committer.open(folder);
    const unsaved = documents.leadingOnDisk.filter((open) => isWithin(committer.top, open.realPath) && isEdited(open));
    const dirty = new Set([...unsaved.map(({ realPath }) => realPath), ...(await committer.dirtyFiles())]);
    if (dirty.size === 0) return committer;
    const names = session.labelsOf([...dirty].map((file) => session.nameOf(file)));
    return `a commit would take in your own changes to ${names}; commit or stash them first`;
  } catch (error) {
    if (error instanceof GitError) return error.message;
    throw error;
  }
}

/**
 * The client writes one step after the other, and git commits each.
 * @throws ResponseError if a step could not be written
 */
export async function commitSteps(
  session: Session,
  delivery: Delivery,
  committer: Committer,
  steps: readonly Step[],
  outcome: Outcome,
): Promise<CommandResult> {
  let written = 0;
  const write = async (changes: FileChange[]): Promise<void> => {
    if (written > 0) await delivery.untilLastIsSeen();
    const edited = changes.map((change) => ({ ...change, edits: minimalEdits(change.before ?? '', change.after) }));
    const result = await delivery.deliver('Edition step', delivery.withSavedLineEnds(edited), true, outcome);
    if (!result.saved) {
      const earlier = written > 0 ? ` The ${counted(written, 'step')} before it stay in place; see git log.` : '';
      throw failed(`A step was not committed. ${result.message}${earlier}`);
    }
    written++;
  };
  const { commits, stopped } = await committer.commit(steps, write).catch((error) => {
    throw error instanceof GitError ? failed(`Nothing was done: ${error.message}.`) : error;
  });
  if (!stopped) return { ...outcome, applied: true, saved: true, commits };
  session.connection.console.warn(stopped.output);
  const message = plain(
    `Git or a hook refused the step "${stopped.title}" after ${counted(commits.length, 'commit')}: ` +
      `${stopped.output.split('\n').at(-1)} That step is staged, and the later ones are saved.`,
  );
  return { ...outcome, applied: true, saved: true, commits, message, verdict: message, isWarning: true };
}
