import type { Located } from '../node';
import { partitionPoint } from '../search';
import type { Origin, Source } from '../source';
import type { Span } from '../text';
import type { Tokens } from '../tokens/tokens';
import type { MacroArm, MacroDefinition } from './definition';

/** The tokens that stand where the definition has a `$name`. */
export interface Substitution {
  readonly first: number;
  readonly last: number;
  readonly dollar: number;
  readonly specifier: string;
}

/** For each token of an expansion, where it came from. */
export interface Provenance {
  /** Its index among the tokens of the call, or -1. */
  readonly fromCall: Int32Array;
  /** Its index among the tokens of the definition, if it was not substituted. */
  readonly fromDefinition: Int32Array;
  /** In order. */
  readonly substitutions: readonly Substitution[];
}

/** Fragments that can be edited at the call: more can be written there, and the macro still takes it. */
const OPEN_FRAGMENTS = new Set(['expr', 'expr_2021', 'ty', 'pat', 'pat_param', 'stmt', 'block', 'item']);

/** Leads the tokens that a macro produced back to its call or its definition. */
export class Expansion implements Origin {
  readonly kind = 'expansion';
  readonly depth: number;
  /** The crate of the macro, as the layer that knows crates sets it. */
  home: unknown = undefined;

  constructor(
    readonly definition: MacroDefinition,
    readonly arm: MacroArm,
    /** Undefined where the arm was expanded with placeholders for arguments. */
    readonly caller: Source | undefined,
    private readonly tokens: Tokens,
    readonly provenance: Provenance,
  ) {
    this.depth = (expansionOf(caller)?.depth ?? 0) + 1;
  }

  locate(span: Span, anchor: Span): Located | undefined {
    if (span.start < 0 || span.end > this.tokens.text.length) return undefined;
    const substitution = this.substitutionHolding(anchor);
    const source = substitution ? this.caller! : this.definition.source;
    const [start, end] = [span.start, span.end].map((offset) =>
      substitution ? this.offsetInCall(offset, substitution) : this.offsetInDefinition(offset),
    );
    return start === undefined || end === undefined || end < start ? undefined : { source, start, end };
  }

  /** Whether `locate` leads to the call rather than the definition. */
  isInArgument(span: Span): boolean {
    return this.substitutionHolding(span) !== undefined;
  }

  /** Whether the span reaches where it was written through `$($token)*` alone, so that anything can be added to it. */
  isHandedOnFreely(span: Span): boolean {
    const substitution = this.substitutionHolding(span);
    if (!substitution) return true;
    const outer = this.isOfRun(substitution) ? this.locate(span, span) : undefined;
    return outer !== undefined && (expansionOf(outer.source)?.isHandedOnFreely(outer) ?? true);
  }

  /** The one that the token is part of. */
  substitutionAt(index: number): Substitution | undefined {
    const { substitutions } = this.provenance;
    const at = partitionPoint(substitutions.length, (each) => substitutions[each].last < index);
    return at < substitutions.length && substitutions[at].first <= index ? substitutions[at] : undefined;
  }

  /** The argument that the span lies in, if it is to be edited at the call. */
  private substitutionHolding(span: Span): Substitution | undefined {
    const { fromCall } = this.provenance;
    const [first, last] = [this.tokens.indexAt(span.start), this.tokens.indexAt(span.end)];
    const [substitution, atEnd] = [this.substitutionAt(first), this.substitutionAt(last)];
    if (!this.caller || !substitution || !atEnd) return undefined;
    if (substitution !== atEnd) {
      const isRun = this.isOfRun(substitution) && atEnd.dollar === substitution.dollar;
      return isRun && fromCall[last] - fromCall[first] === last - first ? substitution : undefined;
    }
    const isWhole = first === substitution.first && last === substitution.last;
    return !isWhole || OPEN_FRAGMENTS.has(substitution.specifier) || this.isOfRun(substitution)
      ? substitution
      : undefined;
  }

  /** `$($token)*` hands a run of tokens on one by one. */
  private isOfRun({ dollar, specifier }: Substitution): boolean {
    const { words } = this.definition.source.tokens;
    return specifier === 'tt' && words[dollar - 2] === '$' && words[dollar - 1] === '(' && words[dollar + 2] === ')';
  }

  private offsetInCall(offset: number, anchor: Substitution): number | undefined {
    const { fromCall } = this.provenance;
    const index = this.tokens.indexAt(offset);
    const substitution = this.substitutionAt(index);
    if (substitution !== anchor && !(anchor.specifier === 'tt' && substitution?.dollar === anchor.dollar))
      return undefined;
    const { starts, ends } = this.caller!.tokens;
    if (fromCall[index] >= 0) return starts[fromCall[index]] + offset - this.tokens.starts[index];
    // These are the parentheses that keep an expression together.
    return index === substitution.first ? starts[fromCall[index + 1]] : ends[fromCall[index - 1]];
  }

  private offsetInDefinition(offset: number): number | undefined {
    const { tokens } = this;
    const index = tokens.indexAt(offset);
    if (index < 0) return undefined;
    const substitution = this.substitutionAt(index);
    const { starts, ends } = this.definition.source.tokens;
    if (!substitution) return starts[this.provenance.fromDefinition[index]] + offset - tokens.starts[index];
    if (this.isOfRun(substitution)) return undefined;
    const isGrouped = this.caller !== undefined && this.provenance.fromCall[substitution.first] < 0;
    const [first, last] = [substitution.first, substitution.last];
    if (offset === tokens.starts[first] || (isGrouped && offset === tokens.starts[first + 1]))
      return starts[substitution.dollar];
    if (offset === tokens.ends[last] || (isGrouped && offset === tokens.ends[last - 1]))
      return ends[substitution.dollar + 1];
    return undefined;
  }
}

export function expansionOf(source: Source | undefined): Expansion | undefined {
  return source?.origin instanceof Expansion ? source.origin : undefined;
}

/**
 * The source that first had this token: an expansion if a macro's definition brought it in, or else the one in which
 * it was typed. Local variables of different authors do not see each other.
 */
export function authorOf(source: Source, index: number): Source {
  for (let expansion = expansionOf(source); expansion?.caller; expansion = expansionOf(source)) {
    const { fromCall } = expansion.provenance;
    if (fromCall[index] < 0) break;
    [source, index] = [expansion.caller, fromCall[index]];
  }
  return source;
}
