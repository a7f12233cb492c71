import type { CancellationToken } from 'vscode-languageserver';
import type { Session } from '../session/session';
import { METHODS, type CommandArgument, type CommandResult, type Outcome } from '../wire/protocol';
import { obstacleToVerdict, unsavedBeside } from './checked-project';
import { commitSteps, committerFor } from './committing';
import { refusal, type Change, type Delivery } from './delivery';
import { cancelled } from './errors';
import type { History } from './history';
import type { JobResult } from './jobs';
import { previewOf } from './preview';

/** A command whose job has ended. */
export interface Finished {
  title: string;
  job: JobResult;
  argument: CommandArgument;
  token: CancellationToken;
  /** Lets the next command start. */
  release: () => void;
}

/** Takes a job's changes through the preview to the editor, the disk and git. */
export class Applier {
  constructor(
    private readonly session: Session,
    private readonly delivery: Delivery,
    private readonly history: History,
  ) {}

  async apply(finished: Finished, outcome: Outcome): Promise<CommandResult> {
    const { session, delivery } = this;
    const { title, job, argument, token } = finished;
    const { steps, places, pullRequest } = job;
    const changes: Change[] = job.changes.map((change) =>
      change.isDeleted ? { ...change, after: undefined } : change,
    );
    const isSaved = session.features.writesFiles && (steps !== undefined || argument.save === true);
    const obstacle = (): CommandResult | undefined =>
      delivery.obstacleTo(changes, isSaved) ?? obstacleToVerdict(session, job);
    const alsoSaved = (): Change[] => (isSaved && steps ? unsavedBeside(session, job) : []);

    let commits = argument.commit === true;
    if (steps && session.features.previewsEdits && !obstacle()) {
      // A person can take any time to decide.
      finished.release();
      const canCommit = typeof (await committerFor(session, job.roots[0] ?? job.base)) !== 'string';
      const params = { ...previewOf(session, title, outcome, job, alsoSaved()), canCommit, commits };
      const answer = await session.connection.sendRequest(METHODS.preview, params);
      if (answer !== true && answer !== 'commit') return { applied: false, message: 'The changes were discarded.' };
      commits ||= answer === 'commit';
    }
    if (token.isCancellationRequested) throw cancelled();
    const committer = commits ? await committerFor(session, job.roots[0] ?? job.base) : undefined;
    if (typeof committer === 'string') return refusal(`The steps cannot be committed: ${committer}`);
    const refused = obstacle();
    if (refused) return refused;

    const delivered = isSaved ? delivery.withSavedLineEnds(changes) : changes;
    const result = committer
      ? await commitSteps(session, delivery, committer, steps!, outcome)
      : await delivery.deliver(title, [...delivered, ...alsoSaved()], isSaved, outcome);
    if (!result.applied) return result;
    const revertible = this.history.add(job.base, {
      ...(job.subject ?? { title: 'set of fixes', packages: [] }),
      isMigration: steps !== undefined,
      changes: delivered.map(({ file, before, after, original = before }: Change) => ({
        file,
        before: original,
        after,
      })),
    });
    return { ...result, places, revertible, pullRequest };
  }
}
