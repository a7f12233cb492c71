import { memo } from '../project/memo';
import type { Package } from '../project/model';
import { hashOf } from '../query/digest';
import { takesShortcuts } from '../query/shortcuts';
import { asMethodCall } from '../semantics/bodies/infer-calls';
import type { Semantics } from '../semantics/semantics';
import type { Edition } from '../syntax/edition';
import { LimitError } from '../syntax/limits';
import type { MacroDefinition } from '../syntax/macros/definition';
import { expansionOf, type Expansion } from '../syntax/macros/expansion';
import { isItem, kindSet, type Located, type SyntaxNode } from '../syntax/node';
import type { Source } from '../syntax/source';
import type { Fix } from '../lints/declaration';
import { forReview, type LintContext, type ReportDetails, type SourceLint } from '../lints/lint';
import type { WalkSettings } from './settings';
import { dispatchFor, type Dispatch, type Handler } from './dispatch';
import { draftOf, land, shift, type Draft } from './draft';
import { responsiblePlaceOf, workspaceHomeOf } from './macro-homes';

/** A finding in a macro's definition that one call brought out. Offsets count from the start of the definition. */
export interface DefinitionDraft {
  readonly draft: Draft;
  readonly arm: string;
  /** Tells apart the expansions of one walk. */
  readonly expansion: number;
  /** Fixes that edit the caller instead, in its offsets. */
  readonly callerFixes?: readonly Fix[];
}

/** What the lints found in a piece of a source. It holds no nodes, so it can outlive them. */
export interface WalkResult {
  drafts: Draft[];
  inDefinitions: DefinitionDraft[];
  /** How often each arm of the crate's macros was expanded. */
  expansions: ReadonlyMap<string, number>;
  /** The lints that threw, with the reason. */
  failures: ReadonlyMap<SourceLint, string>;
  syntaxErrorAt: number | undefined;
}

const textKeys = new WeakMap<MacroDefinition, string>();

/** Names an arm by the text of its macro, which stays the same while the file around it is edited. */
export function armKey(definition: MacroDefinition, armIndex: number): string {
  const hash = memo(textKeys, definition, () => hashOf(definition.text).toString(36));
  return `${definition.name} ${hash} ${armIndex}`;
}

const keyOf = ({ definition, arm }: Expansion): string => armKey(definition, definition.arms.indexOf(arm));

const STATEMENTS = kindSet('let_declaration', 'expression_statement');

/** Shared, since a result is remembered for every item that has a finding. */
const NONE: ReadonlyMap<never, never> = new Map<never, never>();

const emptyResult = (): WalkResult => ({
  drafts: [],
  inDefinitions: [],
  expansions: NONE,
  failures: NONE,
  syntaxErrorAt: undefined,
});

export const NOTHING_FOUND = emptyResult();

/** Whether it holds no offsets: at most it counts the expansions of macros. */
export const isQuiet = ({ drafts, inDefinitions, failures, syntaxErrorAt }: WalkResult): boolean =>
  drafts.length + inDefinitions.length + failures.size === 0 && syntaxErrorAt === undefined;

/** Runs all lints over nodes in one pass, and follows macro calls into their arguments and expansions. */
export class Walker implements LintContext {
  readonly target: Edition;
  readonly includeHarmless: boolean;
  readonly package: Package | undefined;
  private dispatch: Dispatch;
  private result = emptyResult();
  private readonly expansionIds = new Map<Expansion, number>();
  private readonly armCounts = new Map<string, number>();
  private lint: SourceLint | undefined;
  /** The node that the lint is visiting. */
  private visited: SyntaxNode | undefined = undefined;
  /** The other editions for which an expansion around the node is yet to be walked. */
  private readonly pendingEditions = new Set<Edition>();
  /** Inside the arguments of a macro that cannot be seen, which may be no Rust at all. */
  private isGuessing = false;
  /** Set while a finding, or a macro to follow, only counts as a reason to expand a call. */
  private trial: { isTelling: boolean } | undefined = undefined;

  constructor(
    readonly source: Source,
    readonly semantics: Semantics,
    private readonly settings: WalkSettings,
  ) {
    semantics.edition = source.edition;
    this.target = settings.target;
    this.includeHarmless = settings.includeHarmless;
    this.package = semantics.crate.files.owner;
    this.dispatch = dispatchFor(settings.lints, source.edition, settings.target);
  }

  get edition(): Edition {
    return this.semantics.edition;
  }

  /** The lints that read tokens. */
  scan(): WalkResult {
    return this.collect(() => {
      for (const lint of this.dispatch.lints) if (lint.scan) this.call([{ lint, handle: lint.scan }], this.source);
    });
  }

  /** Walks the nodes, but not into the one that is left out. */
  walk(node: SyntaxNode, leftOut?: SyntaxNode): WalkResult {
    return this.collect(() => this.visit(node, leftOut, false));
  }

  report(at: Located, details: ReportDetails): void {
    if (details.impact === 'harmless' && !this.includeHarmless) return;
    if (details.impact === 'style' && this.isGuessing) return;
    if (this.trial) return void (this.trial.isTelling = true);
    const fixes = (details.fixes ?? []).map((fix) =>
      this.isGuessing || details.certainty === 'possible' ? forReview(fix) : fix,
    );
    const place = responsiblePlaceOf(at, this.visited, this.semantics.crate);
    const landing = land(place, details.fixAt || place.source !== at.source ? [] : fixes);
    if (!landing) return;
    const target = details.fixAt && land(details.fixAt, details.editsAreWritten ? [] : fixes);
    const edited = target && details.editsAreWritten ? { ...target, fixes } : target;
    const isTogether = edited?.place.source === landing.place.source && edited.via === landing.via;
    const guessed: ReportDetails =
      this.isGuessing && details.certainty !== 'undecided' ? { ...details, certainty: 'possible' } : details;
    const draft = draftOf(
      this.lint!,
      guessed,
      isTogether ? { ...landing, fixes: edited.fixes } : landing,
      this.edition,
    );
    const { via } = landing;
    if (!via) {
      if (landing.place.source === this.source && this.isOnOwnEdition) this.result.drafts.push(draft);
    } else if (!via.caller || workspaceHomeOf(via, this.semantics.crate)?.edition === this.edition) {
      const { definition } = via;
      this.result.inDefinitions.push({
        draft: shift(draft, -definition.source.tokens.starts[definition.first]),
        arm: keyOf(via),
        expansion: via.caller ? this.idOf(via) : -1,
        callerFixes: edited && !edited.via && edited.place.source === this.source ? edited.fixes : undefined,
      });
    }
  }

  private get isOnOwnEdition(): boolean {
    return this.edition === this.source.edition;
  }

  private idOf(expansion: Expansion): number {
    if (!this.expansionIds.has(expansion)) this.expansionIds.set(expansion, this.expansionIds.size);
    return this.expansionIds.get(expansion)!;
  }

  private collect(run: () => void): WalkResult {
    this.result = emptyResult();
    if (this.expansionIds.size > 0) this.expansionIds.clear();
    if (this.armCounts.size > 0) this.armCounts.clear();
    run();
    this.visited = undefined;
    // Nothing that was found holds on to a node, and the next walk must make its own reads.
    this.semantics.forgetBodies();
    this.source.forgetBodies();
    if (this.armCounts.size > 0) this.result.expansions = new Map(this.armCounts);
    // Most results are empty, and are remembered for every item of every file.
    return isQuiet(this.result) && this.result.expansions.size === 0 ? NOTHING_FOUND : this.result;
  }

  private call<T>(handlers: readonly Handler<T>[], subject: T): void {
    for (let at = 0; at < handlers.length; at++) {
      const { lint, handle } = handlers[at];
      this.lint = lint;
      try {
        handle(subject, this);
      } catch (error) {
        if (error instanceof LimitError || error instanceof RangeError) throw error;
        const reason = error instanceof Error ? (error.stack ?? error.message) : String(error);
        this.result.failures = new Map([...this.result.failures, [lint, reason]]);
      }
    }
  }

  private visit(node: SyntaxNode, leftOut: SyntaxNode | undefined, isInMacro: boolean): void {
    if (node === leftOut) return;
    if (node.kind === 'deferred') node = node.source.parseDeferred(node);
    if (node.hasError && !isInMacro && (node.kind === 'ERROR' || !node.children.some((child) => child.hasError)))
      this.result.syntaxErrorAt ??= node.start;
    if (node.kind === 'ERROR') return this.visitSoundParts(node, isInMacro);
    const handlers = this.dispatch.byKind.get(node.kind);
    this.visited = node;
    if (handlers) this.call(handlers, node);
    if (node.kind === 'call_expression') {
      const method = asMethodCall(node);
      if (method) this.call(this.dispatch.methodCall, method);
    }
    for (let index = 0; index < node.children.length; index++) this.visit(node.children[index], leftOut, isInMacro);
    if (node.kind === 'macro_invocation') this.visitMacroCall(node);
  }

  /** The roles of the loose pieces in a syntax error are guesses, so only whole items and statements count. */
  private visitSoundParts(error: SyntaxNode, isInMacro: boolean): void {
    for (const child of error.children) {
      if ((isItem(child) || STATEMENTS.has(child.kind)) && !child.hasError) this.visit(child, undefined, isInMacro);
    }
  }

  /** Shows the lints the values of a message. If none reports or asks for a type, its expansion holds nothing either. */
  private isIdleMessage(call: SyntaxNode): boolean {
    if (!takesShortcuts() || !this.semantics.isMessage(call)) return false;
    const { trial } = this;
    const { questions } = this.semantics;
    this.trial = { isTelling: false };
    for (const value of this.semantics.valuesOfMessage(call)!) this.visit(value, undefined, true);
    const { isTelling } = this.trial;
    this.trial = trial;
    return !isTelling && this.semantics.questions === questions;
  }

  private visitMacroCall(call: SyntaxNode): void {
    if (this.isIdleMessage(call)) return;
    const { kind, roots } = this.semantics.contentOf(call);
    if (this.trial && kind === 'expansion') return void (this.trial.isTelling = true);
    const wasGuessing = this.isGuessing;
    this.isGuessing ||= kind === 'unseen';
    for (const root of roots) {
      const expansion = kind === 'expansion' ? expansionOf(root.source) : undefined;
      if (expansion) this.visitExpansion(root, expansion);
      else this.visit(root, undefined, true);
    }
    this.isGuessing = wasGuessing;
  }

  /** A macro's tokens have the edition of its package, and its arguments that of the caller. Each gets its own lints. */
  private visitExpansion(root: SyntaxNode, expansion: Expansion): void {
    const { crate } = this.semantics;
    const { edition } = workspaceHomeOf(expansion, crate) ?? {};
    if (edition === this.edition) this.armCounts.set(keyOf(expansion), (this.armCounts.get(keyOf(expansion)) ?? 0) + 1);
    const isJudged = !edition || edition === this.edition || this.pendingEditions.has(edition);
    if (isJudged || crate.example || !this.isOnOwnEdition) return this.visit(root, undefined, true);
    this.pendingEditions.add(edition);
    try {
      this.visit(root, undefined, true);
      this.turnTo(edition);
      this.visitExpansion(root, expansion);
    } finally {
      this.turnTo(this.source.edition);
      this.pendingEditions.delete(edition);
    }
  }

  private turnTo(edition: Edition): void {
    this.semantics.edition = edition;
    this.dispatch = dispatchFor(this.settings.lints, edition, this.target);
  }
}
