import { argumentsOf, attributesIn, firstAttributeBefore } from './attributes';
import { angleChange } from './stand-ins';
import type { Span } from './text';
import { TokenKind, type TokenRange, type Tokens } from './tokens';

export interface LintLevel {
  readonly name: string;
  readonly allowed: boolean;
  /** By `deny` or `forbid`, always or in tests. */
  readonly isDenied?: boolean;
}

/** What the attributes around a place say, outermost first. */
export interface Surroundings {
  readonly cfgs: readonly string[];
  readonly levels: readonly LintLevel[];
}

export const NO_SURROUNDINGS: Surroundings = { cfgs: [], levels: [] };

export function joinSurroundings(...all: Surroundings[]): Surroundings {
  const filled = all.filter(({ cfgs, levels }) => cfgs.length + levels.length > 0);
  if (filled.length <= 1) return filled[0] ?? NO_SURROUNDINGS;
  return { cfgs: all.flatMap(({ cfgs }) => cfgs), levels: all.flatMap(({ levels }) => levels) };
}

type AttributeScope = Span & Surroundings;

const ALLOWS: Record<string, boolean> = { allow: true, expect: true, warn: false, deny: false, forbid: false };
const HAS_COMMAS_IN_HEADER = new Set(['fn', 'impl', 'struct', 'enum', 'trait', 'type', 'let', 'const', 'static']);
const CONTINUES_AFTER_BRACES = new Set(['else', '.', '?', '=>', '=', '|', 'if', 'in']);

/** A predicate on one line, without comments. */
export function predicateText(tokens: Tokens, { from, to }: TokenRange): string {
  let text = '';
  for (let at = from; at < to; at++) {
    const word = tokens.textOf(at);
    if (word !== ',') text += word === '=' ? ' = ' : word;
    else if (at + 1 < to && tokens.words[at + 1] !== ')') text += ', ';
  }
  return text;
}

/** The last token of the item, statement, field or arm that starts at `first`. Works in macros, so by tokens. */
function endOfAnnotated(tokens: Tokens, first: number): number {
  const { words, kinds } = tokens;
  let [isItem, needsSemicolon, angles] = [false, false, 0];
  let at = first;
  for (; at < tokens.count && kinds[at] !== TokenKind.Close; at = tokens.after(at)) {
    const word = words[at];
    if (word === ';' || (word === ',' && !isItem && angles <= 0)) return at;
    isItem ||= HAS_COMMAS_IN_HEADER.has(word);
    needsSemicolon ||= word === 'let' && words[at - 1] !== 'if' && words[at - 1] !== 'while';
    angles += angleChange(word);
    if (word !== '{' || needsSemicolon) continue;
    const next = words[tokens.after(at)];
    if (!CONTINUES_AFTER_BRACES.has(next) || (next === 'if' && isItem)) return tokens.after(at) - 1;
  }
  return at - 1;
}

/** The branches of `if #[cfg(a)] {…} else if #[cfg(b)] {…} else {…}`, as `cfg_if!` and its like spell them. */
function branchScopes(tokens: Tokens, firstIf: number): AttributeScope[] {
  const scopes: AttributeScope[] = [];
  const refused: string[] = [];
  for (let at = firstIf; ;) {
    const bracket = tokens.words[at] === 'if' ? tokens.attributeBracket(at + 1) : -1;
    const block = bracket < 0 ? at : tokens.after(bracket);
    if (!tokens.opens(block, '{')) return scopes;
    const own = bracket < 0 ? [] : [predicateText(tokens, { from: bracket + 3, to: tokens.partners[bracket] - 1 })];
    const cfg = own.map((text) => (tokens.splitGroup(bracket + 2).length > 1 ? `all(${text})` : text));
    scopes.push({ ...tokens.span(block, tokens.partners[block]), cfgs: [...refused, ...cfg], levels: [] });
    refused.push(...cfg.map((text) => `not(${text})`));
    if (tokens.words[tokens.after(block)] !== 'else') return scopes;
    at = tokens.after(block) + 1;
  }
}

function scopesOf(tokens: Tokens): AttributeScope[] {
  const scopes: AttributeScope[] = [];
  for (const hash of tokens.indicesOf('#')) {
    const bracket = tokens.attributeBracket(hash);
    if (bracket < 0) continue;
    if (tokens.words[hash - 1] === 'if' && tokens.opens(bracket + 2)) {
      if (tokens.words[hash - 2] !== 'else') scopes.push(...branchScopes(tokens, hash - 1));
      continue;
    }
    const cfgs: string[] = [];
    const levels: LintLevel[] = [];
    for (const attribute of attributesIn(tokens, bracket)) {
      const { name, open } = attribute;
      if (name === 'cfg' && open >= 0 && !attribute.condition) {
        cfgs.push(predicateText(tokens, { from: open + 1, to: tokens.partners[open] }));
      } else if (name === 'test' || name.endsWith('::test')) cfgs.push('test');
      else if (Object.hasOwn(ALLOWS, name)) {
        const condition = attribute.condition ? predicateText(tokens, attribute.condition) : 'test';
        const isDenied = (name === 'deny' || name === 'forbid') && condition === 'test';
        levels.push(...argumentsOf(tokens, attribute).map((lint) => ({ name: lint, allowed: ALLOWS[name], isDenied })));
      }
    }
    if (cfgs.length + levels.length > 0) scopes.push({ ...extentOf(tokens, hash, bracket), cfgs, levels });
  }
  return scopes;
}

function extentOf(tokens: Tokens, hash: number, bracket: number): Span {
  if (bracket === hash + 2) {
    const open = tokens.enclosing(hash);
    return open < 0 ? { start: 0, end: tokens.text.length + 1 } : tokens.span(open, tokens.partners[open]);
  }
  // It covers the attributes before it as well.
  return tokens.span(firstAttributeBefore(tokens, hash), endOfAnnotated(tokens, tokens.after(bracket)));
}

const known = new WeakMap<Tokens, AttributeScope[]>();

export function surroundingsAt(tokens: Tokens, offset: number): Surroundings {
  let scopes = known.get(tokens);
  if (!scopes) known.set(tokens, (scopes = scopesOf(tokens)));
  const { cfgs, levels } = joinSurroundings(...scopes.filter(({ start, end }) => start <= offset && offset < end));
  return { cfgs, levels };
}
