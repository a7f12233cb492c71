import { codeBlocksOf, type CodeBlock } from '../../embedded/doctests/code-blocks';
import { docBlocksOf, type DocBlock } from '../../embedded/doctests/doc-blocks';
import { markdownOf, type Inclusion } from '../../embedded/doctests/doc-text';
import { Doctest } from '../../embedded/doctests/doctest';
import { docsIncluding } from '../../embedded/doctests/included-docs';
import { hostOffset, NOWHERE, type HostLine } from '../../embedded/host-lines';
import type { Placement } from '../../project/modules/crate-files';
import { SourceCrate } from '../../semantics/names/source-crate';
import { namesInPathText, type NameInText } from '../../semantics/references/attribute-names';
import type { DefinitionKind } from '../../semantics/references/definition-ids';
import type { Reference } from '../../semantics/references/definitions';
import type { ReferenceSearch } from '../../semantics/references/search';
import { Semantics } from '../../semantics/semantics';
import { itemsIn } from '../../semantics/summaries/splitter';
import type { SyntaxNode } from '../../syntax/node';
import { Source } from '../../syntax/source';
import { nodeAt } from '../../syntax/tokens/token-places';
import { Tokens } from '../../syntax/tokens/tokens';

/** `[label]`, `[label](destination)` and `[label]: destination`. */
const LINK = /\[([^[\]]+)\](?:\(([^()\s]+(?:\(\))?)\)|: *(\S+) *$)?/dg;
/** What rustdoc takes for a path, with what says which namespace is meant. */
const PATH = /^`?(?:(\w+)@)?([\p{L}\d_:#]+)(?:<[^`]*>)?(\(\)|!)?`?$/du;

const KINDS_BY_MARK: Record<string, readonly DefinitionKind[] | undefined> = {
  '()': ['value', 'member', 'alias'],
  fn: ['value', 'member', 'alias'],
  method: ['member'],
  '!': ['macro', 'alias'],
  macro: ['macro', 'alias'],
  mod: ['module', 'alias'],
  field: ['field'],
};

/** The references in the documentation of one file: in its doctests, and in its links. */
class DocSearch {
  readonly references: Reference[] = [];
  private readonly host: Source;

  constructor(
    private readonly search: ReferenceSearch,
    private readonly placement: Placement,
    private readonly word: string,
  ) {
    const text = search.world.sources.textOf(placement.node.file);
    this.host = new Source(new Tokens(text, [], [], [], [], []), placement.crate.edition);
  }

  /** The comment is in the source of `holder`, which is another file if it includes this one. */
  read(holder: Placement, tokens: Tokens, block: DocBlock, inclusion?: Inclusion): void {
    const source = this.search.sourceOf(holder)!;
    const documented = nodeAt(source.root, tokens === source.tokens ? block.next : -1);
    const near = (!block.isInner && documented.peek('name')) || documented;
    for (const markdown of markdownOf(tokens, block, inclusion)) {
      const blocks = codeBlocksOf(markdown);
      for (const code of blocks) this.readDoctest(code, holder);
      const isCode = (line: HostLine): boolean =>
        blocks.some(({ lines }) =>
          lines.some(({ start }) => line.start <= start && start <= line.start + line.text.length),
        );
      this.readLinks(
        markdown.filter((line) => line.start !== NOWHERE && !isCode(line)),
        this.search.semanticsOf(holder),
        near,
      );
    }
  }

  private readDoctest(code: CodeBlock, holder: Placement): void {
    const library = this.search.semanticsOf(holder).crate;
    const { source } = new Doctest(code, this.host, holder.crate.target?.crateName);
    const example = { source, items: () => itemsIn(source.tokens), library };
    const crate = new SourceCrate(this.search.world, library.outline, 'crate', example);
    this.references.push(
      ...this.search.referencesIn(this.placement, this.word, source, new Semantics(crate, crate.root)),
    );
  }

  private readLinks(lines: readonly HostLine[], semantics: Semantics, near: SyntaxNode): void {
    const links = lines.flatMap((line) => [...line.text.matchAll(LINK)].map((link) => ({ line, link })));
    const defined = new Map(links.flatMap(({ link }) => (link[3] ? [[link[1], link[3]]] : [])));
    for (const { line, link } of links) {
      const [, label, inline, definition] = link;
      const destination = inline ?? definition ?? defined.get(label) ?? label;
      const targets = this.namesIn(destination, 0, semantics, near);
      for (const part of [1, 2, 3].filter((each) => link[each] !== undefined)) {
        // A label that repeats the destination's name goes along with it.
        this.namesIn(link[part], link.indices![part]![0], semantics, near).forEach((name, index, all) => {
          const target = targets.at(index - all.length);
          if (target) this.addLink({ ...name, meaningOf: target.meaningOf }, line, semantics, near);
        });
      }
    }
  }

  private namesIn(text: string, offset: number, semantics: Semantics, near: SyntaxNode): NameInText[] {
    const path = PATH.exec(text);
    if (!path) return [];
    const [start, end] = path.indices![2]!;
    const kinds = KINDS_BY_MARK[path[3] ?? path[1]];
    return namesInPathText(semantics, near, path[2], offset + start, this.word).map((name) => ({
      ...name,
      // A link that leads nowhere is no reason to keep a name.
      meaningOf: (spelled) => ({
        targets: name
          .meaningOf(spelled)
          .targets.filter(({ kind, crate }) => crate && (name.end < offset + end || (kinds?.includes(kind) ?? true))),
        doubts: [],
      }),
    }));
  }

  private addLink(name: NameInText, line: HostLine, semantics: Semantics, node: SyntaxNode): void {
    const span = { start: hostOffset(line, name.start), end: hostOffset(line, name.end, true) };
    const occurrence = {
      ...span,
      meaningOf: name.meaningOf,
      isDeclaration: false,
      isGuess: false,
      isLink: true,
      semantics,
      node,
      index: node.first,
    };
    this.references.push({
      occurrence,
      place: { file: this.placement.node.file, ...span },
      ...name.meaningOf(this.word),
    });
  }
}

export function docReferencesIn(search: ReferenceSearch, placement: Placement, word: string): Reference[] {
  const { crate, node } = placement;
  const docs = new DocSearch(search, placement, word);
  const text = search.world.sources.textOf(node.file);
  const holder = node.isDocumentation
    ? search.placements.find((each) => each.crate === crate && each.node === node.parent)
    : placement;
  const source = holder && search.sourceOf(holder);
  if (!source) return [];
  if (node.isDocumentation) {
    for (const { tokens, block, name } of docsIncluding(source, node.link!))
      docs.read(holder, tokens, block, { name, text });
  } else {
    const mayMention = ({ start, end }: DocBlock): boolean => search.mayWrite(text.slice(start, end), word);
    for (const block of docBlocksOf(source.tokens).filter(mayMention)) docs.read(holder, source.tokens, block);
  }
  return docs.references;
}
