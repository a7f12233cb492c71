import { afterBlockLike } from '../extents/expressions';
import { SyntaxNode } from '../node';
import { DECLARATIONS, ENTRY_POINTS, INNER_STATEMENT, TURBOFISH, type FragmentKind } from './entry-points';
import type { Reparser } from './parser';
import { setOfSpellings, setOfTerminals, Terminal, StandIn } from './terminals';
import type { EntryPoint, GreenTree } from './green-trees';
import { greenTreeOf } from './shared-trees';
import type { Source } from '../source';
import { writeStandIn } from './stand-ins';
import { TokenKind, type TokenRange } from '../tokens/tokens';
import { TreeBuilder } from './tree-builder';
import { splitTurbofish } from './turbofish';

const ENDS_WITH_BRACE = setOfTerminals([
  Terminal.Deferred,
  Terminal.List,
  Terminal.MacroBraces,
  Terminal.MacroDefinition,
  Terminal.ClosingBrace,
]);
const BRACKETS = setOfSpellings('( ) [ ] { }');
const DECLARING = 'a!{} pub fn impl let struct enum union const static unsafe use mod type trait extern async';
const STARTS_DECLARATION = setOfSpellings(DECLARING);
/** After a `}`, these cannot go on with the same statement. */
const STARTS_STATEMENT = setOfSpellings(`${DECLARING} a self if match while loop return`);

/** The grammar may read these as going on with a statement that is a block, or a macro call with braces. */
const MAY_CONTINUE = setOfSpellings('( [ - * & && | || < << .. ...');

/** Parsing never leads to another parse, so one serves all. */
const standIn = new StandIn();

/** Parses each statement and item by itself. That lets green trees repeat, and keeps a syntax error where it is. */
class FragmentParser {
  private readonly builder: TreeBuilder;

  constructor(
    private readonly source: Source,
    private readonly isOutline: boolean,
    private readonly reparser: Reparser | undefined,
  ) {
    this.builder = new TreeBuilder(source, standIn);
  }

  run(root: SyntaxNode, entry: EntryPoint, { from, to }: TokenRange): void {
    const { openLists, turbofishes } = this.builder;
    this.fill(root, entry, from, to, 0);
    while (openLists.length + turbofishes.length > 0) {
      const turbofish = turbofishes.pop();
      if (turbofish) {
        const { generic, range } = splitTurbofish(turbofish.node);
        this.fill(generic, TURBOFISH, range.from, range.to, turbofish.depth);
        continue;
      }
      const { node, brace, depth } = openLists.pop()!;
      this.fill(node, node.kind === 'block' ? ENTRY_POINTS.statements : DECLARATIONS, brace + 1, node.last, depth);
    }
  }

  private fill(holder: SyntaxNode, entry: EntryPoint, from: number, to: number, depth: number): void {
    const isList = entry === ENTRY_POINTS.statements || entry === ENTRY_POINTS.items || entry === DECLARATIONS;
    standIn.count = 0;
    writeStandIn(standIn, this.source, { from, to, isOutline: this.isOutline, leavesOutLists: true });
    const { count } = standIn;
    let hasError = false;
    for (let start = 0; start < count;) {
      let end = isList ? this.endOfStatement(start, count, false) : count;
      let green = this.greenTreeOf(entry, start, end, count);
      // What is half typed must not take the next declaration with it.
      if (green.hasError && isList) {
        end = this.endOfStatement(start, end, true);
        green = this.greenTreeOf(entry, start, end, count);
      }
      hasError = this.add(green, holder, start, end, depth).hasError || hasError;
      start = end;
    }
    const children = this.builder.takeChildren();
    // A block may have its label already, and a generic its path.
    holder.children = holder.children.length > 0 ? holder.children.concat(children) : children;
    for (let node = hasError ? holder : undefined; node; node = node.parent) node.hasError = true;
  }

  private endOfStatement(start: number, count: number, isBroken: boolean): number {
    const { terminals, lasts } = standIn;
    const { kinds } = this.source.tokens;
    let depth = 0;
    for (let at = start; at < count - 1; at++) {
      const terminal = terminals[at];
      // A bracket with no partner is plain punctuation.
      if (BRACKETS[terminal] === 1 && kinds[lasts[at]] !== TokenKind.Punct)
        depth += kinds[lasts[at]] === TokenKind.Open ? 1 : -1;
      if (depth > 0) continue;
      const next = terminals[at + 1];
      if (terminal === Terminal.Semicolon || (ENDS_WITH_BRACE[terminal] === 1 && STARTS_STATEMENT[next] === 1))
        return at + 1;
      if (ENDS_WITH_BRACE[terminal] === 1 && MAY_CONTINUE[next] === 1 && this.isBlockLike(start, at)) return at + 1;
      if (isBroken && this.restartsAt(at + 1)) return at + 1;
    }
    return count;
  }

  private isBlockLike(first: number, last: number): boolean {
    const end = standIn.lasts[last] + 1;
    return afterBlockLike(this.source.tokens, standIn.firsts[first], end) === end;
  }

  /** Whether a line starts with a declaration or a macro call at this terminal. */
  private restartsAt(at: number): boolean {
    const { tokens } = this.source;
    const first = standIn.firsts[at];
    if (STARTS_DECLARATION[standIn.terminals[at]] === 0 && !tokens.isMacroCall(first)) return false;
    return tokens.text.slice(tokens.ends[standIn.lasts[at - 1]], tokens.starts[first]).includes('\n');
  }

  private greenTreeOf(entry: EntryPoint, start: number, end: number, count: number): GreenTree {
    const isInner =
      entry === ENTRY_POINTS.statements && end < count && standIn.terminals[end - 1] !== Terminal.Semicolon;
    return greenTreeOf(isInner ? INNER_STATEMENT : entry, standIn.terminals, start, end, this.reparser);
  }

  /** Returns the green tree that it has used. */
  private add(green: GreenTree, holder: SyntaxNode, start: number, end: number, depth: number): GreenTree {
    // In an error, braces may be taken for something else, and what they hold would be lost.
    if (green.hasError && green.terminals.includes(Terminal.List)) {
      const range = { from: standIn.firsts[start], to: standIn.lasts[end - 1] + 1 };
      start = standIn.count;
      writeStandIn(standIn, this.source, { ...range, isOutline: this.isOutline, leavesOutLists: false });
      end = standIn.count;
      green = greenTreeOf(green.entry, standIn.terminals, start, end, this.reparser);
    }
    this.builder.add(green, start, end, holder, depth);
    return green;
  }
}

/** The node that holds what the tokens are parsed as. It has no parent. Items are parsed as an outline. */
export function parseTokens(source: Source, kind: FragmentKind, range: TokenRange, reparser?: Reparser): SyntaxNode {
  const entry = ENTRY_POINTS[kind];
  const { starts, ends, count } = source.tokens;
  const { from, to } = range;
  const start = from < count ? starts[from] : source.text.length;
  const type = kind === 'items' ? 'source_file' : entry.path[entry.path.length - 1];
  const end = to > from ? ends[to - 1] : start;
  const root = new SyntaxNode(type, source, undefined, undefined, from, to - 1, start, end);
  new FragmentParser(source, kind === 'items', reparser).run(root, entry, range);
  const { children } = root;
  if (children.length === 0) return root;
  root.first = children[0].first;
  root.start = children[0].start;
  if (kind === 'statements') return root;
  root.last = children[children.length - 1].last;
  root.end = children[children.length - 1].end;
  return root;
}
