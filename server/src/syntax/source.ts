import type { Edition } from './edition';
import { SyntaxNode, type Located } from './node';
import { parseOnce, Reparser, type TreeReader } from './parser';
import { standInFor, type StandInRequest } from './stand-ins';
import type { Span } from './text';
import type { TokenRange, Tokens } from './tokens';
import { TreeBuilder } from './tree-builder';

/** How a source that was made from another (an expansion, a doctest) leads back to it. */
export interface Origin {
  readonly kind: 'expansion' | 'doctest' | 'generated';
  /**
   * Where `span` was written, one step nearer to the file. `anchor` is the finding that it belongs to: all edits of a
   * fix must land on the same side of a macro call as their finding.
   */
  locate(span: Span, anchor: Span): Located | undefined;
  /** Spells new text as the outer source needs it at that offset, with a comment's prefix or a string's escapes. */
  spell?(newText: string, offset: number): string | undefined;
}

/** What a run of tokens is parsed as: the filler around it, and the type of the node that holds it. */
const FRAGMENTS = {
  items: { prefix: '', suffix: '', path: [] },
  /** A `block` with no braces. */
  statements: { prefix: '{', suffix: '}', path: ['expression_statement', 'block'] },
  /** `arguments` with no parentheses. */
  expressions: { prefix: 'a (', suffix: ') ;', path: ['expression_statement', 'call_expression', 'arguments'] },
  /** `type_arguments` with no brackets. */
  types: { prefix: 'type a = a <', suffix: '> ;', path: ['type_item', 'generic_type', 'type_arguments'] },
  /** A `match_pattern`, which may have a guard. */
  pattern: {
    prefix: 'match a {',
    suffix: '=> a }',
    path: ['expression_statement', 'match_expression', 'match_block', 'match_arm', 'match_pattern'],
  },
};
export type FragmentKind = keyof typeof FRAGMENTS;

/** The trees that an open document keeps between edits: its outline, and the body that was parsed last. */
export class DocumentTrees {
  readonly outline = new Reparser();
  readonly body = new Reparser();

  dispose(): void {
    this.outline.dispose();
    this.body.dispose();
  }
}

/** A text of Rust with its syntax, which is parsed on demand: first the outline, then single bodies. */
export class Source {
  readonly text: string;
  private outline: SyntaxNode | undefined;
  /** Set while the document is open. */
  trees: DocumentTrees | undefined;

  constructor(
    readonly tokens: Tokens,
    readonly edition: Edition,
    readonly origin: Origin | undefined = undefined,
  ) {
    this.text = tokens.text;
  }

  get root(): SyntaxNode {
    return (this.outline ??= this.parse({ from: 0, to: this.tokens.count, outline: true }, this.trees?.outline));
  }

  /** The span of a run of tokens, to report at. */
  at(first: number, last = first): Located {
    return { source: this, start: this.tokens.starts[first], end: this.tokens.ends[last] };
  }

  /** Parses tokens, such as a macro's arguments, into a node that hangs below `parent` without being its child. */
  parseFragment(
    kind: FragmentKind,
    range: TokenRange,
    parent: SyntaxNode | undefined,
    reparser?: Reparser,
  ): SyntaxNode {
    const { prefix, suffix, path } = FRAGMENTS[kind];
    const root = this.parse({ from: range.from, to: range.to, prefix, suffix, outline: kind === 'items' }, reparser);
    let node: SyntaxNode | undefined = root;
    for (const type of path) node = node?.childOfType(type);
    node ??= this.emptyNode(path.at(-1)!, range);
    node.hasError ||= root.hasError;
    node.parent = parent;
    node.field = undefined;
    return node;
  }

  /** Parses a `deferred` node and puts the result in its place. */
  parseDeferred(deferred: SyntaxNode): SyntaxNode {
    const parent = deferred.parent!;
    const isBody = parent.type === 'function_item';
    const range = isBody
      ? { from: deferred.first + 1, to: deferred.last }
      : { from: deferred.first, to: deferred.last + 1 };
    let node = this.parseFragment('statements', range, parent, this.trees?.body);
    if (node.hasError && isBody) node = this.parseEachStatement(range, node);
    const [only] = node.children;
    if (!isBody && node.children.length === 1) node = only.type === 'expression_statement' ? only.children[0] : only;
    else Object.assign(node, { first: deferred.first, last: deferred.last, start: deferred.start, end: deferred.end });
    node.parent = parent;
    node.field = deferred.field;
    parent.children[parent.children.indexOf(deferred)] = node;
    return node;
  }

  /** The parser's recovery may swallow the statements after a broken one, so each gets a parse of its own. */
  private parseEachStatement({ from, to }: TokenRange, block: SyntaxNode): SyntaxNode {
    block.children = [];
    for (let [start, at] = [from, from]; at < to;) {
      const isEnd = this.tokens.words[at] === ';';
      at = this.tokens.after(at);
      if (!isEnd && at < to) continue;
      for (const statement of this.parseFragment('statements', { from: start, to: at }, undefined).children) {
        statement.parent = block;
        block.children.push(statement);
      }
      start = at;
    }
    return block;
  }

  private emptyNode(type: string, { from, to }: TokenRange): SyntaxNode {
    const start = this.tokens.starts[from] ?? this.text.length;
    return new SyntaxNode(
      type,
      this,
      undefined,
      undefined,
      from,
      to - 1,
      start,
      Math.max(start, this.tokens.ends[to - 1] ?? 0),
    );
  }

  private parse(request: StandInRequest, reparser: Reparser | undefined): SyntaxNode {
    const standIn = standInFor(this.tokens, this.edition, request);
    const read: TreeReader<SyntaxNode> = (tree, memory) => {
      const builder = new TreeBuilder(this, standIn);
      memory.walk(tree, builder);
      return builder.root!;
    };
    return reparser ? reparser.parse(standIn.text, read) : parseOnce(standIn.text, read);
  }
}

/** Follows origins to where the span was written, stopping at the first source that is no macro expansion. */
export function writtenPlaceOf(place: Located): Located | undefined {
  let current: Located | undefined = place;
  while (current?.source.origin?.kind === 'expansion') current = current.source.origin.locate(current, current);
  return current;
}
