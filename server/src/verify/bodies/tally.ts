import { dirname } from 'node:path';
import type { Finding } from '../../engine/finding';
import { isIgnored } from '../../engine/options';
import type { BodyCounts, CompilerError } from '../../engine/verdict';
import { isNamedBy, type LintDeclaration } from '../../lints/declaration';
import { ALL_LINTS } from '../../lints/registry';
import { portableRelative, realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import { LineIndex } from '../../syntax/line-index';
import type { Span } from '../../syntax/text';
import { tokenize } from '../../syntax/tokens/lexer';
import type { Unit } from '../cargo/build';
import type { ComparedBody } from './compare-crate';
import { OUTCOMES, worstOutcome, type Difference, type Outcome } from './differences';
import type { Position } from './mir-text';
import type { Places } from './places';

export interface Doubt {
  readonly file: string;
  readonly span: Span;
}

/** What a comparison has shown of one version. */
export interface Proof {
  readonly counts: BodyCounts;
  /** Those that were compared. */
  readonly units: Unit[];
  /** The code that is not shown to do what it did. */
  readonly doubts: readonly Doubt[];
  /** The drops that may matter, and do not stop the move. */
  readonly findings: readonly Finding[];
}

/** One change can show in many constants of one body. */
const MOST_IN_BODY = 3;
const NUMBER = new Intl.NumberFormat('en-GB');

/** For one body, and for several. */
const PHRASES: Record<Exclude<Outcome, 'same' | 'memory'>, readonly [string, string]> = {
  reordered: [
    'drops values in another order that nothing can notice',
    'drop values in another order that nothing can notice',
  ],
  unstable: ['differs from build to build', 'differ from build to build'],
  accepted: ['has a change that you accepted', 'have changes that you accepted'],
  review: [
    'drops a value at another time, and is listed for review',
    'drop values at other times, and are listed for review',
  ],
  undecided: [
    'could not be judged, as when a generic value is dropped sooner',
    'could not be judged, as when a generic value is dropped sooner',
  ],
  changed: ['does something else', 'do something else'],
};

const worstFirst = (a: Difference, b: Difference): number => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome);

/** Whether the offset is in the condition of an `if let`, and in no block inside that. */
function isInIfLet(text: string, offset: number): boolean {
  const tokens = tokenize(text);
  const { words } = tokens;
  for (let at = tokens.indexAt(offset); at > 0 && !['{', '}', ';'].includes(words[at]); at = tokens.before(at))
    if (words[at] === 'let' && words[at - 1] === 'if') return true;
  return false;
}

/** Sums up the bodies of all units, and turns their differences into objections and findings. */
export class Tally {
  /** A body that several units have counts once. */
  private readonly outcomes = new Map<string, Outcome>();
  private readonly errors = new Map<string, CompilerError>();
  private readonly findings = new Map<string, Finding>();
  private readonly doubts: Doubt[] = [];
  private readonly lines = new Map<string, LineIndex>();

  constructor(private readonly places: Places) {}

  add(unit: Unit, body: ComparedBody, isUnstable: boolean): void {
    const open = isUnstable ? [] : body.differences.filter((each) => !this.isAccepted(each, unit));
    for (const difference of open.toSorted(worstFirst).slice(0, MOST_IN_BODY)) this.tell(difference, unit);
    for (const { file: printed, first, last } of body.extents) {
      const file = this.places.fileOf(printed);
      const lines = unit.files.has(realPathOf(file)) ? this.linesOf(file) : undefined;
      if (lines)
        this.doubts.push({
          file,
          span: { start: lines.startOf(first), end: lines.startOf(last) + lines.textOf(last).length },
        });
    }
    const judged =
      open.length < body.differences.length
        ? worstOutcome(['accepted', ...open.map(({ outcome }) => outcome)])
        : body.outcome;
    const { name, digest } = (body.old ?? body.now)!;
    const key = [unit.root, name, digest].join('\0');
    this.outcomes.set(key, worstOutcome([isUnstable ? 'unstable' : judged, this.outcomes.get(key) ?? 'same']));
  }

  objections(): CompilerError[] {
    return [...this.errors.values()];
  }

  proof(): Omit<Proof, 'units'> {
    return { counts: this.counts(), doubts: this.doubts, findings: [...this.findings.values()] };
  }

  /** @param changesCaptures What a closure leaves behind is freed later as often as sooner. */
  sentence(changesCaptures: boolean): string {
    const { total, same, memory, ...others } = this.counts();
    const clause = (count: number, [one, many]: readonly string[]): string[] =>
      count === 0 ? [] : [`${NUMBER.format(count)} ${count === 1 ? one : many}`];
    const when = changesCaptures ? 'at another time' : 'sooner';
    const functions = total === 1 ? 'function compiles' : 'functions compile';
    return `${[
      `${NUMBER.format(same)} of ${NUMBER.format(total)} ${functions} to the same code`,
      ...clause(memory, [`only frees memory ${when}`, `only free memory ${when}`]),
      ...Object.entries(PHRASES).flatMap(([outcome, phrases]) =>
        clause(others[outcome as keyof typeof PHRASES], phrases),
      ),
    ].join('; ')}.`;
  }

  private counts(): BodyCounts {
    const counts = {
      total: this.outcomes.size,
      same: 0,
      memory: 0,
      reordered: 0,
      unstable: 0,
      accepted: 0,
      review: 0,
      undecided: 0,
      changed: 0,
    };
    for (const outcome of this.outcomes.values()) counts[outcome]++;
    return counts;
  }

  private linesOf(file: string): LineIndex {
    return memo(this.lines, file, () => new LineIndex(this.textOf(file)));
  }

  private textOf(file: string): string {
    return this.places.workspace.engine.files.tryRead(file) ?? '';
  }

  /** The lint of rustc that a drop which moved falls under. */
  private lintOf({ kind }: Difference, place: Position): LintDeclaration | undefined {
    if (kind === 'code') return undefined;
    const isInCondition = isInIfLet(this.textOf(place.file), this.linesOf(place.file).offsetOf(place));
    const name =
      kind === 'capture'
        ? 'rust_2021_incompatible_closure_captures'
        : isInCondition
          ? 'if_let_rescope'
          : 'tail_expr_drop_order';
    return ALL_LINTS.find((lint) => lint.name === name);
  }

  private isAccepted(difference: Difference, unit: Unit): boolean {
    const { engine, options } = this.places.workspace;
    const { settings, lintLevels } = this.places.packageOf(unit);
    if ((options.accept ?? settings.accept)?.includes(difference.body)) return true;
    const place = this.places.placeOf(difference, unit);
    const lint = this.lintOf(difference, place);
    if (!lint) return false;
    const byAttribute = engine.sources.allowsAt(place.file, this.linesOf(place.file).offsetOf(place), lint);
    const byManifest = lintLevels.findLast(({ name }) => isNamedBy(lint, name))?.level === 'allow';
    return (byAttribute ?? byManifest) || isIgnored(lint, options, settings);
  }

  private tell(difference: Difference, unit: Unit): void {
    const { places } = this;
    const { body, was, becomes, outcome } = difference;
    const place = places.placeOf(difference, unit);
    const key = [place.file, place.line, was, becomes].join('\0');
    const lint = this.lintOf(difference, place);
    const destructors = difference.destructors.map(({ type, does, position }) => {
      const file = position && portableRelative(dirname(places.workspace.manifest), places.fileOf(position.file));
      return `the destructor of \`${type}\`${position ? ` (${file}:${position.line})` : ''} ${does}`;
    });
    if (outcome === 'changed') {
      const allow = lint ? `, or put \`#[allow(${lint.name})]\` on it` : '';
      const rendered = [
        `\`${body}\` compiles to other code.`,
        `  was:     ${was}`,
        `  becomes: ${becomes}`,
        ...destructors.map((each) => `  note:    ${each}`),
        `  To accept this, pass \`--accept ${body}\`${allow}.`,
      ].join('\n');
      const brief =
        difference.kind === 'code' ? `in \`${body}\`, ${was} becomes ${becomes}` : `in \`${body}\`, ${becomes}`;
      this.errors.set(key, {
        kind: 'bodies',
        manifest: unit.manifest,
        ...place,
        message: brief,
        rendered,
        change: { body, was, becomes },
      });
      return;
    }
    const start = this.linesOf(place.file).offsetOf(place);
    this.findings.set(key, {
      ...{
        lint: lint!,
        edition: difference.kind === 'capture' ? 2021 : 2024,
        file: place.file,
        span: { start, end: start + 1 },
      },
      message: [`on the new edition, ${becomes}`, ...destructors].join('; '),
      ...{ impact: 'behavior', certainty: outcome === 'review' ? 'possible' : 'undecided', context: 'code', cfg: null },
      ...{ fixes: [], related: [], allowed: false },
    });
  }
}
