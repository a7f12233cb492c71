import { bodyOfClosure, capturesAlikeWithout, Ownership } from '../../semantics/facade';
import { removeWithLines } from '../../syntax/item-edits';
import { tailOf, type SyntaxNode } from '../../syntax/node';
import { remove, type TextEdit } from '../../syntax/text';
import { WrittenRegion } from '../drops/written-region';
import { defineLint, type LintContext } from '../lint';

/** The `x` of `let _ = &x;`, or the names in `let _ = (&x, &y);`. */
function namesBorrowedBy(statement: SyntaxNode | undefined): SyntaxNode[] {
  if (statement?.kind !== 'let_declaration' || statement.children.length !== 2) return [];
  const [pattern, value] = statement.getEach('pattern', 'value');
  if (pattern?.kind !== 'wildcard' || !value || statement.source.tokens.words[statement.first - 1] !== '{') return [];
  const borrows = value.kind === 'tuple_expression' ? value.children : [value];
  const isPlain = ({ kind, first, last }: SyntaxNode): boolean => kind === 'reference_expression' && last === first + 1;
  return borrows.every(isPlain) ? borrows.map(({ children }) => children[0]) : [];
}

function removal(closure: SyntaxNode, block: SyntaxNode, region: WrittenRegion): TextEdit[] | undefined {
  const [whole, statement] = [region.at(block), region.at(block.children[0])];
  const next = region.at(block.children[1]);
  // A comment would say why a person wrote it.
  const gaps = [
    { start: whole.start, end: statement.start },
    { start: statement.end, end: next.start },
  ];
  if (gaps.some((gap) => /\/[/*]/.test(region.slice(gap)))) return undefined;
  const needsBraces =
    closure.kind === 'async_block' || closure.peek('return_type') || block.children.length > 2 || !tailOf(block);
  const [opening, closing] = [
    { start: whole.start, end: next.start },
    { start: next.end, end: whole.end },
  ];
  const isBare =
    !needsBraces &&
    /^\s*\}$/.test(region.slice(closing)) &&
    !region.slice(next).includes('\n') &&
    region.slice(opening).trimEnd().endsWith(';');
  return isBare ? [remove(opening), remove(closing)] : [removeWithLines(region.text, statement)];
}

function check(closure: SyntaxNode, cx: LintContext): void {
  const block = bodyOfClosure(closure);
  const [statement, next] = block?.kind === 'block' && !closure.hasError ? block.children : [];
  const names = namesBorrowedBy(statement);
  if (!next || names.length === 0 || !cx.semantics.isOwnToken(closure)) return;
  const bindings = names.flatMap((name) => cx.semantics.locals.bindingOf(name) ?? []);
  if (bindings.length < names.length) return;
  if (!capturesAlikeWithout(Ownership.around(cx.semantics, closure), closure, statement, bindings)) return;
  const fixes = WrittenRegion.fix('Remove the statement', closure, (region) => removal(closure, block!, region));
  if (fixes.length > 0)
    cx.report(statement, {
      message: 'capturing only what the closure uses does the same',
      impact: 'style',
      fixes,
      fixAt: closure,
    });
}

export const needlessWholeCapture = defineLint({
  name: 'needless_whole_capture',
  edition: 2024,
  phase: 'after',
  needs: 'types',
  inRustc: 'unknown',
  summary: 'A closure would do the same without its `let _ = &x;`.',
  explanation:
    '`cargo fix` starts a closure with this statement to keep all of `x` captured. It is reported where the rest of ' +
    '`x` only frees memory when it is dropped, and the fields that the closure uses have the same traits, such as ' +
    '`Send`. It stays if it has a comment, if the closure uses a raw pointer in `x`, or if it does not use `x` at all.',
  example: {
    before: 'let show = move || {\n    let _ = &entry;\n    consume(entry.name)\n};',
    after: 'let show = move || consume(entry.name);',
  },
  blindSpots: 'A drop that hides behind `dyn`, `Arc` or `Rc` counts as one that only frees memory.',
  visit: { closure_expression: check, async_block: check },
});
