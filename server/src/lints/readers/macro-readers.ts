import { memo } from '../../project/memo';
import { moduleOf, pathRef, type Module, type Semantics } from '../../semantics/facade';
import { argumentsOf, attributesIn, firstAttributeBefore } from '../../syntax/attributes/attributes';
import { afterAnnotated } from '../../syntax/extents/items';
import { expansionOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import { RangeIndex } from '../../syntax/search';
import type { Source } from '../../syntax/source';
import { groupsAround, nodeAt } from '../../syntax/tokens/token-places';
import type { TokenRange, Tokens } from '../../syntax/tokens/tokens';
import { BUILT_IN_ATTRIBUTES, STD_ATTRIBUTE_MACROS, STD_DERIVES, type Change } from './known-macros';
import { MacroOrigins, type MacroOrigin } from './macro-origins';

/** An attribute or a derive that may be a procedural macro, with the tokens that it stands on. */
interface Annotation extends TokenRange {
  readonly path: string;
  readonly isDerive: boolean;
  /** The predicate of the `cfg_attr` around it. */
  readonly cfg?: string;
}

/** A procedural macro that is handed some code. */
export interface MacroReader extends Annotation, MacroOrigin {}

const knownAnnotations = new WeakMap<Tokens, RangeIndex<Annotation>>();
const TOKENS_PER_STRETCH = 256;

function annotationsIn(tokens: Tokens): Annotation[] {
  return tokens.indicesOf('#').flatMap((hash) => {
    if (tokens.attributeBracket(hash) !== hash + 1) return [];
    const named = attributesIn(tokens, hash + 1).flatMap((attribute) => {
      const word = tokens.words[attribute.from];
      const { condition } = attribute;
      const cfg = condition && tokens.text.slice(tokens.starts[condition.from], tokens.ends[condition.to - 1]);
      if (word === 'derive') return argumentsOf(tokens, attribute).map((path) => ({ path, isDerive: true, cfg }));
      return BUILT_IN_ATTRIBUTES.has(word) ? [] : [{ path: attribute.name, isDerive: false, cfg }];
    });
    // What a macro's caller supplies is judged in the expansion.
    const written = named.filter(({ path }) => path !== '' && path[0] !== '$' && path[0] !== '#');
    if (written.length === 0) return [];
    const [from, to] = [firstAttributeBefore(tokens, hash), afterAnnotated(tokens, tokens.after(hash + 1))];
    return written.map((each) => ({ ...each, from, to }));
  });
}

/** What stands on the token and may be a procedural macro, outermost first. */
export function annotationsAround(tokens: Tokens, index: number): Annotation[] {
  const make = (): RangeIndex<Annotation> =>
    new RangeIndex(annotationsIn(tokens), ({ from, to }) => [from, to], TOKENS_PER_STRETCH);
  return memo(knownAnnotations, tokens, make)
    .near(index)
    .items.filter(({ from, to }) => from <= index && index < to);
}

function originOf({ path, isDerive }: Annotation, scope: Module): MacroOrigin | undefined {
  const origins = new MacroOrigins();
  if ((isDerive ? STD_DERIVES : STD_ATTRIBUTE_MACROS).has(path)) return origins.importedAs(scope, path);
  const names = path.split('::').filter(Boolean);
  const origin = origins.ofPath(scope, pathRef(...names));
  // The name of a derive is not that of its function, so one that is not found is a macro all the same.
  return isDerive && !STD_DERIVES.has(names.at(-1)!) && !origin?.safe.length ? { safe: [] } : origin;
}

/** The first node of what is annotated. Attributes are no nodes. */
function headOf({ from }: Annotation, { tokens, root }: Source): SyntaxNode {
  while (tokens.attributeBracket(from) >= 0) from = tokens.after(tokens.attributeBracket(from));
  return nodeAt(root, from);
}

/** The attribute macros and derives that are handed the token, outermost first. */
export function macroReadersOf(source: Source, index: number, semantics: Semantics): MacroReader[] {
  const readers: MacroReader[] = [];
  for (const annotation of annotationsAround(source.tokens, index)) {
    const scope = expansionOf(source) ? semantics.module : moduleOf(semantics.scopeOf(headOf(annotation, source)));
    const origin = originOf(annotation, scope);
    if (origin) readers.push({ ...annotation, ...origin });
  }
  // Beside a macro, a name that nothing imports is one of its helper attributes.
  const found = readers.filter(({ isGuess }) => !isGuess);
  return found.length > 0 ? found : readers;
}

function opensFunctionBody(tokens: Tokens, open: number): boolean {
  const { words } = tokens;
  for (
    let at = open - 1;
    at >= 0 && !tokens.opens(at) && words[at] !== ';' && words[at] !== '}';
    at = tokens.before(at)
  )
    if (words[at] === 'fn' && words[at + 1] !== '(') return words[open] === '{';
  return false;
}

/** What an edit of the token is to a macro that reads it. */
export function changeAt(tokens: Tokens, index: number, reader: TokenRange, isRespelled: boolean): Change {
  if (groupsAround(tokens, index).some((open) => open > reader.from && opensFunctionBody(tokens, open))) return 'body';
  const isInPath = tokens.words[index - 1] === '::' || tokens.words[index + 1] === '::';
  return isRespelled && !isInPath ? 'name' : 'signature';
}

/** The first macro that is not known to take such an edit of the token with the same result. */
export function readerAtRisk(
  source: Source,
  index: number,
  semantics: Semantics,
  isRespelled = false,
): MacroReader | undefined {
  return macroReadersOf(source, index, semantics).find(
    (reader) => !reader.safe.includes(changeAt(source.tokens, index, reader, isRespelled)),
  );
}

export const spellingOf = ({ path, isDerive }: MacroReader): string =>
  isDerive ? `\`#[derive(${path})]\`` : `\`#[${path}]\``;
