import { createHash } from 'node:crypto';
import type { CompilerError, Verdict } from '../engine/verdict';
import { errorsBeyond, regressionsOf, uniqueErrors, type Build } from './cargo/build';
import type { Compiler, State } from './cargo/compiler';
import { describeConfiguration, richestOf, type Configuration } from './cargo/configurations';
import type { DoctestResult } from './cargo/doctests';
import type { TestResult } from './cargo/tests';
import { memo } from '../project/memo';
import { buildBaseline, listed, verdictOf } from './checks/errors';
import type { Subject } from './workspace';
import { OutputComparison } from './checks/script-outputs';

/** How far to look. Each depth is dearer than the one before, and includes it. */
export const DEPTHS = ['code', 'doctest', 'test'] as const;
export type Depth = (typeof DEPTHS)[number];

export const depthOf = (errors: readonly CompilerError[]): Depth =>
  DEPTHS.findLast((depth) => errors.some(({ kind }) => kind === depth)) ?? 'code';

/** A test may come to wait for ever, on a lock that is now held longer. */
const timeLimitAfter = ({ milliseconds }: TestResult): number => 60_000 + 10 * milliseconds;

const noneCompiles = ({ count, failures }: DoctestResult): boolean => count > 0 && failures.size === count;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function idOf({ texts }: State): string {
  const hash = createHash('sha256');
  for (const [file, text] of texts) hash.update(`${file}\0${text}\0`);
  return hash.digest('hex');
}

/** Says whether what is staged does as well as the workspace did before. It never builds one state twice in a row. */
export class Referee {
  private baselines: Build[] = [];
  private readonly original: State;
  private readonly builds = new Map<string, Promise<Build>>();
  private readonly rulings = new Map<string, Promise<CompilerError[]>>();
  private readonly doctests = new Map<string, DoctestResult>();
  /** The keys of the doctests that were tried on the old code, and whether they compiled. */
  private readonly compiledBefore = new Map<string, boolean>();
  private readonly testsBefore = new Map<Configuration, TestResult>();
  /** The builds whose output is still in the target folder. */
  private readonly onDisk = { id: '', builds: new Set<Build>() };

  private constructor(
    private readonly subject: Subject,
    readonly compiler: Compiler,
    private readonly runsTests: boolean,
  ) {
    this.original = subject.state(1);
  }

  /** Nothing of the migration may be staged yet. */
  static async create(subject: Subject, compiler: Compiler, runsTests: boolean): Promise<Referee> {
    const referee = new Referee(subject, compiler, runsTests);
    const { original } = referee;
    referee.baselines = await buildBaseline(subject, compiler, original, 'cargo check, before');
    for (const build of referee.baselines) referee.builds.set(referee.keyOf(original, build), Promise.resolve(build));
    for (const { configuration } of runsTests ? referee.testable : []) {
      const attempt = subject.attempt(original, configuration, 'cargo test, before');
      referee.testsBefore.set(configuration, await compiler.runTests(attempt));
    }
    return referee;
  }

  /** Whether all targets built in some configuration. */
  get vouches(): boolean {
    return this.baselines.some((build) => build.succeeded);
  }

  /** The builds that can be compared with later ones. */
  get usable(): Build[] {
    return this.baselines.filter((build) => build.succeeded || build.units.length > 0);
  }

  /** Where none built in full, the tests may build all the same: a benchmark often needs a nightly compiler. */
  private get testable(): Build[] {
    const native = this.usable.filter(({ configuration }) => !configuration.target);
    const whole = native.filter(({ succeeded }) => succeeded);
    return whole.length > 0 ? whole : native.slice(0, 1);
  }

  /** Those of what is staged, once it has met no objection. */
  async presentBuilds(): Promise<Build[]> {
    const [state, builds] = [this.subject.state(1), [] as Build[]];
    for (const before of this.usable) builds.push(await this.buildOnce(state, before, 'cargo check'));
    return builds;
  }

  /** What the staged text breaks, from the first check that finds something. */
  async objections(stage: string, depth: Depth = 'test'): Promise<CompilerError[]> {
    const state = this.subject.state(1);
    const id = idOf(state);
    if (id === idOf(this.original)) return [];
    const checks = {
      code: () => this.checkCode(state, stage),
      doctest: () => this.checkDoctests(state),
      test: () => this.checkTests(state),
    };
    for (const each of DEPTHS.slice(0, DEPTHS.indexOf(depth) + 1)) {
      const errors = await memo(this.rulings, `${each} ${id}`, checks[each]);
      if (errors.length > 0) return errors;
    }
    return [];
  }

  /** Whether the doctests of the package, as it is staged, were all seen to compile. */
  hasCompiledDoctestsOf(manifest: string): boolean {
    const result = this.doctests.get(idOf(this.subject.state(1)));
    return (
      !!result &&
      !result.unchecked.has(manifest) &&
      ![...result.failures.values()].some((error) => error.manifest === manifest)
    );
  }

  /** On what is staged. */
  verdict(): Verdict {
    const verdict = verdictOf(this.compiler, this.baselines, 'did not build before');
    const { notes } = verdict;
    const doctests = this.doctests.get(idOf(this.subject.state(1)));
    const tests = [...this.testsBefore].filter(([, { errors }]) => errors.length === 0).map(([, result]) => result);
    const passed = Math.max(0, ...tests.map((result) => result.passed));
    const feats = [
      doctests?.unchecked.size === 0 && doctests.count > doctests.failures.size && 'compiled the doctests',
      tests.length > 0 && `ran the tests (${passed} passed before, and still ${passed === 1 ? 'does' : 'do'})`,
    ].filter((feat) => feat !== false);
    const gaps = [
      !!doctests && (doctests.unchecked.size > 0 || noneCompiles(doctests)) && 'the doctests were not checked',
      this.runsTests && this.usable.length > 0 && tests.length === 0 && 'the tests did not run',
    ].filter((gap) => gap !== false);

    for (const [manifest, cause] of doctests?.unchecked ?? []) {
      const { name } = this.compiler.request.documented.find((member) => member.manifestFile === manifest)!;
      notes.push(`The doctests of ${name} were not checked: ${cause}.`);
    }
    if (doctests?.failures.size)
      notes.push(`${counted(doctests.failures.size, 'doctest')} did not compile before either.`);
    for (const [configuration, { errors, failures }] of this.testsBefore) {
      const how = describeConfiguration(configuration);
      if (errors.length > 0) notes.push(`The tests did not build before ${how} (${errors[0].message}).`);
      if (failures.length > 0) notes.push(`${counted(failures.length, 'test')} failed before ${how}.`);
    }
    if (!this.runsTests) notes.push('No test was run; `migrate --test` runs them before and after.');
    const detail =
      verdict.detail +
      (feats.length > 0 ? `, and ${listed(feats)}` : '') +
      (gaps.length > 0 ? `; ${listed(gaps)}` : '');
    return {
      ...verdict,
      detail,
      status: gaps.length > 0 && verdict.status === 'verified' ? 'partial' : verdict.status,
    };
  }

  private keyOf(state: State, { configuration }: Build): string {
    return `${idOf(state)} ${configuration.flags.join(' ')}`;
  }

  private buildOnce(state: State, like: Build, stage: string): Promise<Build> {
    return memo(this.builds, this.keyOf(state, like), () => this.build(state, like, stage));
  }

  private async build(state: State, { configuration }: Build, stage: string): Promise<Build> {
    this.turnTo(state);
    const build = await this.compiler.check(this.subject.attempt(state, configuration, stage));
    this.onDisk.builds.add(build);
    return build;
  }

  private turnTo(state: State): void {
    if (this.onDisk.id !== idOf(state)) this.onDisk.builds.clear();
    this.onDisk.id = idOf(state);
  }

  private async checkCode(state: State, stage: string): Promise<CompilerError[]> {
    const comparison = new OutputComparison(this.compiler.request.members, this.original, state);
    for (const before of this.usable) {
      const after = await this.buildOnce(state, before, stage);
      const [errors, changes] = [regressionsOf(before, after), comparison.errorsOf(before, after)];
      if (errors.length > 0) return uniqueErrors(errors);
      if (changes.length === 0) continue;
      const control = await this.buildOnce(
        comparison.controlOf(this.original),
        before,
        'Running the build scripts again',
      );
      const confirmed = comparison.errorsOf(before, after, control);
      if (confirmed.length > 0) return confirmed;
    }
    return [];
  }

  private async compileDoctests(state: State, like: Build, only?: ReadonlySet<string>): Promise<DoctestResult> {
    const kept = await this.buildOnce(state, like, 'cargo check');
    const build = this.onDisk.builds.has(kept) ? kept : await this.build(state, like, 'cargo check, for the doctests');
    this.subject.attempt(state, like.configuration, 'Checking the doctests');
    return this.compiler.checkDoctests(build, only);
  }

  /** The old code is only asked about those that fail. */
  private async checkDoctests(state: State): Promise<CompilerError[]> {
    const like = richestOf(this.baselines) ?? this.usable[0];
    if (!like || this.compiler.request.documented.length === 0) return [];
    const after = await this.compileDoctests(state, like);
    this.doctests.set(idOf(state), after);
    const unasked = new Set([...after.failures.keys()].filter((key) => !this.compiledBefore.has(key)));
    if (unasked.size > 0) {
      const { failures } = await this.compileDoctests(this.original, like, unasked);
      for (const key of unasked) this.compiledBefore.set(key, !failures.has(key));
    }
    return [...after.failures].filter(([key]) => this.compiledBefore.get(key)).map(([, error]) => error);
  }

  private async checkTests(state: State): Promise<CompilerError[]> {
    for (const [configuration, before] of this.testsBefore) {
      if (before.errors.length > 0) continue;
      this.turnTo(state);
      const run = async (): Promise<CompilerError[]> => {
        const attempt = this.subject.attempt(state, configuration, 'cargo test, after');
        const { errors, failures } = await this.compiler.runTests(attempt, timeLimitAfter(before));
        return [...errors, ...errorsBeyond(before.failures, failures)];
      };
      // A test that fails only now and then gets a second chance.
      const first = await run();
      const again = first.length > 0 ? await run() : [];
      const lasting = again.filter(({ message }) => first.some((error) => error.message === message));
      if (lasting.length > 0) return lasting;
    }
    return [];
  }
}
