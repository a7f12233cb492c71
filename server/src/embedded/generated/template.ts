import { pairBrackets } from '../../syntax/tokens/brackets';
import { tokenize } from '../../syntax/tokens/lexer';
import { repetitionTail } from '../../syntax/macros/definition';
import { Source } from '../../syntax/source';
import { TokenKind, Tokens } from '../../syntax/tokens/tokens';
import { codeOf, Excerpt } from '../excerpt';
import { HOLE, type HostLine } from '../host-lines';

/** Code that a generator writes, as the body of a function. As in a macro's arm, a hole is a word with a `$`. */
export interface Template {
  readonly source: Source;
  readonly excerpt: Excerpt;
  /** The offsets of the tokens right after a hole that was left out. It may stand for their `unsafe`. */
  readonly afterHoles: ReadonlySet<number>;
  /** It has no hole and leaves no bracket open. */
  readonly isWhole: boolean;
}

interface Token {
  readonly kind: TokenKind;
  readonly word: string;
  readonly start: number;
  readonly end: number;
  /** It ends a `#(…)*`. */
  readonly isRepeated?: boolean;
}

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const STARTS_STATEMENT = /^(pub|fn|struct|enum|trait|impl|mod|use|type|const|static|extern|unsafe|let|match|return|#)$/;

const STD_CRATES = new Set<string | undefined>(['std', 'core', 'alloc']);

const isHole = (token: Token | undefined): boolean => token?.kind === TokenKind.Word && token.word[0] === '$';

/** Reads `#name` as a hole, and `#(…),*` as one round of it. */
function quotedTokens(tokens: Tokens): Token[] {
  const skipped = new Set<number>();
  const result: Token[] = [];
  for (let at = 0; at < tokens.count; at++) {
    const isMarker = tokens.words[at] === '#';
    const tail = isMarker && tokens.opens(at + 1, '(') ? repetitionTail(tokens, at + 1) : undefined;
    if (tail) {
      skipped.add(tokens.partners[++at]).add(tail.operator);
      // A `;` ends the statement of the one round.
      if (tokens.words[tail.separator] !== ';') skipped.add(tail.separator);
    } else if (isMarker && tokens.kinds[at + 1] === TokenKind.Word) {
      result.push({
        kind: TokenKind.Word,
        word: '$' + tokens.words[at + 1],
        ...tokens.span(at, ++at),
        isRepeated: skipped.has(at + 1),
      });
    } else if (!skipped.has(at)) result.push({ kind: tokens.kinds[at], word: tokens.words[at], ...tokens.span(at) });
  }
  return result;
}

function formattedTokens(tokens: Tokens): Token[] {
  return tokens.words.map((word, at) => ({
    kind: tokens.kinds[at],
    word: word === HOLE ? '$hole' : word,
    ...tokens.span(at),
  }));
}

/** Whether a name cannot stand between the two, so that the hole is attributes, generics, statements or the like. */
function isNoName(before: Token, after: Token, second: Token | undefined, isName: (token: Token) => boolean): boolean {
  if (isName(before) || before.word === ')' || (before.word === '>' && after.word === '{')) return true;
  if (before.word === 'extern') return false;
  if (/^[{};]$/.test(before.word) && after.word === '}') return true;
  if ((before.word === 'impl' && isHole(after)) || (after.word === '::' && STD_CRATES.has(second?.word))) return true;
  return STARTS_STATEMENT.test(after.word) || (isName(after) && !isHole(after));
}

function withoutLooseHoles(
  all: readonly Token[],
  written: Tokens,
  isQuoted: boolean,
  afterHoles: Set<number>,
): Token[] {
  const isName = (token: Token): boolean =>
    isHole(token) || (written.isName(written.indexAt(token.start)) && !/^(dyn|async)$/.test(token.word));
  const kept: Token[] = [];
  all.forEach((token, index) => {
    const after = all[index + 1];
    if (isHole(token) && after && isNoName(kept.at(-1)!, after, all[index + 2], isName)) {
      // The lines of a string are part of its value. Those of `quote!` are only layout.
      const mayQualify = isQuoted ? !token.isRepeated : !written.text.slice(token.end, after.start).includes('\n');
      if (mayQualify) afterHoles.add(after.start);
    } else kept.push(token);
  });
  return kept;
}

/** What closes the brackets that a fragment of code leaves open, and what opens those that it only closes. */
function missingBrackets({ words }: Tokens): { openers: string; closers: string } {
  let openers = '';
  const open: string[] = [];
  for (const word of words) {
    if (Object.hasOwn(CLOSERS, word)) open.push(CLOSERS[word]);
    else if (/^[)\]}]$/.test(word) && open.pop() === undefined) openers = '([{'[')]}'.indexOf(word)] + openers;
  }
  return { openers, closers: open.reverse().join('') };
}

function holdsMatchArms(tokens: Tokens): boolean {
  for (
    let at = 0;
    at < tokens.count;
    at = tokens.words[at - 1] === '#' && tokens.opens(at, '(') ? at + 1 : tokens.after(at)
  )
    if (tokens.words[at] === '=>') return true;
  return false;
}

/**
 * Undefined if its brackets cannot be made to match.
 * @throws LimitError
 */
export function templateOf(host: Source, lines: readonly HostLine[], isQuoted: boolean): Template | undefined {
  const code = codeOf(lines);
  const plain = tokenize(code);
  const { openers, closers } = missingBrackets(plain);
  const [before, after] =
    holdsMatchArms(plain) && openers + closers === '' ? ['match generated {', '}'] : [openers, closers];
  const parts = [`fn generated() { ${before}\n`, { start: 0, end: code.length }, `\n${after} }`];
  const excerpt = new Excerpt('generated', host, lines, parts, code);
  const written = tokenize(excerpt.text);
  if (written.brokenAt !== undefined) return undefined;
  const all = isQuoted ? quotedTokens(written) : formattedTokens(written);
  const afterHoles = new Set<number>();
  const kept = withoutLooseHoles(all, written, isQuoted, afterHoles);
  const [kinds, words] = [kept.map(({ kind }) => kind), kept.map(({ word }) => word)];
  const partners = new Int32Array(kept.length);
  if (!pairBrackets(kinds, words, partners)) return undefined;
  const [starts, ends] = [kept.map(({ start }) => start), kept.map(({ end }) => end)];
  const tokens = new Tokens(
    excerpt.text,
    Uint8Array.from(kinds),
    Int32Array.from(starts),
    Int32Array.from(ends),
    words,
    partners,
  );
  const isWhole = openers + closers === '' && !all.some(isHole) && !code.includes(HOLE);
  return { source: new Source(tokens, host.edition, excerpt), excerpt, afterHoles, isWhole };
}
