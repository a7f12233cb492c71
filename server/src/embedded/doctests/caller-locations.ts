import type { SourceCrate } from '../../semantics/names/source-crate';
import { afterAnnotated, afterAttributes, afterVisibility, keywordOf } from '../../syntax/extents/items';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import type { Source } from '../../syntax/source';
import { attributeAround } from '../../syntax/tokens/token-places';
import type { Tokens } from '../../syntax/tokens/tokens';

/** A function or a macro that passes on the place of its caller, with the words of its body. */
interface Tracker {
  readonly name: string;
  readonly words: readonly string[];
}

function trackersIn(source: Source): Tracker[] {
  const { tokens } = source;
  const functions = tokens.indicesOf('track_caller').flatMap((at) => trackedFunctionAt(tokens, at) ?? []);
  const macros = macroDefinitionsIn(source).map(({ name, open }) => ({
    name,
    words: tokens.words.slice(open, tokens.partners[open]),
  }));
  return [...functions, ...macros];
}

function trackedFunctionAt(tokens: Tokens, attribute: number): Tracker | undefined {
  const bracket = attributeAround(tokens, attribute);
  if (bracket === undefined) return undefined;
  const head = afterAttributes(tokens, tokens.after(bracket));
  const keyword = keywordOf(tokens, head);
  const words = tokens.words.slice(afterVisibility(tokens, head), afterAnnotated(tokens, head));
  return tokens.words[keyword] === 'fn' ? { name: tokens.words[keyword + 1], words } : undefined;
}

const readsLocation = ({ words }: Tracker): boolean =>
  words.some(
    (word, at) =>
      (word === 'caller' && words[at - 1] === '::') || ((word === 'file' || word === 'line') && words[at + 1] === '!'),
  );

/** The names of the crate's functions and macros that look up where they are called, themselves or through another. */
export function locatingNamesOf(crate: SourceCrate): string[] {
  const sources = new Set(['track_caller', 'macro_rules'].flatMap((word) => crate.sourcesMentioning(word)));
  const trackers = [...sources].flatMap(trackersIn);
  const names = new Set(trackers.filter(readsLocation).map(({ name }) => name));
  for (const known of names) for (const { name, words } of trackers) if (words.includes(known)) names.add(name);
  return [...names];
}
