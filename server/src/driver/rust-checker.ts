import { isBuildOutput, isGeneratedFile } from '../embedded/generated/generated-files';
import { FileError, type FileStore } from '../project/files/file-store';
import { memo } from '../project/memo';
import type { Package, Projects, Skipped } from '../project/model';
import type { Placement } from '../project/modules/module-trees';
import { SourceStore } from '../project/files/source-store';
import { Semantics } from '../semantics/semantics';
import { World } from '../semantics/world';
import { OLDEST_EDITION, type Edition } from '../syntax/edition';
import { LimitError } from '../syntax/limits';
import { LineIndex } from '../syntax/line-index';
import type { Span, TextEdit } from '../syntax/text';
import type { CheckRequest, CheckResult, SourceChecker } from './checker';
import { allowEditAt } from './allow-edit';
import { EmbeddedCode } from './embedded-code';
import { namesLeadingTo } from '../semantics/names/macro-calls';
import { callsAny, filesCalling } from './macro-callers';
import { Reporter } from './reports';
import { FileMemory, SourceAnalysis, type Analysis, type CallingUnit, type OtherCallers } from './source-analysis';
import type { WalkSettings } from './walker';
import { SOURCE_LINTS } from '../lints/source-lints';

const NOTHING: Analysis = { drafts: [], failures: new Map(), syntaxErrorAt: undefined };

/** Enough for the files of a large crate, whose macros are checked through their callers. */
const REMEMBERED_FILES = 512;

/** Why a file was refused, for errors that its content causes. */
function refusalOf(error: unknown): string {
  if (error instanceof FileError) return error.reason;
  if (error instanceof LimitError) return error.message;
  if (error instanceof RangeError) return 'its code nests too deeply to be analysed';
  return `the analysis failed, which is a fault of this tool: ${error instanceof Error ? error.stack : error}`;
}

export class RustChecker implements SourceChecker {
  readonly world: World;
  private readonly embedded = new EmbeddedCode();
  private readonly memories = new Map<string, { key: string; revision: number; memory: FileMemory }>();

  constructor(
    private readonly files: FileStore,
    private readonly projects: Projects,
  ) {
    this.world = new World(new SourceStore(files), projects);
  }

  get revision(): number {
    return this.refresh() + this.world.macroCallEdits;
  }

  packageOf(file: string): Package | undefined {
    this.refresh();
    return this.world.trees.placementOf(file)?.crate.owner ?? this.projects.packageOf(file);
  }

  filesOf(owner: Package): { files: string[]; skipped: Skipped[] } {
    this.refresh();
    const nodes = owner.targets.flatMap((target) => [...this.world.trees.crateOf(owner, target).all.values()]);
    const missing = new Map(
      nodes.flatMap((node) => node.missing).map((entry) => [`${entry.file} ${entry.reason}`, entry]),
    );
    return { files: [...new Set(nodes.map(({ file }) => file))], skipped: [...missing.values()] };
  }

  check(file: string, request: CheckRequest): CheckResult {
    try {
      this.refresh();
      return this.checkPlaced(this.placementOf(file, request.fallbackEdition), request);
    } catch (error) {
      return { reports: [], skipped: [{ file, reason: refusalOf(error) }] };
    } finally {
      this.world.sources.release(file);
    }
  }

  allowEdit(file: string, span: Span, lint: string): TextEdit | undefined {
    this.refresh();
    const source = file.endsWith('.rs')
      ? this.world.trySourceOf(file, this.placementOf(file, OLDEST_EDITION).crate.edition)
      : undefined;
    return source && !isGeneratedFile(file, source.text) ? allowEditAt(source, span, lint) : undefined;
  }

  /** Takes in what has changed since the last question. */
  private refresh(): number {
    return this.world.revision;
  }

  private memoryOf(file: string, key: string): FileMemory {
    const { revision } = this.world;
    const known = this.memories.get(file);
    const isAffected = known?.key === key ? this.world.affectedSince(known.revision) : undefined;
    const memory = known && isAffected ? known.memory : new FileMemory();
    if (isAffected && known?.revision !== revision) memory.forget(isAffected);
    this.memories.delete(file);
    this.memories.set(file, { key, revision, memory });
    for (const oldest of this.memories.keys()) {
      if (this.memories.size <= REMEMBERED_FILES) break;
      if (!this.files.isOpen(oldest)) this.memories.delete(oldest);
    }
    return memory;
  }

  private placementOf(file: string, fallbackEdition: Edition): Placement {
    const { trees } = this.world;
    const placed = trees.placementOf(file);
    if (placed) return placed;
    const owner = this.projects.packageOf(file);
    return owner ? trees.standalone(file, owner.edition, owner) : trees.withoutManifest(file, fallbackEdition);
  }

  private checkPlaced(placement: Placement, request: CheckRequest): CheckResult {
    const { world } = this;
    const { crate, node } = placement;
    const { file } = node;
    const text = this.files.read(file);
    const isMarkdown = node.isDocumentation || (!node.link && /\.(md|markdown)$/i.test(file));
    if (isMarkdown && !node.isDocumentation) return { reports: [], skipped: [] };
    const settings: WalkSettings = { ...request, lints: SOURCE_LINTS.filter((lint) => request.lints.has(lint)) };
    const source = isMarkdown ? undefined : world.sources.sourceOf(file, crate.edition);
    const own = source ? this.analysisOf(placement, settings).run(this.otherCallersOf(placement, settings)) : NOTHING;
    const { drafts, failures, syntaxErrorAt } = this.embedded.complete(
      { world, placement, text, source, settings },
      own,
    );

    const isUnlinked = crate.owner !== undefined && crate.target === undefined && !isBuildOutput(file);
    const reporter = new Reporter(source?.tokens, node.surroundings, isUnlinked ? 'unlinked' : undefined);
    // A file that `include!` pulls in may be a lone expression.
    const isBroken = syntaxErrorAt !== undefined && !isUnlinked && node.link?.kind !== 'include';
    return {
      reports: drafts.map((draft) => reporter.reportOf(draft)),
      skipped: [...failures].map(([lint, reason]) => ({
        file,
        reason: `the lint ${lint.name} failed, which is a fault of this tool: ${reason}`,
      })),
      incomplete: isBroken
        ? `a syntax error near line ${new LineIndex(text).lineOf(syntaxErrorAt)} may hide findings`
        : undefined,
    };
  }

  private analysisOf({ crate: files, node }: Placement, settings: WalkSettings): SourceAnalysis {
    const crate = this.world.crateOf(files);
    const key = [
      files.root.file,
      files.edition,
      settings.target,
      settings.includeHarmless,
      ...settings.lints.map(({ name }) => name),
    ].join();
    const source = this.world.sources.sourceOf(node.file, files.edition);
    return new SourceAnalysis(
      source,
      new Semantics(crate, crate.moduleOfFile(node)),
      settings,
      this.memoryOf(node.file, key),
    );
  }

  /** A calling file is parsed once for all the macros of the definer. */
  private otherCallersOf(definer: Placement, settings: WalkSettings): OtherCallers {
    const { world } = this;
    const leadingTo = (name: string): Set<string> => namesLeadingTo(world.crateOf(definer.crate), name);
    const byFile = new Map<string, CallingUnit[]>();
    let allNames: Set<string> | undefined;
    const unitsIn = (caller: Placement): CallingUnit[] => {
      allNames ??= new Set(world.textIndexOf(definer.node.file).definedMacros.flatMap((name) => [...leadingTo(name)]));
      try {
        return [...this.analysisOf(caller, settings).unitsCalling(allNames)];
      } catch (error) {
        // The caller's own check reports why it was refused.
        if (error instanceof FileError || error instanceof LimitError || error instanceof RangeError) return [];
        throw error;
      }
    };
    return {
      namesLeadingTo: leadingTo,
      *callersOf(names) {
        for (const caller of filesCalling(world, definer, names)) {
          const { file } = caller.node;
          for (const { called, result } of memo(byFile, file, () => unitsIn(caller)))
            if (callsAny(called, names)) yield { result, file };
        }
      },
    };
  }
}
