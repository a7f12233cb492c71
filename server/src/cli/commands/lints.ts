import { groupsOf, isIdiom, isNamedBy, type LintDeclaration } from '../../lints/declaration';
import { ALL_LINTS } from '../../lints/registry';
import { CommandError, table } from '../terminal';

export function unknownLintMessage(name: string): string {
  const words = name
    .toLowerCase()
    .split(/[-_\s]+/)
    .filter((word) => word.length > 2);
  const names = new Set(ALL_LINTS.flatMap((lint) => [lint.name, ...groupsOf(lint)]));
  const likeness = (known: string): number => words.filter((word) => known.includes(word)).length;
  const [nearest] = [...names].sort((a, b) => likeness(b) - likeness(a) || a.length - b.length);
  const hint =
    likeness(nearest) * 2 > words.length ? `did you mean \`${nearest}\`?` : '`rust-edition-lsp lints` lists them';
  return `no lint or group is named \`${name}\`; ${hint}`;
}

function describe(lint: LintDeclaration): object {
  const { name, summary, explanation, example, blindSpots } = lint;
  const edition = String(lint.edition);
  return { name, edition, groups: groupsOf(lint), default: !isIdiom(lint), summary, explanation, example, blindSpots };
}

const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

function listOf(lints: readonly LintDeclaration[]): string {
  const rows = lints.map((lint) => [lint.name, isIdiom(lint) ? 'idiom' : String(lint.edition), lint.summary]);
  return `${table([['Lint', 'Edition', 'Finds'], ...rows]).join('\n')}\n`;
}

export function listLints(format: string): string {
  return format === 'json' ? asJson(ALL_LINTS.map(describe)) : listOf(ALL_LINTS);
}

/** For a group, lists its lints. */
export function explainLint(name: string, format: string): string {
  const lints = ALL_LINTS.filter((lint) => isNamedBy(lint, name));
  if (lints.length === 0) throw new CommandError(unknownLintMessage(name));
  const lint = lints.find((known) => known.name === name.replaceAll('-', '_'));
  if (!lint) return format === 'json' ? asJson(lints.map(describe)) : listOf(lints);
  if (format === 'json') return asJson(describe(lint));
  const facts = [lint.edition === 'any' ? 'any edition' : `edition ${lint.edition}`, ...groupsOf(lint)];
  if (isIdiom(lint))
    facts.push(lint.phase === 'after' ? 'a hint in editors, otherwise off unless selected' : 'off unless selected');
  const indented = (code: string): string => code.trimEnd().replace(/^(?=.)/gm, '    ');
  const paragraphs = [
    `${lint.name} (${facts.join(', ')})`,
    lint.summary,
    lint.explanation.trim(),
    `Before:\n\n${indented(lint.example.before)}`,
    `After:\n\n${indented(lint.example.after)}`,
    `What it cannot see: ${lint.blindSpots.trim()}`,
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
