import { EditLog } from '../engine/edit-log';
import type { Engine } from '../engine/engine';
import type { FileResult } from '../engine/finding';
import type { MigrationOptions } from '../engine/migration';
import { forEachYielding } from '../engine/task';
import type { Verdict } from '../engine/verdict';
import type { Worklist } from '../engine/worklist';
import { FIRST_RUST_OF } from '../syntax/edition';
import { plainBuildCheck } from './checks/plain-build';
import { SecondOpinion } from './rustc/second-opinion';
import { Trial } from './trial';
import { Verifier } from './verifier';
import { tooOldFor, Workspace } from './workspace';

export interface Verified {
  /** One for each file of the worklist. */
  results: FileResult[];
  /** One for each workspace. Where cargo did not help, the results are our own. */
  verification: Verdict[];
}

async function ask(workspace: Workspace): Promise<{ verdict: Verdict; opinion?: SecondOpinion }> {
  const wanted = FIRST_RUST_OF[workspace.target];
  const toolchain = await workspace.toolchain(wanted);
  if ('status' in toolchain) return { verdict: toolchain };
  return workspace.withCompiler(toolchain, workspace.version(Infinity), false, async (compiler) => {
    const opinion = await SecondOpinion.form(workspace, compiler, compiler.baselines, workspace.options);
    const verifier = new Verifier([plainBuildCheck(compiler)], compiler.original);
    const trial = new Trial(workspace, compiler, verifier, new EditLog(workspace.engine.files));
    const { verdict } = await trial.conclude(compiler.original, 'does not build');
    if (toolchain.has(wanted) || verdict.status === 'unverified') return { verdict, opinion };
    return { verdict: { ...verdict, status: 'partial', detail: tooOldFor(toolchain, workspace.target) }, opinion };
  });
}

/**
 * Checks the worklist with the compiler's help. A possible finding or an undecided place in code that rustc compiled is
 * confirmed or dropped, and what only rustc sees is added. Cargo works on a copy that holds the open buffers.
 */
export async function verifyWorklist(engine: Engine, worklist: Worklist, options: MigrationOptions): Promise<Verified> {
  const results = new Map<string, FileResult>();
  const verification: Verdict[] = [];
  const wanted = new Set(worklist.files);
  for (const workspace of Workspace.allOf(engine, worklist.shares, options)) {
    const { verdict, opinion } = await ask(workspace);
    verification.push(verdict);
    if (opinion)
      engine.settled.keep(workspace.manifest, verdict.snapshot!, await opinion.settlements(workspace.files, options));
    await forEachYielding(
      workspace.files.filter((file) => wanted.has(file)),
      'Checking',
      options,
      (file) => results.set(file, opinion?.checkFile(file, options, 'report') ?? engine.checkFile(file, options)),
    );
  }
  return { results: worklist.files.flatMap((file) => results.get(file) ?? []), verification };
}
