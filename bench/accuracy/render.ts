import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bySet, figure, percent, sum, table } from '../support/figures';
import type { Claim, Entry } from './compare';
import type { StepAccuracy } from './measure';

/** rustc raises these wherever a destructor might exist, so their recall is listed apart. */
const DROP_ORDER_LINTS = ['if_let_rescope', 'tail_expr_drop_order'];

const HEADER = [
  'Lint',
  'rustc',
  'Missed',
  'Recall',
  'Certain',
  'Extra',
  'Precision',
  'Possible',
  'Unexpanded',
  'Beyond',
];

function count(entries: Entry[], standing: Entry['standing'], ...claims: Claim[]): number {
  const hasClaim = ({ claim }: Entry): boolean => claims.length === 0 || claims.some((wanted) => wanted === claim);
  return entries.filter((entry) => entry.standing === standing && hasClaim(entry)).length;
}

const hasLoss = (entries: Entry[]): boolean => count(entries, 'missed') + count(entries, 'unconfirmed', 'certain') > 0;

function row(title: string, entries: Entry[]): (string | number)[] {
  const [found, missed] = [count(entries, 'confirmed'), count(entries, 'missed')];
  const [right, extra] = [count(entries, 'confirmed', 'certain'), count(entries, 'unconfirmed', 'certain')];
  return [
    ...[title, found + missed, missed, percent(found, found + missed)],
    ...[right + extra, extra, percent(right, right + extra)],
    count(entries, 'unconfirmed', 'possible'),
    count(entries, 'unexpanded', 'certain', 'possible'),
    count(entries, 'uncompiled', 'certain', 'possible'),
  ];
}

function renderSet(steps: StepAccuracy[], isBrief = false): string {
  const entries = steps.flatMap((step) => step.entries);
  const isDropOrder = ({ lint }: Entry): boolean => DROP_ORDER_LINTS.includes(lint);
  const groups: [string, (entry: Entry) => boolean][] = [
    ...[...new Set(entries.map(({ lint }) => lint))]
      .filter((lint) => !isBrief || hasLoss(entries.filter((entry) => entry.lint === lint)))
      .sort()
      .map((lint): (typeof groups)[number] => [`\`${lint}\``, (entry) => entry.lint === lint]),
    ['**All but drop order**', (entry) => !isDropOrder(entry)],
    ['**Drop order**', isDropOrder],
    ['**All**', () => true],
  ];
  const compiledLines = sum(steps.map((step) => step.compiledLines));
  const allLines = sum(steps.map((step) => step.allLines));
  const possible = count(entries, 'unconfirmed', 'possible');
  const possibleAnywhere =
    possible + count(entries, 'unexpanded', 'possible') + count(entries, 'uncompiled', 'possible');
  return [
    table(
      HEADER,
      groups.map(([title, holds]) => row(title, entries.filter(holds))),
    ),
    '',
    `- ${new Set(steps.map(({ crate }) => crate)).size} releases, ${steps.length} edition steps, ` +
      `${figure(compiledLines)} lines in compiled files and ${figure(allLines)} in all files.`,
    `- Unconfirmed \`possible\` findings per 10,000 lines: ${figure((1e4 * possible) / compiledLines, 2)} in ` +
      `compiled code, ${figure((1e4 * possibleAnywhere) / allLines, 2)} in all code.`,
    `- Of rustc's findings, ${figure(count(entries, 'confirmed', 'possible'))} are reported as \`possible\` and ` +
      `${figure(count(entries, 'confirmed', 'harmless'))} as \`harmless\`. ` +
      `${figure(count(entries, 'unconfirmed', 'harmless'))} \`harmless\` findings in compiled code are not rustc's.`,
  ].join('\n');
}

/** The totals, and the lints that have a miss or a false alarm. */
export function summarizeAccuracy(steps: StepAccuracy[]): string {
  return bySet(steps, (set) => renderSet(set, true));
}

export function renderAccuracy(steps: StepAccuracy[]): string {
  return bySet(steps, renderSet);
}

function tagOf({ standing, claim }: Entry): string | undefined {
  if (standing === 'missed') return 'MISS';
  if (claim === 'harmless') return undefined;
  if (standing === 'unconfirmed') return claim === 'certain' ? 'EXTRA' : 'POSSIBLE';
  return standing === 'unexpanded' ? 'UNEXPANDED' : undefined;
}

/** One line for each disagreement, grouped by kind and lint. `verbose` adds rustc's whole text under a miss. */
export function listDisagreements(steps: StepAccuracy[], verbose: boolean): string[] {
  const listed = steps.flatMap(({ tree, entries }) =>
    entries.flatMap((entry) => {
      const tag = tagOf(entry);
      if (!tag) return [];
      const path = join(tree, entry.file);
      const source = readFileSync(path, 'utf8').split('\n', entry.line).at(-1)?.trim();
      const message = verbose ? `\n${entry.rendered ?? entry.message}` : `  // rustc: ${entry.message.split('\n')[0]}`;
      return `${tag} ${entry.lint} ${path}:${entry.line}: ${source}${verbose || tag === 'MISS' ? message : ''}`;
    }),
  );
  return listed.sort(new Intl.Collator('en', { numeric: true }).compare);
}
