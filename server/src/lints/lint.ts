import type { Package } from '../project/model';
import type { MethodCall, Semantics } from '../semantics/facade';
import type { Edition } from '../syntax/edition';
import type { Located, SyntaxNode } from '../syntax/node';
import type { NodeKind } from '../syntax/node-kinds';
import type { Source } from '../syntax/source';
import type { TextEdit } from '../syntax/text';
import type { Certainty, Fix, Impact, LintDeclaration } from './declaration';

export interface ReportDetails {
  readonly message: string;
  readonly impact: Impact;
  /** `certain` unless given. An `undecided` place has no fixes, and its message says what is unknown. */
  readonly certainty?: Certainty;
  /** Their edits are in offsets of the reported source. Prefer insertions: they carry over into macros and doctests. */
  readonly fixes?: readonly Fix[];
  /** What the fixes edit, if that is not in the reported source or on its side of a macro call. */
  readonly fixAt?: Located;
  /** The edits are already in offsets of where `fixAt` was written, as those that indent its lines must be. */
  readonly editsAreWritten?: boolean;
  readonly related?: readonly { readonly at: Located; readonly message: string }[];
  /** For a lint whose edition is `any`. */
  readonly edition?: Edition;
}

export interface LintContext {
  readonly semantics: Semantics;
  /** Of the code being checked. */
  readonly edition: Edition;
  readonly target: Edition;
  readonly package: Package | undefined;
  /** Without this, harmless findings are dropped, and need not be looked for. */
  readonly includeHarmless: boolean;
  /** A place in a macro's expansion is led back to the call or the definition; one in a dependency is dropped. */
  report(at: Located, details: ReportDetails): void;
}

/** By the kind of the node, in tree-sitter-rust's names. */
export type Visitors = { readonly methodCall?: (call: MethodCall, cx: LintContext) => void } & {
  readonly [Kind in NodeKind]?: (node: SyntaxNode<Kind>, cx: LintContext) => void;
};

/** A lint of Rust source. It does no I/O and keeps no state. */
export interface SourceLint extends LintDeclaration {
  /** The least that makes it right. */
  readonly needs: 'syntax' | 'names' | 'types';
  /** It is about how text is split into tokens, so it holds in a `quote!` too. */
  readonly isAboutTokens?: true;
  /** It foretells a lint of rustc, named here with its groups, and its findings count only where that is denied. */
  readonly ifDenied?: readonly string[];
  /** Sees every node: of the file, of macro arguments, of expansions, and of each arm of a macro with no arguments. */
  readonly visit?: Visitors;
  /** Sees the tokens of each file and doctest once, as they are written, macros included. It runs on every keystroke. */
  readonly scan?: (source: Source, cx: LintContext) => void;
}

/** The syntax here could matter, and `cause` says which name or type is unknown. Only the compiler can settle it. */
export function reportUndecided(cx: LintContext, at: Located, cause: string, impact: Impact = 'error'): void {
  cx.report(at, { message: cause, impact, certainty: 'undecided' });
}

export const defineLint = (lint: SourceLint): SourceLint => lint;

type FixNotes = Pick<Fix, 'minRust' | 'audit' | 'toShow' | 'suitsAnyCall' | 'suitsAnyReader'>;

/** A fix that surely compiles, on the old and the new edition, and keeps behaviour. */
export function automatic(title: string, edits: readonly TextEdit[], notes?: FixNotes): Fix {
  return { title, applicability: 'automatic', edits, ...notes };
}

export function review(title: string, edits: readonly TextEdit[], notes?: FixNotes): Fix {
  return { title, applicability: 'review', edits, ...notes };
}

export const forReview = (fix: Fix): Fix => ({ ...fix, applicability: 'review', awaitsProof: undefined });

/** For review until a build shows that the macros which read the code, under these `cfg`s, make the same of it. */
export const untilProven = (fix: Fix, cfgs: readonly string[] = []): Fix =>
  fix.applicability === 'automatic' || fix.awaitsProof
    ? { ...fix, applicability: 'review', awaitsProof: { cfgs: [...new Set(cfgs)] } }
    : fix;
