import { kindSet, tailOf, type Located, type SyntaxNode } from '../../syntax/node';
import { writtenPlaceOf } from '../../syntax/source';
import { contains, insert, remove, replace, wrap, type TextEdit } from '../../syntax/text';
import { groupsAround } from '../../syntax/tokens/token-places';
import { TokenKind } from '../../syntax/tokens/tokens';
import { isFreeOfRepetitions, layoutAt } from '../written';
import { firstTokenOf, holds, type BlockPlan } from './block-plan';
import { isMultiline, statementsOf, type Region } from './regions';

const ALLOW_UNUSED = '#[allow(unused_unsafe)]';
const TAKES_ANY_EXPRESSION = kindSet(
  'arguments',
  'let_declaration',
  'field_initializer',
  'expression_statement',
  'block',
);
const BINDS_TIGHTLY = kindSet('call_expression', 'field_expression', 'identifier', 'scoped_identifier');

/** One more level for the lines after the first, but not for those in a string. */
function indentation(place: Located, step: string): TextEdit[] {
  const { text, tokens } = place.source;
  const edits: TextEdit[] = [];
  for (
    let line = text.indexOf('\n', place.start) + 1;
    line > 0 && line < place.end;
    line = text.indexOf('\n', line) + 1
  ) {
    const token = tokens.indexAt(line - 1);
    const isInString = tokens.kinds[token] === TokenKind.String && tokens.ends[token] > line;
    if (!isInString && text[line] !== '\n' && text[line] !== '\r') edits.push(insert(line, step));
  }
  return edits;
}

/** Puts written code in an `unsafe` block: on its line if it has only one and `prefersLines` is false. */
function wrapPlace(place: Located, prefersLines = false): TextEdit[] {
  const { lineEnd, indent, step, isMultiline, startsLine } = layoutAt(place);
  if (!isMultiline && !(prefersLines && startsLine)) return wrap(place, 'unsafe { ', ' }');
  const comment = /^[ \t]*\/\/[^\r\n]*/.exec(place.source.text.slice(place.end, place.end + 400))?.[0] ?? '';
  return [
    insert(place.start, `unsafe {${lineEnd}${indent}${step}`),
    ...indentation(place, step),
    insert(place.end + comment.length, `${lineEnd}${indent}}`),
  ];
}

/** The edits that take an `unsafe` block out of one that is about to be put around it. */
function unwrapping(block: SyntaxNode): TextEdit[] | undefined {
  const [place, inner] = [writtenPlaceOf(block), block.children[0]];
  const value = inner.children.length === 1 && !isMultiline(block) ? tailOf(inner) : undefined;
  const kept = writtenPlaceOf(value ?? inner);
  if (!place || kept?.source !== place.source) return undefined;
  const [opening, closing] = [
    { start: place.start, end: kept.start },
    { start: kept.end, end: place.end },
  ];
  if (!value) return [remove(opening)];
  const isBare =
    TAKES_ANY_EXPRESSION.has(block.parent!.kind) ||
    BINDS_TIGHTLY.has(value.kind) ||
    (value.kind === 'unary_expression' && block.parent!.kind === 'binary_expression');
  return [replace(opening, isBare ? '' : '('), replace(closing, isBare ? '' : ')')];
}

function attributeBefore(place: Located): TextEdit {
  const { startsLine, lineEnd, indent } = layoutAt(place);
  return insert(place.start, ALLOW_UNUSED + (startsLine ? lineEnd + indent : ' '));
}

/** The value of a `let … else` may not end with a brace. */
function needsParentheses({ last, isStatements }: Region): boolean {
  return !isStatements && last.source.tokens.words[last.last + 1] === 'else';
}

/** Turns a plan into edits, in offsets of where the function's body was written. */
export class BlockEdits {
  private readonly written: Located | undefined;

  constructor(
    private readonly body: SyntaxNode,
    private readonly plan: BlockPlan,
  ) {
    this.written = writtenPlaceOf(body);
  }

  /** The calls of a macro may each need other blocks in a function that it defines. One around the body suits all. */
  get wrapsWholeBody(): boolean {
    const { written, body } = this;
    if (!written) return false;
    const { tokens } = written.source;
    const isInDefinition = groupsAround(tokens, tokens.indexAt(written.start)).some((open) =>
      tokens.isMacroDefinition(open - 3),
    );
    const statements = statementsOf(body);
    return isInDefinition && this.plan.admits({ first: statements[0], last: statements.at(-1)!, isStatements: true });
  }

  aroundBody(): TextEdit[] | undefined {
    const { source, start } = this.written!;
    const { tokens } = source;
    const open = tokens.indexAt(start);
    if (!tokens.opens(open, '{')) return undefined;
    // Inner attributes have to stay first.
    let before = open;
    while (tokens.attributeBracket(before + 1) === before + 3) before = tokens.partners[before + 3];
    return wrapPlace(source.at(before + 1, tokens.partners[open] - 1));
  }

  around(region: Region): TextEdit[] | undefined {
    const place = this.placeOf(firstTokenOf(region), region.last.last);
    if (!place) return undefined;
    const nested = this.plan.blocks.filter(({ anchor }) => holds(region, anchor));
    const unwrapped = nested.map(({ node, anchor }) => (node === anchor ? unwrapping(node) : undefined));
    const edits = [...wrapPlace(place, region.isStatements), ...unwrapped.flatMap((each) => each ?? [])];
    if (needsParentheses(region)) return [insert(place.start, '('), ...edits, insert(place.end, ')')];
    if (this.plan.isAlwaysNeeded(region) && unwrapped.every(Boolean)) return edits;
    const holder = this.attributeHolderOf(region, place);
    return holder && [attributeBefore(holder), ...edits];
  }

  /** The new block if it is a statement, or else the `let` or the function around it. */
  private attributeHolderOf({ first, isStatements }: Region, place: Located): Located | undefined {
    if (isStatements || first.parent!.kind === 'expression_statement' || first.parent!.kind === 'block') return place;
    const holder = writtenPlaceOf(first.closest('let_declaration', 'function_item')!);
    return holder?.source === place.source ? holder : undefined;
  }

  private placeOf(first: number, last: number): Located | undefined {
    const place = writtenPlaceOf(this.body.source.at(first, last));
    const isInBody = place !== undefined && place.source === this.written?.source && contains(this.written, place);
    return isInBody && isFreeOfRepetitions(place) ? place : undefined;
  }
}
