import { definitionAt, functionBodyAt } from '../../syntax/extents/headers';
import { stringValueAt } from '../../syntax/tokens/literals';
import { groupsAround } from '../../syntax/tokens/token-places';
import type { Tokens } from '../../syntax/tokens/tokens';

/** In a path, stands for text that is not known. */
export const UNKNOWN = '\0';

/** Variables and calls that lead to more of the same. */
const MAX_DEPTH = 12;
const MAX_VALUES = 64;
const MAX_STEPS = 20_000;

/** These give the same path in another type. */
const CONVERSIONS = new Set(
  `new from into as_ref as_path as_str to_path_buf to_owned to_string to_str to_string_lossy into_os_string clone display
  unwrap expect canonicalize Ok Some`.split(/\s+/),
);
const MUTATORS = new Set(['push', 'pop', 'set_file_name', 'set_extension']);
const NO_DEFINITION = { equals: -1, end: -1 };
const VARIABLES = new Map([
  ['CARGO_MANIFEST_DIR', '.'],
  ['OUT_DIR', '/OUT_DIR'],
]);

const combined = (lefts: string[], rights: string[], combine: (left: string, right: string) => string): string[] =>
  lefts.flatMap((left) => rights.map((right) => combine(left, right))).slice(0, MAX_VALUES);

const joined = (left: string, right: string): string => (right.startsWith('/') ? right : `${left}/${right}`);

/** Works out the paths that expressions of a build script may stand for, relative to the folder of its package. */
export class PathValues {
  private stepsLeft = MAX_STEPS;

  constructor(private readonly tokens: Tokens) {}

  /** Of the argument at this position in the group. */
  ofArgument(open: number, position: number, depth = 0): string[] {
    const argument = this.tokens.splitGroup(open)[position];
    return argument ? this.ofExpression(argument.from, depth + 1) : [UNKNOWN];
  }

  private ofExpression(from: number, depth: number): string[] {
    const { tokens } = this;
    const { words } = tokens;
    if (depth > MAX_DEPTH || this.stepsLeft-- < 0) return [UNKNOWN];
    let at = from;
    while (words[at] === '&' || words[at] === '*' || words[at] === 'mut' || words[at] === '::') at++;
    while (words[at + 1] === '::') at += 2;
    let values = this.ofOperand(at, depth);
    at = tokens.isMacroCall(at) ? tokens.after(at + 2) : tokens.after(tokens.opens(at + 1, '(') ? at + 1 : at);
    for (
      ;
      words[at] === '?' || words[at] === '.' || words[at] === '+';
      at = words[at] === '?' ? at + 1 : tokens.after(at + 2)
    ) {
      if (words[at] === '+')
        return combined(values, this.ofExpression(at + 1, depth + 1), (left, right) => left + right);
      if (words[at] === '.') values = tokens.opens(at + 2, '(') ? this.ofMethod(values, at + 1, depth) : [UNKNOWN];
    }
    return values;
  }

  private ofOperand(at: number, depth: number): string[] {
    const { tokens } = this;
    const word = tokens.words[at];
    const text = stringValueAt(tokens, at);
    if (text !== undefined) return [text];
    if (tokens.opens(at, '(')) return this.ofArgument(at, 0, depth);
    const open = tokens.isMacroCall(at) ? at + 2 : tokens.opens(at + 1, '(') ? at + 1 : -1;
    if (open < 0) return tokens.isName(at) ? this.ofVariable(word, at, depth) : [UNKNOWN];
    if (word === 'env' || word === 'var' || word === 'var_os')
      return [VARIABLES.get(stringValueAt(tokens, open + 1) ?? '') ?? UNKNOWN];
    if (word === 'current_dir') return ['.'];
    if (word === 'format') return this.ofFormat(open, depth);
    if (word === 'concat')
      return tokens
        .splitGroup(open)
        .reduce(
          (values, _, position) =>
            combined(values, this.ofArgument(open, position, depth), (left, right) => left + right),
          [''],
        );
    if (CONVERSIONS.has(word)) return tokens.partners[open] === open + 1 ? ['.'] : this.ofArgument(open, 0, depth);
    const fn = tokens.indicesOf('fn').find((each) => tokens.words[each + 1] === word);
    const body = fn === undefined ? -1 : functionBodyAt(tokens, fn, tokens.count);
    return body < 0 ? [UNKNOWN] : this.ofTail(body, depth);
  }

  private ofMethod(receivers: string[], name: number, depth: number): string[] {
    const word = this.tokens.words[name];
    const withArgument = (combine: (left: string, right: string) => string): string[] =>
      combined(receivers, this.ofArgument(name + 1, 0, depth), combine);
    if (word === 'join' || word === 'push') return withArgument(joined);
    if (word === 'parent' || word === 'pop') return receivers.map((path) => `${path}/..`);
    if (word === 'with_file_name' || word === 'set_file_name')
      return withArgument((path, file) => `${path}/../${file}`);
    if (word === 'with_extension' || word === 'set_extension')
      return withArgument((path, extension) => `${path.replace(/(?<=[^./])\.[^./]*$/, '')}.${extension}`);
    return CONVERSIONS.has(word) ? receivers : [UNKNOWN];
  }

  private ofFormat(open: number, depth: number): string[] {
    let position = 0;
    return (stringValueAt(this.tokens, open + 1) ?? UNKNOWN).split(/\{(\w*)[^{}]*\}/).reduce(
      (values, part, index) => {
        const isText = index % 2 === 0;
        const own = isText
          ? [part]
          : part
            ? this.ofVariable(part, open, depth)
            : this.ofArgument(open, ++position, depth);
        return combined(values, own, (left, right) => left + right);
      },
      [''],
    );
  }

  private ofTail(body: number, depth: number): string[] {
    const { tokens } = this;
    let at = tokens.partners[body] - 1;
    while (at > body && tokens.words[at] !== ';') at = tokens.before(at);
    return this.ofExpression(at + 1, depth + 1);
  }

  /** By the nearest `let`, `for` or parameter before the place that is still in force there, or by a constant. */
  private ofVariable(name: string, place: number, depth: number): string[] {
    const { tokens } = this;
    const { words } = tokens;
    const uses = tokens.indicesOf(name);
    const groups = groupsAround(tokens, place);
    for (const at of uses.filter((use) => use < place).reverse()) {
      const keyword = words[at - 1] === 'mut' ? at - 2 : at - 1;
      const open = groupsAround(tokens, at).at(-1) ?? -1;
      if (words[keyword] === 'for' && groups.includes(open)) return this.ofElements(at + 2, depth);
      const { equals, end } =
        words[keyword] === 'let' && groups.includes(open) ? definitionAt(tokens, at, tokens.count) : NO_DEFINITION;
      if (equals >= 0 && end < place) {
        const changes = uses.filter(
          (use) => use > end && use < place && words[use + 1] === '.' && MUTATORS.has(words[use + 2]),
        );
        return changes.reduce(
          (values, use) => this.ofMethod(values, use + 2, depth),
          this.ofExpression(equals + 1, depth + 1),
        );
      }
      const fn = words[at + 1] === ':' ? tokens.indicesOf('fn').findLast((each) => each < open) : undefined;
      const body = fn === undefined ? -1 : functionBodyAt(tokens, fn, tokens.count);
      if (body > at && groups.includes(body)) return this.ofParameter(fn!, open, at, depth);
    }
    const constant = uses.find((at) => words[at - 1] === 'const' || words[at - 1] === 'static');
    const equals = constant === undefined ? -1 : definitionAt(tokens, constant, tokens.count).equals;
    return equals < 0 ? [UNKNOWN] : this.ofExpression(equals + 1, depth + 1);
  }

  /** Of an array that a `for` goes through. */
  private ofElements(from: number, depth: number): string[] {
    const { tokens } = this;
    const open = tokens.words[from] === '&' ? from + 1 : from;
    if (!tokens.opens(open, '[')) return [UNKNOWN];
    return tokens.splitGroup(open).flatMap((element) => this.ofExpression(element.from, depth + 1));
  }

  /** Whatever the calls of the function pass for it. */
  private ofParameter(fn: number, open: number, name: number, depth: number): string[] {
    const { tokens } = this;
    let position = 0;
    for (let at = open + 1; at < name; at = tokens.after(at))
      if (tokens.words[at] === ':' && tokens.words[at - 1] !== 'self') position++;
    return tokens
      .indicesOf(tokens.words[fn + 1])
      .filter((call) => call !== fn + 1 && tokens.opens(call + 1, '('))
      .flatMap((call) => this.ofArgument(call + 1, position, depth));
  }
}
