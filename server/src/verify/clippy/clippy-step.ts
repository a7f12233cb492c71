import { isGeneratedFile } from '../../embedded/generated/generated-files';
import type { Formatter } from '../../engine/formatter';
import { sumOfCounts } from '../../engine/fixing';
import type { Notes } from '../../engine/steps';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import { LineIndex } from '../../syntax/line-index';
import { lineEndAt, touches, type TextEdit } from '../../syntax/text';
import type { Warning } from '../cargo/build';
import { warningsBeyond } from '../checks/warnings';
import { itemsToTakeBack } from '../search';
import type { Trial } from '../trial';
import { counted, listed } from '../wording';
import { Clippy, FIRST_RUST_WITH_LET_CHAINS } from './clippy';

/** Each round collapses one level of nested `if`s. */
const MOST_ROUNDS = 6;
/** Two `if`s in a row, one of them an `if let`. Without such a place, Clippy need not be asked for let chains. */
const NESTED_IFS = /\bif let\b[^;]*?\{\s*if\b|\{\s*if let\b/;

/** By file, the lint of each fix that was made there. */
type Fixes = Map<string, string[]>;

function editsOf({ suggestion = [] }: Warning, text: string): TextEdit[] {
  const lines = new LineIndex(text);
  return suggestion.map((span) => {
    const start = lines.offsetOf({ line: span.line_start, column: span.column_start });
    const end = lines.offsetOf({ line: span.line_end, column: span.column_end });
    return { start, end, newText: span.suggested_replacement!.replace(/\r?\n/g, lineEndAt(text, start)) };
  });
}

/** Stages the suggestions that do not touch each other. False if there was none. */
function stageRound({ workspace, log }: Trial, warnings: readonly Warning[], fixes: Fixes): boolean {
  const edits = new Map<string, TextEdit[]>();
  for (const warning of warnings) {
    const own = editsOf(warning, workspace.engine.files.read(warning.file));
    const others = memo(edits, warning.file, () => []);
    if (own.length === 0 || own.some((edit) => others.some((other) => touches(edit, other)))) continue;
    others.push(...own);
    memo(fixes, warning.file, () => []).push(warning.code);
  }
  const { mark } = log;
  for (const [file, own] of edits) log.stage(own, file);
  return log.mark > mark;
}

async function stageFixes(
  trial: Trial,
  newWarnings: () => Promise<Warning[]>,
  editable: ReadonlySet<string>,
  formatter: Formatter | undefined,
): Promise<Fixes> {
  const { log } = trial;
  const fixes: Fixes = new Map();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const warnings = (await newWarnings()).filter(({ file }) => editable.has(file));
    if (!stageRound(trial, warnings, fixes)) break;
    for (const { file, after } of (await formatter?.formatEdits(log.openChanges())) ?? []) log.stageText(file, after);
  }
  return fixes;
}

async function letChainNotes({ workspace }: Trial, clippy: Clippy): Promise<Notes> {
  const mayHaveSome = workspace.files.some((file) => NESTED_IFS.test(workspace.engine.files.tryRead(file) ?? ''));
  const count = mayHaveSome ? await clippy.letChainsHeldBack(workspace.version()) : 0;
  const advice = `\`tidy --rust-version ${FIRST_RUST_WITH_LET_CHAINS}\` raises it, and writes them`;
  return count > 0 ? { chains: `Only \`rust-version\` keeps ${counted(count, 'let chain')} away: ${advice}.` } : {};
}

/**
 * Stages, as one step, Clippy's fixes for the warnings that the move has brought up. The fixes of a file that the checks
 * object to are taken back. The warnings that are left go into the verdict.
 */
export async function takeClippyFixes(trial: Trial, packages: readonly Package[]): Promise<Notes> {
  const { workspace, compiler, log, objections } = trial;
  const { files, sources } = workspace.engine;
  const clippy = await Clippy.find(compiler, packages);
  if (typeof clippy === 'string') return { clippy: `Clippy's fixes were not taken, because ${clippy}.` };
  const old = await clippy.oldWarnings();
  const newWarnings = async (): Promise<Warning[]> => warningsBeyond(old, await clippy.warningsOf(workspace.version()));
  const editable = new Set(
    packages
      .flatMap((member) => sources.filesOf(member).files)
      .filter((file) => !isGeneratedFile(file, files.tryRead(file) ?? '')),
  );

  const { mark } = log;
  for (;;) {
    const fixes = await stageFixes(trial, newWarnings, editable, workspace.options.formatter);
    const changes = log.openChanges();
    const refused = await itemsToTakeBack(changes, {
      objectionTo: (some, until) => {
        log.rewind(mark);
        for (const { file, after } of some) log.stageText(file, after);
        return trial.objectionToStaged('fix', until);
      },
      suspicion: ({ file }, { errors }) => Number(errors.some((error) => error.file === file)),
    });
    if (refused.size > 0) {
      // A fix that did not compile has hidden the later warnings of its crate.
      for (const { file } of refused.keys()) editable.delete(file);
      for (const { errors } of new Set(refused.values())) objections.add(errors);
      log.rewind(mark);
      continue;
    }
    const counts = Object.entries(sumOfCounts([...fixes.values()].flat().map((lint) => ({ [lint]: 1 }))));
    const why = 'Clippy asks for these only on the new edition, or with the newer `rust-version`.';
    const lints = listed(counts.map(([lint, count]) => `\`${lint}\` (${count})`));
    const notes: Notes = counts.length > 0 ? { clippy: `Took Clippy's fixes for ${lints}.` } : {};
    log.closeStep({ kind: 'clippy', title: "Take Clippy's fixes for the new edition", notes: { why, ...notes } });
    trial.remarks.push({ newWarnings: await newWarnings() });
    return { ...notes, ...(await letChainNotes(trial, clippy)) };
  }
}
