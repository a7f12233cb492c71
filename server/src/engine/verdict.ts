/** Something that cargo holds against a workspace. */
export interface CompilerError {
  kind:
    'code' | 'script-output' | 'doctest' | 'test' | 'dependencies' | 'command' | 'warning' | 'formatting' | 'bodies';
  /** What was being tried: the project as it was, a fix, or a new edition. */
  during?: 'before' | 'fix' | 'edition';
  /** Of the package that failed, if cargo got that far. */
  manifest: string | undefined;
  file: string;
  line: number;
  column: number;
  message: string;
  /** As the compiler printed it. */
  rendered: string;
  /** It is only an error because a lint is denied. */
  isLint?: boolean;
  /** The macro of another member that wrote the code. */
  writer?: { manifest: string; name: string; file: string; line: number; column: number };
  /** For a function that compiles to other code: its name, and in plain words what changes. */
  change?: { body: string; was: string; becomes: string };
}

/** How many functions, closures and constants were compared, and what each came to. */
export interface BodyCounts {
  total: number;
  same: number;
  /** Only drops that free memory have moved. */
  memory: number;
  /** Other drops have moved, past nothing that can notice. */
  reordered: number;
  /** They differ between two builds of the old code too. */
  unstable: number;
  accepted: number;
  review: number;
  undecided: number;
  changed: number;
}

/** The files that a verdict was reached on, by real path. */
export interface Snapshot {
  /** The time and size of those that were read from the disk. */
  stamps: Record<string, string>;
  /** The digest of those that were edited or open in an editor. */
  digests: Record<string, string>;
  /** The folders that were read whole, in which a new source file would matter. */
  folders: string[];
}

/** How far the compiler vouches for the result in one workspace. */
export interface Verdict {
  /** Null for files that belong to no package. */
  workspace: string | null;
  status: 'verified' | 'partial' | 'unverified';
  /** What was checked, or why it was not, in one line. */
  detail: string;
  /** Sentences on what that leaves out. */
  notes: string[];
  /** The configurations that were tried on the project as it was. */
  builds: { flags: string[]; succeeded: boolean }[];
  /** Why the project did not build as it was. */
  errors: CompilerError[];
  /** What rustc, rustfmt and Clippy complain of now, and did not before. */
  newWarnings: CompilerError[];
  /** The `cfg`s that hold fixes, and that no build had on. */
  uncompiledCfgs: string[];
  /** Absent where the compiled code was not compared. */
  bodies?: BodyCounts;
  /** The verdict holds only while `changedSince` finds nothing. */
  snapshot?: Snapshot;
}

export function unverified(workspace: string | null, detail: string): Verdict {
  return {
    workspace,
    status: 'unverified',
    detail,
    notes: [],
    builds: [],
    errors: [],
    newWarnings: [],
    uncompiledCfgs: [],
  };
}
