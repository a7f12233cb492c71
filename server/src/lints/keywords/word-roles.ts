import { attributesIn } from '../../syntax/attributes/attributes';
import type { Edition } from '../../syntax/edition';
import { stringValueAt } from '../../syntax/tokens/literals';
import { attributeAround } from '../../syntax/tokens/token-places';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
import { isKeywordHere } from '../../syntax/tokens/weak-keywords';

const BEFORE_NAME = /^(let|fn|mod|struct|enum|union|trait|type|use|as|\.|::)$/;
const AFTER_NAME = /^(as|in|else)$/;
const STARTS_BLOCK_HEADER = /^(if|while|match|in)$/;

/** Whether the neighbours are those of a name in Rust code, rather than of a word in a macro's own syntax. */
export function looksLikeCode(tokens: Tokens, at: number): boolean {
  const [previous, next] = [tokens.words[at - 1], tokens.words[at + 1]];
  if (tokens.isMacroCall(at) || next === '::' || previous === '::' || previous === 'fn') return true;
  if (next === '.') return tokens.isName(at + 2) && tokens.touchesNext(at + 1);
  return previous === '.' ? tokens.touchesNext(at - 1) : previous === 'let' || previous === 'mut';
}

/** Whether the word stands beside another in a way that Rust's grammar has no place for. */
export function looksForeign(tokens: Tokens, at: number): boolean {
  const isOperand = (index: number): boolean => tokens.isName(index) || tokens.isLiteral(index);
  const opensBlock = tokens.opens(at + 1, '{') && !STARTS_BLOCK_HEADER.test(tokens.words[at - 1]);
  return isOperand(at - 1) || isOperand(at + 1) || opensBlock || tokens.words[at - 1] === '@';
}

/** Whether the word is a whole argument of a macro, which may make text of it, and no format string takes it. */
export function mayBeLabel(tokens: Tokens, at: number): boolean {
  const open = tokens.enclosing(at);
  const parts = open > 0 && tokens.isMacroCall(open - 2) ? tokens.splitGroup(open) : [];
  const index = parts.findIndex(({ from, to }) => from === at && to === at + 1);
  return index >= 0 && !parts.slice(0, index).some(({ from }) => stringValueAt(tokens, from)?.includes('{'));
}

function hasAsyncCode(tokens: Tokens): boolean {
  for (const at of tokens.indicesOf('async')) if (isKeywordHere(tokens, at, 2015)) return true;
  return false;
}

/** On an edition that has the keyword, only what no use of the keyword could look like is taken for a name. */
function isSurelyName(tokens: Tokens, at: number): boolean {
  const [previous, word, next] = [tokens.words[at - 1], tokens.words[at], tokens.words[at + 1]];
  if (word === 'await') return previous !== '.' || (next === '(' && tokens.words[at + 2] === ')');
  if (BEFORE_NAME.test(previous) && (word !== 'dyn' || previous !== 'as')) return true;
  if (tokens.kinds[at + 1] === TokenKind.Word) return AFTER_NAME.test(next);
  if (next === undefined || next === '$' || next === '#' || tokens.kinds[at + 1] === TokenKind.Lifetime) return false;
  if (next === '{') return STARTS_BLOCK_HEADER.test(previous) && !/^[.{]$/.test(tokens.words[tokens.after(at + 1)]);
  if (word === 'dyn') return !/^(\(|::|\?|\*)$/.test(next);
  return word === 'try' || (next !== '|' && next !== '||');
}

/** Whether a word that `since` made a keyword is used as a name here, in code of the given edition. */
export function isUsedAsName(tokens: Tokens, at: number, edition: Edition, since: Edition): boolean {
  if (tokens.kinds[at] === TokenKind.Lifetime) return true;
  if (edition >= since) return isSurelyName(tokens, at);
  const [previous, word, next] = [tokens.words[at - 1], tokens.words[at], tokens.words[at + 1]];
  // New code in a crate that lacks its `edition` key means the keyword, and `r#` would spoil it.
  if (word === 'await' && previous === '.' && next !== '(') return !hasAsyncCode(tokens);
  if (word === 'dyn' && next === '::') return tokens.touchesNext(at);
  return !isKeywordHere(tokens, at, edition);
}

/** The attributes whose arguments the compiler reads as paths. Those of others may be any tokens. */
const STRICT_ATTRIBUTES = /^(cfg|derive|allow|expect|warn|deny|forbid|macro_use|proc_macro_derive)$/;

/** Whether the token is an argument of an attribute that a procedural macro or a tool reads. */
export function isInForeignAttribute(tokens: Tokens, at: number): boolean {
  const bracket = attributeAround(tokens, at);
  if (bracket === undefined) return false;
  return attributesIn(tokens, bracket).some(
    ({ name, open, to }) => open >= 0 && open < at && at < to && !STRICT_ATTRIBUTES.test(name),
  );
}
