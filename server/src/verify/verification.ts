import type { Verdict } from '../engine/verdict';
import { FIRST_RUST_OF } from '../syntax/edition';
import type { Engine } from '../engine/engine';
import type { FileResult } from '../engine/finding';
import type { Options } from '../engine/options';
import type { Worklist } from '../engine/worklist';
import { forEachYielding, type Task } from '../engine/task';
import { buildBaseline, verdictOf } from './checks/errors';
import { byWorkspace, Subject, tooOldFor } from './workspace';
import { SecondOpinion } from './rustc/second-opinion';

export interface Verified {
  /** One for each file of the worklist. */
  results: FileResult[];
  /** One for each workspace. Where cargo did not help, the results are our own. */
  verification: Verdict[];
}

async function ask(subject: Subject): Promise<{ verdict: Verdict; opinion?: SecondOpinion }> {
  const wanted = FIRST_RUST_OF[subject.target];
  const toolchain = await subject.toolchain(wanted);
  if ('status' in toolchain) return { verdict: toolchain };
  return subject.withCompiler(toolchain, false, async (compiler) => {
    const builds = await buildBaseline(subject, compiler, subject.state(), 'Asking rustc');
    const verdict = verdictOf(compiler, builds, 'does not build');
    const opinion = await SecondOpinion.form(subject, compiler, builds, subject.options);
    if (toolchain.has(wanted) || verdict.status === 'unverified') return { verdict, opinion };
    return { verdict: { ...verdict, status: 'partial', detail: tooOldFor(toolchain, subject.target) }, opinion };
  });
}

/**
 * Checks the worklist with the compiler's help. A possible finding or an undecided place in code that rustc compiled is
 * confirmed or dropped, and what only rustc sees is added. Cargo works on a copy that holds the open buffers.
 */
export async function verifyWorklist(engine: Engine, worklist: Worklist, options: Options & Task): Promise<Verified> {
  const results = new Map<string, FileResult>();
  const verification: Verdict[] = [];
  const wanted = new Set(worklist.files);
  for (const shares of byWorkspace(worklist.shares).values()) {
    const subject = new Subject(engine, shares, options);
    const { verdict, opinion } = await ask(subject);
    verification.push(verdict);
    await forEachYielding(
      subject.files.filter((file) => wanted.has(file)),
      'Checking',
      options,
      (file) => results.set(file, opinion?.checkFile(file, options, 'report') ?? engine.checkFile(file, options)),
    );
  }
  return { results: worklist.files.flatMap((file) => results.get(file) ?? []), verification };
}
