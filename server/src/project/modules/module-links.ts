import { takesShortcuts } from '../../query/shortcuts';
import {
  joinSurroundings,
  NO_SURROUNDINGS,
  predicateText,
  surroundingsAt,
  type Surroundings,
} from '../../syntax/attributes/attribute-scopes';
import { attributesBefore, isExportedMacro, stringValueOf } from '../../syntax/attributes/attributes';
import { macroDefinitionsIn, type MacroDefinition } from '../../syntax/macros/definition';
import { includedPathAt, isInDocAttribute, spelledPath, type PathPart } from '../../syntax/macros/inclusions';
import { expandCall } from '../../syntax/macros/transcriber';
import type { Source } from '../../syntax/source';
import { groupsAround, opensQuotation } from '../../syntax/tokens/token-places';
import { TokenKind, unraw, type Tokens } from '../../syntax/tokens/tokens';

/** A `mod name {…}` that a link stands in. */
export interface InlineModule {
  name: string;
  /** Its `#[path]`, or its name. */
  folder: string;
}

/** A place where one file pulls in another: `mod name;`, `include!`, or `include_str!` in a `doc` attribute. */
export interface ModuleLink {
  kind: 'module' | 'include' | 'documentation';
  /** The module's name, or the path as it is written. */
  name: string;
  /** From `#[path]`; undefined for the usual places. */
  path: string | undefined;
  /** Of the path of an inclusion. */
  parts?: PathPart[];
  /** Whether the macros that it defines are in scope after it. */
  sharesMacros: boolean;
  inside: InlineModule[];
  surroundings: Surroundings;
  /** Under a condition or in a macro, so a missing file need not be a fault. */
  isOptional: boolean;
  /** The `macro_rules!` whose arm holds it. It then also belongs to the files that call that macro. */
  writtenBy?: string;
}

/** The words that start a link, unless what follows at once, with no comment between, shows them to be something else. */
const LINKING_WORD = /\bmod\b(?!\s+\w+\s*\{)|\binclude(?:_str)?\b(?!\s*\w)/;

/** A text that fails this test has no links, and need not be split into tokens. */
export const mayLink = (text: string): boolean => !takesShortcuts() || LINKING_WORD.test(text);

const INCLUDING = new Map<string, ModuleLink['kind']>([
  ['include', 'include'],
  ['include_str', 'documentation'],
]);

type Place = Pick<ModuleLink, 'inside' | 'surroundings' | 'isOptional' | 'writtenBy'>;

/** The first token of the item whose `mod` keyword is here. */
function itemStart(tokens: Tokens, mod: number): number {
  const before = tokens.words[mod - 1] === ')' ? tokens.before(mod - 1) : mod - 1;
  return tokens.words[before] === 'pub' ? before : mod;
}

/** Each path that the module may have, with the condition for it. */
function pathChoices(tokens: Tokens, mod: number): { path: string | undefined; cfgs: string[] }[] {
  const choices = [];
  const refused: string[] = [];
  for (const attribute of attributesBefore(tokens, itemStart(tokens, mod))) {
    if (attribute.name !== 'path') continue;
    const cfgs = attribute.condition ? [predicateText(tokens, attribute.condition)] : [];
    choices.push({ path: stringValueOf(tokens, attribute), cfgs: [...refused, ...cfgs] });
    if (!attribute.condition) return choices;
    refused.push(`not(${cfgs[0]})`);
  }
  return [...choices, { path: undefined, cfgs: refused }];
}

function placeOf(tokens: Tokens, index: number, outer: Place): Place {
  const inside: InlineModule[] = [];
  const surroundings = joinSurroundings(outer.surroundings, surroundingsAt(tokens, tokens.starts[index]));
  let isOptional = outer.isOptional || surroundings.cfgs.length > 0;
  let writtenBy: string | undefined;
  for (const open of groupsAround(tokens, index).reverse()) {
    if (tokens.isMacroDefinition(open - 3)) writtenBy = tokens.words[open - 1];
    if (tokens.words[open - 2] === 'mod') {
      const name = unraw(tokens.words[open - 1]);
      inside.unshift({ name, folder: pathChoices(tokens, open - 2)[0].path ?? name });
    } else isOptional = true;
  }
  return { inside: [...outer.inside, ...inside], surroundings, isOptional, writtenBy };
}

/** Whether its calls decide what it links to, as with `mod $name;`, `include!($path)` and `#[doc = $text]`. */
function linksByArgument({ source: { tokens }, open }: MacroDefinition): boolean {
  const { words, partners } = tokens;
  for (let at = open; at < partners[open]; at++) {
    if (words[at] === 'mod' && words[at + 1] === '$' && words[at + 3] === ';') return true;
    if (words[at] === 'doc' && words[at + 1] === '=' && words[at + 2] === '$') {
      if (tokens.indicesOf('include_str').length > 0) return true;
    }
    if (INCLUDING.has(words[at]) && tokens.isMacroCall(at) && takesArgument(tokens, at)) return true;
  }
  return false;
}

const takesArgument = ({ words, partners }: Tokens, name: number): boolean =>
  words.slice(name, partners[name + 2]).some((word, at) => word === '$' && words[name + at + 1] !== 'crate');

/** The calls of the source's own macros whose arguments lead to a link, each with its expansion. */
export function linkingCallsIn(source: Source): { call: number; expansion: Source }[] {
  const { tokens } = source;
  return macroDefinitionsIn(source)
    .filter(linksByArgument)
    .flatMap((definition) =>
      tokens.indicesOf(definition.name).flatMap((call) => {
        const expansion = tokens.isMacroCall(call) ? expandCall(definition, source, call + 2) : undefined;
        return expansion ? [{ call, expansion }] : [];
      }),
    );
}

/** Whether the inclusion is only a pattern for others: those that calls here, or other crates, make of it. */
function isTemplate(tokens: Tokens, name: number): boolean {
  return groupsAround(tokens, name).some((open) => {
    if (opensQuotation(tokens, open)) return true;
    if (!tokens.isMacroDefinition(open - 3) || !takesArgument(tokens, name)) return false;
    return (
      tokens.indicesOf(tokens.words[open - 1]).some((at) => tokens.isMacroCall(at)) || isExportedMacro(tokens, open - 3)
    );
  });
}

function collectLinks(source: Source, outer: Place, links: ModuleLink[]): void {
  const { tokens } = source;
  const { words } = tokens;
  for (const mod of tokens.indicesOf('mod')) {
    if (tokens.kinds[mod + 1] !== TokenKind.Word || words[mod + 2] !== ';') continue;
    const place = placeOf(tokens, mod, outer);
    const sharesMacros = attributesBefore(tokens, itemStart(tokens, mod)).some(({ name }) => name === 'macro_use');
    for (const { path, cfgs } of pathChoices(tokens, mod)) {
      const surroundings = joinSurroundings(place.surroundings, { cfgs, levels: [] });
      const isOptional = place.isOptional || cfgs.length > 0;
      links.push({
        kind: 'module',
        name: unraw(words[mod + 1]),
        path,
        sharesMacros,
        ...place,
        surroundings,
        isOptional,
      });
    }
  }
  for (const [macro, kind] of INCLUDING) {
    for (const at of tokens.indicesOf(macro)) {
      if (!tokens.isMacroCall(at) || (kind === 'documentation' && !isInDocAttribute(tokens, at))) continue;
      if (isTemplate(tokens, at)) continue;
      const parts = includedPathAt(tokens, at);
      const name = spelledPath(parts);
      links.push({ kind, name, parts, path: undefined, sharesMacros: true, ...placeOf(tokens, at, outer) });
    }
  }
  if (source.origin) return;
  for (const { call, expansion } of linkingCallsIn(source))
    collectLinks(expansion, { ...placeOf(tokens, call, outer), isOptional: true }, links);
}

/** Found by tokens, so that a `mod` inside a macro such as `cfg_if!` counts. */
export function linksOf(source: Source): ModuleLink[] {
  const links: ModuleLink[] = [];
  collectLinks(source, { inside: [], surroundings: NO_SURROUNDINGS, isOptional: false }, links);
  return links;
}
