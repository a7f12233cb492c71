import type { Edition } from '../../syntax/edition';
import { afterAttributes, afterItem, itemEnd, keywordOf } from '../../syntax/extents/items';
import { tokenize } from '../../syntax/tokens/lexer';
import { Source } from '../../syntax/source';
import { mayMention, type Span } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import { codeOf, Excerpt, type Part } from '../excerpt';
import type { CodeBlock } from './code-blocks';

/** The top level of a doctest, as far as it decides what rustdoc puts around it. */
interface Outline {
  /** The `#![…]` attributes and `extern crate` items, which stay outside `main`. */
  readonly hoisted: Span[];
  readonly externCrates: string[];
  readonly needsMain: boolean;
}

const PLAIN: Outline = { hoisted: [], externCrates: [], needsMain: true };

/** The index after the item or macro call that starts here, or -1 if it is any other statement. */
function afterDeclaration(tokens: Tokens, head: number): number {
  const called = tokens.calledNameAt(head);
  if (called < 0) return itemEnd(tokens, keywordOf(tokens, head), tokens.count);
  return tokens.after(called + 2) === tokens.count ? tokens.count : afterItem(tokens, head, tokens.count);
}

function outlineOf(code: string): Outline {
  if (!mayMention(code, 'main', 'extern', '#')) return PLAIN;
  const tokens = tokenize(code);
  const { words } = tokens;
  let at = 0;
  while (tokens.attributeBracket(at) === at + 2) at = tokens.after(at + 2);
  const hoisted = at > 0 ? [{ start: 0, end: tokens.ends[at - 1] }] : [];
  const isBare = words.slice(0, at).includes('no_std');
  const externCrates: string[] = [];
  let [hasMain, hasStatements] = [false, false];
  while (at < tokens.count) {
    const first = at;
    at = afterAttributes(tokens, at);
    if (at >= tokens.count) break;
    const next = words[at] === ';' ? at + 1 : afterDeclaration(tokens, at);
    if (next < 0) hasStatements = true;
    else if (words[at] === 'extern' && words[at + 1] === 'crate') {
      hoisted.push(tokens.span(first, next - 1));
      externCrates.push(words[at + 2]);
    } else hasMain ||= declaresMain(tokens, at, next);
    at = next < 0 ? tokens.after(at) : next;
  }
  return { hoisted, externCrates, needsMain: !isBare && (hasStatements || !hasMain) };
}

/** Whether the item is `fn main`, or a macro call that has it at the top of its arguments. */
function declaresMain(tokens: Tokens, from: number, to: number): boolean {
  for (let at = from; at < to; at = tokens.isMacroCall(at - 2) ? at + 1 : tokens.after(at))
    if (tokens.words[at] === 'fn' && tokens.words[at + 1] === 'main') return true;
  return false;
}

function partsOf(code: string, { tags }: CodeBlock, injected: string | undefined): Part[] {
  const { hoisted, externCrates, needsMain } = outlineOf(code);
  const injects = injected !== undefined && code.includes(injected) && !externCrates.includes(injected);
  const injection = injects ? `\nextern crate ${injected};` : '';
  if (!needsMain || tags.hasTestHarness) return [{ start: 0, end: code.length }, injection];
  const starts = [0, ...hoisted.map(({ end }) => end)];
  const body = starts.map((start, index) => ({ start, end: hoisted[index]?.start ?? code.length }));
  const returns = code.trimEnd().endsWith('(())') ? ' -> Result<(), impl ::core::fmt::Debug>' : '';
  return [
    ...hoisted.flatMap((span) => [span, '\n']),
    `fn main()${returns} {\n`,
    ...body.filter(({ start, end }) => start < end).flatMap((span) => [span, '\n']),
    '}',
    injection,
  ];
}

/** A code block as the crate that rustdoc makes of it. */
export class Doctest {
  readonly edition: Edition;
  readonly excerpt: Excerpt;
  private parsed: Source | undefined;

  constructor(
    readonly block: CodeBlock,
    host: Source,
    libraryName: string | undefined,
  ) {
    this.edition = block.tags.edition ?? host.edition;
    const code = codeOf(block.lines);
    // Later editions see the library without an `extern crate`.
    const parts = partsOf(code, block, this.edition === 2015 ? libraryName : undefined);
    this.excerpt = new Excerpt('doctest', host, block.lines, parts, code);
  }

  /** @throws LimitError */
  get source(): Source {
    return (this.parsed ??= new Source(tokenize(this.excerpt.text), this.edition, this.excerpt));
  }
}
