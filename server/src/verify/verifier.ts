import type { CompilerError, Verdict } from '../engine/verdict';
import { memo } from '../project/memo';
import { uniqueErrors } from './cargo/build';
import type { Check, Comparison } from './checks/check';
import type { Version } from './version';
import { listed } from './wording';

// Verification observes the project before and after a change, in the same way, and accounts for each difference.
// Each way to observe it is a check, in `checks/`. They run cheapest first, and the first that objects ends the round.
// `search.ts` then finds what to take back, and the verdict is put together from the comparisons of what is left.

export interface Objection {
  check: Check;
  errors: CompilerError[];
}

/** Compares versions of a workspace with the original. It makes no observation and no comparison twice. */
export class Verifier {
  /** Once code is rewritten on purpose, this is the last version that checks which demand the same code get to see. */
  beforeRewrites: Version | undefined;
  private readonly observations = new Map<Check, Map<string, Promise<unknown>>>();
  private readonly comparisons = new Map<Check, Map<string, Promise<Comparison>>>();

  constructor(
    readonly checks: readonly Check[],
    readonly original: Version,
  ) {}

  compare(check: Check, version: Version): Promise<Comparison> {
    const after = (check.demandsSameCode && this.beforeRewrites) || version;
    const [observations, comparisons] = [
      memo(this.observations, check, () => new Map()),
      memo(this.comparisons, check, () => new Map()),
    ];
    const seen = (version: Version): Promise<unknown> => memo(observations, version.id, () => check.observe(version));
    return memo(comparisons, after.id, () => check.compare({ before: this.original, after, seen }));
  }

  /** From the first of the checks that finds something. */
  async objectionTo(version: Version, checks = this.checks): Promise<Objection | undefined> {
    for (const check of version.id === this.original.id ? [] : checks) {
      const { objections: errors = [] } = await this.compare(check, version);
      if (errors.length > 0) return { check, errors };
    }
    return undefined;
  }

  async comparisonsOf(version: Version): Promise<Comparison[]> {
    const comparisons: Comparison[] = [];
    for (const check of this.checks) comparisons.push(await this.compare(check, version));
    return comparisons;
  }
}

/** What the builds of the old code allow us to say, with what the checks add to that and take from it. */
export function verdictWith(base: Verdict, comparisons: readonly Comparison[]): Verdict {
  const all = <Key extends keyof Comparison>(key: Key): NonNullable<Comparison[Key]>[] =>
    comparisons.flatMap((comparison) => (comparison[key] ? [comparison[key]] : []));
  const unmet = all('objections')
    .flat()
    .map(({ message }) => `a check still objects (${message})`);
  const [done, gaps] = [[...new Set(all('done'))], [...new Set([...all('gap'), ...unmet.slice(0, 1)])]];
  return {
    ...base,
    status: gaps.length > 0 && base.status === 'verified' ? 'partial' : base.status,
    detail:
      base.detail + (done.length > 0 ? `, and ${listed(done)}` : '') + (gaps.length > 0 ? `; ${listed(gaps)}` : ''),
    bodies: all('proof').find(({ units }) => units.length > 0)?.counts,
    notes: [...new Set([...base.notes, ...all('notes').flat()])],
    newWarnings: uniqueErrors(all('newWarnings').flat()),
    errors: [...base.errors, ...all('oldErrors').flat()].map((error) => ({ ...error, during: 'before' })),
  };
}
