import { memo } from '../../project/memo';
import { uniqueErrors, type Build, type Warning } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import type { Configuration } from '../cargo/configurations';
import { withNoForcedLints } from '../version';
import type { Check } from './check';

function countsOf(warnings: readonly Warning[], keyOf: (warning: Warning) => string): Map<string, { count: number }> {
  const counts = new Map<string, { count: number }>();
  for (const warning of warnings) memo(counts, keyOf(warning), () => ({ count: 0 })).count++;
  return counts;
}

/** Edits move lines and change code. So a warning is new if its file has more of its lint, and none was about that code. */
export function warningsBeyond(before: readonly Warning[], after: readonly Warning[]): Warning[] {
  const groupOf = ({ file, code, isGenerated }: Warning): string =>
    `${isGenerated ? file.replace(/.*[\\/]out[\\/]/, '') : file}\0${code}`;
  const textOf = (warning: Warning): string =>
    `${groupOf(warning)}\0${warning.source.replace(/\s|,|r#/g, '').slice(0, 60)}`;
  const [olds, news, known] = [countsOf(before, groupOf), countsOf(after, groupOf), countsOf(before, textOf)];
  return after.filter((warning) => {
    const isMore = news.get(groupOf(warning))!.count > (olds.get(groupOf(warning))?.count ?? 0);
    return memo(known, textOf(warning), () => ({ count: 0 })).count-- <= 0 && isMore;
  });
}

/** The warnings of rustc that are new, in generated code too. They are listed, and stop nothing. */
export const warningsCheck = (compiler: Compiler, configuration: Configuration): Check<Build> => ({
  isCostly: true,
  observe: (version) => compiler.build(version, configuration),
  async compare({ before, after, seen }) {
    const [old, { warnings }] = [await seen(before), await seen(after)];
    const fresh = warningsBeyond(old.warnings, warnings);
    // A lint that we forced on may have been on anyway.
    const isInDoubt = fresh.some(({ code }) => old.forcedWarnings.some((forced) => forced.code?.code === code));
    const sure = isInDoubt ? warningsBeyond((await seen(withNoForcedLints(before))).warnings, warnings) : fresh;
    return { newWarnings: uniqueErrors(sure) };
  },
});
