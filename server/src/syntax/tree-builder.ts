import { LimitError, LIMITS } from './limits';
import { SyntaxNode } from './node';
import type { Source } from './source';
import { FILLER, type StandIn } from './stand-ins';
import { TokenKind } from './tokens';
import type { TreeVisitor } from './tree-memory';

const SPACE = 32;

/** Turns the tree of a stand-in into nodes over the real source. */
export class TreeBuilder implements TreeVisitor {
  root: SyntaxNode | undefined;
  private current: SyntaxNode | undefined;
  private depth = 0;
  /** Once for each or-pattern that was merged into the one around it, that one: alternatives are kept as a flat list. */
  private readonly flattenedInto: SyntaxNode[] = [];

  constructor(
    private readonly source: Source,
    private readonly standIn: StandIn,
  ) {}

  enter(type: string, field: string | undefined, from: number, to: number, hasError: boolean): void {
    if (type === 'or_pattern' && this.current?.type === type) return void this.flattenedInto.push(this.current);
    if (++this.depth > LIMITS.treeDepth) {
      throw new LimitError(`syntax nests deeper than the limit of ${LIMITS.treeDepth} levels`);
    }
    const { text, tokenAt } = this.standIn;
    const { starts, ends, kinds } = this.source.tokens;
    const isEmpty = from >= to || tokenAt[from] === FILLER;
    const first = isEmpty ? FILLER : tokenAt[from];
    const last = tokenAt[Math.min(to, tokenAt.length - 1)] ?? FILLER;
    let start = first < 0 ? 0 : starts[first];
    let end = last < 0 ? 0 : ends[last];
    // The parser splits `&&`, `>>` and `||` where it needs to.
    if (from > 0 && text.charCodeAt(from - 1) !== SPACE && kinds[first] === TokenKind.Punct) start++;
    if (text.charCodeAt(to) !== SPACE && kinds[last] === TokenKind.Punct) {
      end = starts[last] + to - (text.lastIndexOf(' ', to) + 1);
    }
    this.current = new SyntaxNode(type, this.source, this.current, field, first, last, start, end);
    this.current.hasError = hasError;
  }

  leave(): void {
    const node = this.current!;
    if (node.type === 'or_pattern' && this.flattenedInto.at(-1) === node) return void this.flattenedInto.pop();
    const { parent } = node;
    this.depth--;
    this.current = parent;
    if (node.first === FILLER) {
      if (parent && node.children.length === 0) return;
      node.first = node.children[0]?.first ?? 0;
      node.start = node.children[0]?.start ?? 0;
    }
    // It ends in a token that the parser made up to get past an error.
    if (node.end < node.start) {
      node.last = node.children.at(-1)?.last ?? node.first;
      node.end = node.children.at(-1)?.end ?? this.source.tokens.ends[node.first];
    }
    this.restoreType(node);
    if (!parent) this.root = node;
    else if (node.type === 'empty_statement' && this.endsStatement(node, parent.children.at(-1))) return;
    else if (parent.children.length === 0) parent.children = [node];
    else parent.children.push(node);
  }

  /** The grammar parts the `;` in `match x {…};` from its statement, though it is what discards the value. */
  private endsStatement(semicolon: SyntaxNode, previous: SyntaxNode | undefined): boolean {
    if (previous?.type !== 'expression_statement' || this.source.tokens.words[previous.last] === ';') return false;
    previous.last = semicolon.last;
    previous.end = semicolon.end;
    return true;
  }

  /** Undoes what a stand-in made of the node. */
  private restoreType(node: SyntaxNode): void {
    const { tokens } = this.source;
    switch (node.type) {
      case 'integer_literal':
        node.type = 'literal';
        break;
      case 'block':
        if (this.standIn.deferred.has(node.first)) node.type = 'deferred';
        break;
      case 'type_identifier':
        if (tokens.kinds[node.first] === TokenKind.Lifetime) node.type = 'lifetime';
        else if (tokens.words[node.first] === '(') node.type = 'unit_type';
        else this.dropSwallowed(node);
        break;
      case 'identifier':
        if (node.first !== node.last && node.parent?.type !== 'macro_invocation') this.dropSwallowed(node);
        break;
      case 'macro_invocation':
        if (node.children[0] && node.children[0].last === node.last) this.makeLeaf(node, 'macro_definition');
        break;
      case 'return_expression':
        if (node.word === 'break') this.restoreBreak(node);
        break;
      case 'lifetime':
      case 'label':
        this.makeLeaf(node, node.type);
        break;
    }
  }

  private restoreBreak(node: SyntaxNode): void {
    const { kinds, starts, ends } = this.source.tokens;
    const at = node.first + 1;
    node.type = 'break_expression';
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

  private makeLeaf(node: SyntaxNode, type: string): void {
    node.type = type;
    node.children = [];
  }
}
