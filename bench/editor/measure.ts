import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Parser } from 'web-tree-sitter';
import { idOf, selectReleases } from '../corpus/releases';
import { ensureWorkspace, LARGE_WORKSPACE_LINES, memberFolder } from '../corpus/workspace';
import { ensureHistory, treeOf } from '../oracle/stages';
import { createBareParser } from '../support/bare-parser';
import { countLines } from '../support/cache';
import { figure, median, percentile, table } from '../support/figures';
import { progress } from '../support/process';
import { withSession, type Session } from './session';
import { bareReparses, keystrokes, type Keystroke, type Level } from './typing';

/** Of the corpus's files near 5,000 lines, this one is code with many findings; the others list constants. */
const SUBJECT = { crate: 'hashbrown', file: 'src/raw/mod.rs' };
/** Files that load the server in other ways: with macro calls, with doctests, and with thousands of diagnostics. */
const OTHER_SUBJECTS = [
  { release: 'syn-0.15.44', file: 'src/expr.rs' },
  { release: 'rayon-1.10.0', file: 'src/iter/mod.rs' },
  { release: 'libc-0.2.139', file: 'src/unix/bsd/apple/mod.rs' },
];
const LEVELS: Level[] = ['body', 'item'];
const KEYSTROKES = 640;
const PAUSE_MS = 30;
/** Before each round of typing. Spread out like that, one slow moment of the machine cannot decide the median. */
const STARTS = 3;
const MEMORY_SAMPLES = 10;

interface Latency {
  level: Level;
  scanning: boolean;
  milliseconds: number[];
  bare: number[];
}

interface OtherFile {
  file: string;
  lines: number;
  diagnostics: number;
  startMs: number;
  /** By level, in its own package after the scan. */
  p95: number[];
}

export interface EditorResult {
  file: string;
  lines: number;
  diagnostics: number;
  startMs: { inPackage: number; inWorkspace: number };
  latencies: Latency[];
  memory: { edits: number; megabytes: number }[];
  others: OtherFile[];
}

export async function measureEditor(edits: number): Promise<EditorResult> {
  const [release] = selectReleases({ crate: [SUBJECT.crate] });
  const tree = treeOf(release, (await ensureHistory(release)).edition);
  const { root } = await ensureWorkspace(LARGE_WORKSPACE_LINES);
  const inPackage = [tree, join(tree, SUBJECT.file)] as const;
  const inWorkspace = [root, join(memberFolder(root, release, 1), SUBJECT.file)] as const;
  const source = readFileSync(inPackage[1], 'utf8');
  const parser = await createBareParser();

  const starts = { inPackage: [] as number[], inWorkspace: [] as number[] };
  const latencies: Latency[] = [];
  for (const scanning of [false, true]) {
    for (const level of LEVELS) {
      progress(`typing at ${level} level, ${scanning ? 'during the scan' : 'idle'}`);
      starts.inPackage.push(...(await timeStarts(...inPackage)));
      starts.inWorkspace.push(...(await timeStarts(...inWorkspace)));
      const [folder, file] = scanning ? inWorkspace : inPackage;
      const keys = keystrokes(parser, source, level);
      const milliseconds = await withSession(folder, file, (session) => type(session, keys, scanning));
      latencies.push({ level, scanning, milliseconds, bare: bareReparses(parser, source, level, milliseconds.length) });
    }
  }
  const others: OtherFile[] = [];
  for (const subject of OTHER_SUBJECTS) others.push(await measureOther(subject, parser));
  progress(`making ${edits} edits`);
  return withSession(...inPackage, async (session) => ({
    file: `${SUBJECT.file} of ${idOf(release)}`,
    lines: countLines([inPackage[1]]),
    startMs: { inPackage: median(starts.inPackage), inWorkspace: median(starts.inWorkspace) },
    latencies,
    others,
    memory: await watchMemory(session, edits, (level) => keystrokes(parser, source, level)),
    diagnostics: session.diagnostics,
  }));
}

async function measureOther(subject: (typeof OTHER_SUBJECTS)[number], parser: Parser): Promise<OtherFile> {
  progress(`typing in ${subject.release}`);
  const release = selectReleases({}).find((each) => idOf(each) === subject.release)!;
  const root = treeOf(release, (await ensureHistory(release)).edition);
  const file = join(root, subject.file);
  const p95: number[] = [];
  const starts: number[] = [];
  let diagnostics = 0;
  for (const level of LEVELS) {
    starts.push(...(await timeStarts(root, file)));
    const times = await withSession(root, file, async (session) => {
      await session.untilScanIs('done');
      diagnostics = session.diagnostics;
      return type(session, keystrokes(parser, readFileSync(file, 'utf8'), level), false);
    });
    p95.push(percentile(times, 0.95));
  }
  const startMs = median(starts);
  return { file: `${subject.file} of ${subject.release}`, lines: countLines([file]), diagnostics, startMs, p95 };
}

async function timeStarts(root: string, file: string): Promise<number[]> {
  const times: number[] = [];
  while (times.length < STARTS) times.push(await withSession(root, file, async (_, startMs) => startMs));
  return times;
}

export async function pressWhile(
  session: Session,
  keys: Iterator<Keystroke, never>,
  goesOn: (pressed: number) => boolean,
): Promise<number[]> {
  const times: number[] = [];
  while (goesOn(times.length)) {
    times.push(await session.press(keys.next().value));
    await sleep(PAUSE_MS);
  }
  return times;
}

/** With `scanning`, it stops when the scan does: only keystrokes that compete with it count. */
async function type(session: Session, keys: Iterator<Keystroke, never>, scanning: boolean): Promise<number[]> {
  await session.untilScanIs(scanning ? 'begun' : 'done');
  return pressWhile(session, keys, (pressed) => pressed < KEYSTROKES && (!scanning || session.scan === 'running'));
}

async function watchMemory(
  session: Session,
  edits: number,
  keysAt: (level: Level) => Iterator<Keystroke, never>,
): Promise<EditorResult['memory']> {
  await session.untilScanIs('done');
  const typists = LEVELS.map(keysAt);
  const samples = [{ edits: 0, megabytes: await session.residentMegabytes() }];
  let rounds = 0;
  let typed = 0;
  for (let done = 1; done <= edits; done++) {
    const key = typists[rounds % typists.length].next().value;
    await session.press(key);
    // The levels take turns whenever the text is back as it was.
    typed += key.text ? 1 : -1;
    if (typed === 0) rounds++;
    if (done % Math.ceil(edits / MEMORY_SAMPLES) === 0) {
      samples.push({ edits: done, megabytes: await session.residentMegabytes() });
    }
  }
  return samples;
}

export function renderEditor({ file, lines, diagnostics, startMs, latencies, memory, others }: EditorResult): string {
  const rows = latencies.map(({ level, scanning, milliseconds, bare }) => [
    level === 'body' ? 'In a body' : 'At item level',
    scanning ? 'Scanning' : 'Idle',
    milliseconds.length,
    ...[0.5, 0.95, 1].map((share) => figure(percentile(milliseconds, share), 1, ' ms')),
    figure(percentile(bare, 0.95), 1, ' ms'),
  ]);
  return [
    `The file is ${file}: ${figure(lines)} lines, ${figure(diagnostics)} diagnostics. From the server's start to its ` +
      `first diagnostics: ${figure(startMs.inPackage)} ms in its package, ${figure(startMs.inWorkspace)} ms in the ` +
      'large workspace.',
    table(['Typing', 'Server', 'Keystrokes', 'Median', 'p95', 'Slowest', 'Bare reparse, p95'], rows),
    table(
      ['Edits', ...memory.map(({ edits }) => figure(edits))],
      [['Resident MB', ...memory.map(({ megabytes }) => megabytes)]],
    ),
    table(
      ['Other file, idle', 'Lines', 'Diagnostics', 'Start', 'p95 in a body', 'p95 at item level'],
      others.map((other) => [
        ...[other.file, other.lines, other.diagnostics, figure(other.startMs, 0, ' ms')],
        ...other.p95.map((milliseconds) => figure(milliseconds, 1, ' ms')),
      ]),
    ),
  ].join('\n\n');
}
