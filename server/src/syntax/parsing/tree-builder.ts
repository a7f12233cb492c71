import { LimitError, LIMITS } from '../limits';
import { SyntaxNode } from '../node';
import type { Field, NodeKind } from '../node-kinds';
import { FILLER, Terminal, type StandIn } from './terminals';
import { NAMES, TERMINAL_WIDTH, Column, type GreenTree } from './green-trees';
import type { Source } from '../source';
import { TokenKind } from '../tokens/tokens';

/** A block or a list of items whose children are still to come. */
export interface OpenList {
  readonly node: SyntaxNode;
  readonly brace: number;
  readonly depth: number;
}

/** Turns the green trees of a stand-in into nodes over the real source. */
export class TreeBuilder {
  readonly openLists: OpenList[] = [];
  /** The names that still span their `::<…>`. */
  readonly turbofishes: { readonly node: SyntaxNode; readonly depth: number }[] = [];
  /** The nodes that have no parent's array yet. */
  private readonly stack: SyntaxNode[] = [];
  private height = 0;
  private nodes: Int32Array | undefined;
  /** The index in the stand-in of the green tree's first terminal. */
  private base = 0;

  constructor(
    private readonly source: Source,
    private readonly standIn: StandIn,
  ) {}

  /** Adds the nodes of the terminals `from` up to `to` to those that `takeChildren` gives. */
  add(green: GreenTree, from: number, to: number, parent: SyntaxNode, depth: number): void {
    const before = this.height;
    this.nodes = green.nodes;
    this.base = from;
    for (let at = 0; at < green.nodes.length;) at = this.build(at, parent, before, depth + 1);
    if (!green.hasError || this.stack.slice(before, this.height).some(({ hasError }) => hasError)) return;
    // The error is in the entry point, and must still have a place.
    const { starts, ends } = this.source.tokens;
    const [first, last] = [this.standIn.firsts[from], this.standIn.lasts[to - 1]];
    const error = new SyntaxNode('ERROR', this.source, parent, undefined, first, last, starts[first], ends[last]);
    error.hasError = true;
    this.stack[this.height++] = error;
  }

  takeChildren(from = 0): SyntaxNode[] {
    const { stack, height } = this;
    this.height = from;
    if (height - from === 1) return [stack[from]];
    return height - from === 2 ? [stack[from], stack[from + 1]] : stack.slice(from, height);
  }

  /** Returns the index of the next node. `siblings` is where the parent's children start on the stack. */
  private build(at: number, parent: SyntaxNode, siblings: number, depth: number): number {
    if (depth > LIMITS.treeDepth) {
      throw new LimitError(`syntax nests deeper than the limit of ${LIMITS.treeDepth} levels`);
    }
    const nodes = this.nodes!;
    const { source, standIn, base } = this;
    const { starts, ends, kinds } = source.tokens;
    const from = nodes[at + Column.From];
    const to = nodes[at + Column.To];
    const lastTerminal = base + ((to / TERMINAL_WIDTH) | 0);
    let first = from < 0 ? FILLER : standIn.firsts[base + ((from / TERMINAL_WIDTH) | 0)];
    const last = to < 0 ? FILLER : standIn.lasts[lastTerminal];
    let start = first < 0 ? 0 : starts[first];
    let end = last < 0 ? -1 : ends[last];
    // The parser splits `&&`, `>>` and `||` where it needs to.
    if (first >= 0 && from % TERMINAL_WIDTH > 0) {
      first = standIn.lasts[base + ((from / TERMINAL_WIDTH) | 0)];
      start = starts[first] + (kinds[first] === TokenKind.Punct ? 1 : 0);
    }
    if (last >= 0 && to % TERMINAL_WIDTH > 0 && kinds[last] === TokenKind.Punct)
      end = starts[last] + (to % TERMINAL_WIDTH);

    const type = NAMES[nodes[at + Column.Kind]] as NodeKind;
    const field = NAMES[nodes[at + Column.Field]] as Field | undefined;
    const node = new SyntaxNode(type, source, parent, field, first, last, start, end);
    const rest = nodes[at + Column.Rest];
    const next = rest >> 1;
    if (rest & 1) node.hasError = true;
    const { height } = this;
    for (let child = at + Column.Count; child < next;) child = this.build(child, node, height, depth + 1);
    if (this.height > height) node.children = this.takeChildren(height);

    if (first === FILLER) {
      if (node.children.length === 0) return next;
      node.first = node.children[0].first;
      node.start = node.children[0].start;
    }
    // It ends in a token that the parser made up to get past an error.
    if (end < node.start) {
      node.last = node.children.at(-1)?.last ?? node.first;
      node.end = node.children.at(-1)?.end ?? ends[node.first];
    }
    if (type === 'block' || type === 'declaration_list') this.noteBraces(node, to < 0 ? -1 : lastTerminal, depth);
    else if (next === at + Column.Count && to >= 0 && standIn.terminals[lastTerminal] === Terminal.Turbofish)
      this.turbofishes.push({ node, depth });
    else this.restoreKind(node);
    if (type === 'empty_statement' && height > siblings && this.endsStatement(node, this.stack[height - 1]))
      return next;
    this.stack[this.height++] = node;
    return next;
  }

  private noteBraces(node: SyntaxNode, lastTerminal: number, depth: number): void {
    if (lastTerminal < 0) return;
    const terminal = this.standIn.terminals[lastTerminal];
    if (terminal === Terminal.List) this.openLists.push({ node, brace: this.standIn.firsts[lastTerminal], depth });
    else if (
      terminal === Terminal.Deferred &&
      node.kind === 'block' &&
      node.first === this.standIn.firsts[lastTerminal]
    )
      node.kind = 'deferred';
  }

  /** The grammar parts the `;` in `match x {…};` from its statement, though it is what discards the value. */
  private endsStatement(semicolon: SyntaxNode, previous: SyntaxNode): boolean {
    if (previous.kind !== 'expression_statement' || this.source.tokens.words[previous.last] === ';') return false;
    previous.last = semicolon.last;
    previous.end = semicolon.end;
    return true;
  }

  /** Undoes what a stand-in made of the node. */
  private restoreKind(node: SyntaxNode): void {
    const { tokens } = this.source;
    switch (node.kind) {
      case 'type_identifier':
        if (tokens.kinds[node.first] === TokenKind.Lifetime) node.kind = 'lifetime';
        else if (tokens.words[node.first] === '(') node.kind = 'unit_type';
        else this.dropSwallowed(node);
        break;
      case 'identifier':
        if (node.first !== node.last && node.parent?.kind !== 'macro_invocation') this.dropSwallowed(node);
        break;
      case 'macro_invocation':
        if (node.children[0] && node.children[0].last === node.last) this.makeLeaf(node, 'macro_definition');
        break;
      case 'return_expression':
        if (node.word === 'break') this.restoreBreak(node);
        break;
      case 'lifetime':
      case 'label':
        this.makeLeaf(node, node.kind);
        break;
    }
  }

  private restoreBreak(node: SyntaxNode): void {
    const { kinds, starts, ends } = this.source.tokens;
    const at = node.first + 1;
    node.kind = 'break_expression';
    if (kinds[at] !== TokenKind.Lifetime) return;
    node.children = [
      new SyntaxNode('label', this.source, node, undefined, at, at, starts[at], ends[at]),
      ...node.children,
    ];
  }

  private dropSwallowed(name: SyntaxNode): void {
    name.first = name.last;
    name.start = this.source.tokens.starts[name.last];
  }

  private makeLeaf(node: SyntaxNode, type: NodeKind): void {
    node.kind = type;
    node.children = [];
  }
}
