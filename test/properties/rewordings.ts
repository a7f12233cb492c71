// Changes of a crate that mean nothing to the compiler. Each gives edits by file.
import { STD_MACROS } from '../../server/src/semantics/std/std-macros';
import { stdItem } from '../../server/src/semantics/std/standard-library';
import { lookupIn } from '../../server/src/semantics/names/resolve';
import { isReservedIn, NEWEST_EDITION } from '../../server/src/syntax/edition';
import { insert, replace } from '../../server/src/syntax/text';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { TokenKind } from '../../server/src/syntax/tokens/tokens';

const FILLERS = ['\n', ' /* ; { impl */ ', ' // ; } fn m!(\n', '\n\n'];

const ownRust = (files) => Object.keys(files).filter((name) => name.endsWith('.rs') && !name.startsWith('deps/'));

/** Later editions read some tokens that touch as one, and a macro can tell `&&` from `& &`. */
function areGlued(tokens, at) {
  const [left, right] = [tokens.words[at], tokens.words[at + 1]];
  const isPunctuation = (index) => tokens.kinds[index] === TokenKind.Punct;
  const mayBePrefixed = right === '' || right === '#' || tokens.kinds[at + 1] === TokenKind.Lifetime;
  return (
    tokens.touchesNext(at) &&
    (mayBePrefixed || (left === '#' && right !== '[') || (isPunctuation(at) && isPunctuation(at + 1)))
  );
}

export function fillers(files, random) {
  return ownRust(files).map((name) => {
    const tokens = tokenize(files[name]);
    const gaps = Array.from({ length: Math.max(0, tokens.count - 1) }, (_, at) => at).filter(
      (at) => !areGlued(tokens, at),
    );
    return [name, gaps.filter(() => random(2) === 0).map((at) => insert(tokens.ends[at], random.pick(FILLERS)))];
  });
}

/** Names like those of `std`, and in the other letter case. */
const NEW_NAMES = {
  macro: ['write_', 'assert_', 'Print', 'quote_'],
  type: ['Guard', 'Mutex', 'plain_', 'Vec'],
  variable: ['guard_', '_unused', 'lock_', 'Value'],
};

function declaredAt({ words }, at) {
  if (words[at - 2] === 'macro_rules') return 'macro';
  if (['struct', 'enum', 'union', 'trait'].includes(words[at - 1])) return 'type';
  const isBound = words[at - 1] === 'let' || (words[at - 1] === 'mut' && words[at - 2] === 'let');
  return isBound && ['=', ':', ';'].includes(words[at + 1]) ? 'variable' : undefined;
}

function isStdName(word) {
  const prelude = stdItem(`prelude::rust_${NEWEST_EDITION}`).item.module;
  return STD_MACROS.has(word) || ['type', 'value'].some((namespace) => lookupIn(prelude, word, namespace).length > 0);
}

/** Whether the token may name something else than what the crate declares under that name. */
function mayBeForeign(tokens, at, kind) {
  const [before, after] = [tokens.words[at - 1], tokens.words[at + 1]];
  const isListed = tokens.words[tokens.enclosing(at) - 1] === '::';
  if (before === '::' || before === '.' || before === '[' || isListed) return true;
  if (kind === 'macro') return after !== '!' && before !== '!' && before !== '$';
  return kind === 'variable' && (['(', '::', '!'].includes(after) || ['fn', 'mod', 'crate'].includes(before));
}

export function renames(files, random) {
  const sources = ownRust(files).map((name) => ({ name, tokens: tokenize(files[name]) }));
  const kinds = new Map();
  for (const { tokens } of sources) {
    tokens.words.forEach(
      (word, at) => tokens.isName(at) && declaredAt(tokens, at) && kinds.set(word, declaredAt(tokens, at)),
    );
  }
  const everything = Object.values(files).join('\n');
  const newNames = new Map();
  for (const [word, kind] of kinds) {
    const places = sources.flatMap(({ tokens }) => tokens.indicesOf(word).map((at) => ({ tokens, at })));
    // In a string, a doctest or a dependency it would have to be renamed too.
    const isOnlyInCode =
      !word.includes('#') && everything.split(new RegExp(`\\b${word}\\b`)).length === places.length + 1;
    const isOwn =
      !isStdName(word) &&
      !isReservedIn(NEWEST_EDITION, word) &&
      !places.some(({ tokens, at }) => mayBeForeign(tokens, at, kind));
    if (isOnlyInCode && isOwn) newNames.set(word, random.pick(NEW_NAMES[kind]) + newNames.size);
  }
  return sources.map(({ name, tokens }) => [
    name,
    tokens.words.flatMap((word, at) => (newNames.has(word) ? replace(tokens.span(at), newNames.get(word)) : [])),
  ]);
}
