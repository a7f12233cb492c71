// All that lints may use of this layer; ESLint keeps them to it. They start from `cx.semantics`, whose `typeOf` is the
// one way to ask for the type of an expression or a binding.

// The questions about one file, and their answers.
export { agreed, answerOf, type Answer } from './answer';
export type { Semantics } from './semantics';

// Definitions, modules and paths.
export { moduleOf, theOnly, UNKNOWN_DEF, type Def, type DefOf, type Namespace } from './names/def';
export { definitionOf } from './names/macro-reach';
export { isImport, type ImportEntry, type Module } from './names/module';
export { isReachableFromOutside } from './names/public-api';
export { globSourcesOf, lookup, lookupIn, lookupLexically, resolveModulePath, submoduleAt } from './names/resolve';
export type { SourceCrate } from './names/source-crate';
export { pathTo, spellType, stdNameIn } from './names/spelling';
export { traitsInScope, traitsInScopeWith } from './names/traits-in-scope';

// Items as they are written.
export { importLeavesOf, type ImportLeaf } from './summaries/imports';
export { pathRef, type PathRef, type TypeRef } from './summaries/summary';
export { boundNodesOf, mapTypeRef, typeRefOf } from './summaries/type-refs';

// Types, traits and signatures.
export { boundsOn, resultOf, signatureOf } from './types/declarations';
export { inherentImplsFor } from './types/impl-search';
export { isInvariant, lifetimesIn, type LifetimeUse, type LifetimeUses, type Place } from './types/lifetimes';
export { declaredTypeOf, elaborate, implementedTraitOf } from './types/lowering';
export { autoderef, lookupMethod, type MemberPick, type MethodPick } from './types/members';
export { inferredOutlives } from './types/outlives';
export type { Solver } from './types/solver';
export { BOUNDED_KINDS, reference, traitRef, tyKindSet, UNKNOWN, type Ty } from './types/ty';

// What is inside functions and macro calls.
export { isBindingName } from './bodies/bindings';
export type { BodyTypes, Callee, PatternFacts } from './bodies/body-types';
export type { Fallback } from './bodies/fallback';
export { asMethodCall, type MethodCall } from './bodies/infer-calls';
export { isRawBorrow } from './bodies/infer-expressions';
export { argumentsGroupOf, homeOf, type MacroContent } from './bodies/macro-content';
export { PATTERNS, rootOfPattern } from './bodies/patterns';
export { TokenFates, type Fate } from './bodies/token-fates';

// Ownership, and the order and effects of drops.
export { holdsLifetime, isBorrowedOutOf, isPointedIntoOutOf } from './drops/borrows';
export { followersOf, isIdle, wouldBeTemporaries } from './drops/candidates';
export {
  captureChangesOf,
  capturesAlikeWithout,
  variablesToCapture,
  type CaptureChange,
} from './drops/capture-changes';
export { bodyOfClosure, mentionsIn } from './drops/captures';
export type { DropScopes, EarlyDrop, Event, Local } from './drops/drop-scopes';
export { isKnown } from './drops/effects/drop-effects';
export { verdictOn, VERDICTS } from './drops/effects/verdicts';
export { isConstructorCall, mayBePromoted } from './drops/extension';
export { earlyDropsAround, earlyDropsAsIfLet } from './drops/flow';
export { afterMatch } from './drops/move-paths';
export { isOwnCrate, Ownership } from './drops/ownership';
export {
  accessTo,
  blockEndingIn,
  callOn,
  isBraceless,
  isLazyOperator,
  isOnPrimitives,
  isStdMacroCall,
  leadsOutside,
  startsOnTheRight,
} from './drops/places';
export { mayCapturePart, mayChangeInScrutinee, mayChangeInTail } from './drops/shortcuts';
export { typedPatternOf } from './drops/typed-patterns';
export { usesOf } from './drops/uses';

// The standard library.
export { stdItem } from './std/standard-library';
export { mayWriteItems, STD_MACROS } from './std/std-macros';
