import type { FeatureSet, Verdict } from '../../cargo/build';
import { Compiler, NoCompiler, type Attempt } from '../../cargo/compiler';
import type { Engine } from '../engine';
import type { Share } from '../scope';
import type { Task } from '../task';

/** The shares of each workspace, by its manifest. Files that belong to no package are under null. */
export function byWorkspace(shares: readonly Share[]): Map<string | null, Share[]> {
  const workspaces = new Map<string | null, Share[]>();
  for (const share of shares) {
    const key = share.package?.workspaceManifestFile ?? null;
    workspaces.set(key, [...(workspaces.get(key) ?? []), share]);
  }
  return workspaces;
}

/** Lets cargo work on the workspace of these shares. Where it cannot, the verdict says why. */
export async function withCompiler(
  engine: Engine,
  shares: readonly Share[],
  { signal }: Task,
  work: (compiler: Compiler, workspace: string) => Promise<Verdict>,
): Promise<Verdict> {
  const member = shares[0].package;
  if (!member) return { workspace: null, status: 'unverified', detail: 'cargo cannot check files with no Cargo.toml' };
  const workspace = member.workspaceManifestFile;
  const request = { workspaceManifest: workspace, members: engine.projects.membersOf(member), signal };
  try {
    return await Compiler.use(request, (compiler) => work(compiler, workspace));
  } catch (error) {
    if (error instanceof NoCompiler) return { workspace, status: 'unverified', detail: error.message };
    throw error;
  }
}

/** What the engine sees and the disk does not hold: unsaved buffers and staged edits. */
export function unsavedTexts(engine: Engine, shares: readonly Share[]): Map<string, string> {
  const open = shares.flatMap((share) => share.files.filter((file) => engine.files.isOpen(file)));
  const files = [...open, ...engine.files.stagedChanges().map(({ file }) => file)].sort();
  return new Map(
    files.filter((file) => engine.files.tryRead(file) !== undefined).map((file) => [file, engine.files.read(file)]),
  );
}

export function attemptOf(
  texts: ReadonlyMap<string, string>,
  features: FeatureSet,
  stage: string,
  task: Task,
): Attempt {
  let done = 0;
  const report = (): void =>
    task.onProgress?.({ stage: features === 'all' ? `${stage}, with all features` : stage, done });
  report();
  return { texts, features, onCrate: () => (done++, report()) };
}
