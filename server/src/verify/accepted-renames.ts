import type { MigrationRun } from '../engine/migration-run';
import type { Trial } from './trial';

/** Stages the renames as the last steps. They are taken back whole if a check objects. Returns whether any is staged. */
export async function takeRenames(trial: Trial, run: MigrationRun): Promise<boolean> {
  const { workspace, verifier, objections, log } = trial;
  const { mark } = log;
  // Compiled bodies have the names in them.
  verifier.beforeRewrites ??= workspace.version();
  await run.rename(workspace.shares);
  const objection = log.mark > mark && (await verifier.objectionTo(workspace.version()));
  if (objection) {
    objections.add(objections.pin(objection.errors, 'fix'));
    run.takeBackRenames(`a check objected to the rename (${objection.errors[0].message.split('\n')[0]})`);
  }
  return log.mark > mark;
}
