import { memo } from '../project/memo';
import { EDITION_FACTS, type Edition } from '../syntax/edition';
import type { Span, TextEdit } from '../syntax/text';

/** What a bump with no fix does. `style` is for code that has moved already, and could be tidier. */
export type Impact = 'error' | 'behavior' | 'warning' | 'harmless' | 'style';
/** `possible` has some evidence. `undecided` has none: the syntax could matter, and a name or type is unknown. */
export type Certainty = 'certain' | 'possible' | 'undecided';
export type Applicability = 'automatic' | 'review';
export type FindingContext = 'code' | 'macro' | 'doctest' | 'generated' | 'manifest' | 'unlinked';

/** When a lint has something to say, seen from the move to its edition. */
export type Phase =
  /** Until the move, which changes what the code means. */
  | 'before'
  /** Also on crates that have moved, since the old style is refused there. */
  | 'before-and-after'
  /** The bump itself settles it. In a package that stays, its fix would be noise or worse. */
  | 'bump'
  /** The code is ahead of its edition, so moving to the finding's edition mends it. */
  | 'ahead'
  /** Only after the move, which has made a workaround needless. These form `rust_2024_idioms`. */
  | 'after'
  /** A matter of style on either side of the move. These form `rust_2018_idioms`. */
  | 'idiom';

/** All that `lints`, `explain`, hover and docs/lints.md say of a lint. Prose is Markdown. */
export interface LintDeclaration {
  readonly name: string;
  /** The edition that brings the change. With `any`, each report names its own. */
  readonly edition: Edition | 'any';
  readonly phase: Phase;
  /** Its errors come from a lint of rustc that is denied, by default or by the crate, so `allow` does make the code compile. */
  readonly allowCompiles?: true;
  /** rustc warns of it on every edition, so an `allow` is there to silence that, and accepts no change of behaviour. */
  readonly warnsByDefault?: true;
  /** A group of rustc that it is in, besides that of its edition. */
  readonly otherGroup?: string;
  /** rustc's compatibility groups never report it. With `unknown`, an `allow` of it would draw a warning too. */
  readonly inRustc?: 'unknown' | 'silent';
  /** What rustc's word alone amounts to, where that is not a certain error. */
  readonly rustcMeans?: { readonly impact: Impact; readonly certainty: Certainty };
  /** Its page in its edition's chapter of the edition guide. */
  readonly guidePage?: string;
  readonly summary: string;
  readonly explanation: string;
  readonly example: { readonly before: string; readonly after: string; readonly language?: 'rust' | 'toml' };
  /** What the lint cannot see. */
  readonly blindSpots: string;
}

export interface Edit extends TextEdit {
  /** Only where it is not the file of the finding. */
  readonly file?: string;
}

export interface Fix {
  readonly title: string;
  readonly applicability: Applicability;
  readonly edits: readonly Edit[];
  /** The oldest Rust that accepts the result, such as `1.82`. */
  readonly minRust?: string;
  /** Set where the fix writes `unsafe` or steps around a check: what a person has to confirm. */
  readonly audit?: string;
  /** Set where the fix writes an `unsafe` block: what its safety comment would have to show. */
  readonly toShow?: string;
  /** In a macro's definition, it is right also for the calls that do not show the finding. */
  readonly suitsAnyCall?: boolean;
  /** It is right whatever an attribute macro around it makes of the code. */
  readonly suitsAnyReader?: boolean;
  /** It is for review only because a macro might read the code, under these `cfg`s. Equal compiled code settles that. */
  readonly awaitsProof?: { readonly cfgs: readonly string[] };
  /** A file that it does not edit, but in which it may leave something unused. That is checked again. */
  readonly affects?: string;
}

export interface Related {
  readonly span: Span;
  readonly message: string;
}

/** The level of `unsafe_code` that refuses what a fix writes. */
export interface UnsafeDenial {
  /** Where the level is set, if that was found. The line and column count from 0. */
  readonly place?: { readonly file: string; readonly line: number; readonly column: number };
  /** The first fix together with the edits that let it compile. Only a person may pick it. */
  readonly fix?: Fix;
}

/** What a lint found, at its place in a real file. */
export interface Report {
  readonly lint: LintDeclaration;
  readonly edition: Edition;
  readonly span: Span;
  readonly message: string;
  readonly impact: Impact;
  readonly certainty: Certainty;
  readonly context: FindingContext;
  /** The conditions that the code sits under, as one `cfg` predicate. */
  readonly cfg: string | null;
  /** The preferred one first; the others are alternatives to it. */
  readonly fixes: readonly Fix[];
  readonly related: readonly Related[];
  /** What the nearest attribute that names the lint or its group says, if there is one. */
  readonly allowedByAttribute?: boolean;
  readonly unsafeDenial?: UnsafeDenial;
}

/** It never stands in the way of a move, and the command shows it only if it is selected. */
export const isIdiom = ({ phase }: LintDeclaration): boolean => phase === 'idiom' || phase === 'after';

const knownGroups = new WeakMap<LintDeclaration, string[]>();

/** The groups of a lint, by rustc's names. */
export function groupsOf(lint: LintDeclaration): string[] {
  return memo(knownGroups, lint, () => {
    if (lint.phase === 'idiom') return ['rust_2018_idioms'];
    if (lint.phase === 'after') return [`rust_${lint.edition}_idioms`];
    return [
      ...(lint.edition === 'any' ? [] : [`rust_${lint.edition}_compatibility`]),
      ...(lint.otherGroup ? [lint.otherGroup] : []),
    ];
  });
}

/** Whether the name of a lint or group, with `-` or `_`, covers this lint. */
export function isNamedBy(lint: LintDeclaration, name: string): boolean {
  const spelled = name.includes('-') ? name.replaceAll('-', '_') : name;
  return spelled === lint.name || groupsOf(lint).includes(spelled);
}

const GUIDE = 'https://doc.rust-lang.org/edition-guide';

/** A lint with no page of its own leads to the chapter of the edition. */
export function guideLinkOf({ guidePage = 'index' }: LintDeclaration, edition: Edition | 'any'): string {
  return `${GUIDE}/${edition === 'any' ? 'editions' : EDITION_FACTS[edition].guideFolder}/${guidePage}.html`;
}

/** Whether the lint has anything to say about code on `current` that is headed for `target`. */
export function appliesTo(lint: LintDeclaration, current: Edition, target: Edition): boolean {
  if (lint.edition === 'any') return true;
  if (lint.edition > current) return lint.phase !== 'after' && lint.edition <= target;
  return lint.phase === 'before-and-after' || isIdiom(lint);
}
