import type { Compiler } from '../../cargo/compiler';
import { primarySpanOf, withCallSites, type RustcDiagnostic, type RustcSpan } from '../../cargo/messages';
import { isGeneratedFile } from '../../embedded/generated/generated-files';
import { groupsOf, isNamedBy, type Fix, type LintDeclaration, type Report } from '../../lints/declaration';
import { SOURCE_LINTS } from '../../lints/source-lints';
import { surroundingsAt } from '../../syntax/attributes/attribute-scopes';
import type { Edition } from '../../syntax/edition';
import { tokenize } from '../../syntax/tokens/lexer';
import { Source } from '../../syntax/source';
import { applyEdits, lineEndAt, type Span, type TextEdit } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';

/** A finding of rustc. It is about the code at any of `places`: the span itself, or a macro call that led to it. */
export interface RustcReport {
  file: string;
  /** Its suggestions are not vetted yet. */
  report: Report;
  places: { file: string; span: Span }[];
}

/** rustc flags these wherever something could change, so its word alone proves no harm. */
const MAY_CHANGE_BEHAVIOR = new Set([
  'rust_2021_incompatible_closure_captures',
  'rust_2021_incompatible_or_patterns',
  'edition_2024_expr_fragment_specifier',
  'if_let_rescope',
  'tail_expr_drop_order',
  'never_type_fallback_flowing_into_unsafe',
]);

function judgementOf({ name }: LintDeclaration): Pick<Report, 'impact' | 'certainty'> {
  if (MAY_CHANGE_BEHAVIOR.has(name)) return { impact: 'behavior', certainty: 'possible' };
  if (name === 'unsafe_op_in_unsafe_fn') return { impact: 'warning', certainty: 'certain' };
  return { impact: 'error', certainty: name === 'impl_trait_overcaptures' ? 'possible' : 'certain' };
}

function lintOf({ code }: RustcDiagnostic): LintDeclaration | undefined {
  const name = code?.code === 'E0133' ? 'unsafe_op_in_unsafe_fn' : code?.code;
  return SOURCE_LINTS.find((lint) => lint.name === name && !lint.idiom && groupsOf(lint).length > 0);
}

function isInMacro(tokens: Tokens, offset: number): boolean {
  const index = tokens.indexAt(offset);
  const first = tokens.opens(index) && tokens.starts[index] < offset ? index : tokens.enclosing(index);
  for (let open = first; open >= 0; open = tokens.enclosing(open)) {
    if (tokens.isMacroCall(open - 2) || tokens.isMacroDefinition(open - 3) || tokens.words[open - 1] === '#')
      return true;
  }
  return false;
}

/** Whether the outermost item around the offset parses, bodies and all. */
function parsesAt(text: string, offset: number, edition: Edition): boolean {
  const source = new Source(tokenize(text), edition);
  const { tokens } = source;
  let [from, to] = [0, 0];
  while (to < tokens.count && (tokens.ends[to - 1] ?? 0) <= offset) {
    from = to;
    do to = tokens.after(to);
    while (to < tokens.count && tokens.words[to - 1] !== ';' && tokens.words[to - 1] !== '}');
  }
  return tokens.brokenAt === undefined && !source.parseFragment('statements', { from, to }, undefined).hasError;
}

/** A procedural macro can lend a user's span to code of its own, and rustc then edits the wrong tokens. */
function isSound(text: string, edits: readonly TextEdit[], edition: Edition): boolean {
  try {
    const start = Math.min(...edits.map((edit) => edit.start));
    return parsesAt(applyEdits(text, edits), start, edition) || !parsesAt(text, start, edition);
  } catch {
    // Alternatives for one place overlap.
    return false;
  }
}

/** Completes a report of rustc that is going to be used: that parses the file again, and most reports only repeat ours. */
export function vetted({ file, report }: RustcReport, text: string): Report {
  const tokens = tokenize(text);
  const { levels } = surroundingsAt(tokens, report.span.start);
  const allowedByAttribute = levels.findLast(({ name }) => isNamedBy(report.lint, name))?.allowed;
  if (isGeneratedFile(file, text)) return { ...report, allowedByAttribute, context: 'generated', fixes: [] };
  const fixes = report.fixes
    .filter(({ edits }) => isSound(text, edits, report.edition))
    // A macro may do anything with its tokens, such as turn them into a string.
    .map((fix): Fix =>
      fix.edits.some(({ start }) => isInMacro(tokens, start)) ? { ...fix, applicability: 'review' } : fix,
    );
  return { ...report, allowedByAttribute, fixes };
}

/** Reads the warnings of one build, while the compiler's files are still as they were built. */
export class RustcReader {
  constructor(
    private readonly compiler: Compiler,
    private readonly textOf: (file: string) => string | undefined,
  ) {}

  reportOf(diagnostic: RustcDiagnostic): RustcReport | undefined {
    const lint = lintOf(diagnostic);
    const primary = primarySpanOf(diagnostic);
    if (!lint || lint.edition === 'any') return undefined;
    const places = [...withCallSites(primary)]
      .flatMap((span) => this.compiler.locate(span) ?? [])
      .filter(({ file }) => this.textOf(file) !== undefined);
    if (places.length === 0) return undefined;
    const { file, span } = places[0];
    const { edition } = lint;
    const related = diagnostic.spans.flatMap((other) => {
      const place = other === primary ? undefined : this.compiler.locate(other);
      return place?.file === file && other.label ? [{ span: place.span, message: other.label }] : [];
    });
    const report: Report = {
      lint,
      edition,
      span,
      message: `${diagnostic.message} (reported by rustc)`,
      ...judgementOf(lint),
      context: primary?.expansion ? 'macro' : 'code',
      cfg: null,
      fixes: diagnostic.children.flatMap((child) => this.fixOf(child, file) ?? []),
      related,
    };
    return { file, report, places };
  }

  private fixOf(suggestion: RustcDiagnostic, file: string): Fix | undefined {
    const spans = suggestion.spans.filter((span) => span.suggested_replacement !== null);
    const edits = spans.flatMap((span) => this.editOf(span, file) ?? []);
    if (edits.length === 0 || edits.length < spans.length) return undefined;
    const isSure = spans.every((span) => span.suggestion_applicability === 'MachineApplicable' && !span.expansion);
    const writesUnsafe = edits.some((edit) => /\bunsafe\b/.test(edit.newText));
    return {
      title: `rustc suggests: ${suggestion.message}`,
      applicability: isSure ? 'automatic' : 'review',
      edits,
      audit: writesUnsafe ? 'Confirm that the `unsafe` which rustc suggested is sound.' : undefined,
    };
  }

  private editOf(span: RustcSpan, file: string): TextEdit | undefined {
    const place = this.compiler.locate(span);
    if (place?.file !== file) return undefined;
    const lineEnd = lineEndAt(this.textOf(file)!, place.span.start);
    return { ...place.span, newText: span.suggested_replacement!.replace(/\r?\n/g, lineEnd) };
  }
}
