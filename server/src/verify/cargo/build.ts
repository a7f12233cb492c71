import type { CompilerError } from '../../engine/verdict';
import { surelyHolds } from './cfg';
import type { Configuration } from './configurations';
import type { ArtifactMessage, RustcDiagnostic, RustcSpan } from './messages';
import type { Invocation } from './probe';

/** What rustc or Clippy warns of in a member, or refuses only because the lint is denied. */
export interface Warning extends CompilerError {
  code: string;
  /** The code that it points at. */
  source: string;
  /** It is in what a build script wrote. */
  isGenerated: boolean;
  /** The edits of a fix that the tool is sure of, if they all lie in `file`. */
  suggestion?: RustcSpan[];
}

/** A target of a member that compiled, as itself or as a test. */
export interface Unit {
  key: string;
  manifest: string;
  /** The file that its crate starts at. */
  root: string;
  /** The real paths of the files that rustc read. */
  files: ReadonlySet<string>;
  /** The `cfg` names that were set, such as `unix` and `feature="std"`. */
  names: ReadonlySet<string>;
  /** Whether those are all. */
  knowsAllNames: boolean;
  /** The file that rustc wrote, by which the wrapper finds the call. */
  output: string;
}

/** A file or the instructions that a build script wrote. */
export interface ScriptOutput {
  /** Undefined for a file among the sources, which any script may have written. */
  manifest: string | undefined;
  /** A real path, or a name in `OUT_DIR`. */
  name: string;
  text: string;
}

/** The outcome of one `cargo check` of a workspace. */
export interface Build {
  configuration: Configuration;
  succeeded: boolean;
  units: Unit[];
  errors: CompilerError[];
  warnings: Warning[];
  /** Those of the lints that were forced on. */
  forcedWarnings: RustcDiagnostic[];
  outputs: ScriptOutput[];
  /** By manifest, each library that has doctests, and how cargo compiles what uses it. */
  libraries: Map<string, { target: ArtifactMessage['target']; user: Invocation | undefined }>;
}

/** Lines move when code is fixed, so errors are told apart by their file and text. */
export function errorsBeyond(before: readonly CompilerError[], after: readonly CompilerError[]): CompilerError[] {
  const keyOf = (error: CompilerError): string =>
    `${error.kind === 'test' ? error.manifest : error.file}\0${error.message}`;
  const known = new Map<string, number>();
  for (const key of before.map(keyOf)) known.set(key, (known.get(key) ?? 0) + 1);
  return after.filter((error) => {
    const count = known.get(keyOf(error)) ?? 0;
    known.set(keyOf(error), count - 1);
    return count <= 0;
  });
}

/** The errors that stop something from compiling that compiled before. */
export function regressionsOf(before: Build, after: Build): CompilerError[] {
  const built = new Set(after.units.map(({ key }) => key));
  if (after.succeeded || (!before.succeeded && before.units.every(({ key }) => built.has(key)))) return [];
  const fresh = errorsBeyond(before.errors, after.errors);
  return fresh.length > 0 ? fresh : after.errors;
}

export function uniqueErrors<Each extends CompilerError>(errors: readonly Each[]): Each[] {
  return [
    ...new Map(errors.map((error) => [`${error.file}:${error.line}:${error.column}:${error.message}`, error])).values(),
  ];
}

/** Whether rustc surely compiled code that sits under this `cfg` in the file with this real path. */
export function wasCompiled(builds: readonly Pick<Build, 'units'>[], file: string, cfg: string | null): boolean {
  return builds.some(({ units }) =>
    units.some((unit) => unit.files.has(file) && (cfg === null || surelyHolds(cfg, unit.names, unit.knowsAllNames))),
  );
}
