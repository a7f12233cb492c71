import { isManifestFile } from '../driver/manifest-checker';
import type { Fix } from '../lints/declaration';
import { LIMITS } from '../syntax/limits';
import { EditLog } from './edit-log';
import type { Engine } from './engine';
import type { FileResult } from './finding';
import { chosenFix, fixFile, stageRound, type AppliedFix, type FixOptions, type FixOutcome } from './fixing';
import { forEachYielding, type Task } from './task';

const filesTouchedBy = ({ edits, affects }: Fix, own: string): string[] =>
  edits.map(({ file = own }) => file).concat(affects ?? []);

/** Fixes that are staged in one log, with each file's latest outcome. */
class FixRun {
  readonly outcomes = new Map<string, FixOutcome>();

  constructor(
    private readonly engine: Engine,
    private readonly wanted: ReadonlySet<string>,
    private readonly options: FixOptions & Task & { log: EditLog },
    private readonly stage: string,
  ) {}

  /**
   * Checks all files and then stages their fixes. A staged fix may change a summary, after which names are resolved
   * anew; this way that happens once, and not for every file. Returns the files that are not done.
   */
  async inOneRound(files: readonly string[]): Promise<string[]> {
    const { engine, options } = this;
    const results: FileResult[] = [];
    await forEachYielding(files, this.stage, options, (file) => void results.push(engine.checkFile(file, options)));
    const { mark } = options.log;
    const undone = new Set<string>();
    for (const result of results) {
      const fixes = result.findings.flatMap((finding) => chosenFix(finding, options) ?? []);
      const edited = new Set(fixes.flatMap((fix) => filesTouchedBy(fix, result.file)));
      const isCurrent = ![result.file, ...edited].some((file) => options.log.hasChanged(file, mark));
      this.record(result.file, { applied: isCurrent ? stageRound(options.log, result, options) : [], result });
      if (edited.size > 0) for (const file of [result.file, ...edited]) undone.add(file);
    }
    return [...undone].filter((file) => this.wanted.has(file));
  }

  /** Fixes each file to its end, and again where a fix of another file has edited it since. */
  async oneByOne(files: readonly string[], task: Task): Promise<void> {
    let pending = files;
    for (let pass = 0; pass < LIMITS.fixRounds && pending.length > 0; pass++) {
      const edited = new Set<string>();
      await forEachYielding(pending, this.stage, task, (file) => {
        const outcome = fixFile(this.engine, file, this.options);
        for (const other of outcome.applied.flatMap(({ fix }) => filesTouchedBy(fix, file))) edited.add(other);
        edited.delete(file);
        this.record(file, outcome);
      });
      pending = [...edited].filter((file) => this.wanted.has(file));
    }
  }

  private record(file: string, outcome: FixOutcome): void {
    const earlier: AppliedFix[] = this.outcomes.get(file)?.applied ?? [];
    this.outcomes.set(file, { ...outcome, applied: earlier.concat(outcome.applied) });
  }
}

/** Fixes the files to a fixed point. Nothing is written: the new texts are staged in `engine.files`. */
export async function fixFiles(
  engine: Engine,
  files: readonly string[],
  options: FixOptions & Task,
  stage: string,
): Promise<FixOutcome[]> {
  const log = options.log ?? new EditLog(engine.files);
  const start = log.mark;
  const wanted = new Set(files);
  // Manifests go first, because their fixes can change which files are compiled.
  const manifests = [...wanted].filter(isManifestFile);
  const sources = [...wanted].filter((file) => !isManifestFile(file));
  const quietly = { signal: options.signal };

  let run = new FixRun(engine, wanted, { ...options, log }, stage);
  await run.oneByOne(manifests, quietly);
  await run.oneByOne(await run.inOneRound(sources), quietly);
  if ([...run.outcomes.values()].some(({ isUnsettled }) => isUnsettled)) {
    // Such a file must be left as it was, without the fixes of the shared round.
    log.rewind(start);
    run = new FixRun(engine, wanted, { ...options, log }, stage);
    await run.oneByOne([...manifests, ...sources], options);
  }
  return [...run.outcomes.values()];
}
