const TOKEN = /\s*("(?:[^"\\]|\\.)*"|\w+|\S)/g;
const NAME = /^\w+$/;

/**
 * Whether a `cfg` predicate holds among options written as rustc prints them. Undefined if that depends on a part
 * that is no predicate, such as a macro's `$meta`. It shares no code with the product, which it has to judge.
 */
export function evaluateCfg(predicate: string, options: ReadonlySet<string>): boolean | undefined {
  return evaluate(
    [...predicate.matchAll(TOKEN)].map(([, token]) => token),
    options,
  );
}

function evaluate(tokens: string[], options: ReadonlySet<string>): boolean | undefined {
  const [name, second, third] = tokens;
  if (!NAME.test(name ?? '')) return undefined;
  if (tokens.length === 1) return name === 'true' || options.has(name);
  if (tokens.length === 3 && second === '=' && third.startsWith('"')) return options.has(`${name}=${third}`);
  if (second !== '(' || tokens.at(-1) !== ')') return undefined;

  const values = splitOperands(tokens.slice(2, -1)).map((operand) => evaluate(operand, options));
  const unlessUnknown = (value: boolean): boolean | undefined => (values.includes(undefined) ? undefined : value);
  if (name === 'all') return values.includes(false) ? false : unlessUnknown(true);
  if (name === 'any') return values.includes(true) ? true : unlessUnknown(false);
  return name === 'not' && values.length === 1 ? unlessUnknown(!values[0]) : undefined;
}

function splitOperands(tokens: string[]): string[][] {
  const operands: string[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === ',' && depth === 0) operands.push([]);
    else operands[operands.length - 1].push(token);
  }
  return operands.filter((operand) => operand.length > 0);
}
