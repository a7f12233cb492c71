import type { Edition } from '../edition';
import { angleChange } from '../parsing/stand-ins';
import { TokenKind, type Tokens } from '../tokens/tokens';

const words = (list: string): Set<string> => new Set(list.split(' '));
const STARTS_EXPRESSION = words(
  '- ! * & && | || .. ..= < << :: # self super crate true false if match loop while for unsafe move return break continue static',
);
const STARTS_TYPE = words('( [ & && * ! < << :: _ ? fn unsafe extern impl for self super crate');
const STARTS_PATTERN = words('( [ & && - .. ..= < << :: _ | ref mut self super crate true false');
const STARTS_ITEM = words(
  'pub fn struct enum union trait impl type mod use const static extern unsafe async macro_rules default',
);
const ENDS_WITH_SEMICOLON = words('use static type let');
const TYPE_PREFIXES = words('& && * mut const dyn impl unsafe extern ? for');
const BINARY_OPERATORS = words(
  '+ - * / % ^ & | && || << >> == != < > <= >= = += -= *= /= %= ^= &= |= <<= >>= .. ..= . ::',
);

/** The index after the `<…>` that starts here, or -1. */
function afterAngles(tokens: Tokens, from: number, to: number): number {
  let depth = 0;
  for (let at = from; at < to && tokens.words[at] !== ';'; at = tokens.after(at)) {
    depth += angleChange(tokens.words[at]);
    if (depth <= 0) return depth === 0 ? at + 1 : -1;
  }
  return -1;
}

/** The `>>` whose first half ends the type that starts here, or -1. */
export function sharedCloserOf(tokens: Tokens, from: number, to: number): number {
  let depth = 0;
  for (let at = from; at < to && depth >= 0 && (depth > 0 || tokens.words[at] !== ','); at = tokens.after(at)) {
    if (depth === 1 && tokens.words[at] === '>>') return at;
    depth += angleChange(tokens.words[at]);
  }
  return -1;
}

function afterPath(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = words[from] === '<' || words[from] === '<<' ? afterAngles(tokens, from, to) : from;
  if (at < 0) return -1;
  if (words[at] === '::') at++;
  for (;;) {
    if (at >= to || !(tokens.isPathSegment(at) || words[at] === '_' || words[at] === 'fn')) return -1;
    at++;
    if (words[at] === '::' && words[at + 1] === '<') at++;
    if (at >= to) return at;
    if (words[at] === '<' || words[at] === '<<') at = afterAngles(tokens, at, to);
    else if (words[at] === '!' && tokens.opens(at + 1)) return tokens.after(at + 1);
    else if (words[at] === '(') {
      at = tokens.after(at);
      return at < to && words[at] === '->' ? afterType(tokens, at + 1, to, false) : at;
    }
    if (at < 0 || at >= to || words[at] !== '::') return at;
    at++;
  }
}

export function afterType(tokens: Tokens, from: number, to: number, takesPlus = true): number {
  const { words, kinds } = tokens;
  for (let at = from; ; at++) {
    while (at >= 0 && at < to) {
      const isBorrowed = kinds[at] === TokenKind.Lifetime && words[at - 1].startsWith('&');
      if (words[at] === 'for') at = afterAngles(tokens, at + 1, to);
      else if (TYPE_PREFIXES.has(words[at]) || isBorrowed || (words[at - 1] === 'extern' && tokens.isLiteral(at))) at++;
      else break;
    }
    if (at < 0 || at >= to) return -1;
    const isWhole = words[at] === '(' || words[at] === '[' || words[at] === '!' || kinds[at] === TokenKind.Lifetime;
    at = isWhole ? tokens.after(at) : afterPath(tokens, at, to);
    if (at < 0 || at >= to || words[at] !== '+' || !takesPlus) return at;
  }
}

/** Stops where no expression can go on: at a separator, or where one operand follows another. */
export function afterExpression(tokens: Tokens, from: number, to: number): number {
  const { words, kinds } = tokens;
  let hasOperand = false;
  let at = from;
  while (at >= 0 && at < to) {
    const word = words[at];
    if (word === ',' || word === ';' || word === '=>') break;
    if (tokens.attributeBracket(at) >= 0) at = tokens.after(at + 1);
    else if (word === 'as' || word === '->') [at, hasOperand] = [afterType(tokens, at + 1, to, false), true];
    else if (!hasOperand && (word === '<' || word === '<<')) [at, hasOperand] = [afterAngles(tokens, at, to), true];
    else if (!hasOperand && word === '|') {
      do at = tokens.after(at);
      while (at < to && words[at] !== '|');
      if (at++ >= to) return -1;
    } else if (kinds[at] === TokenKind.Punct) {
      if (word === ':' && kinds[at - 1] !== TokenKind.Lifetime) break;
      if (hasOperand && !BINARY_OPERATORS.has(word) && word !== '?' && word !== '!' && word !== ':' && word !== '@')
        break;
      hasOperand = word === '?';
      at++;
    } else {
      const isOperand = !tokens.opens(at) && (kinds[at] !== TokenKind.Word || tokens.isPathSegment(at));
      if (isOperand && hasOperand && words[at - 1] !== 'raw') break;
      hasOperand =
        tokens.opens(at) ||
        (isOperand && kinds[at] !== TokenKind.Lifetime && word !== 'async') ||
        word === 'true' ||
        word === 'false';
      at = tokens.after(at);
    }
  }
  return at;
}

function afterPattern(tokens: Tokens, from: number, to: number, takesBar: boolean): number {
  let at = from;
  while (at >= 0 && at < to) {
    const word = tokens.words[at];
    if (/^(,|;|=>|=|:|if|in)$/.test(word) || (word === '|' && !takesBar)) break;
    at = word === '<' ? afterAngles(tokens, at, to) : tokens.after(at);
  }
  return at > from ? at : -1;
}

function afterItem(tokens: Tokens, from: number, to: number): number {
  const { words } = tokens;
  let at = from;
  while (tokens.attributeBracket(at) >= 0) at = tokens.after(tokens.attributeBracket(at));
  const head = at;
  while (words[at] === '::' || words[at + 1] === '::') at++;
  if (at >= to || !(STARTS_ITEM.has(words[head]) || words[head] === 'let' || tokens.isMacroCall(at))) return -1;
  let needsSemicolon = false;
  let isHeader = true;
  for (at = head; at < to; at = tokens.after(at)) {
    if (words[at] === ';') return at + 1;
    if (words[at] === '<' || /^(fn|impl|trait|struct|enum)$/.test(words[at])) isHeader = false;
    needsSemicolon ||=
      isHeader && (ENDS_WITH_SEMICOLON.has(words[at]) || (words[at] === 'const' && words[at + 2] === ':'));
    const isConstArgument =
      words[at - 1] === '<' || /^(>+|,)$/.test(words[at - 1] === ',' ? words[tokens.after(at)] : '');
    if (words[at] === '{' && !needsSemicolon && !isConstArgument) return tokens.after(at);
  }
  return -1;
}

function afterStatement(tokens: Tokens, from: number, to: number): number {
  if (tokens.words[from] !== 'let') {
    const isItem = STARTS_ITEM.has(tokens.words[from]) && !tokens.opens(from + 1, '{');
    return isItem ? afterItem(tokens, from, to) : afterExpression(tokens, from, to);
  }
  let at = afterPattern(tokens, from + 1, to, true);
  if (at >= 0 && at < to && tokens.words[at] === ':') at = afterType(tokens, at + 1, to);
  return at >= 0 && at < to && tokens.words[at] === '=' ? afterExpression(tokens, at + 1, to) : at;
}

/**
 * The index after the fragment that starts at `from`, or -1 if none does. Rust limits what may follow a fragment in
 * a matcher, which is why its end can be found without parsing it.
 */
export function afterFragment(specifier: string, tokens: Tokens, from: number, to: number, edition: Edition): number {
  const word = tokens.words[from];
  if (specifier === 'vis') {
    if (from >= to || word !== 'pub') return from;
    const isRestricted = tokens.opens(from + 1, '(') && /^(crate|self|super|in)$/.test(tokens.words[from + 2]);
    return isRestricted ? tokens.after(from + 1) : from + 1;
  }
  // `#[]` is what is left of a doc comment that one macro hands to another.
  if (from >= to) return specifier === 'meta' && tokens.words[from - 1] === '[' ? from : -1;
  const kind = tokens.kinds[from];
  const isOperand = tokens.isName(from) || tokens.isLiteral(from);
  switch (specifier) {
    case 'tt':
      return tokens.after(from);
    case 'ident':
      return kind === TokenKind.Word && word !== '_' ? from + 1 : -1;
    case 'lifetime':
      return kind === TokenKind.Lifetime ? from + 1 : -1;
    case 'block':
      return tokens.opens(from, '{') ? tokens.after(from) : -1;
    case 'literal':
      if (word === '-') return from + 1 < to && tokens.isLiteral(from + 1) ? from + 2 : -1;
      return tokens.isLiteral(from) || word === 'true' || word === 'false' ? from + 1 : -1;
    case 'expr':
    case 'expr_2021': {
      const isNew = specifier === 'expr' && edition >= 2024 && (word === '_' || word === 'const');
      const starts =
        isOperand || isNew || tokens.opens(from) || kind === TokenKind.Lifetime || STARTS_EXPRESSION.has(word);
      return starts ? afterExpression(tokens, from, to) : -1;
    }
    case 'ty':
      return tokens.isName(from) || STARTS_TYPE.has(word) ? afterType(tokens, from, to) : -1;
    case 'path':
      return tokens.isPathSegment(from) || word === '::' ? afterPath(tokens, from, to) : -1;
    case 'pat':
    case 'pat_param':
      return isOperand || STARTS_PATTERN.has(word)
        ? afterPattern(tokens, from, to, specifier === 'pat' && edition >= 2021)
        : -1;
    case 'item':
      return word === 'let' ? -1 : afterItem(tokens, from, to);
    case 'stmt': {
      const end = afterStatement(tokens, from, to);
      return end > from ? end : -1;
    }
    case 'meta': {
      if (kind !== TokenKind.Word && word !== '::') return -1;
      let at = from + 1;
      while (at < to && (tokens.words[at] === '::' || tokens.words[at - 1] === '::')) at++;
      if (at < to && tokens.words[at] === '=') return afterExpression(tokens, at + 1, to);
      return at < to && tokens.opens(at) ? tokens.after(at) : at;
    }
    default:
      return -1;
  }
}
