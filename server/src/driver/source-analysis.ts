import type { SourceLint } from '../lints/lint';
import { hashOf } from '../query/digest';
import { Semantics } from '../semantics/semantics';
import { macrosCalledIn } from '../syntax/macros/called-names';
import { macroDefinitionsIn, type MacroDefinition } from '../syntax/macros/definition';
import type { Source } from '../syntax/source';
import type { CheckedFile } from './checked-file';
import { liesWithin, oneForEachPlace, type Draft } from './draft';
import type { Reuse } from './file-parts';
import { draftsInDefinition, walkArms, type MacroUse } from './macro-bodies';
import type { WalkSettings } from './settings';
import { QUIET_UNITS, shiftResult, unitsOf, type Unit, type UnitResult } from './units';
import { Walker, type WalkResult } from './walker';

export interface Analysis {
  /** In the offsets of the source. */
  readonly drafts: Draft[];
  readonly failures: Map<SourceLint, string>;
  readonly syntaxErrorAt: number | undefined;
}

/** The uses of some macros in other files. */
export type OtherUses = (macros: readonly MacroDefinition[]) => MacroUse[];

export function callsAny(called: ReadonlySet<string>, names: Iterable<string>): boolean {
  for (const name of names) if (called.has(name)) return true;
  return false;
}

/** Runs the lints over a file, a doctest or a piece of generated code. */
export class SourceAnalysis {
  private readonly walker: Walker;
  private readonly units: Unit[];

  constructor(
    private readonly source: Source,
    private readonly semantics: Semantics,
    settings: WalkSettings,
    private readonly reuse: Reuse = (_, compute) => compute(),
  ) {
    this.walker = new Walker(source, semantics, settings);
    this.units = unitsOf(source.root);
  }

  /** @throws LimitError */
  static of({ world, crate, placement: { node }, settings, parts }: CheckedFile): SourceAnalysis {
    const source = world.sources.sourceOf(node.file, crate.edition);
    return new SourceAnalysis(source, new Semantics(crate, crate.moduleOfFile(node), node.file), settings, parts.reuse);
  }

  /** What the units that call one of the macros show in their definitions. */
  usesOf(names: readonly string[]): MacroUse[] {
    const isCaller = ({ node, leftOut }: Unit): boolean =>
      node.kind !== 'macro_definition' &&
      callsAny(macrosCalledIn(this.source.tokens, node.first, leftOut?.first ?? node.last), names);
    return usesIn(this.units.filter(isCaller).map((unit) => this.resultOf(unit)));
  }

  run(otherUses?: OtherUses): Analysis {
    const scanned = this.walker.scan();
    const inUnits = this.units.map((unit) => this.resultOf(unit));
    const macros = macroDefinitionsIn(this.source)
      .map((definition) => ({ definition, results: this.armsOf(definition) }))
      .filter(({ results }) => results.length > 0);
    const shared = macros
      .map(({ definition }) => definition)
      .filter((definition) => this.unitAround(definition)?.node.kind !== 'function_item');
    const uses = [...usesIn(inUnits), ...((shared.length > 0 && otherUses?.(shared)) || [])];
    const drafts = [
      ...[scanned, ...inUnits].flatMap((result) => result.drafts),
      ...macros.flatMap(({ definition, results }) =>
        draftsInDefinition(definition, results, uses, () => this.hasUnseenUsers),
      ),
    ];
    const all = [scanned, ...inUnits, ...macros.flatMap(({ results }) => results)];
    const failures = new Map(
      all.filter((result) => result.failures.size > 0).flatMap((result) => [...result.failures]),
    );
    return {
      drafts: oneForEachPlace(drafts.filter(({ lint }) => !failures.has(lint))),
      failures,
      syntaxErrorAt:
        this.source.tokens.brokenAt ?? inUnits.find((result) => result.syntaxErrorAt !== undefined)?.syntaxErrorAt,
    };
  }

  /** False for a package that is not to be published, and for one that cannot be and serves others of its workspace. */
  private get hasUnseenUsers(): boolean {
    const { files, world } = this.semantics.crate;
    const publishing = files.owner?.publishing;
    return publishing === 'unready' ? world.packages.dependentsOf(files.owner!).length === 0 : publishing !== 'never';
  }

  private resultOf({ node, leftOut, hash }: Unit): WalkResult {
    const walk = (): UnitResult => ({
      start: node.start,
      result: this.walker.walk(node, leftOut),
    });
    const { start, result } = this.reuse(hash, walk, QUIET_UNITS);
    if (start === node.start) return result;
    // What lies outside the unit has not moved with it.
    const extent = { start, end: start + (leftOut?.start ?? node.end) - node.start };
    return result.drafts.every((draft) => liesWithin(extent, draft))
      ? shiftResult(result, node.start - start)
      : walk().result;
  }

  private unitAround({ first }: MacroDefinition): Unit | undefined {
    return this.units.findLast(({ node }) => node.first <= first && first <= node.last);
  }

  private armsOf(definition: MacroDefinition): WalkResult[] {
    const hash = hashOf(`arms ${definition.name} ${definition.text}`, this.unitAround(definition)?.hash);
    return this.reuse(hash, () => walkArms(definition, this.walker));
  }
}

function usesIn(results: readonly WalkResult[]): MacroUse[] {
  return results
    .filter(({ expansions, inDefinitions }) => expansions.size + inDefinitions.length > 0)
    .map(({ expansions, inDefinitions }) => ({ expansions: [...expansions], inDefinitions }));
}
