import type { FragmentKind } from '../../syntax/parsing/entry-points';
import { authorOf, expansionOf, type Expansion } from '../../syntax/macros/expansion';
import type { MacroDefinition } from '../../syntax/macros/definition';
import { afterExpression } from '../../syntax/extents/expressions';
import { mayMatchCall } from '../../syntax/macros/matcher';
import { expandCall } from '../../syntax/macros/transcriber';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import type { Field } from '../../syntax/node-kinds';
import type { Source } from '../../syntax/source';
import type { TokenRange } from '../../syntax/tokens/tokens';
import type { Crate } from '../names/crate';
import type { SourceCrate } from '../names/source-crate';
import { STD_MACROS, type StdMacro } from '../std/std-macros';
import { cfgBranchesOf } from '../summaries/splitter';
import { isInPattern } from './patterns';

/** A macro that a call may mean. */
export interface KnownMacro {
  readonly name: string;
  /** Absent for one of the standard library. */
  readonly definition?: MacroDefinition;
  readonly crate: Crate;
  readonly file?: string;
  /** It is a downloaded crate's, and adds no name to the code around a call. */
  readonly isSelfContained?: boolean;
}

/** What a macro call holds. The roots hang below the call, so names in them are looked up from there. */
export type MacroContent =
  /** `args` are the expressions, with the name taken off a named format argument. A pattern is a `match_pattern`. */
  | {
      readonly kind: 'std';
      readonly name: string;
      readonly macro: StdMacro;
      readonly args: readonly SyntaxNode[];
      readonly roots: readonly SyntaxNode[];
    }
  /** One root for each `cfg` alternative of the macro that takes the call. */
  | { readonly kind: 'expansion'; readonly roots: readonly SyntaxNode[] }
  /** The blocks of `cfg_if!` and its like. */
  | { readonly kind: 'branches'; readonly roots: readonly SyntaxNode[] }
  /** The macro cannot be seen. If its arguments read as Rust they are the root, though they may be no code at all. */
  | {
      readonly kind: 'unseen';
      readonly roots: readonly SyntaxNode[];
      /** It is a `macro_rules!` that a limit cut short. */
      readonly isUnexpanded?: boolean;
    };

const TYPE_FIELDS = new Set<Field | undefined>(['type', 'return_type', 'element', 'default_type']);
const TYPE_LISTS = kindSet('type_arguments', 'tuple_type', 'bracketed_type');

/** What the call stands for where it is. */
function positionOf(call: SyntaxNode): FragmentKind {
  const parent = call.parent?.kind === 'expression_statement' ? call.parent.parent : call.parent;
  if (!parent || parent.kind === 'source_file' || parent.kind === 'declaration_list') return 'items';
  if (TYPE_FIELDS.has(call.field) || TYPE_LISTS.has(parent.kind)) return 'types';
  return isInPattern(call) ? 'pattern' : 'statements';
}

export const argumentsGroupOf = (call: SyntaxNode): number => call.source.tokens.partners[call.last];

export function argumentRange(call: SyntaxNode): TokenRange {
  return { from: argumentsGroupOf(call) + 1, to: call.last };
}

function stdRoots(call: SyntaxNode, { takes }: StdMacro): SyntaxNode[] {
  const { source } = call;
  const { from, to } = argumentRange(call);
  const parse = (kind: FragmentKind, start: number, end: number): SyntaxNode =>
    source.parseFragment(kind, { from: start, to: end }, call);
  if (takes === 'tokens' || from >= to) return [];
  if (takes === 'items') return [parse('items', from, to)];
  if (takes === 'assembly') return [];
  const firstEnd = takes === 'expressions' ? -1 : afterExpression(source.tokens, from, to);
  if (takes === 'matches' && firstEnd > from) {
    const patternEnd = source.tokens.splitGroup(from - 1).find((part) => part.from > firstEnd)?.to ?? to;
    return [parse('expressions', from, firstEnd), parse('pattern', firstEnd + 1, patternEnd)];
  }
  const isRepeat = takes === 'vec' && source.tokens.words[firstEnd] === ';';
  return isRepeat
    ? [parse('expressions', from, firstEnd), parse('expressions', firstEnd + 1, to)]
    : [parse('expressions', from, to)];
}

function stdContent(call: SyntaxNode, name: string, macro: StdMacro): MacroContent {
  const roots = stdRoots(call, macro);
  const listed = roots.flatMap((root) =>
    root.kind === 'arguments' ? root.children : root.kind === 'match_pattern' ? [root] : [],
  );
  const isNamed = (arg: SyntaxNode, index: number): boolean =>
    index > (macro.formatAt ?? Infinity) && arg.kind === 'assignment_expression';
  const args = listed.map((arg, index) => (isNamed(arg, index) ? (arg.get('right') ?? arg) : arg));
  return { kind: 'std', name, macro, args, roots: macro.takes === 'items' ? roots : args };
}

/** Macros whose arguments are by their nature not code of this crate. */
const QUOTING = new Set(['quote', 'quote_spanned', 'parse_quote', 'parse_quote_spanned', 'Token']);
const QUOTING_CRATES = new Set(['quote', 'syn']);

const isQuoting = ({ name, crate }: KnownMacro): boolean => QUOTING.has(name) && QUOTING_CRATES.has(crate.name);

function guessedRoots(call: SyntaxNode, position: FragmentKind): SyntaxNode[] {
  const range = argumentRange(call);
  // Of a macro that cannot be found, the name is all that is known.
  if (range.from >= range.to || QUOTING.has(call.source.tokens.words[range.from - 3])) return [];
  const kinds: FragmentKind[] =
    position === 'items' ? ['items'] : position === 'statements' ? ['expressions', 'statements'] : [];
  for (const kind of kinds) {
    const root = call.source.parseFragment(kind, range, call);
    if (!root.hasError) return [root];
  }
  return [];
}

/** The crate whose macro wrote the token, if a macro did. */
export function homeOf(source: Source, token: number): Crate | undefined {
  const expansion = expansionOf(source) && expansionOf(authorOf(source, token));
  return expansion && crateBehind(expansion);
}

/** The crate of the macro that made an expansion. */
export const crateBehind = (expansion: Expansion): Crate | undefined => expansion.home as Crate | undefined;

/** Expands a call by one macro, and parses the result as what the call stands for. */
export function expansionRoot(call: SyntaxNode, { definition, crate }: KnownMacro): SyntaxNode | undefined {
  const source =
    definition && expandCall(definition, call.source, argumentsGroupOf(call), (crate as SourceCrate).crateWord);
  if (!source) return undefined;
  expansionOf(source)!.home = crate;
  return source.parseFragment(positionOf(call), { from: 0, to: source.tokens.count }, call);
}

export function readMacroContent(call: SyntaxNode, resolve: () => readonly KnownMacro[]): MacroContent {
  const { source } = call;
  if (call.children.at(-1)?.kind !== 'token_tree') return { kind: 'unseen', roots: [] };
  const position = positionOf(call);
  const branches = cfgBranchesOf(source.tokens, argumentsGroupOf(call));
  if (branches) {
    return {
      kind: 'branches',
      roots: branches.map((open) =>
        source.parseFragment(position, { from: open + 1, to: source.tokens.partners[open] }, call),
      ),
    };
  }
  const macros = resolve();
  const std = macros.find(({ definition }) => !definition);
  if (std) return stdContent(call, std.name, STD_MACROS.get(std.name)!);
  if (macros.length === 0) return { kind: 'unseen', roots: guessedRoots(call, position) };
  if (macros.some(isQuoting)) return { kind: 'unseen', roots: [] };
  const roots = macros.flatMap((macro) => expansionRoot(call, macro) ?? []);
  if (roots.length > 0) return { kind: 'expansion', roots };
  const mayMatch = ({ definition }: KnownMacro): boolean =>
    mayMatchCall(definition!, source.tokens, argumentsGroupOf(call));
  return { kind: 'unseen', roots, isUnexpanded: macros.some(mayMatch) };
}
