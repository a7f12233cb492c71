import { attributesIn } from '../../syntax/attributes/attributes';
import type { Span } from '../../syntax/text';
import { tokenize } from '../../syntax/tokens/lexer';
import { stringLiteralAt } from '../../syntax/tokens/literals';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';
import { BUILT_IN_ATTRIBUTES } from '../readers/known-macros';

/** The `::name` that starts a path in the arguments of an attribute. */
export interface AttributePath extends Span {
  readonly name: string;
  /** The macro is known to read it as a path. */
  readonly isCode: boolean;
}

/** The keys whose strings serde parses as a path, a type or a bound. */
const SERDE_CODE = new Set(
  `with serialize_with deserialize_with default skip_serializing_if getter from try_from into remote crate bound`.split(
    ' ',
  ),
);

const startsPath = (tokens: Tokens, at: number): boolean =>
  tokens.words[at] === '::' &&
  tokens.isName(at + 1) &&
  !tokens.isPathSegment(at - 1) &&
  !/>$/.test(tokens.words[at - 1]);

const pathAt = (tokens: Tokens, at: number, offset: number, isCode: boolean): AttributePath => ({
  name: unraw(tokens.words[at + 1]),
  start: offset + tokens.starts[at],
  end: offset + tokens.ends[at + 1],
  isCode,
});

function pathsInString(tokens: Tokens, at: number, attribute: string): AttributePath[] {
  const content = stringLiteralAt(tokens, at)?.content;
  const text = content && tokens.text.slice(content.start, content.end);
  if (!text?.includes('::') || tokens.words[at - 1] !== '=') return [];
  const keys = [tokens.words[at - 2], tokens.words[tokens.enclosing(at) - 1]];
  const isCode = attribute === 'serde' && keys.some((key) => SERDE_CODE.has(key));
  // Of another attribute's strings, only one that starts like a path is likely to be code.
  if (!isCode && (attribute === 'serde' || !text.startsWith('::'))) return [];
  const inner = tokenize(text);
  return inner
    .indicesOf('::')
    .flatMap((each) => (startsPath(inner, each) ? pathAt(inner, each, content!.start, isCode) : []));
}

/** A derive or an attribute macro gives such a path the edition of the code that it stands in. */
export function globalPathsInAttributes(tokens: Tokens): AttributePath[] {
  const paths: AttributePath[] = [];
  for (const bracket of tokens.indicesOf('#').map((hash) => tokens.attributeBracket(hash))) {
    for (const { name, open, to } of bracket < 0 ? [] : attributesIn(tokens, bracket)) {
      for (let at = open; open >= 0 && at < to && !BUILT_IN_ATTRIBUTES.has(name); at++)
        paths.push(...(startsPath(tokens, at) ? [pathAt(tokens, at, 0, false)] : pathsInString(tokens, at, name)));
    }
  }
  return paths;
}
