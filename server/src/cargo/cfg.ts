const TOKEN = /"(?:[^"\\]|\\.)*"|\w+|[(),=]/g;

/** Names that only the compiler sets, so their absence from its list means that they are off. */
const SET_BY_COMPILER = /^(?:feature|test|unix|windows|target_\w+)\b/;

/**
 * Whether a `cfg` predicate surely holds where these names are set, each spelled `name` or `name="value"`. Other names
 * may come from a build script, so they decide nothing.
 */
export function surelyHolds(predicate: string, names: ReadonlySet<string>): boolean {
  const tokens = predicate.match(TOKEN) ?? [];
  let at = 0;
  const evaluate = (): boolean | undefined => {
    let name = tokens[at++];
    if (tokens[at] !== '(') {
      if (tokens[at] === '=') name += tokens[at++] + tokens[at++];
      return names.has(name) || (SET_BY_COMPILER.test(name) ? false : undefined);
    }
    const parts: (boolean | undefined)[] = [];
    for (at++; at < tokens.length && tokens[at] !== ')'; at += Number(tokens[at] === ',')) parts.push(evaluate());
    at++;
    if (name === 'all' && parts.includes(false)) return false;
    if (name === 'any' && parts.includes(true)) return true;
    if (parts.includes(undefined)) return undefined;
    return name === 'not' ? !parts[0] : name === 'all';
  };
  return evaluate() === true;
}
