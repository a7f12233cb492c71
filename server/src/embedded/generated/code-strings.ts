import { lex } from '../../syntax/tokens/lexer';
import { stringValueAt } from '../../syntax/tokens/literals';
import { attributeAround, groupsAround } from '../../syntax/tokens/token-places';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';

/** A string that may be Rust which its program writes. */
export interface CodeString {
  readonly index: number;
  /** It is the template of `format!`, `write!` or their like. */
  readonly isFormat: boolean;
}

const BEFORE_BRACES = new Set('struct enum trait impl mod extern unsafe match macro_rules'.split(' '));
const BEFORE_VALUE_OR_END = new Set('let const static use type mod struct'.split(' '));

/** Prose and paths parse as Rust too easily, so a string must show a declaration, an attribute or a call. */
function looksLikeRust(text: string): boolean {
  const { words, kinds } = lex(text, 0);
  let [wantsBraces, wantsValue] = [false, false];
  return words.some((word, at) => {
    const next = words[at + 1];
    wantsBraces = BEFORE_BRACES.has(word) || (wantsBraces && word !== ';');
    wantsValue ||= BEFORE_VALUE_OR_END.has(word);
    if (word === 'fn') return next === '{' || (kinds[at + 1] === TokenKind.Word && /^[(<{]$/.test(words[at + 2]));
    if (word === '=>' || (word === '#' && next === '[') || (word === ')' && next === ';')) return true;
    return word === '{' ? wantsBraces : wantsValue && (word === '=' || word === ';');
  });
}

/** Their strings are messages, or code that is only tried out. */
const TAKES_MESSAGE =
  /^(e?print(ln)?|panic|unreachable|(debug_)?assert(_eq|_ne)?|bail|anyhow|expect|context|probe.*|emit_.*)$/;
/** Their strings are looked for in other text. */
const SEARCHES = /^(contains|r?find|r?split.*|(starts|ends)_with|strip_.*|trim_.*|Regex)$/;
const FORMAT_POSITIONS = new Map([
  ...['format', 'format_args', 'formatdoc'].map((name) => [name, 0] as const),
  ...['write', 'writeln', 'writedoc'].map((name) => [name, 1] as const),
]);

/** The name of the function, method or macro whose arguments open here. For `Type::new` it is the type. */
function calleeOf({ words }: Tokens, open: number): string {
  return words[words[open - 1] === '!' ? open - 2 : words[open - 1] === 'new' ? open - 3 : open - 1] ?? '';
}

/** The groups around a token, up to its block. */
function groupsInStatement(tokens: Tokens, index: number): number[] {
  const groups = groupsAround(tokens, index);
  return groups.slice(groups.findLastIndex((open) => tokens.words[open] === '{') + 1);
}

/** Whether the string is compared with other text, or looked for in it. */
export function isSearchedFor(tokens: Tokens, index: number): boolean {
  const { words } = tokens;
  if (words[index - 1] === '==' || words[index - 1] === '!=' || words[index + 1] === '=>') return true;
  if (words[index - 1] === '(' && words[index - 2]?.startsWith('replace')) return true;
  return groupsInStatement(tokens, index).some((open) => SEARCHES.test(calleeOf(tokens, open)));
}

function isWritten(tokens: Tokens, index: number): boolean {
  if (isSearchedFor(tokens, index) || attributeAround(tokens, index) !== undefined) return false;
  return !groupsInStatement(tokens, index).some((open) => TAKES_MESSAGE.test(calleeOf(tokens, open)));
}

function isFormatString(tokens: Tokens, index: number): boolean {
  let [argument, open] = [index, tokens.enclosing(index)];
  if (calleeOf(tokens, open) === 'concat') [argument, open] = [open - 2, tokens.enclosing(open)];
  const position = tokens.isMacroCall(open - 2) ? FORMAT_POSITIONS.get(tokens.words[open - 2]) : undefined;
  return position !== undefined && tokens.splitGroup(open)[position]?.from === argument;
}

export function codeStringsIn(tokens: Tokens): CodeString[] {
  const found: CodeString[] = [];
  for (const index of tokens.indicesOf('')) {
    if (tokens.kinds[index] !== TokenKind.String || !looksLikeRust(stringValueAt(tokens, index)!)) continue;
    if (isWritten(tokens, index)) found.push({ index, isFormat: isFormatString(tokens, index) });
  }
  return found;
}

/** Whether `.parse()` is called on the string, or on the `format!` around it, as a procedural macro does for tokens. */
export function isParsed(tokens: Tokens, { index, isFormat }: CodeString): boolean {
  const next = tokens.after(isFormat ? tokens.enclosing(index) : index);
  return tokens.words[next] === '.' && tokens.words[next + 1] === 'parse';
}
