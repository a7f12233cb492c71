import { firstAttributeBefore } from '../attributes/attributes';
import { repetitionTail } from '../macros/definition';
import { TokenKind, type Tokens } from '../tokens/tokens';
import { afterBlockLike, afterExpression, afterPattern } from './expressions';
import { afterAbi, definitionAt, externBlockAt, headerEnd } from './headers';
import { afterAngles, afterType, angleChange } from './types';

const QUALIFIERS = new Set(['default', 'async', 'unsafe', 'safe', 'auto', 'final']);
const QUALIFIED = new Set('fn type const static mod trait impl extern async unsafe safe auto'.split(' '));
const AFTER_CONST_QUALIFIER = new Set(['fn', 'unsafe', 'async', 'extern', 'trait', 'impl']);
const RESTRICTIONS = new Set(['crate', 'self', 'super', 'in', '$']);
const CONTINUES_AFTER_BRACES = new Set(['else', '.', '?', '=>', '=', '|', ':', 'if', 'in']);

/** Of either kind, inner or outer. */
export function afterAttributes(tokens: Tokens, from: number): number {
  let at = from;
  while (tokens.attributeBracket(at) >= 0) at = tokens.after(tokens.attributeBracket(at));
  return at;
}

/** `from` itself if there is none. */
export function afterVisibility(tokens: Tokens, from: number): number {
  if (tokens.words[from] !== 'pub') return from;
  const isRestricted = tokens.opens(from + 1, '(') && RESTRICTIONS.has(tokens.words[from + 2]);
  return isRestricted ? tokens.after(from + 1) : from + 1;
}

/** The word that says what an item is, past its visibility and any `const unsafe extern "C"`. */
export function keywordOf(tokens: Tokens, head: number): number {
  const { words } = tokens;
  for (let at = afterVisibility(tokens, head); ; at++) {
    if (words[at] === 'extern' && words[afterAbi(tokens, at)] === 'fn') return afterAbi(tokens, at);
    const qualified = words[at] === 'const' ? AFTER_CONST_QUALIFIER : QUALIFIERS.has(words[at]) ? QUALIFIED : undefined;
    if (!qualified?.has(words[at + 1])) return at;
  }
}

/** The name of a `static` or `const`, past any `mut` or `ref`. */
export const nameAfter = ({ words }: Tokens, keyword: number): number =>
  words[keyword + 1] === 'mut' || words[keyword + 1] === 'ref' ? keyword + 2 : keyword + 1;

/** Where the item with this keyword ends, finished or not. -1 if it is the keyword of none. Macro calls are no items here. */
export function itemEnd(tokens: Tokens, keyword: number, to: number): number {
  const { words } = tokens;
  const closed = (end: number): number =>
    end < to && (words[end] === ';' || words[end] === '{') ? tokens.after(end) : end;
  const name = nameAfter(tokens, keyword);
  const isNamed = tokens.isName(name) || words[name] === '_' || words[name] === '$';
  switch (words[keyword]) {
    case 'impl':
      return closed(headerEnd(tokens, keyword + 1, to));
    case 'fn':
    case 'struct':
    case 'enum':
    case 'union':
    case 'trait':
    case 'mod':
    case 'macro':
      return isNamed ? closed(headerEnd(tokens, name + 1, to)) : -1;
    case 'const':
    case 'static':
    case 'type':
      return isNamed ? closed(definitionAt(tokens, name, to).end) : -1;
    case 'extern':
      if (externBlockAt(tokens, keyword) >= 0) return closed(externBlockAt(tokens, keyword));
      return closed(words[keyword + 1] === 'crate' ? definitionAt(tokens, name, to).end : headerEnd(tokens, name, to));
    case 'use':
      return closed(definitionAt(tokens, keyword, to).end);
    default:
      return tokens.isMacroDefinition(keyword) ? afterMacroItem(tokens, keyword + 3, to) : -1;
  }
}

function afterMacroItem(tokens: Tokens, open: number, to: number): number {
  const end = tokens.after(open);
  return tokens.words[open] !== '{' && end < to && tokens.words[end] === ';' ? end + 1 : end;
}

/** A finished item with its attributes, or a macro call in the place of one. */
export function afterItem(tokens: Tokens, from: number, to: number): number {
  const keyword = keywordOf(tokens, afterAttributes(tokens, from));
  if (keyword >= to) return -1;
  const called = tokens.calledNameAt(keyword);
  const end = called >= 0 ? afterMacroItem(tokens, called + 2, to) : itemEnd(tokens, keyword, to);
  return end >= 0 && (tokens.words[end - 1] === ';' || tokens.words[end - 1] === '}') ? end : -1;
}

/** Without the `;` of a `let` or an expression. */
export function afterStatement(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  const head = afterAttributes(tokens, from);
  if (words[head] !== 'let') {
    const item = tokens.calledNameAt(head) < 0 ? afterItem(tokens, head, to) : -1;
    return item >= 0 ? item : afterExpression(tokens, from, to);
  }
  let at = afterPattern(tokens, head + 1, to, true);
  if (at >= 0 && at < to && words[at] === ':') at = afterType(tokens, at + 1, to);
  return at >= 0 && at < to && words[at] === '=' ? afterExpression(tokens, at + 1, to) : at;
}

/** Skips attributes, and the `$(#[$meta])*` with which a macro hands them on. */
export function afterHandedOnAttributes(tokens: Tokens, from: number): number {
  const { words } = tokens;
  for (let at = from; ;) {
    const isRepeated = words[at] === '$' && tokens.opens(at + 1) && words[at + 2] === '#';
    if (tokens.attributeBracket(at) === at + 1) at = tokens.after(at + 1);
    else if (isRepeated) at = (repetitionTail(tokens, at + 1)?.operator ?? tokens.partners[at + 1]) + 1;
    else return at;
  }
}

/** Skips what a macro's arm may have in the place of a visibility or a qualifier. */
function keywordInArm(tokens: Tokens, head: number): number {
  let at = keywordOf(tokens, head);
  while (tokens.words[at] === '$') {
    const tail = tokens.opens(at + 1) ? repetitionTail(tokens, at + 1) : undefined;
    at = keywordOf(tokens, tail ? tail.operator + 1 : tokens.after(at + 1));
  }
  return at;
}

/** The item, statement, field, parameter or arm that an attribute stands on, with its separator. Also in a macro. */
export function afterAnnotated(tokens: Tokens, from: number): number {
  const { words, kinds, count } = tokens;
  const head = afterHandedOnAttributes(tokens, from);
  const keyword = keywordInArm(tokens, head);
  const isConstParameter = words[keyword] === 'const' && /^[<,]$/.test(words[firstAttributeBefore(tokens, from) - 1]);
  const item = isConstParameter ? -1 : itemEnd(tokens, keyword, count);
  if (item >= 0) return item;
  const block = afterBlockLike(tokens, head, count);
  if (block >= 0 && words[block] !== '.' && words[block] !== '?' && words[block] !== '=>') return block;
  const isLet = words[head] === 'let';
  let at = head;
  while (at < count && kinds[at] !== TokenKind.Close) {
    if (words[at] === ';' || (words[at] === ',' && !isLet)) return at + 1;
    const next = Math.max(tokens.after(at), angleChange(words[at]) > 0 ? afterAngles(tokens, at, count) : -1);
    if (words[at] === '=>') return afterArmValue(tokens, next);
    if (words[at] === '{' && !isLet && !CONTINUES_AFTER_BRACES.has(words[next])) return next;
    at = next;
  }
  return at;
}

function afterArmValue(tokens: Tokens, from: number): number {
  const block = afterBlockLike(tokens, from, tokens.count);
  if (block >= 0 && tokens.words[block] !== '.' && tokens.words[block] !== '?') return block;
  const { words, kinds, count } = tokens;
  let at = Math.max(from, afterExpression(tokens, from, count));
  // In a macro's arm, a `$` stops the expression short.
  while (at < count && kinds[at] !== TokenKind.Close && words[at] !== ',' && words[at] !== ';') at = tokens.after(at);
  return at;
}
