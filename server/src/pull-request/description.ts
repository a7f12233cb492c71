import { dirname } from 'node:path';
import type { Migration } from '../engine/migration';
import type { Step } from '../engine/steps';
import type { Verdict } from '../engine/verdict';
import { memo } from '../project/memo';
import { counted } from '../verify/wording';
import { codeSpan, inertMarkdown } from './markdown';
import { describeMove, describeVerdict, foldMoves } from './sentences';

/** A place for a person to look at. */
export interface Item {
  file: string;
  line: number;
  lint?: string;
  message: string;
}

/** What the text of a pull request is made of. A command that only fixes has no packages and no verdict. */
export interface PullRequest extends Partial<Pick<Migration, 'packages' | 'manifestChanges' | 'toUpdate' | 'leftOut'>> {
  steps: readonly Step[];
  fixed: Record<string, number>;
  verification: readonly Verdict[];
  left: readonly Item[];
  audit: readonly Item[];
  review: readonly Item[];
  undecided: readonly Item[];
  /** Gives the path to print for a file. */
  pathOf: (file: string) => string;
}

/** A name that starts with `@` would notify somebody. */
const prose = (text: string): string =>
  inertMarkdown(text).replace(/`[^`]+`|@/g, (match) => (match === '@' ? '@\u200b' : match));

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [`## ${title}`, lines.join('\n')] : [];

/** Places that have the same thing to say stand under one line. */
function checklist(items: readonly Item[], pathOf: PullRequest['pathOf']): string[] {
  const groups = new Map<string, Set<string>>();
  for (const { file, line, lint, message } of items) {
    const heading = `- ${lint ? `${codeSpan(lint)}: ` : ''}${prose(message)}`;
    memo(groups, heading, () => new Set()).add(`  - [ ] ${codeSpan(`${pathOf(file)}:${line}`)}`);
  }
  return [...groups].flatMap(([heading, places]) => [heading, ...places]);
}

function titleOf({ packages = [], steps }: PullRequest): string {
  const reached = packages.flatMap(({ from, to }) => (from < to ? to : []));
  if (reached.length > 0) return `Move to Rust ${Math.max(...reached)}`;
  return steps.some(({ kind }) => kind === 'style' || kind === 'clippy') ||
    (packages.length > 0 && packages.every(({ heldBecause }) => !heldBecause))
    ? 'Tidy up after the move to a new Rust edition'
    : 'Prepare for a newer Rust edition';
}

function changeLines({ steps, fixed, manifestChanges = [] }: PullRequest): string[] {
  const changing = steps.filter(({ changes }) => changes.length > 0);
  if (changing.length === 0)
    return Object.entries(fixed).map(([lint, count]) => `- ${codeSpan(lint)}: ${counted(count, 'place')}`);
  const said = new Set(changing.flatMap(({ notes }) => Object.values(notes)));
  return [
    ...changing.flatMap(({ title, notes, changes }) => [
      `- **${prose(title)}** (${counted(changes.length, 'file')})`,
      ...Object.values(notes).map((note) => `  - ${prose(note)}`),
    ]),
    ...manifestChanges.filter((note) => !said.has(note)).map((note) => `- ${prose(note)}`),
  ];
}

function verdictLines({ verification, pathOf }: PullRequest): string[] {
  if (verification.length === 0) return ['Nothing was compiled or tested.'];
  return verification.flatMap((verdict) => {
    const where = verification.length > 1 && verdict.workspace ? pathOf(dirname(verdict.workspace)) : '';
    const [before, word, after] = describeVerdict(verdict, where);
    return [`- ${prose(before)}**${word}**${prose(after)}`, ...verdict.notes.map((note) => `  - ${prose(note)}`)];
  });
}

/** The text of the pull request, in Markdown: what changed, what was verified and what not, and what is left to do. */
export function descriptionOf(request: PullRequest): string {
  const { packages = [], toUpdate = [], leftOut = [], verification, pathOf } = request;
  const list = (title: string, items: readonly Item[]): string[] => section(title, checklist(items, pathOf));
  const blocks = [
    `# ${titleOf(request)}`,
    ...foldMoves(packages).map((move) => prose(describeMove(move))),
    ...section('What changed', changeLines(request)),
    ...section('What was verified', verdictLines(request)),
    ...list('Left to mend', request.left),
    ...list('To audit', request.audit),
    ...list('To review', request.review),
    ...list('Undecided', request.undecided),
    ...list(
      'New warnings',
      verification.flatMap(({ newWarnings }) => newWarnings),
    ),
    ...section(
      'To update by hand',
      toUpdate.map(({ file, line, what }) => `- [ ] ${codeSpan(`${pathOf(file)}:${line}`)} ${prose(what)}`),
    ),
    ...section(
      'Left out',
      leftOut.map(
        ({ name, directory, edition }) => `- ${codeSpan(name)} in ${codeSpan(pathOf(directory))} stays on ${edition}.`,
      ),
    ),
  ];
  return `${blocks.join('\n\n')}\n`;
}
