import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import { tokenize } from '../../syntax/tokens/lexer';
import type { Build, Unit } from '../cargo/build';
import { surelyHolds } from '../cargo/cfg';
import type { Configuration } from '../cargo/configurations';

/** A target as one configuration compiles it, as itself or as a test. */
export interface ChosenUnit {
  readonly configuration: Configuration;
  readonly unit: Unit;
}

interface Condition {
  readonly predicate: string;
  /** Code is compiled also where it does not hold, as in the `else` of `cfg!` or `cfg_if!`. */
  readonly hasElse: boolean;
}

function conditionsIn(text: string): Condition[] {
  const tokens = tokenize(text);
  const { words, partners, starts } = tokens;
  return ['cfg', 'cfg_attr', 'cfg_select'].flatMap((word) =>
    tokens.indicesOf(word).flatMap((at) => {
      const open = words[at + 1] === '!' ? at + 2 : at + 1;
      if (!tokens.opens(open)) return [];
      const predicate = word === 'cfg_select' ? '$' : text.slice(starts[open] + 1, starts[partners[open]]);
      return { predicate, hasElse: open === at + 2 || words[at - 3] === 'if' };
    }),
  );
}

const besidesTest = ({ names }: Unit): string => [...names].filter((name) => name !== 'test').join();

/** The members that are to change, and those that use them, and so their macros and constants. */
function affectedBy(changing: readonly Package[], members: readonly Package[]): Set<string> {
  const affected = new Set(changing);
  for (const { name } of affected)
    for (const member of members)
      if (member.dependencies.some(({ packageName }) => packageName === name)) affected.add(member);
  return new Set([...affected].map(({ manifestFile }) => manifestFile));
}

/**
 * The units to compare: few, but with all the code that the builds compile. A library's own tests mostly hold all of
 * the library, and all features mostly all of the default ones.
 */
export function chooseUnits(
  builds: readonly Build[],
  { changing, members }: { changing: readonly Package[]; members: readonly Package[] },
  textOf: (file: string) => string | undefined,
): ChosenUnit[] {
  const affected = affectedBy(changing, members);
  const conditions = new Map<string, Condition[]>();
  const conditionsOf = (file: string): Condition[] =>
    memo(conditions, file, () => (file.endsWith('.rs') ? conditionsIn(textOf(file) ?? '') : []));
  const covers = (whole: ChosenUnit, { unit: part, configuration }: ChosenUnit): boolean => {
    const { unit } = whole;
    if (
      unit.manifest !== part.manifest ||
      unit.root !== part.root ||
      whole.configuration.target !== configuration.target
    )
      return false;
    const isCovered = ({ predicate, hasElse }: Condition): boolean => {
      // A predicate that a macro is given is written at its call, where it need not look like one.
      if (/^[^"]*[$#]/.test(predicate)) return besidesTest(part) === besidesTest(unit);
      const [inWhole, inPart] = [unit, part].map(({ names }) => surelyHolds(predicate, names, true));
      return inWhole === inPart || (inWhole && !hasElse);
    };
    return [...part.files].every((file) => unit.files.has(file) && conditionsOf(file).every(isCovered));
  };

  const all = builds.flatMap(({ configuration, units }) => units.map((unit) => ({ configuration, unit })));
  const chosen: ChosenUnit[] = [];
  for (const each of all.toSorted((a, b) => b.unit.names.size - a.unit.names.size))
    if (affected.has(each.unit.manifest) && !chosen.some((other) => covers(other, each))) chosen.push(each);
  return chosen;
}
