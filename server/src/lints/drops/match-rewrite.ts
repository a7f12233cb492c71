import { tailOf, type SyntaxNode } from '../../syntax/node';
import { insert, replace, type Span, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { layoutAt, type Layout } from '../written';
import { WrittenRegion } from './written-region';

const MAX_BARE_ARM = 60;

/** Turns some of the `if let`s of one chain into `match`, indenting what follows each. */
class MatchRewrite {
  readonly edits: TextEdit[] = [];
  private readonly layout: Layout;

  constructor(
    private readonly region: WrittenRegion,
    private readonly chosen: ReadonlySet<SyntaxNode>,
  ) {
    this.layout = layoutAt(region.place);
  }

  /** `depth` is how many levels further in the link ends up. */
  link(node: SyntaxNode, depth: number): void {
    if (this.chosen.has(node)) return this.convert(node, depth);
    const next = node.get('alternative')?.children[0];
    const [whole, rest] = [this.region.at(node), next?.kind === 'if_expression' ? this.region.at(next) : undefined];
    this.indent({ start: whole.start, end: rest?.start ?? whole.end }, depth);
    if (rest && this.chosen.has(next!)) this.inBraces(next!, depth);
    else if (rest) this.link(next!, depth);
  }

  private lineAt(depth: number): string {
    const { isMultiline, lineEnd, indent, step } = this.layout;
    return isMultiline ? lineEnd + indent + step.repeat(depth) : ' ';
  }

  private indent(span: Span, depth: number): void {
    this.edits.push(...this.region.indented(span, this.layout.step.repeat(depth)));
  }

  private inBraces(link: SyntaxNode, depth: number): void {
    const { start, end } = this.region.at(link);
    this.edits.push(insert(start, `{${this.lineAt(depth + 1)}`));
    this.link(link, depth + 1);
    this.edits.push(insert(end, `${this.lineAt(depth)}}`));
  }

  private convert(node: SyntaxNode, depth: number): void {
    const { region, edits } = this;
    const [condition, consequence, otherwise] = node.getEach('condition', 'consequence', 'alternative');
    const [whole, pattern, value, block] = [
      node,
      condition!.get('pattern')!,
      condition!.get('value')!,
      consequence!,
    ].map((part) => region.at(part));
    const comments = [
      region.slice({ start: whole.start, end: pattern.start }),
      region.slice({ start: pattern.end, end: value.start }),
    ].flatMap((text) => text.match(/\/\/.*|\/\*[^]*\*\//g) ?? []);
    const arm = this.lineAt(depth + 1);
    const patternText = region.edited(pattern, region.indented(pattern, this.layout.step.repeat(depth + 1)));
    const opening = `{${arm}${comments.map((comment) => comment + arm).join('')}${patternText} => `;
    edits.push(replace({ start: whole.start, end: value.start }, 'match '));
    // The brace needs a line of its own only after a scrutinee of several lines, or a comment.
    const gap = { start: value.end, end: block.start };
    const isJoined = !region.slice(value).includes('\n') && region.slice(gap).trim() === '';
    if (!isJoined) this.indent({ start: value.start, end: block.start }, depth);
    edits.push(isJoined ? replace(gap, ` ${opening}`) : insert(block.start, opening));
    this.arm(consequence!, depth + 1);

    const next = otherwise?.children[0];
    if (!next) edits.push(insert(block.end, `${arm}_ => {}`));
    else {
      const between = { start: block.end, end: region.at(next).start };
      const notes = region.slice(between).match(/\/\/.*|\/\*[^]*?\*\//g) ?? [];
      edits.push(replace(between, `${arm}${notes.map((note) => note + arm).join('')}_ => `));
      if (next.kind !== 'if_expression') this.arm(next, depth + 1);
      else if (!this.chosen.has(next)) this.inBraces(next, depth + 1);
      else {
        this.convert(next, depth + 1);
        edits.push(insert(whole.end, ','));
      }
    }
    edits.push(insert(whole.end, `${this.lineAt(depth)}}`));
  }

  /** A block with nothing but a short expression needs no braces. */
  private arm(block: SyntaxNode, depth: number): void {
    const { region } = this;
    const place = region.at(block);
    const written = region.slice(place);
    const inside = written.slice(1, -1).trim();
    const isSingle = block.children.length === 1 && tailOf(block) !== undefined && written.startsWith('{');
    if (isSingle && inside.length <= MAX_BARE_ARM && !/^[{#]|\n|\$\s*\(|\/[/*]/.test(inside) && !/^\$\w+$/.test(inside))
      this.edits.push(replace(place, this.layout.isMultiline || block.field === 'consequence' ? `${inside},` : inside));
    else this.indent(place, depth);
  }
}

/** `head` is the first `if` of the chain. */
export function rewriteAsMatch(head: SyntaxNode, links: readonly SyntaxNode[]): Fix[] {
  return WrittenRegion.fix('Write it as a `match`', head, (region) => {
    const rewrite = new MatchRewrite(region, new Set(links));
    rewrite.link(head, 0);
    return rewrite.edits;
  });
}
