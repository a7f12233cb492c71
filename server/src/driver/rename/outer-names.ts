// A name may also be known outside the code: in serialized data, on a command line, or to the linker.

import {
  annotationsAround,
  changeAt,
  macroReadersOf,
  spellingOf,
  type MacroReader,
} from '../../lints/readers/macro-readers';
import type { Reference } from '../../semantics/references/definitions';
import { attributesBefore, type Attribute } from '../../syntax/attributes/attributes';
import { predicateText } from '../../syntax/attributes/attribute-scopes';
import type { SyntaxNode } from '../../syntax/node';
import { indentAt, insert, lineEndAt, lineStartAt, replace, type TextEdit } from '../../syntax/text';
import { stringValueAt } from '../../syntax/tokens/literals';
import type { TokenRange, Tokens } from '../../syntax/tokens/tokens';
import { isObstacle, obstacleAt, type Obstacle } from './obstacle';

const SERDE = new Set(['Serialize', 'Deserialize', 'JsonSchema']);
const CLAP = new Set(['Parser', 'Args', 'Subcommand', 'ValueEnum']);
const CLAP_ATTRIBUTES = ['arg', 'clap', 'command'];

const nameOf = ({ path }: Pick<MacroReader, 'path'>): string => path.split('::').at(-1)!;

/** The `key`, `key = value` and `key(…)` in the attributes of these names. */
function settingsOf({ source: { tokens }, first }: SyntaxNode, ...names: string[]): TokenRange[] {
  return attributesBefore(tokens, first).flatMap(({ name, open }) =>
    names.includes(name) && open >= 0 ? tokens.splitGroup(open) : [],
  );
}

const settingNamed = (tokens: Tokens, settings: readonly TokenRange[], ...keys: string[]): TokenRange | undefined =>
  settings.find(({ from }) => keys.includes(tokens.words[from]));

/** Writes an attribute right before the item, under the conditions of the derives that read it. */
function addAttribute(item: SyntaxNode, content: string, derives: readonly Attribute[] = []): TextEdit {
  const { tokens, text } = item.source;
  const conditions = [...new Set(derives.map(({ condition }) => condition && predicateText(tokens, condition)))];
  const condition = conditions.includes(undefined)
    ? undefined
    : conditions.length > 1
      ? `any(${conditions.join(', ')})`
      : conditions[0];
  const indent = indentAt(text, item.start);
  const startsLine = lineStartAt(text, item.start) + indent.length === item.start;
  const attribute = condition ? `#[cfg_attr(${condition}, ${content})]` : `#[${content}]`;
  return insert(item.start, attribute + (startsLine ? lineEndAt(text, item.start) + indent : ' '));
}

function derivesOf({ source: { tokens }, first }: SyntaxNode, wanted: ReadonlySet<string>): Attribute[] {
  const isWanted = ({ name, open }: Attribute): boolean =>
    name === 'derive' && open >= 0 && tokens.splitGroup(open).some(({ to }) => wanted.has(tokens.words[to - 1]));
  return attributesBefore(tokens, first).filter(isWanted);
}

/** The old name is one word in lower case, so few of serde's rules change it. */
function inCase(word: string, rule: string | undefined, isField: boolean): string {
  if (rule === 'UPPERCASE' || rule?.startsWith('SCREAMING')) return word.toUpperCase();
  return rule === 'PascalCase' && isField ? word[0].toUpperCase() + word.slice(1) : word;
}

/** Undefined if the attributes say more than can be followed. */
function keepSerializedName(item: SyntaxNode, type: SyntaxNode, word: string): TextEdit[] | undefined {
  const { tokens } = item.source;
  const own = settingsOf(item, 'serde');
  const renamed = settingNamed(tokens, own, 'rename');
  const isConditional = ({ name, condition, from, to }: Attribute): boolean =>
    name === 'serde' && condition !== undefined && tokens.words.slice(from, to).includes('rename');
  const derives = derivesOf(type, SERDE);
  if (
    renamed &&
    attributesBefore(tokens, item.first).some(isConditional) &&
    derives.some(({ condition }) => !condition)
  )
    return undefined;
  if (renamed)
    return tokens.words[renamed.from + 1] === '=' || tokens.splitGroup(renamed.from + 1).length === 2 ? [] : undefined;
  if (settingNamed(tokens, own, 'skip', 'flatten')) return [];
  const holder = item.parent!.parent!;
  const rule =
    item === type
      ? undefined
      : (settingNamed(tokens, settingsOf(holder, 'serde'), 'rename_all') ??
        (holder === type ? undefined : settingNamed(tokens, settingsOf(type, 'serde'), 'rename_all_fields')));
  if (
    (rule && tokens.words[rule.from + 1] !== '=') ||
    settingNamed(tokens, settingsOf(holder, 'schemars'), 'rename_all')
  )
    return undefined;
  const spelled = inCase(word, rule && stringValueAt(tokens, rule.from + 2), item.kind === 'field_declaration');
  return [addAttribute(item, `serde(rename = "${spelled}")`, derives)];
}

/** clap makes an argument's id, flags, variable and placeholder of a field's name. */
function keepArgumentNames(item: SyntaxNode, type: SyntaxNode, word: string): TextEdit[] | undefined {
  const { tokens } = item.source;
  const own = settingsOf(item, ...CLAP_ATTRIBUTES);
  const shared = [type, item.parent!.parent!, item].flatMap((node) => settingsOf(node, ...CLAP_ATTRIBUTES));
  if (item.kind !== 'field_declaration' || settingNamed(tokens, shared, 'rename_all', 'rename_all_env'))
    return undefined;
  if (settingNamed(tokens, own, 'subcommand', 'flatten', 'skip')) return [];
  if (settingNamed(tokens, own, 'id', 'name', 'from_global')) return undefined;
  const values: Record<string, string> = { long: `"${word}"`, short: `'${word[0]}'`, env: `"${word.toUpperCase()}"` };
  const spelledOut = own
    .filter(({ from, to }) => to === from + 1 && Object.hasOwn(values, tokens.words[from]))
    .map(({ from }) => insert(tokens.ends[from], ` = ${values[tokens.words[from]]}`));
  const placeholder = settingNamed(tokens, own, 'value_name', 'value_names')
    ? ''
    : `, value_name = "${word.toUpperCase()}"`;
  const added = `id = "${word}"${placeholder}`;
  if (own.length > 0) return [insert(tokens.starts[own[0].from], `${added}, `), ...spelledOut];
  // Version 3 knows only `clap(…)`, and version 4 still takes it.
  return [
    addAttribute(item, `${settingsOf(type, 'clap').length > 0 ? 'clap' : 'arg'}(${added})`, derivesOf(type, CLAP)),
  ];
}

function keepSymbol(item: SyntaxNode, word: string): TextEdit[] {
  const { tokens } = item.source;
  const attributes = attributesBefore(tokens, item.first);
  const has = (wanted: string): boolean => attributes.some(({ name }) => name === wanted);
  if (item.parent!.parent?.kind === 'foreign_mod_item')
    return has('link_name') ? [] : [addAttribute(item, `link_name = "${word}"`)];
  const unmangled = has('export_name') ? [] : attributes.filter(({ name }) => name === 'no_mangle');
  return unmangled.map(({ from }) => replace(tokens.span(from), `export_name = "${word}"`));
}

/** The edits that keep what the declared name is called outside the code, or why it cannot be kept. */
export function keepOuterNames(declaration: Reference, word: string): TextEdit[] | Obstacle {
  const { node, index, semantics } = declaration.occurrence;
  const { source, parent: item } = node;
  const { kind } = declaration.targets[0];
  if (kind === 'lifetime' || item!.parent?.kind === 'type_parameters') return [];
  const readers = macroReadersOf(source, index, semantics);
  const risky = readers.find((reader) => !reader.safe.includes(changeAt(source.tokens, index, reader, true)));
  if (risky) return obstacleAt(declaration, 'text', `${spellingOf(risky)} may make text of the name`);
  if (node.field !== 'name' || kind === 'variable') return [];
  if (
    attributesBefore(source.tokens, item!.first).some(
      ({ name }) => name === 'proc_macro' || name === 'proc_macro_attribute',
    )
  )
    return obstacleAt(declaration, 'unresolved', 'the uses of a procedural macro cannot be found');
  const type =
    item!.kind === 'field_declaration' || item!.kind === 'enum_variant'
      ? item!.closest('struct_item', 'union_item', 'enum_item')!
      : item!;
  const under = (derives: ReadonlySet<string>, keep: typeof keepSerializedName): TextEdit[] | Obstacle => {
    const reader = readers.find((each) => each.isDerive && derives.has(nameOf(each)));
    if (!reader) return [];
    return (
      keep(item!, type, word) ??
      obstacleAt(declaration, 'text', `${spellingOf(reader)} makes text of the name in a way that cannot be kept`)
    );
  };
  const results = [under(SERDE, keepSerializedName), under(CLAP, keepArgumentNames), keepSymbol(item!, word)];
  const edits = results.flatMap((result) => (isObstacle(result) ? [] : result));
  const isOutOfReach = edits.length > 0 && source.origin !== undefined;
  if (isOutOfReach)
    return obstacleAt(
      declaration,
      'text',
      'the attribute that keeps its outer name cannot be written in a macro or a doctest',
    );
  return results.find(isObstacle) ?? edits;
}

/** Whether `derive(Debug)` prints the declared name. */
export function isPrintedByDebug({ occurrence: { node, index } }: Reference): boolean {
  const isPrinted =
    node.field === 'name' && node.parent!.parent?.kind !== 'type_parameters' && node.parent!.kind !== 'enum_item';
  return (
    isPrinted && annotationsAround(node.source.tokens, index).some((each) => each.isDerive && nameOf(each) === 'Debug')
  );
}
