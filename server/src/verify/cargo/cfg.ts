const TOKEN = /"(?:[^"\\]|\\.)*"|\w+|[(),=]/g;

/** What cargo's messages tell of every unit. */
const SET_BY_CARGO = /^(?:feature|test)\b/;

/**
 * Whether a `cfg` predicate surely holds where these names are set, each spelled `name` or `name="value"`. Unless
 * the list is complete, a name that cargo does not set decides nothing.
 */
export function surelyHolds(predicate: string, names: ReadonlySet<string>, isComplete: boolean): boolean {
  const tokens = predicate.match(TOKEN) ?? [];
  let at = 0;
  const evaluate = (): boolean | undefined => {
    let name = tokens[at++];
    if (tokens[at] !== '(') {
      if (tokens[at] === '=') name += tokens[at++] + tokens[at++];
      return names.has(name) || (isComplete || SET_BY_CARGO.test(name) ? false : undefined);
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
