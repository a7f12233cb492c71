import type { Position } from './mir-text';

/** What a comparison can come to for one body. The worst comes first. */
export const OUTCOMES = [
  /** Something differs that nothing explains. */
  'changed',
  /** A drop has moved, and there is some sign that it matters. */
  'review',
  /** It could not be read, or a value of a generic or unknown type is dropped at another time. */
  'undecided',
  /** Drops have moved that do more than free memory, but nothing that they pass can tell. */
  'reordered',
  /** Only drops that free memory have moved. */
  'memory',
  /** The user has accepted what differs. */
  'accepted',
  /** It also differs between two builds of the old code. */
  'unstable',
  /** The same, once numbering, unwinding, moved lines and the forms that our fixes write are set aside. */
  'same',
] as const;
export type Outcome = (typeof OUTCOMES)[number];

export const worstOutcome = (outcomes: readonly Outcome[]): Outcome =>
  OUTCOMES.find((outcome) => outcomes.includes(outcome)) ?? 'same';

/** One thing that a body does in another way. Its places are in the new text. */
export interface Difference {
  /** With `capture`, a value has another owner. With `pointer`, a raw pointer dangles. */
  readonly kind: 'code' | 'drop' | 'capture' | 'pointer';
  readonly outcome: 'changed' | 'review' | 'undecided';
  /** The function, closure or constant. */
  readonly body: string;
  /** Where it may be shown, the best first. Some may be inside the macros of other crates. */
  readonly positions: readonly Position[];
  /** Phrases for a person, such as `the text "a"`. */
  readonly was: string;
  readonly becomes: string;
  readonly destructors: readonly Destructor[];
}

export interface Destructor {
  readonly type: string;
  /** Such as `lets go of a lock`. */
  readonly does: string;
  /** Of its `impl Drop`, if that is in the same crate. */
  readonly position?: Position;
}

export interface BodyResult {
  readonly outcome: Outcome;
  readonly differences: readonly Difference[];
  /** For each drop that is not shown to be harmless, where its value is made and dropped. Without it, all is in doubt. */
  readonly doubts?: readonly (readonly Position[])[];
}
