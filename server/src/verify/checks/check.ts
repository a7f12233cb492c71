import type { CompilerError } from '../../engine/verdict';
import type { Proof } from '../bodies/tally';
import type { Version } from '../version';

/** The two versions to compare. Each is observed when it is first asked for, and only once. */
export interface Sides<Seen> {
  before: Version;
  after: Version;
  seen(version: Version): Promise<Seen>;
}

/** What a check makes of a change. */
export interface Comparison {
  /** Differences that nothing explains. What causes them is taken back. */
  objections?: CompilerError[];
  /** What it did, as in "cargo checked all targets, and …". */
  done?: string;
  /** What it could not do, as a clause. With one, the verdict is at best partial. */
  gap?: string;
  notes?: string[];
  /** Differences that stop nothing, but that the project's CI may mind. */
  newWarnings?: CompilerError[];
  /** What fails in the old code as in the new. */
  oldErrors?: CompilerError[];
  /** The manifests of the packages whose doctests all compiled. */
  compiledDoctests?: string[];
  /** What the compiled code shows. */
  proof?: Proof;
}

/** One way to look at a project before and after a change. */
export interface Check<Seen = unknown> {
  /** On a way over several editions it waits for the end. */
  isCostly?: boolean;
  /** It asks that the code does just the same, so it does not see Clippy's rewrites. */
  demandsSameCode?: boolean;
  observe(version: Version): Promise<Seen>;
  compare(sides: Sides<Seen>): Promise<Comparison>;
}
