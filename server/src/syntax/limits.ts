/** Bounds on input, set well above real code. docs/limits.md states them for users. */
export const LIMITS = {
  fileBytes: 32 * 1024 * 1024,
  /** Brackets inside brackets. */
  bracketDepth: 256,
  /** Syntax nodes inside nodes, which long operator and `else if` chains also add to. */
  treeDepth: 2000,
  /** Macro calls that come out of macro calls, as in rustc. */
  expansionDepth: 128,
  /** The most of a crate's `recursion_limit` that is followed. */
  raisedExpansionDepth: 256,
  /** All calls that come out of one written call. */
  expansionCalls: 2000,
  /** Characters that a macro call may expand to, beyond a multiple of its own length. */
  expansionLength: 256 * 1024,
  /** Steps of matching one macro call against one arm, beyond a few for each token. */
  matcherSteps: 100_000,
  /** Aliases, imports, supertraits and impls that lead to more of the same. */
  resolutionDepth: 32,
  /** Rounds of fixing one file. */
  fixRounds: 24,
} as const;

/** The input is past one of the limits, so its file is refused. */
export class LimitError extends Error {}
