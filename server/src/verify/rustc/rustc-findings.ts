import { UNSAFE_OPERATION } from '../cargo/compiler';
import { macroCallOf, primarySpanOf, withCallSites, type RustcDiagnostic, type RustcSpan } from '../cargo/messages';
import { isGeneratedFile } from '../../embedded/generated/generated-files';
import { groupsOf, isIdiom, isNamedBy, type Fix, type LintDeclaration, type Report } from '../../lints/declaration';
import { SOURCE_LINTS } from '../../lints/source-lints';
import { memo } from '../../project/memo';
import { surroundingsAt } from '../../syntax/attributes/attribute-scopes';
import type { Edition } from '../../syntax/edition';
import { tokenize } from '../../syntax/tokens/lexer';
import { afterItem } from '../../syntax/extents/items';
import { LineIndex } from '../../syntax/line-index';
import { Source } from '../../syntax/source';
import { applyEdits, lineEndAt, type Span, type TextEdit } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import { judgeDrops, type Destructor } from './drop-notes';

/** A finding of rustc. It is about the code at any of `places`: the span itself, a macro call that led to it, or what it would edit. */
export interface RustcReport {
  file: string;
  /** Its suggestions are not vetted yet. */
  report: Report;
  places: Place[];
}

interface Place {
  file: string;
  span: Span;
}

/** A fix that rustc suggested. */
export interface Suggestion extends Fix {
  /** It does what the old code did, so a migration takes it if it compiles. */
  readonly isWorthTrying: boolean;
}

export const isWorthTrying = (fix: Fix): boolean => (fix as Partial<Suggestion>).isWorthTrying === true;

function lintOf({ code }: RustcDiagnostic): LintDeclaration | undefined {
  const name = code?.code === UNSAFE_OPERATION ? 'unsafe_op_in_unsafe_fn' : code?.code;
  return SOURCE_LINTS.find((lint) => lint.name === name && !isIdiom(lint) && groupsOf(lint).length > 0);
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
    const bracket = tokens.attributeBracket(from);
    to = bracket === from + 2 ? tokens.after(bracket) : afterItem(tokens, from, tokens.count);
    if (to <= from) return false;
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
    .map((fix): Suggestion => {
      if (!fix.edits.some(({ start }) => isInMacro(tokens, start))) return fix as Suggestion;
      // A macro may do anything with its tokens. If it turns a name into a string, no build shows the harm.
      const renames = isNamedBy(report.lint, 'keyword_idents');
      return { ...fix, applicability: 'review', isWorthTrying: isWorthTrying(fix) && !renames };
    });
  return { ...report, allowedByAttribute, fixes };
}

/** Reads rustc's warnings about the text that the engine has now. */
export class RustcReader {
  private readonly lines = new Map<string, LineIndex>();

  constructor(
    /** The file of ours for a path that rustc printed. */
    private readonly fileOf: (printed: string) => string | undefined,
    private readonly textOf: (file: string) => string,
    private readonly destructorAt: (span: RustcSpan) => Destructor['kind'],
  ) {}

  reportOf(diagnostic: RustcDiagnostic): RustcReport | undefined {
    const lint = lintOf(diagnostic);
    const primary = primarySpanOf(diagnostic);
    if (!lint || lint.edition === 'any') return undefined;
    const places = [...withCallSites(primary)].flatMap((span) => this.locate(span) ?? []);
    if (places.length === 0) return undefined;
    const { file, span } = places[0];
    const { edition } = lint;
    const related = diagnostic.spans.flatMap((other) => {
      const place = other === primary ? undefined : this.locate(other);
      return place?.file === file && other.label ? [{ span: place.span, message: other.label }] : [];
    });
    const destructorAt = (each: RustcSpan): Destructor => ({
      isOwn: this.locate(each) !== undefined,
      kind: this.destructorAt(each),
    });
    const judgement = lint.rustcMeans && (judgeDrops(diagnostic, destructorAt) ?? lint.rustcMeans);
    const fixes = diagnostic.children.flatMap((child) => this.fixOf(child, file) ?? []);
    const report: Report = {
      lint,
      edition,
      span,
      message: `${diagnostic.message} (reported by rustc)`,
      ...(judgement ?? { impact: 'error', certainty: 'certain' }),
      context: macroCallOf(primary) ? 'macro' : 'code',
      cfg: null,
      fixes,
      related,
    };
    const edited = fixes.flatMap(({ edits }) =>
      edits.slice(0, 1).map(({ start }) => ({ file, span: { start, end: start } })),
    );
    return { file, report, places: [...places, ...(lint.name.includes('never_type') ? edited : [])] };
  }

  private locate(span: RustcSpan): Place | undefined {
    const file = this.fileOf(span.file_name);
    if (file === undefined) return undefined;
    const lines = memo(this.lines, file, () => new LineIndex(this.textOf(file)));
    const start = lines.offsetOf({ line: span.line_start, column: span.column_start });
    return { file, span: { start, end: lines.offsetOf({ line: span.line_end, column: span.column_end }) } };
  }

  private fixOf(suggestion: RustcDiagnostic, file: string): Suggestion | undefined {
    const spans = suggestion.spans.filter((span) => span.suggested_replacement !== null);
    const edits = spans.flatMap((span) => this.editOf(span, file) ?? []);
    if (edits.length === 0 || edits.length < spans.length) return undefined;
    const isSure = spans.every((span) => span.suggestion_applicability === 'MachineApplicable' && !macroCallOf(span));
    // What a procedural macro writes has the place of its call, which is no place for an edit.
    const isWritten = (span: RustcSpan): boolean => this.isCallSite(macroCallOf(span), edits);
    const writesUnsafe = edits.some((edit) => /\bunsafe\b/.test(edit.newText));
    return {
      title: `rustc suggests: ${suggestion.message}`,
      applicability: isSure ? 'automatic' : 'review',
      isWorthTrying: !spans.some((span) => span.suggestion_applicability === 'HasPlaceholders' || isWritten(span)),
      edits,
      audit: writesUnsafe ? 'Confirm that the `unsafe` which rustc suggested is sound.' : undefined,
    };
  }

  private isCallSite(call: RustcSpan | undefined, edits: readonly TextEdit[]): boolean {
    const span = call && this.locate(call)?.span;
    return edits.some(({ start, end }) => start === span?.start || end === span?.end);
  }

  private editOf(span: RustcSpan, file: string): TextEdit | undefined {
    const place = this.locate(span);
    if (place?.file !== file) return undefined;
    const lineEnd = lineEndAt(this.textOf(file), place.span.start);
    return { ...place.span, newText: span.suggested_replacement!.replace(/\r?\n/g, lineEnd) };
  }
}
