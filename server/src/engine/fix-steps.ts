import { isManifestFile } from '../driver/manifest-checker';
import { guideLinkOf, isIdiom, type LintDeclaration } from '../lints/declaration';
import { ALL_LINTS } from '../lints/registry';
import { LIMITS } from '../syntax/limits';
import type { EditLog } from './edit-log';
import type { Engine } from './engine';
import type { FileResult, Finding } from './finding';
import { fixFiles } from './fix-files';
import { chosenFix, type AppliedFix, type FixOptions } from './fixing';
import type { Formatter } from './formatter';
import type { StepHeading } from './steps';
import { forEachYielding, type Task } from './task';

export interface StepOptions extends FixOptions, Task {
  log: EditLog;
  formatter?: Formatter;
}

export interface FixedFiles {
  applied: AppliedFix[];
  /** The check of each file's fixed text. */
  results: Map<string, FileResult>;
}

function headingOf({ lint, edition }: Finding): StepHeading {
  const notes = { what: lint.summary, guide: `See ${guideLinkOf(lint, edition)}` };
  return { kind: 'fixes', title: `Fix \`${lint.name}\`${isIdiom(lint) ? '' : ` for Rust ${edition}`}`, notes };
}

/** Formats what was staged last, and makes a step of it. Returns the files of that step. */
export async function closeFormattedStep({ log, formatter }: StepOptions, heading: StepHeading): Promise<string[]> {
  const changes = log.openChanges();
  for (const { file, after } of (await formatter?.formatEdits(changes)) ?? []) log.stageText(file, after);
  log.closeStep(heading);
  return changes.map(({ file }) => file);
}

/** As `fixFiles`, but one lint after the other, so that the fixes of each are a step in the log. */
export async function fixInSteps(
  engine: Engine,
  files: readonly string[],
  options: StepOptions,
  stage: string,
): Promise<FixedFiles> {
  const applied: AppliedFix[] = [];
  const results = new Map<string, FileResult>();
  const unsettled = new Set<string>();
  const check = (some: readonly string[]): Promise<void> =>
    forEachYielding(some, stage, options, (file) => void results.set(file, engine.checkFile(file, options)));

  const fixLint = async (lint: LintDeclaration): Promise<void> => {
    const only = (finding: Finding): boolean => finding.lint === lint && options.only?.(finding) !== false;
    const narrowed = { ...options, only, onProgress: undefined };
    const affected = [...results.values()]
      .filter(({ file, findings }) => !unsettled.has(file) && findings.some((finding) => chosenFix(finding, narrowed)))
      .map(({ file }) => file);
    const outcomes = affected.length > 0 ? await fixFiles(engine, affected, narrowed, stage) : [];
    for (const { result, isUnsettled } of outcomes) {
      results.set(result.file, result);
      if (isUnsettled) unsettled.add(result.file);
    }
    const fixes = outcomes.flatMap((outcome) => outcome.applied);
    if (fixes.length === 0) return;
    for (const fix of fixes) applied.push(fix);
    const changed = [
      ...(await closeFormattedStep(options, headingOf(fixes[0].finding))),
      ...fixes.flatMap(({ fix }) => fix.affects ?? []),
    ];
    const edited = new Set(changed.map((file) => engine.files.realPathOf(file)));
    await check(
      [...results.keys()].filter((file) => edited.has(engine.files.realPathOf(file)) && !unsettled.has(file)),
    );
  };

  // Manifests go first, because their fixes can change which files are compiled.
  for (const part of [files.filter(isManifestFile), files.filter((file) => !isManifestFile(file))]) {
    await check([...new Set(part)]);
    // One lint's fix can bring up a finding of another.
    for (let round = 0, count = -1; round < LIMITS.fixRounds && count < applied.length; round++) {
      count = applied.length;
      for (const lint of ALL_LINTS) await fixLint(lint);
    }
  }
  return { applied, results };
}
