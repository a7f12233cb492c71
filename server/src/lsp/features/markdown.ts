import type { Finding } from '../../engine/finding';
import { guideLinkOf, type LintDeclaration } from '../../lints/declaration';
import { codeBlock, codeSpan } from '../../pull-request/markdown';
import { applyEdits, lineStartAt } from '../../syntax/text';
import { COMMANDS, describeCounts, describeReadiness, undecidedNoteFor, type PackageReadiness } from '../wire/protocol';

/** A longer excerpt would not fit a hover, so the lint's own example stands in. */
const LONGEST_EXCERPT = { lines: 12, characters: 1200 };

function withoutIndent(text: string): string {
  const lines = text.split(/\r?\n/);
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(indent)).join('\n');
}

/** The user's own lines, as they are and as the finding's first fix leaves them. */
export function excerptOf(finding: Finding, text: string): LintDeclaration['example'] | undefined {
  const edits = finding.fixes[0]?.edits ?? [];
  if (edits.length === 0 || edits.some(({ file }) => file !== undefined && file !== finding.file)) return undefined;
  const from = lineStartAt(text, Math.min(...edits.map(({ start }) => start)));
  const lineEnd = text.indexOf('\n', Math.max(...edits.map(({ end }) => end)));
  const before = text.slice(from, lineEnd < 0 ? text.length : lineEnd);
  if (before.length > LONGEST_EXCERPT.characters || before.split('\n').length > LONGEST_EXCERPT.lines) return undefined;
  const shifted = edits.map(({ start, end, newText }) => ({ start: start - from, end: end - from, newText }));
  const after = applyEdits(before, shifted);
  return { before: withoutIndent(before), after: withoutIndent(after), language: finding.lint.example.language };
}

function beforeAndAfter({ before, after, language = 'rust' }: LintDeclaration['example']): string[] {
  return ['Before:', codeBlock(before, language), 'After:', codeBlock(after, language)];
}

const linkOf = (lint: LintDeclaration): string => `[Edition guide](${guideLinkOf(lint, lint.edition)})`;

function commandLinkOf({ name }: LintDeclaration): string {
  return `[Explain](command:${COMMANDS.explain}?${encodeURIComponent(JSON.stringify([{ lint: name }]))})`;
}

/** One reason and the change, because a hover shows only its top without scrolling. */
export function explainFinding(finding: Finding, text: string, hasCommandLink: boolean): string {
  const { lint, fixes } = finding;
  return [
    `**${codeSpan(lint.name)}**: ${lint.summary}`,
    ...beforeAndAfter(excerptOf(finding, text) ?? lint.example),
    ...(fixes[0]?.audit ? [`To confirm: ${codeSpan(fixes[0].audit)}`] : []),
    [...(hasCommandLink ? [commandLinkOf(lint)] : []), linkOf(lint)].join(' · '),
  ].join('\n\n');
}

export const packageHeading = (entry: PackageReadiness): string =>
  `**${codeSpan(entry.name)}** ${describeReadiness(entry)}`;

export function describePackage(entry: PackageReadiness): string {
  const lints = entry.lints.map((counts) => `- ${codeSpan(counts.lint)}: ${describeCounts(counts).join(', ')}`);
  return [packageHeading(entry), lints.join('\n'), entry.counts.undecided > 0 && undecidedNoteFor(entry)]
    .filter(Boolean)
    .join('\n\n');
}

export function explainLint(lint: LintDeclaration): string {
  return [
    `# ${codeSpan(lint.name)}`,
    lint.summary,
    lint.explanation,
    ...beforeAndAfter(lint.example),
    `What it cannot see: ${lint.blindSpots}`,
    linkOf(lint),
  ].join('\n\n');
}
