import { ParseError, parseTOML, type AST } from 'toml-eslint-parser';
import { LineIndex } from '../../syntax/line-index';
import type { Span } from '../../syntax/text';

/** The text is not TOML, or not what its reader expects. */
export class TomlError extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }

  describe(text: string): string {
    return `line ${new LineIndex(text).lineOf(this.offset)}: ${this.message}`;
  }
}

/** One place where a key is spelled: a part of a header, or of the key of a pair. */
export interface KeySite extends Span {
  readonly statement: AST.TOMLKeyValue | AST.TOMLTable;
}

export const spanOf = ({ range: [start, end] }: { range: AST.Range }): Span => ({ start, end });

/** A value with its places, the same whether headers, dotted keys or inline tables spell it. */
export class TomlValue {
  readonly sites: KeySite[] = [];
  /** Absent for a table that only dotted keys or longer headers imply. */
  node: AST.TOMLContentNode | AST.TOMLTable | undefined;
  entries: Map<string, TomlValue> | undefined;
  items: TomlValue[] | undefined;

  get(...path: string[]): TomlValue | undefined {
    return path.reduce<TomlValue | undefined>((table, key) => table?.entries?.get(key), this);
  }

  /** Cargo takes some keys with `_` for `-`, and prefers the latter. */
  getEitherSpelling(key: string): TomlValue | undefined {
    return this.get(key) ?? this.get(key.replaceAll('-', '_'));
  }

  get string(): string | undefined {
    return typeof this.scalar === 'string' ? this.scalar : undefined;
  }

  get boolean(): boolean | undefined {
    return typeof this.scalar === 'boolean' ? this.scalar : undefined;
  }

  get number(): number | undefined {
    return typeof this.scalar === 'number' ? this.scalar : undefined;
  }

  get strings(): string[] {
    return this.items?.flatMap((item) => item.string ?? []) ?? [];
  }

  /** The value as written; of a table that is not inline, its key. */
  get span(): Span {
    if (this.node && this.node.type !== 'TOMLTable') return spanOf(this.node);
    return this.node ? spanOf(this.node.key) : this.keySpan;
  }

  get keySpan(): Span {
    const { start, end } = this.sites[0] ?? (this.node ? this.span : { start: 0, end: 0 });
    return { start, end };
  }

  private get scalar(): unknown {
    return this.node?.type === 'TOMLValue' ? this.node.value : undefined;
  }
}

function descend(table: TomlValue, statement: KeySite['statement']): TomlValue {
  let value = table;
  for (const key of statement.key.keys) {
    // A header continues the latest element of an array of tables.
    const entries = ((value.items?.at(-1) ?? value).entries ??= new Map());
    const name = key.type === 'TOMLBare' ? key.name : key.value;
    if (!entries.has(name)) entries.set(name, new TomlValue());
    value = entries.get(name)!;
    value.sites.push({ start: key.range[0], end: key.range[1], statement });
  }
  return value;
}

function fill(value: TomlValue, node: AST.TOMLContentNode | AST.TOMLTable): TomlValue {
  value.node = node;
  if (node.type === 'TOMLArray') {
    value.items = node.elements.map((element) => fill(new TomlValue(), element));
  } else if (node.type !== 'TOMLValue') {
    value.entries ??= new Map();
    for (const pair of node.body) fill(descend(value, pair), pair.value);
  }
  return value;
}

function build(text: string): TomlValue {
  const root = new TomlValue();
  root.entries = new Map();
  const program = parseTOML(text, { tomlVersion: '1.1' });
  // Every node leads back to the program, whose tokens would stay in memory for nothing.
  program.tokens = [];
  for (const statement of program.body[0].body) {
    const value = descend(root, statement);
    if (statement.type === 'TOMLKeyValue') fill(value, statement.value);
    else if (statement.kind === 'standard') fill(value, statement);
    else (value.items ??= []).push(fill(new TomlValue(), statement));
  }
  return root;
}

/** Names the character at fault if it cannot be seen, or looks like another. */
function causeOf({ message, index }: ParseError, text: string): string {
  if (/\r(?!\n)/.test(text.slice(0, index + 2).replace(/\r$/, '')))
    return 'a carriage return has no line feed after it';
  const cause = message[0].toLowerCase() + message.slice(1);
  const code = text.codePointAt(index) ?? 0;
  return code > 0x7e ? `${cause} (U+${code.toString(16).toUpperCase().padStart(4, '0')})` : cause;
}

/** Reads TOML 1.1, as Cargo does. */
export function parseToml(text: string): TomlValue | TomlError {
  try {
    return build(text);
  } catch (error) {
    if (error instanceof RangeError) return new TomlError(0, 'not valid TOML: it is nested too deeply');
    if (!(error instanceof ParseError)) throw error;
    return new TomlError(error.index, `not valid TOML: ${causeOf(error, text)}`);
  }
}

export function tryParseToml(text: string | undefined): TomlValue | undefined {
  const parsed = text === undefined ? undefined : parseToml(text);
  return parsed instanceof TomlError ? undefined : parsed;
}
