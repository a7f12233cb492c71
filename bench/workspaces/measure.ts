import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, relative, resolve, sep } from 'node:path';
import type { Parser } from 'web-tree-sitter';
import { pressWhile } from '../editor/measure';
import { withSession, type Session } from '../editor/session';
import { keystrokes, placesIn } from '../editor/typing';
import { createBareParser, timeBareParse } from '../support/bare-parser';
import { countLines, filesUnder, withScratch } from '../support/cache';
import { median, percentile, sum } from '../support/figures';
import { progress } from '../support/process';
import { timeCheck, type ProductReport } from '../support/product';
import { withWorkspaceCopy } from './copy';

const DROP_LINTS = ['tail_expr_drop_order', 'if_let_rescope'];
const TYPED_FILE_LINES = 6000;
const EDITS = 3;
/** Findings are kept for each set of lints. This adds a cheap one to those that readiness always needs. */
const OTHER_LINTS = ['--select', 'unused_extern_crates'];
const [FIRST_KEYSTROKES, COUNTED_KEYSTROKES] = [60, 100];

interface SourceFile {
  file: string;
  lines: number;
}

export interface ServerResult {
  file: string;
  lines: number;
  startMs: number;
  slowestFirstMs: number;
  keystrokeMs: number;
  peakMegabytes: number;
  /** From its start to readiness, with the cache that an earlier scan has filled. */
  readySeconds: number;
}

export interface WorkspaceResult {
  name: string;
  heldOut: boolean;
  lines: number;
  parseSeconds: number;
  coldSeconds: number;
  editedSeconds: number;
  /** With the cache that a run at another path has filled. */
  movedSeconds: number;
  /** One function is edited in every file. */
  allEditedSeconds: number;
  /** No finding is reused, so only what is kept of the dependencies helps. */
  dependenciesSeconds: number;
  /** With an empty cache, the CPU time of four threads over that of one. */
  fourThreadsCost: number;
  peakMegabytes: number;
  certainDrops: number;
  possible: number;
  undecided: number;
  server?: ServerResult;
}

export interface WorkspaceFlags {
  /** The names of the folders that nothing was tuned on. */
  heldOut?: string[];
  server: boolean;
}

function countsIn({
  findings,
  undecided,
}: ProductReport): Pick<WorkspaceResult, 'certainDrops' | 'possible' | 'undecided'> {
  const counted = findings.filter(({ context }) => context !== 'unlinked');
  const isDropOrder = ({ lint, impact }: (typeof counted)[number]): boolean =>
    DROP_LINTS.includes(lint) && impact === 'behavior';
  return {
    certainDrops: counted.filter((finding) => finding.certainty === 'certain' && isDropOrder(finding)).length,
    possible: counted.filter(({ certainty }) => certainty === 'possible').length,
    undecided: undecided.length,
  };
}

/** The files that hold the lines a quarter, half and three quarters of the way through the workspace. */
function filesToEdit(files: readonly SourceFile[]): string[] {
  const total = sum(files.map(({ lines }) => lines));
  return Array.from({ length: EDITS }, (_, index) => {
    let left = (total * (index + 1)) / (EDITS + 1);
    return files.find(({ lines }) => (left -= lines) <= 0)!.file;
  });
}

/** A file with no function gets a comment. */
function addStatement(parser: Parser, file: string): void {
  const text = readFileSync(file, 'utf8');
  const offset = placesIn(parser, text, 'body').at(0)?.offset;
  if (offset === undefined) appendFileSync(file, '\n// Edited.\n');
  else writeFileSync(file, `${text.slice(0, offset)}let _edited = 1; ${text.slice(offset)}`);
}

function measureServer(parser: Parser, root: string, files: readonly SourceFile[]): Promise<ServerResult> {
  const distance = ({ lines }: SourceFile): number => Math.abs(lines - TYPED_FILE_LINES);
  const { file, lines } = files.reduce((best, next) => (distance(next) < distance(best) ? next : best));
  const keys = keystrokes(parser, readFileSync(file, 'utf8'), 'body');
  return withScratch(async (cache) => {
    const first = await withSession(
      root,
      file,
      async (session, startMs) => {
        const times = await pressWhile(session, keys, (pressed) => pressed < COUNTED_KEYSTROKES);
        await session.untilScanIs('done');
        return {
          startMs,
          slowestFirstMs: Math.max(...times.slice(0, FIRST_KEYSTROKES)),
          keystrokeMs: percentile(times, 0.95),
          peakMegabytes: session.peakMegabytes(),
        };
      },
      cache,
    );
    const scan = (): Promise<number> => {
      const began = performance.now();
      const untilDone = (session: Session): Promise<number> =>
        session.untilScanIs('done').then(() => (performance.now() - began) / 1000);
      return withSession(root, file, untilDone, cache);
    };
    // The first scan may have ended on a half-typed line, so the cache is filled for the text on disk first.
    await scan();
    return { file: relative(root, file), lines, ...first, readySeconds: await scan() };
  });
}

async function measureCopy(parser: Parser, root: string, flags: WorkspaceFlags): Promise<WorkspaceResult> {
  const all = filesUnder(root, '.rs');
  const isCode = (file: string): boolean =>
    relative(root, file).split(sep).includes('src') && placesIn(parser, readFileSync(file, 'utf8'), 'body').length > 0;
  const code = all.filter(isCode).map((file) => ({ file, lines: countLines([file]) }));
  const server = flags.server ? await measureServer(parser, root, code) : undefined;
  return withScratch(async (cache) => {
    const parses = [timeBareParse(parser, all)];
    const cold = await timeCheck(root, cache);
    const moved = await withWorkspaceCopy(root, (other) => timeCheck(other, cache));
    const edited: number[] = [];
    for (const file of filesToEdit(code)) {
      addStatement(parser, file);
      edited.push((await timeCheck(root, cache)).seconds);
    }
    for (const file of all) addStatement(parser, file);
    const allEdited = await timeCheck(root, cache);
    const dependencies = await timeCheck(root, cache, OTHER_LINTS);
    const cpuWith = async (jobs: string): Promise<number> =>
      (await timeCheck(root, undefined, ['--jobs', jobs])).cpuSeconds;
    const fourThreadsCost = (await cpuWith('4')) / (await cpuWith('1'));
    parses.push(timeBareParse(parser, all));
    return {
      name: basename(root),
      heldOut: flags.heldOut?.includes(basename(root)) ?? false,
      lines: countLines(all),
      parseSeconds: Math.min(...parses),
      coldSeconds: cold.seconds,
      editedSeconds: median(edited),
      movedSeconds: moved.seconds,
      allEditedSeconds: allEdited.seconds,
      dependenciesSeconds: dependencies.seconds,
      fourThreadsCost,
      peakMegabytes: cold.peakMegabytes,
      ...countsIn(cold.report),
      server,
    };
  });
}

/** The folders are only read. Their dependencies should be on disk, as after `cargo fetch`. */
export async function measureWorkspaces(folders: readonly string[], flags: WorkspaceFlags): Promise<WorkspaceResult[]> {
  const parser = await createBareParser();
  const results: WorkspaceResult[] = [];
  for (const folder of folders) {
    progress(`measuring ${folder}`);
    results.push(await withWorkspaceCopy(resolve(folder), (copy) => measureCopy(parser, copy, flags)));
  }
  return results;
}
