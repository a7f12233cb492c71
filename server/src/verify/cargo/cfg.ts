import { cfgHolds } from '../../syntax/attributes/cfg';

/** What cargo's messages tell of every unit. */
const SET_BY_CARGO = /^(?:feature|test)\b/;

/**
 * Whether a `cfg` predicate surely holds where these names are set, each spelled `name` or `name="value"`. Unless
 * the list is complete, a name that cargo does not set decides nothing.
 */
export function surelyHolds(predicate: string, names: ReadonlySet<string>, isComplete: boolean): boolean {
  const isSet = (option: string): boolean | undefined =>
    names.has(option.replace(/=(.*)/s, '="$1"')) || (isComplete || SET_BY_CARGO.test(option) ? false : undefined);
  return cfgHolds(predicate, isSet) === true;
}
