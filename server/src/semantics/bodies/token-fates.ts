import { macroDefinitionsIn, type MacroArm, type Matcher } from '../../syntax/macros/definition';
import { expansionOf } from '../../syntax/macros/expansion';
import { matchCall, type Binding, type Capture } from '../../syntax/macros/matcher';
import { expandWithPlaceholders } from '../../syntax/macros/transcriber';
import type { SyntaxNode } from '../../syntax/node';
import { indicesIn } from '../../syntax/search';
import type { Source } from '../../syntax/source';
import { macroGroupsAround, nodeAt, opensMacroDefinition, opensQuotation } from '../../syntax/tokens/token-places';
import type { Scopes } from './scopes';

export type FateKind =
  /** It is compiled. */
  | 'code'
  /** A fragment such as `expr` parses it, whatever the macro does with it then. */
  | 'parsed'
  /** It is compared with a token of a matcher, or is that token. */
  | 'literal'
  /** `stringify!` makes text of it. */
  | 'text'
  /** It is part of what a procedural macro returns. */
  | 'quoted'
  /** It is handed to a macro that cannot be seen into. */
  | 'unseen';

/** One thing that becomes of a token, and where: in its own source, or in an expansion. */
export interface Fate {
  readonly kind: FateKind;
  readonly source: Source;
  readonly index: number;
}

const UNPARSED_FRAGMENTS = new Set(['tt', 'ident', 'lifetime']);
/** Text that only these print is for people to read, so no program depends on its spelling. */
const FAILURE_MACROS = /^(panic|unreachable|unimplemented|todo|compile_error|(debug_)?assert(_eq|_ne)?)$/;
/** A recursive macro may copy a token at every step. */
const MAX_STEPS = 1000;

const capturesOf = (binding: Binding): Capture[] => (Array.isArray(binding) ? binding.flatMap(capturesOf) : [binding]);

function spells(matcher: Matcher, word: string): boolean {
  if (matcher.kind === 'token') return matcher.text === word;
  return matcher.kind !== 'fragment' && matcher.items.some((item) => spells(item, word));
}

/** Follows single tokens of a source through the macros around them. */
export class TokenFates {
  private readonly calls = new Map<Source, Map<number, SyntaxNode | undefined>>();
  private readonly arms = new Map<MacroArm, Source | undefined>();
  private readonly captures = new Map<Source, Capture[]>();
  private stepsLeft = 0;

  constructor(
    private readonly source: Source,
    private readonly scopes: Scopes,
  ) {}

  /** Empty for a token that a macro drops. */
  of(index: number): Fate[] {
    const { source } = this;
    if (macroGroupsAround(source.tokens, index).length === 0) return [{ kind: 'code', source, index }];
    this.stepsLeft = MAX_STEPS;
    return this.follow(source, index, nodeAt(source.root, index), false);
  }

  /** The call whose arguments open at `open`, as a node from which its macro can be looked up. */
  private callAt(source: Source, open: number, near: SyntaxNode): SyntaxNode | undefined {
    const { tokens } = source;
    if (near.kind === 'macro_invocation' && near.source === source && near.last === tokens.partners[open]) return near;
    if (!this.calls.has(source)) this.calls.set(source, new Map());
    const known = this.calls.get(source)!;
    if (!known.has(open)) {
      let from = open - 2;
      while (tokens.words[from - 1] === '::' && tokens.isPathSegment(from - 2)) from -= 2;
      const root = source.parseFragment('statements', { from, to: tokens.after(open) }, near);
      const call = nodeAt(root, open);
      known.set(open, call.kind === 'macro_invocation' ? call : undefined);
    }
    return known.get(open);
  }

  /** Macros expand from the outside in, so the outermost one that is not plain Rust decides. */
  private follow(source: Source, index: number, near: SyntaxNode, isInFailure: boolean): Fate[] {
    const { tokens } = source;
    const fate = (kind: FateKind): Fate[] => [{ kind, source, index }];
    if (this.stepsLeft-- < 0) return fate('unseen');
    const groups = macroGroupsAround(tokens, index);
    for (const open of groups) {
      if (opensMacroDefinition(tokens, open)) return this.followInDefinition(source, index, open, near);
      const call = this.callAt(source, open, near);
      const content = call && this.scopes.contentOf(call);
      if (!content || content.kind === 'unseen') {
        if (opensQuotation(tokens, open)) return fate(tokens.words[index - 1] === '#' ? 'code' : 'quoted');
        return fate(this.isSpelledOut(source, index, groups.at(-1)!, near) ? 'literal' : 'unseen');
      }
      if (content.kind === 'expansion') {
        return content.roots.flatMap((root) => {
          const capture = this.capturesBehind(root.source, open).find(({ from, to }) => from <= index && index < to);
          if (!capture) return fate('literal');
          const isParsed = !UNPARSED_FRAGMENTS.has(capture.specifier) && open === groups.at(-1);
          const copies = indicesIn(expansionOf(root.source)!.provenance.fromCall, index);
          return [
            ...(isParsed ? fate('parsed') : []),
            ...copies.flatMap((copy) => this.follow(root.source, copy, nodeAt(root, copy), isInFailure)),
          ];
        });
      }
      if (content.kind !== 'std') continue;
      isInFailure ||= FAILURE_MACROS.test(content.name);
      if (content.name === 'stringify') return isInFailure ? [] : fate('text');
      // A format string's named argument may be any word.
      const isLabel = tokens.words[index + 1] === '=' && tokens.words[index - 1] === ',';
      if (isLabel && content.macro.formatAt !== undefined && tokens.enclosing(index) === open) return [];
    }
    return fate('code');
  }

  private followInDefinition(source: Source, index: number, open: number, near: SyntaxNode): Fate[] {
    const definition = macroDefinitionsIn(source).find((candidate) => candidate.open === open);
    const arm = definition?.arms.findLast(({ matcherOpen }) => matcherOpen < index);
    if (!definition || !arm || index < arm.bodyOpen) return [{ kind: 'literal', source, index }];
    if (!this.arms.has(arm)) this.arms.set(arm, expandWithPlaceholders(definition, arm, false));
    const body = this.arms.get(arm);
    const copy = body ? expansionOf(body)!.provenance.fromDefinition.indexOf(index) : -1;
    return copy < 0 ? [] : this.follow(body!, copy, near, false);
  }

  /** Of a call that cannot be expanded: whether the word is the macro's own syntax, as in syn's `Token![try]`. */
  private isSpelledOut(source: Source, index: number, open: number, near: SyntaxNode): boolean {
    const { tokens } = source;
    const word = tokens.words[index];
    if (!tokens.isMacroCall(open - 2) || tokens.words[index - 1] === '.' || tokens.isMacroCall(index)) return false;
    const call = this.callAt(source, open, near);
    const macros = call ? this.scopes.macrosCalledBy(call) : [];
    if (macros.length === 0) return tokens.words[open - 2] === 'Token';
    return macros.some(({ definition }) =>
      definition?.arms.some(({ matchers }) => matchers.some((matcher) => spells(matcher, word))),
    );
  }

  private capturesBehind(expanded: Source, open: number): Capture[] {
    if (!this.captures.has(expanded)) {
      const { definition, caller } = expansionOf(expanded)!;
      const bindings = matchCall(definition, caller!.tokens, open)?.bindings.values() ?? [];
      this.captures.set(expanded, [...bindings].flatMap(capturesOf));
    }
    return this.captures.get(expanded)!;
  }
}
