import type { Field, FieldsByKind, NodeKind } from './node-kinds';
import type { Source } from './source';
import type { Span } from './text';

/** A span of one source. */
export interface Located extends Span {
  readonly source: Source;
}

/**
 * A named node of tree-sitter-rust's grammar, copied out of the parser's memory. It differs from the grammar in that
 * comments and attributes are no nodes, primitive types are `type_identifier`, every literal is `literal`, macro
 * arguments are a `token_tree` with no children, and `_` as a pattern is `wildcard`. A function's body or a
 * constant's value in a file's outline is `deferred`: `get` parses it on demand.
 */
export class SyntaxNode<Kind extends NodeKind = NodeKind> implements Located {
  children: SyntaxNode[] = NO_CHILDREN;
  /** Whether this node or one below it is a syntax error. */
  hasError = false;

  constructor(
    public kind: Kind,
    readonly source: Source,
    /** The macro call, for the root of its arguments or its expansion. */
    public parent: SyntaxNode | undefined,
    /** The role in its parent. */
    public field: Field | undefined,
    /** Indices of its first and last token. */
    public first: number,
    public last: number,
    public start: number,
    public end: number,
  ) {}

  get text(): string {
    return this.source.text.slice(this.start, this.end);
  }

  /** The text of its first token, which for a name is the name. */
  get word(): string {
    return this.source.tokens.words[this.first];
  }

  /** Whether one of its tokens is the word. */
  hasWord(word: string): boolean {
    for (let at = this.first; at <= this.last; at++) if (this.source.tokens.words[at] === word) return true;
    return false;
  }

  /** The child in that role. */
  get(field: FieldsByKind[Kind]): SyntaxNode | undefined {
    const child = this.peek(field);
    return child?.kind === 'deferred' ? this.source.parseDeferred(child) : child;
  }

  getEach(...fields: FieldsByKind[Kind][]): (SyntaxNode | undefined)[] {
    return fields.map((field) => this.get(field));
  }

  /** As `get`, but leaves a deferred child unparsed. */
  peek(field: FieldsByKind[Kind]): SyntaxNode | undefined {
    const { children } = this;
    for (let at = 0; at < children.length; at++) if (children[at].field === field) return children[at];
    return undefined;
  }

  childOfKind(kind: NodeKind): SyntaxNode | undefined {
    const { children } = this;
    for (let at = 0; at < children.length; at++) if (children[at].kind === kind) return children[at];
    return undefined;
  }

  /** The nearest ancestor of one of the kinds, across macro calls. */
  closest(...kinds: NodeKind[]): SyntaxNode | undefined {
    let node = this.parent;
    while (node && !kinds.includes(node.kind)) node = node.parent;
    return node;
  }

  /** Whether `other` is this node or lies below it, across macro calls. */
  holds(other: SyntaxNode | undefined): boolean {
    while (other && other !== this) other = other.parent;
    return other !== undefined;
  }
}

const NO_CHILDREN: SyntaxNode[] = [];

/** The expression inside any parentheses. */
export function unparenthesized(node: SyntaxNode): SyntaxNode {
  while (node.kind === 'parenthesized_expression' && node.children.length === 1) node = node.children[0];
  return node;
}

/** The outermost parentheses around an expression, or the expression. */
export function withParentheses(node: SyntaxNode): SyntaxNode {
  while (node.parent?.kind === 'parenthesized_expression') node = node.parent;
  return node;
}

/** A named set of kinds, whose members the compiler checks. */
export const kindSet = (...kinds: NodeKind[]): ReadonlySet<NodeKind | undefined> => new Set(kinds);

const ITEMS = kindSet(
  'const_item',
  'macro_definition',
  'mod_item',
  'foreign_mod_item',
  'struct_item',
  'union_item',
  'enum_item',
  'type_item',
  'function_item',
  'function_signature_item',
  'impl_item',
  'trait_item',
  'associated_type',
  'use_declaration',
  'extern_crate_declaration',
  'static_item',
);

export const isItem = (node: SyntaxNode): boolean => ITEMS.has(node.kind);

/** The expression that gives a block its value. */
export function tailOf(block: SyntaxNode): SyntaxNode | undefined {
  const last = block.children.at(-1);
  if (!last || isItem(last) || block.source.tokens.words[last.last] === ';' || last.kind === 'label') return undefined;
  return last.kind === 'expression_statement' ? last.children[0] : last;
}

/** Whether a function or function type has `async`, `const`, `unsafe` or `safe` before its `fn`. */
export function hasModifier(node: SyntaxNode, modifier: string): boolean {
  const { words } = node.source.tokens;
  for (let at = node.first; at <= node.last && words[at] !== 'fn' && words[at] !== 'static'; at++) {
    if (words[at] === modifier) return true;
  }
  return false;
}
