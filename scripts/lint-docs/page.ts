import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { groupsOf, isIdiom, type LintDeclaration } from '../../server/src/lints/declaration';
import { ALL_LINTS } from '../../server/src/lints/registry';
import { codeSpan } from '../../server/src/pull-request/markdown';
import { explainLint } from '../../server/src/lsp/features/markdown';
import { EDITIONS } from '../../server/src/syntax/edition';

export const LINT_PAGE_FILE = join(__dirname, '../../docs/lints.md');

const INTRODUCTION = `
<!-- Written by \`npm run generate:docs\`. Edit the declaration of a lint, not this page. -->

# Lints

A lint has rustc's name wherever rustc has one. \`--select\` and \`--ignore\` take these names and those of the groups,
and \`rust-edition-lsp explain <lint>\` prints an entry of this page. The command runs the idioms only if they are selected.
Editors show the group \`rust_2024_idioms\` as hints in packages on edition 2024.`;

const DROP_JUDGEMENT = `
## Which drops matter

Three lints are about values that a new edition drops at another time: \`rust_2021_incompatible_closure_captures\`,
\`if_let_rescope\` and \`tail_expr_drop_order\`. They report a change of behaviour only where the program can observe the
drop. It can if the drop runs a \`Drop\` that someone wrote, or gives up a lock, a \`RefCell\` borrow, a file or a
resource of that kind. It cannot if the drop only frees memory.

rustc also warns of a \`Box<dyn …>\`, an \`io::Error\` or an \`Arc\` just because one might hold anything. With no other
sign of an observable drop, such a finding is \`harmless\` here: hidden and left unfixed, unless you pass \`--all\`. That is
a judgement and no proof. If you keep a guard behind one of these types, read what \`check --all\` reports.`;

/** By release. Every other fix is accepted by Rust 1.31, which brought edition 2018. */
const NEWER_SYNTAX: Record<string, string> = {
  '1.51': '`panic_any`, `addr_of!`, `addr_of_mut!`',
  '1.53': '`pat_param`',
  '1.80': 'The `size_of` and `align_of` functions with no import',
  '1.82': '`unsafe extern`, `#[unsafe(…)]`, `use<…>`, `&raw`',
  '1.83': "`expr_2021`, raw lifetimes such as `'r#gen`",
  '1.85': '`standalone_crate` on a doctest, and the `AsyncFn` traits with no import',
};

const RUST_VERSIONS = `
## The oldest Rust that accepts a fix

Some fixes write what older compilers do not know. If the package's \`rust-version\` is below the release in this table,
the fix says so and is for review. \`migrate\` applies it anyway, and raises \`rust-version\`.`;

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

const kindOf = (lint: LintDeclaration): string => (isIdiom(lint) ? 'idiom' : String(lint.edition));

const SECTIONS: readonly (readonly [kind: string, title: string])[] = [
  ...EDITIONS.slice(1).map((edition) => [String(edition), `Edition ${edition}`] as const),
  ['any', 'Every edition'],
  ['idiom', 'Idioms'],
];

/** What the editor shows for a lint, under a heading that a link can name. */
function entryOf(lint: LintDeclaration): string {
  const groups = groupsOf(lint).map(codeSpan).join(', ');
  return explainLint(lint).replace(/^# .*/, `### ${lint.name}`) + (groups && ` · In ${groups}`);
}

export async function lintPage(): Promise<string> {
  const sorted = ALL_LINTS.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const sections = SECTIONS.map(([kind, title]) => ({ title, lints: sorted.filter((lint) => kindOf(lint) === kind) }));
  const overview = sections
    .flatMap(({ lints }) => lints)
    .map((lint) => [`[${codeSpan(lint.name)}](#${lint.name})`, kindOf(lint), lint.summary]);
  const page = [
    INTRODUCTION,
    table(['Lint', 'Edition', 'Summary'], overview),
    DROP_JUDGEMENT,
    RUST_VERSIONS,
    table(['Rust', 'Needed for'], Object.entries(NEWER_SYNTAX)),
    ...sections.flatMap(({ title, lints }) => [`## ${title}`, ...lints.map(entryOf)]),
  ];
  return format(page.join('\n\n'), { ...(await resolveConfig(LINT_PAGE_FILE)), parser: 'markdown' });
}
