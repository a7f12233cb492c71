import type { Engine } from '../../engine/engine';
import type { Snapshot } from '../../engine/verdict';
import type { Package } from '../../project/model';
import { changedSince } from '../../engine/snapshot';

/** Our own analysis sees what an edit of such a file reaches. Any other file may change the code that a build generates. */
function isPlainSource({ sources, projects }: Engine, file: string): boolean {
  const target = sources.targetOf(file);
  const owner = sources.packageOf(file);
  if (!target || !owner || target.kind === 'build' || target.isProcMacro) return false;
  const runsInBuild = (member: Package): boolean =>
    member.dependencies.some(
      ({ kind, path }) =>
        path === owner.directory && (kind === 'build' || member.targets.some(({ isProcMacro }) => isProcMacro)),
    );
  return !projects.membersOf(owner).some(runsInBuild);
}

/** Whether a build script, a procedural macro or something that they may read has changed since cargo ran. */
export function haveBuildInputsChanged(engine: Engine, snapshots: readonly Snapshot[]): boolean {
  const changed = snapshots.flatMap((snapshot) => changedSince(snapshot, (file) => engine.files.tryRead(file)));
  return changed.some((file) => !isPlainSource(engine, file));
}
