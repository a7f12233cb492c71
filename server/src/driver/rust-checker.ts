import { isBuildOutput, isGeneratedFile } from '../embedded/generated/generated-files';
import { outputInclusionsOf } from '../embedded/generated/script-outputs';
import type { Fix, LintDeclaration } from '../lints/declaration';
import { unseenInclusionIn } from '../embedded/unseen-inclusions';
import { FileError, type FileStore } from '../project/files/file-store';
import { unlessRefused } from '../project/files/source-store';
import type { Package, Projects, Skipped, Target } from '../project/model';
import type { Placement } from '../project/modules/crate-files';
import type { Database } from '../query/database';
import type { Query } from '../query/query';
import type { Read } from '../query/reads';
import { destructorAt, type DestructorKind } from '../semantics/drops/named-destructors';
import type { SourceCrate } from '../semantics/names/source-crate';
import type { Place } from '../semantics/references/definitions';
import { World } from '../semantics/world';
import { joinSurroundings, surroundingsAt } from '../syntax/attributes/attribute-scopes';
import { OLDEST_EDITION, type Edition } from '../syntax/edition';
import { LimitError } from '../syntax/limits';
import { LineIndex, type LineColumn } from '../syntax/line-index';
import type { Source } from '../syntax/source';
import type { Span, TextEdit } from '../syntax/text';
import { allowEditAt } from './allow-edit';
import { allowAtInclusions } from './allow-inclusion';
import { CheckedFiles, checkKeyOf, shardingOfChecks, type CheckedFile } from './checked-file';
import type { CheckRequest, CheckResult, SourceChecker } from './checker';
import { expectationFor, withEmbeddedCode } from './embedded-code';
import { Levels } from './levels';
import { MacroCallers } from './macro-callers';
import { isOwnNameAt, planRename, type RenamePlan, type RenameRequest } from './rename/plan';
import { scopeOf } from './rename/scope';
import { Reporter } from './reports';
import { decodeFindings, encodeFindings, settingsKeyOf } from './settings';
import { SourceAnalysis, type Analysis, type OtherUses } from './source-analysis';
import { analyseSyntax } from './syntax-only';
import { unsafeDenialAt } from './unsafe-denial';

const NOTHING: Analysis = { drafts: [], failures: new Map(), syntaxErrorAt: undefined };

/** Files and findings, counted together. */
const KEPT_RESULTS = 40_000;

/** Why a file was refused, for errors that its content causes. */
function refusalOf(error: unknown): string {
  if (error instanceof FileError) return error.reason;
  if (error instanceof LimitError) return error.message;
  if (error instanceof RangeError) return 'its code nests too deeply to be analysed';
  return `the analysis failed, which is a fault of this tool: ${error instanceof Error ? error.stack : error}`;
}

export class RustChecker implements SourceChecker {
  readonly world: World;
  private readonly checkedFiles: CheckedFiles;
  private readonly macroCallers: MacroCallers;
  private readonly results: Query<CheckResult>;
  private isSyntaxOnly = false;

  constructor(
    database: Database,
    files: FileStore,
    private readonly projects: Projects,
  ) {
    this.world = new World(database, files, projects);
    this.checkedFiles = new CheckedFiles(database, this.world);
    this.macroCallers = new MacroCallers(database, this.world, this.checkedFiles);
    this.results = database.define<CheckResult>({
      name: 'findings',
      eviction: { budget: KEPT_RESULTS, weightOf: ({ reports }) => reports.length + 1 },
      storage: {
        ...shardingOfChecks(this.world),
        encode: (result) => (result.skipped.length > 0 ? undefined : encodeFindings(result)),
        decode: decodeFindings,
      },
    });
  }

  get revision(): number {
    this.world.refresh();
    return this.world.generation;
  }

  packageOf(file: string): Package | undefined {
    return this.projects.packageOf(this.world.trees.placementOf(file)?.crate.owner?.manifestFile ?? file);
  }

  targetOf(file: string): Target | undefined {
    return this.world.trees.placementOf(file)?.crate.target;
  }

  filesOf(owner: Package): { files: string[]; skipped: Skipped[] } {
    const nodes = owner.targets.flatMap((target) => [...this.world.trees.crateOf(owner, target).all.values()]);
    const missing = new Map(
      nodes.flatMap((node) => node.missing).map((entry) => [`${entry.file} ${entry.reason}`, entry]),
    );
    return { files: [...new Set(nodes.map(({ file }) => file))], skipped: [...missing.values()] };
  }

  check(file: string, request: CheckRequest): CheckResult {
    try {
      this.world.refresh();
      const settingsKey = settingsKeyOf(request);
      const key = checkKeyOf(this.placementOf(file, request.fallbackEdition), settingsKey);
      const compute = (): CheckResult => {
        this.world.clock++;
        return this.resultOf(this.checkedFiles.open(key)!, settingsKey);
      };
      return this.isSyntaxOnly ? compute() : this.results.get(key, compute);
    } catch (error) {
      return { reports: [], skipped: [{ file, reason: refusalOf(error) }] };
    } finally {
      this.world.sources.release(file);
    }
  }

  withSyntaxOnly<Result>(work: () => Result): Result {
    this.isSyntaxOnly = true;
    try {
      return work();
    } finally {
      this.isSyntaxOnly = false;
    }
  }

  holds(read: Read): boolean {
    this.world.refresh();
    return this.world.database.holds(read);
  }

  destructorAt(file: string, position: LineColumn): DestructorKind | undefined {
    const crate = this.crateAt(file);
    return crate && unlessRefused(() => destructorAt(crate, file, position));
  }

  crateAt(file: string): SourceCrate | undefined {
    const { world } = this;
    world.refresh();
    const owner = this.projects.packageOf(file);
    if (owner && this.projects.isDownloaded(owner.directory)) return world.libraryOf(owner);
    const placed = world.trees.placementOf(file)?.crate;
    return placed && world.crateOf(placed);
  }

  allowsAt(file: string, offset: number, lint: LintDeclaration): boolean | undefined {
    const { crate, node } = this.placementOf(file, OLDEST_EDITION);
    const tokens = this.world.sources.trySourceOf(file, crate.edition)?.tokens;
    const { levels } = tokens ? joinSurroundings(node.surroundings, surroundingsAt(tokens, offset)) : node.surroundings;
    return new Levels(levels, crate.owner).attributeFor(lint)?.allowed;
  }

  allowInOutputs(owner: Package, lint: LintDeclaration): Fix | undefined {
    return allowAtInclusions(outputInclusionsOf(this.world, owner), lint);
  }

  planRename(files: readonly string[], request: RenameRequest, fallbackEdition: Edition): RenamePlan {
    this.world.refresh();
    return planRename(
      this.world,
      scopeOf(this.world, files, (file) => this.placementOf(file, fallbackEdition)),
      request,
    );
  }

  isOwnName(place: Place, word: string): boolean {
    this.world.refresh();
    return (
      unlessRefused(() => isOwnNameAt(this.world, this.placementOf(place.file, OLDEST_EDITION), place, word)) ?? false
    );
  }

  allowEdit(file: string, span: Span, lint: string): TextEdit | undefined {
    const source = file.endsWith('.rs')
      ? this.world.sources.trySourceOf(file, this.placementOf(file, OLDEST_EDITION).crate.edition)
      : undefined;
    return source && !isGeneratedFile(file, source.text) ? allowEditAt(source, span, lint) : undefined;
  }

  private placementOf(file: string, fallbackEdition: Edition): Placement {
    const { trees } = this.world;
    const owner = this.projects.packageOf(file);
    const placed = trees.placementOf(file) ?? (owner ? undefined : trees.withoutManifest(file, fallbackEdition));
    if (placed) return placed;
    const crate = trees.standalone(file, owner?.edition ?? fallbackEdition, owner);
    return { crate, node: crate.root };
  }

  private analysisOf(checked: CheckedFile, source: Source | undefined, settingsKey: string): Analysis {
    if (this.isSyntaxOnly) return source ? analyseSyntax(checked, source) : NOTHING;
    const otherUses: OtherUses = (macros) => this.macroCallers.usesOf(macros, checked, settingsKey);
    return withEmbeddedCode(checked, source, source ? SourceAnalysis.of(checked).run(otherUses) : NOTHING);
  }

  private resultOf(checked: CheckedFile, settingsKey: string): CheckResult {
    const { world, text, placement } = checked;
    const { crate, node } = placement;
    const { file } = node;
    const isMarkdown = node.isDocumentation || (!node.link && /\.(md|markdown)$/i.test(file));
    if (isMarkdown && !node.isDocumentation) return { reports: [], skipped: [] };
    const source = isMarkdown ? undefined : world.sources.sourceOf(file, crate.edition);
    // A stored result needs the summary, which would otherwise split the file into tokens once more.
    if (source && !this.isSyntaxOnly && world.database.store) void checked.crate.outline.outlineOf(file).head;
    const { drafts, failures, syntaxErrorAt } = this.analysisOf(checked, source, settingsKey);
    // An open file changes with every key, and its parts stay in memory.
    if (!world.sources.files.isOpen(file)) checked.parts.store();
    const isUnlinked = crate.owner !== undefined && crate.target === undefined && !isBuildOutput(file);
    const context = isUnlinked && drafts.length > 0 && !expectationFor(checked) ? 'unlinked' : undefined;
    const reporter = new Reporter(source?.tokens, node.surroundings, context, crate.owner, (...at) =>
      unsafeDenialAt(...at, {
        node,
        owner: crate.owner,
        sourceOf: (other) => (other === file ? source : world.sources.trySourceOf(other, crate.edition)),
        textOf: (other) => world.sources.textOf(other),
      }),
    );
    // A file that `include!` pulls in may be a lone expression.
    const isBroken = syntaxErrorAt !== undefined && !isUnlinked && node.link?.kind !== 'include';
    return {
      reports: drafts
        .flatMap((draft) => reporter.underDenial(draft))
        .map((draft) => reporter.reportOf(draft))
        .filter(({ context }) => !this.isSyntaxOnly || context === 'code'),
      skipped: [...failures].map(([lint, reason]) => ({
        file,
        reason: `the lint ${lint.name} failed, which is a fault of this tool: ${reason}`,
      })),
      incomplete: isBroken
        ? `a syntax error near line ${new LineIndex(text).lineOf(syntaxErrorAt)} may hide findings`
        : unseenInclusionIn(placement),
    };
  }
}
