import { macroNamesCalledIn, withoutLineComments } from '../semantics/names/text-index';
import type { Semantics } from '../semantics/semantics';
import type { Mention } from '../semantics/summaries/changes';
import { macroDefinitionsIn, type MacroDefinition } from '../syntax/macros/definition';
import type { Source } from '../syntax/source';
import type { SourceLint } from '../lints/lint';
import { oneForEachPlace, type Draft } from './draft';
import { draftsInDefinition, walkArms, type Caller } from './macro-bodies';
import { callsAny } from './macro-callers';
import { TokenAnswers } from './token-answers';
import { unitsOf, UnitResults, type Unit } from './units';
import { Walker, type WalkResult, type WalkSettings } from './walker';

/** What is remembered of a file between checks. */
export class FileMemory {
  readonly units = new UnitResults();
  readonly tokens = new TokenAnswers();
  /** By the text of a macro, what its arms show by themselves. */
  readonly arms = new Map<string, ReturnType<typeof walkArms>>();

  forget(mention: Mention): void {
    const isAffected = { test: (text: string) => mention.test(text) && mention.test(withoutLineComments(text)) };
    this.units.forget(isAffected);
    this.tokens.forget(isAffected);
    for (const text of this.arms.keys()) if (isAffected.test(text)) this.arms.delete(text);
  }
}

export interface Analysis {
  /** In the offsets of the source. */
  readonly drafts: Draft[];
  readonly failures: Map<SourceLint, string>;
  readonly syntaxErrorAt: number | undefined;
}

/** The result of a unit, with the names of the macros that it calls. */
export interface CallingUnit {
  readonly called: ReadonlySet<string>;
  readonly result: WalkResult;
}

/** Where else a macro may be called. */
export interface OtherCallers {
  /** The macro's name, and those of the macros that lead to it. */
  namesLeadingTo(name: string): ReadonlySet<string>;
  callersOf(names: ReadonlySet<string>): Iterable<Caller>;
}

/** Runs the lints over a file, a doctest or a piece of generated code. */
export class SourceAnalysis {
  private readonly walker: Walker;
  private readonly units: Unit[];
  private calledNames: ReadonlySet<string>[] | undefined;

  constructor(
    private readonly source: Source,
    semantics: Semantics,
    settings: WalkSettings,
    private readonly memory = new FileMemory(),
  ) {
    this.walker = new Walker(source, semantics, settings);
    this.units = unitsOf(source.root);
    memory.units.align(this.units);
  }

  /** The units that call one of the macros. */
  *unitsCalling(names: ReadonlySet<string>): Generator<CallingUnit> {
    this.calledNames ??= this.units.map(({ node, text }) =>
      node.kind !== 'macro_definition' && text.includes('!') ? macroNamesCalledIn(text) : NO_NAMES,
    );
    for (const [position, called] of this.calledNames.entries()) {
      if (callsAny(called, names)) yield { called, result: this.resultAt(position) };
    }
  }

  run(others?: OtherCallers): Analysis {
    const scanned = this.walker.scan(this.memory.tokens.begin(this.units));
    const results = [scanned, ...this.units.map((_, position) => this.resultAt(position))];
    const drafts: Draft[] = [];
    for (const result of results) for (const draft of result.drafts) drafts.push(draft);
    const definitions = macroDefinitionsIn(this.source);
    const before = new Map(this.memory.arms);
    this.memory.arms.clear();
    for (const definition of definitions) {
      const key = `${definition.name} ${definition.text}`;
      const arms = before.get(key) ?? walkArms(definition, this.walker);
      this.memory.arms.set(key, arms);
      results.push(...arms.results);
      if (arms.isCode)
        drafts.push(...draftsInDefinition(definition, arms.results, this.callersOf(definition, definitions, others)));
    }
    const failures = new Map(
      results.filter((result) => result.failures.size > 0).flatMap((result) => [...result.failures]),
    );
    const inUnits = results.slice(1, 1 + this.units.length).find((result) => result.syntaxErrorAt !== undefined);
    return {
      drafts: oneForEachPlace(drafts.filter(({ lint }) => !failures.has(lint))),
      failures,
      syntaxErrorAt: this.source.tokens.brokenAt ?? inUnits?.syntaxErrorAt,
    };
  }

  private resultAt(position: number): WalkResult {
    return this.memory.units.resultOf(this.units[position], position, this.walker);
  }

  private *callersOf(
    definition: MacroDefinition,
    all: readonly MacroDefinition[],
    others: OtherCallers | undefined,
  ): Generator<Caller> {
    const names = others?.namesLeadingTo(definition.name) ?? new Set(all.map(({ name }) => name));
    for (const { result } of this.unitsCalling(names)) yield { result };
    if (others && !isLocalToBody(definition)) yield* others.callersOf(names);
  }
}

const NO_NAMES: ReadonlySet<string> = new Set();

function isLocalToBody({ source, first }: MacroDefinition): boolean {
  const holds = ({ node }: Unit): boolean => node.kind === 'function_item' && node.first < first && first < node.last;
  return source.tokens.enclosing(first) >= 0 && unitsOf(source.root).some(holds);
}
