import { wasCompiled, type Build } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import type { Report } from '../../lints/declaration';
import { memo } from '../../project/memo';
import { LineIndex } from '../../syntax/line-index';
import { touches, type Span } from '../../syntax/text';
import type { EditLog } from '../../engine/edit-log';
import type { Revise } from '../../engine/engine';
import type { FileResult } from '../../engine/finding';
import type { Options } from '../../engine/options';
import { countedIn } from '../../engine/readiness';
import { settlementOf, type Settlement } from '../../engine/settled';
import { forEachYielding } from '../../engine/task';
import type { Workspace } from '../workspace';
import { adopted, isOpenToRustc, reconciled, type Purpose } from './reconciling';
import { RustcReader, vetted, type RustcReport } from './rustc-findings';

/** What rustc has to say about one workspace. */
export class SecondOpinion {
  private readonly reports = new Map<string, RustcReport[]>();
  /** Those that no report of ours stands for. */
  private readonly missed = new Set<RustcReport>();
  private readonly mark: number;

  private constructor(
    private readonly workspace: Workspace,
    private readonly compiler: Compiler,
    private readonly builds: readonly Build[],
    private readonly log: EditLog | undefined,
  ) {
    this.mark = log?.mark ?? 0;
  }

  /** The builds must be of the text that the engine has now. With a log, places are followed through later edits. */
  static async form(
    workspace: Workspace,
    compiler: Compiler,
    builds: readonly Build[],
    options: Options,
    log?: EditLog,
  ): Promise<SecondOpinion> {
    const opinion = new SecondOpinion(workspace, compiler, builds, log);
    await opinion.read();
    await forEachYielding([...opinion.reports.keys()], "Comparing with rustc's findings", workspace.options, (file) => {
      workspace.engine.checkFile(file, options, (ours) => {
        const matchOf = opinion.matcherFor(file);
        for (const other of ours.flatMap(matchOf)) opinion.missed.delete(other);
        return [];
      });
    });
    return opinion;
  }

  /** Whether rustc found something in the file that we did not. */
  addsTo(file: string): boolean {
    return this.reports.get(file)?.some((other) => other.file === file && this.missed.has(other)) ?? false;
  }

  speaksOf(file: string): boolean {
    return this.reports.has(file);
  }

  /** Our check of the file, with rustc's findings merged in. */
  checkFile(file: string, options: Options, purpose: Purpose): FileResult {
    return this.workspace.engine.checkFile(file, options, (ours, request) => this.merge(file, ours, request, purpose));
  }

  /** What the builds have settled in the files, for later checks. Our own word stands on what `isLeftOpen`. */
  async settlements(
    files: readonly string[],
    options: Options,
    isLeftOpen: (report: Report) => boolean = () => false,
  ): Promise<Map<string, Settlement>> {
    const settlements = new Map<string, Settlement>();
    await forEachYielding(files, 'Keeping what the build settled', this.workspace.options, (file) => {
      const { engine } = this.workspace;
      const isOpen = (own: Report): boolean => isOpenToRustc(own, 'report');
      if (!this.addsTo(file) && !countedIn(engine.checkFile(file, { ...options, withoutSettled: true })).some(isOpen))
        return;
      engine.checkFile(file, options, (ours, request) => {
        const revised = this.merge(file, ours, request, 'report').filter((report) => !isLeftOpen(report));
        settlements.set(file, settlementOf(ours, [...revised, ...ours.filter(isLeftOpen)]));
        return [];
      });
    });
    return settlements;
  }

  private async read(): Promise<void> {
    const { files, sources } = this.workspace.engine;
    const readable = this.workspace.files.filter((file) => files.tryRead(file) !== undefined);
    const names = new Map(readable.map((file) => [files.realPathOf(file), file]));
    // rustc saw what a build script made of these, which need not be our text.
    for (const { name, text } of this.builds.flatMap((build) => build.outputs))
      if (names.has(name) && files.read(name) !== text) names.delete(name);
    const fileOf = (printed: string): string | undefined =>
      names.get(files.realPathOf(this.compiler.runner.copy.fileOf(printed)));
    const reader = new RustcReader(
      fileOf,
      (file) => files.read(file),
      ({ file_name: name, line_start: line, column_start: column }) =>
        sources.destructorAt(fileOf(name) ?? this.compiler.runner.copy.fileOf(name), { line, column }),
    );
    const warnings = new Map(
      this.builds.flatMap((build) => build.forcedWarnings.map((each) => [each.rendered, each] as const)),
    );
    const byPlace = new Map<string, RustcReport>();
    await forEachYielding([...warnings.values()], "Reading rustc's findings", this.workspace.options, (warning) => {
      const found = reader.reportOf(warning);
      if (!found) return;
      // Each call of a macro says the same again.
      const first = memo(
        byPlace,
        [found.file, found.report.lint.name, found.report.span.start].join('\0'),
        () => found,
      );
      if (first !== found) first.places.push(...found.places.slice(1));
    });
    for (const found of byPlace.values()) {
      this.missed.add(found);
      for (const file of new Set(found.places.map((place) => place.file)))
        memo(this.reports, file, () => []).push(found);
    }
  }

  private spanNow(file: string, span: Span): Span {
    return this.log?.spanNow(file, span, this.mark) ?? span;
  }

  /** Finds the reports of rustc that are about the same thing as one of ours. */
  private matcherFor(file: string): (own: Report) => RustcReport[] {
    const lines = new LineIndex(this.workspace.engine.files.tryRead(file) ?? '');
    const linesOf = ({ start, end }: Span): Span => ({ start: lines.lineOf(start), end: lines.lineOf(end) });
    const theirs = (this.reports.get(file) ?? []).map((other) => {
      const spans = other.places.filter((place) => place.file === file).map(({ span }) => this.spanNow(file, span));
      return { other, spans, rows: spans.map(linesOf) };
    });
    return (own) => {
      const rows = linesOf(own.span);
      const near = theirs.filter(
        (each) => each.other.report.lint === own.lint && each.rows.some((row) => touches(row, rows)),
      );
      const exact = near.filter(({ spans }) => spans.some((span) => touches(span, own.span)));
      return (exact.length > 0 ? exact : near).map(({ other }) => other);
    };
  }

  /** In the text as it is now. */
  private completed({ file, report, places }: RustcReport): Report {
    const moved = <T extends Span>(span: T): T => ({ ...span, ...this.spanNow(file, span) });
    const fixes = report.fixes.map((fix) => ({ ...fix, edits: fix.edits.map(moved) }));
    const related = report.related.map((note) => ({ ...note, span: moved(note.span) }));
    const now = { ...report, span: moved(report.span), fixes, related };
    return vetted({ file, report: now, places }, this.workspace.engine.files.read(file));
  }

  private merge(file: string, ours: Report[], { lints, target }: Parameters<Revise>[1], purpose: Purpose): Report[] {
    const matchOf = this.matcherFor(file);
    const settled = ours.flatMap((own): Report[] => {
      if (!isOpenToRustc(own, purpose)) return [own];
      const [match] = matchOf(own);
      if (match)
        return [reconciled(own, match.report, match.file === file ? this.completed(match) : undefined, purpose)];
      return own.certainty !== 'certain' && own.impact !== 'harmless' && this.wasJudged(file, own) ? [] : [own];
    });

    const current = this.workspace.engine.sources.packageOf(file)?.edition ?? target;
    const added = (this.reports.get(file) ?? [])
      .filter((other) => other.file === file && this.missed.has(other))
      .filter(({ report: { lint, edition } }) => lints.has(lint) && current < edition && edition <= target)
      .map((other) => adopted(this.completed(other), purpose));
    return [...settled, ...added];
  }

  /** Whether rustc surely compiled this code with this lint on, so that its silence means something. */
  private wasJudged(file: string, own: Report): boolean {
    const { engine } = this.workspace;
    const isAhead = own.edition > (engine.sources.packageOf(file)?.edition ?? own.edition);
    const isRustcLint = this.compiler.lints.get(own.edition)?.includes(own.lint.name) ?? false;
    return (
      isAhead &&
      isRustcLint &&
      own.context === 'code' &&
      wasCompiled(this.builds, engine.files.realPathOf(file), own.cfg)
    );
  }
}
