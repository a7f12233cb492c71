import {
  joinSurroundings,
  NO_SURROUNDINGS,
  predicateText,
  surroundingsAt,
  type Surroundings,
} from '../../syntax/attributes/attribute-scopes';
import { attributesBefore, stringValueOf } from '../../syntax/attributes/attributes';
import { stringValueAt } from '../../syntax/tokens/literals';
import { macroDefinitionsIn } from '../../syntax/macros/definition';
import { expandCall } from '../../syntax/macros/transcriber';
import type { Source } from '../../syntax/source';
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
  /** The path starts at the folder of the manifest. */
  fromManifest: boolean;
  /** Whether the macros that it defines are in scope after it. */
  sharesMacros: boolean;
  inside: InlineModule[];
  surroundings: Surroundings;
  /** Under a condition or in a macro, so a missing file need not be a fault. */
  isOptional: boolean;
  /** The `macro_rules!` whose arm holds it. It then also belongs to the files that call that macro. */
  writtenBy?: string;
}

/** A text that fails this test has no links, and need not be split into tokens. */
export const MAY_LINK = /\bmod\s+[^\s;{]+\s*(;|\/[/*])|\binclude(_str)?\s*!/;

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
  for (let open = tokens.enclosing(index); open >= 0; open = tokens.enclosing(open)) {
    if (tokens.isMacroDefinition(open - 3)) writtenBy = tokens.words[open - 1];
    if (tokens.words[open - 2] === 'mod') {
      const name = unraw(tokens.words[open - 1]);
      inside.unshift({ name, folder: pathChoices(tokens, open - 2)[0].path ?? name });
    } else isOptional = true;
  }
  return { inside: [...outer.inside, ...inside], surroundings, isOptional, writtenBy };
}

/** Takes `"a.rs"` and `concat!(env!("CARGO_MANIFEST_DIR"), "/a.rs")`. */
function includedPath(tokens: Tokens, open: number): { name: string; fromManifest: boolean } | undefined {
  const literal = stringValueAt(tokens, open + 1);
  if (literal !== undefined) return { name: literal, fromManifest: false };
  if (tokens.words[open + 1] !== 'concat' || !tokens.opens(open + 3)) return undefined;
  const parts = tokens.splitGroup(open + 3);
  const fromManifest = parts.length > 0 && stringValueAt(tokens, parts[0].from + 3) === 'CARGO_MANIFEST_DIR';
  const pieces = parts.slice(fromManifest ? 1 : 0).map(({ from }) => stringValueAt(tokens, from));
  return pieces.includes(undefined) ? undefined : { name: pieces.join(''), fromManifest };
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
        fromManifest: false,
        sharesMacros,
        ...place,
        surroundings,
        isOptional,
      });
    }
  }
  for (const [macro, kind] of [
    ['include', 'include'],
    ['include_str', 'documentation'],
  ] as const) {
    for (const at of tokens.indicesOf(macro)) {
      if (!tokens.isMacroCall(at) || (kind === 'documentation' && !(words[at - 1] === '=' && words[at - 2] === 'doc')))
        continue;
      const included = includedPath(tokens, at + 2);
      if (included)
        links.push({ kind, ...included, path: undefined, sharesMacros: true, ...placeOf(tokens, at, outer) });
    }
  }
  if (source.origin) return;
  // The name in `mod $name;` comes from the calls.
  for (const definition of macroDefinitionsIn(source)) {
    if (!/\bmod\s+\$\w+\s*;/.test(definition.text)) continue;
    for (const call of tokens.indicesOf(definition.name)) {
      const expansion = tokens.isMacroCall(call) ? expandCall(definition, source, call + 2) : undefined;
      if (expansion) collectLinks(expansion, { ...placeOf(tokens, call, outer), isOptional: true }, links);
    }
  }
}

/** Found by tokens, so that a `mod` inside a macro such as `cfg_if!` counts. */
export function linksOf(source: Source): ModuleLink[] {
  const links: ModuleLink[] = [];
  collectLinks(source, { inside: [], surroundings: NO_SURROUNDINGS, isOptional: false }, links);
  return links;
}
