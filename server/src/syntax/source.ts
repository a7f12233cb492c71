import type { Edition } from './edition';
import type { FragmentKind } from './parsing/entry-points';
import { parseTokens } from './parsing/fragment-parser';
import type { MacroDefinition } from './macros/definition';
import type { Located, SyntaxNode } from './node';
import { Reparser } from './parsing/parser';
import type { Span } from './text';
import type { TokenRange, Tokens } from './tokens/tokens';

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

/** The trees that an open document keeps between edits: of the item and of the statement that were parsed last. */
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
  private outline: SyntaxNode | undefined = undefined;
  /** The `deferred` nodes that are parsed by now, by what took their place. */
  private replaced: Map<SyntaxNode, SyntaxNode> | undefined = undefined;
  /** Set while the document is open. */
  trees: DocumentTrees | undefined = undefined;
  /** Kept here by `macroDefinitionsIn`. */
  macroDefinitions: readonly MacroDefinition[] | undefined = undefined;

  constructor(
    readonly tokens: Tokens,
    readonly edition: Edition,
    readonly origin: Origin | undefined = undefined,
  ) {
    this.text = tokens.text;
  }

  get root(): SyntaxNode {
    return (this.outline ??= parseTokens(this, 'items', { from: 0, to: this.tokens.count }, this.trees?.outline));
  }

  /** The span of a run of tokens, to report at. */
  at(first: number, last = first): Located {
    return { source: this, start: this.tokens.starts[first], end: this.tokens.ends[last] };
  }

  /** Parses tokens, such as a macro's arguments, into a node that hangs below `parent` without being its child. */
  parseFragment(kind: FragmentKind, range: TokenRange, parent: SyntaxNode | undefined): SyntaxNode {
    const node = parseTokens(this, kind, range);
    node.parent = parent;
    return node;
  }

  /** Parses a `deferred` node and puts the result in its place. */
  parseDeferred(deferred: SyntaxNode): SyntaxNode {
    const parent = deferred.parent!;
    const isBody = parent.kind === 'function_item';
    const range = isBody
      ? { from: deferred.first + 1, to: deferred.last }
      : { from: deferred.first, to: deferred.last + 1 };
    let node = parseTokens(this, 'statements', range, this.trees?.body);
    const [only] = node.children;
    if (!isBody && node.children.length === 1) node = only.kind === 'expression_statement' ? only.children[0] : only;
    else {
      node.first = deferred.first;
      node.last = deferred.last;
      node.start = deferred.start;
      node.end = deferred.end;
    }
    node.parent = parent;
    node.field = deferred.field;
    parent.children[parent.children.indexOf(deferred)] = node;
    (this.replaced ??= new Map()).set(node, deferred);
    return node;
  }

  /** Defers the parsed bodies again. Their nodes are many, and cheap to collect only while they are young. */
  forgetBodies(): void {
    this.replaced?.forEach((deferred, node) => {
      const { children } = deferred.parent!;
      children[children.indexOf(node)] = deferred;
    });
    this.replaced = undefined;
  }
}

/** Follows origins to where the span was written, stopping at the first source that is no macro expansion. */
export function writtenPlaceOf(place: Located): Located | undefined {
  let current: Located | undefined = place;
  while (current?.source.origin?.kind === 'expansion') current = current.source.origin.locate(current, current);
  return current;
}
