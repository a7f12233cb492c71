import type { Edit, Fix, UnsafeDenial } from '../lints/declaration';
import { tryParseToml } from '../project/manifests/toml';
import { setString } from '../project/manifests/toml-edits';
import type { Package } from '../project/model';
import type { ModuleFile } from '../project/modules/module-tree';
import { annotatedSpanOf } from '../syntax/attributes/attribute-scopes';
import { argumentsOf, attributesIn, type Attribute } from '../syntax/attributes/attributes';
import { LineIndex } from '../syntax/line-index';
import type { Source } from '../syntax/source';
import { indentAt, insert, lineEndAt, remove, replace, type Span, type TextEdit } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';
import { allowEditAt } from './allow-edit';

const LINT = 'unsafe_code';
const LEVELS = ['forbid', 'deny', 'warn'];

/** One place that sets the level of `unsafe_code`. */
interface Setting {
  file: string;
  text: string;
  offset: number;
  /** They turn `forbid`, which no `allow` can overrule, into `deny`. Empty for any other level. */
  edits: TextEdit[];
}

export interface DenialContext {
  node: ModuleFile;
  owner: Package | undefined;
  sourceOf(file: string): Source | undefined;
  textOf(file: string): string;
}

/** Other lints that the attribute names stay forbidden. */
function relaxed(tokens: Tokens, hash: number, attribute: Attribute): TextEdit[] {
  const parts = tokens.splitGroup(attribute.open).map(({ from, to }) => tokens.span(from, to - 1));
  const names = argumentsOf(tokens, attribute);
  if (names.every((name) => name === LINT || name.startsWith('reason='))) {
    return [replace(tokens.span(attribute.from, attribute.from), 'deny')];
  }
  const index = names.indexOf(LINT);
  const removal = remove(
    index > 0 ? { start: parts[index - 1].end, end: parts[index].end } : { start: parts[0].start, end: parts[1].start },
  );
  if (attribute.condition) return [removal, insert(tokens.ends[attribute.to - 1], `, deny(${LINT})`)];
  const { text } = tokens;
  const bracket = tokens.attributeBracket(hash);
  const end = tokens.ends[tokens.partners[bracket]];
  const opening = lineEndAt(text, end) + indentAt(text, tokens.starts[hash]) + (bracket === hash + 2 ? '#!' : '#');
  return [removal, insert(end, `${opening}[deny(${LINT})]`)];
}

function settingsAround(file: string, tokens: Tokens, offset: number): Setting[] {
  return [...tokens.indicesOf('#')].flatMap((hash) => {
    const bracket = tokens.attributeBracket(hash);
    const attributes = bracket < 0 ? [] : attributesIn(tokens, bracket);
    return attributes.flatMap((attribute) => {
      if (!LEVELS.includes(attribute.name) || !argumentsOf(tokens, attribute).includes(LINT)) return [];
      const { start, end } = annotatedSpanOf(tokens, hash, bracket);
      if (offset < start || offset >= end) return [];
      const edits = attribute.name === 'forbid' ? relaxed(tokens, hash, attribute) : [];
      return { file, text: tokens.text, offset: tokens.starts[attribute.from], edits };
    });
  });
}

function settingsAbove({ parent, link }: ModuleFile, context: DenialContext): Setting[] {
  const tokens = parent && context.sourceOf(parent.file)?.tokens;
  if (!parent || !tokens) return [];
  const declares = (at: number): boolean =>
    tokens.textOf(at + 1).replace(/^r#/, '') === link!.name && tokens.words[at + 2] === ';';
  const keyword = [...tokens.indicesOf('mod')].find(declares);
  const offset = keyword === undefined ? tokens.text.length : tokens.starts[keyword];
  return [...settingsAbove(parent, context), ...settingsAround(parent.file, tokens, offset)];
}

function settingsInManifest({ owner, textOf }: DenialContext): Setting[] {
  if (!owner) return [];
  const file = owner.inheritsLints ? owner.workspaceManifestFile : owner.manifestFile;
  const text = textOf(file);
  const table = tryParseToml(text)?.get(...(owner.inheritsLints ? ['workspace'] : []), 'lints', 'rust');
  const entry = table?.getEitherSpelling('unsafe-code');
  const level = entry?.get('level') ?? entry;
  if (!entry || !level || !LEVELS.includes(level.string ?? '')) return [];
  return [
    { file, text, offset: entry.keySpan.start, edits: level.string === 'forbid' ? [setString(level, 'deny')] : [] },
  ];
}

function permitted(fix: Fix, settings: readonly Setting[], context: DenialContext): Fix | undefined {
  const { file: own } = context.node;
  const source = context.sourceOf(own);
  if (!source || fix.edits.some(({ file = own }) => file !== own)) return undefined;
  const span: Span = {
    start: fix.edits.reduce((least, { start }) => Math.min(least, start), Infinity),
    end: fix.edits.reduce((most, { end }) => Math.max(most, end), 0),
  };
  const allow = allowEditAt(source, span, LINT);
  if (!allow) return undefined;
  const relaxing = settings.flatMap(({ file, edits }) =>
    edits.map((edit): Edit => (file === own ? edit : { ...edit, file })),
  );
  const title = `${fix.title}, ${relaxing.length > 0 ? 'turn `forbid` into `deny`, ' : ''}and allow \`${LINT}\` here`;
  return { ...fix, title, applicability: 'review', edits: [...relaxing, allow, ...fix.edits] };
}

/**
 * Where `unsafe` is refused at an offset of the file, and how `fix` can be made to compile.
 * @param forbids How many `forbid`s hold there. A fix is offered only if each was found.
 */
export function unsafeDenialAt(
  offset: number,
  fix: Fix | undefined,
  forbids: number,
  context: DenialContext,
): UnsafeDenial {
  const { node } = context;
  const tokens = context.sourceOf(node.file)?.tokens;
  const settings = [
    ...settingsInManifest(context),
    ...settingsAbove(node, context),
    ...(tokens ? settingsAround(node.file, tokens, offset) : []),
  ];
  const forbidding = settings.filter(({ edits }) => edits.length > 0);
  const shown = forbidding.at(-1) ?? settings.at(-1);
  if (!shown) return {};
  const lines = new LineIndex(shown.text);
  const line = lines.lineOf(shown.offset);
  const place = { file: shown.file, line: line - 1, column: shown.offset - lines.startOf(line) };
  return { place, fix: fix && forbidding.length === forbids ? permitted(fix, forbidding, context) : undefined };
}
