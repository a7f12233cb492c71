import { verdictOf, type Build, type Verdict } from '../../cargo/build';
import { surelyHolds } from '../../cargo/cfg';
import type { Compiler } from '../../cargo/compiler';
import { groupsOf, type Report } from '../../lints/declaration';
import { editionsBetween, OLDEST_EDITION, type Edition } from '../../syntax/edition';
import { LineIndex } from '../../syntax/line-index';
import { touches, type Span } from '../../syntax/text';
import { attemptOf, byWorkspace, unsavedTexts, withCompiler } from './compiling';
import type { Engine, Revise } from '../engine';
import type { FileResult } from '../finding';
import { targetEdition, type Options } from '../options';
import { RustcReader, vetted, type RustcReport } from './rustc-findings';
import type { Scope, Share } from '../scope';
import { forEachYielding, type Task } from '../task';

export interface Verified {
  /** One for each file of the scope. */
  results: FileResult[];
  /** One for each workspace. Where cargo did not help, the results are our own. */
  verification: Verdict[];
}

/** Lints of Rust source that are in one of our groups but in none of rustc's. */
const OUR_OWN_LINTS = new Set(['missing_fragment_specifier', 'doctest_nested_include', 'doctest_needs_standalone']);

/** What rustc has to say about one workspace. */
export class SecondOpinion {
  private readonly reports = new Map<string, RustcReport[]>();
  readonly builds: Build[] = [];
  private host: ReadonlySet<string> = new Set();

  private constructor(private readonly engine: Engine) {}

  static async ask(
    engine: Engine,
    compiler: Compiler,
    shares: readonly Share[],
    options: Options & Task,
  ): Promise<SecondOpinion> {
    const opinion = new SecondOpinion(engine);
    const target = Math.max(...shares.map((share) => targetEdition(options, share.package?.settings))) as Edition;
    const groups = editionsBetween(OLDEST_EDITION, target).map((edition) => `rust-${edition}-compatibility`);
    const files = new Set(shares.flatMap((share) => share.files));
    const reader = new RustcReader(compiler, (file) => (files.has(file) ? engine.files.tryRead(file) : undefined));
    const texts = unsavedTexts(engine, shares);
    const seen = new Set<string | null>();
    for (const features of compiler.featureSets) {
      const build = await compiler.check(attemptOf(texts, features, 'Asking rustc', options), groups);
      opinion.builds.push(build);
      await forEachYielding(build.warnings, "Reading rustc's findings", options, (warning) => {
        // Each target and set of features says the same again.
        if (!seen.has(warning.rendered)) opinion.add(reader.reportOf(warning));
        seen.add(warning.rendered);
      });
    }
    opinion.host = await compiler.hostConfiguration();
    return opinion;
  }

  /** Our check of the file, with rustc's findings merged in. */
  checkFile(file: string, options: Options): FileResult {
    return this.engine.checkFile(file, options, (reports, request) => this.merge(file, reports, request));
  }

  private add(theirs: RustcReport | undefined): void {
    for (const file of new Set(theirs?.places.map((place) => place.file))) {
      if (!this.reports.has(file)) this.reports.set(file, []);
      this.reports.get(file)!.push(theirs!);
    }
  }

  private merge(file: string, ours: Report[], { lints, target }: Parameters<Revise>[1]): Report[] {
    const theirs = this.reports.get(file) ?? [];
    const text = this.engine.files.tryRead(file) ?? '';
    const lines = new LineIndex(text);
    const linesOf = ({ start, end }: Span): Span => ({ start: lines.lineOf(start), end: lines.lineOf(end) });
    const agree = (own: Report, other: RustcReport): boolean =>
      own.lint === other.report.lint &&
      other.places.some((place) => place.file === file && touches(linesOf(place.span), linesOf(own.span)));

    const settled = ours.flatMap((own): Report[] => {
      if (own.certainty === 'certain' || own.impact === 'harmless') return [own];
      const match = theirs.find((other) => agree(own, other));
      if (!match) return this.wasJudged(file, own) ? [] : [own];
      const sure = match.file === file && own.impact === 'error' ? vetted(match, text).fixes : [];
      const fixes = [...sure.filter((fix) => fix.applicability === 'automatic'), ...own.fixes];
      return [{ ...own, certainty: 'certain', fixes }];
    });
    const missed = theirs.filter((other) => other.file === file && !ours.some((own) => agree(own, other)));
    const byPlace = new Map(missed.map((other) => [`${other.report.lint.name}:${other.report.span.start}`, other]));
    const current = this.engine.sources.packageOf(file)?.edition ?? OLDEST_EDITION;
    const isAhead = ({ report: { lint, edition } }: RustcReport): boolean =>
      lints.has(lint) && current < edition && edition <= target;
    return [...settled, ...[...byPlace.values()].filter(isAhead).map((other) => vetted(other, text))];
  }

  /** Whether rustc surely compiled this code with this lint on, so that its silence means something. */
  private wasJudged(file: string, own: Report): boolean {
    const owner = this.engine.sources.packageOf(file);
    const isRustcLint = groupsOf(own.lint).length > 0 && !own.lint.idiom && !OUR_OWN_LINTS.has(own.lint.name);
    if (!owner || own.context !== 'code' || !isRustcLint) return false;
    // Only with all features is every target built.
    const build = this.builds.at(-1)!;
    const enabled = build.enabled.get(owner.manifestFile);
    if (!build.succeeded || !enabled) return false;
    const names = [...this.host, ...[...enabled].map((feature) => `feature="${feature}"`)];
    return own.cfg === null || [names, [...names, 'test']].some((set) => surelyHolds(own.cfg!, new Set(set)));
  }
}

/**
 * Checks the scope with the compiler's help. A possible finding in code that rustc compiled is confirmed or dropped,
 * and what only rustc sees is added. Cargo works on a copy that holds the open buffers; nothing is written.
 */
export async function verifyScope(engine: Engine, scope: Scope, options: Options & Task): Promise<Verified> {
  const results = new Map<string, FileResult>();
  const verification: Verdict[] = [];
  const wanted = new Set(scope.files);
  for (const shares of byWorkspace(scope.shares).values()) {
    let checker: Pick<Engine, 'checkFile'> = engine;
    const verdict = await withCompiler(engine, shares, options, async (compiler, workspace) => {
      const opinion = await SecondOpinion.ask(engine, compiler, shares, options);
      checker = opinion;
      return verdictOf(workspace, opinion.builds, 'does not build');
    });
    verification.push(verdict);
    const files = [...new Set(shares.flatMap((share) => share.files))].filter((file) => wanted.has(file));
    await forEachYielding(files, 'Checking', options, (file) => results.set(file, checker.checkFile(file, options)));
  }
  return { results: scope.files.flatMap((file) => results.get(file) ?? []), verification };
}
