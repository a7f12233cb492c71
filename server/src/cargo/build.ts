import type { RustcDiagnostic } from './messages';

export interface CompilerError {
  /** Of the package that failed, if cargo got that far. */
  manifest: string | undefined;
  file: string;
  line: number;
  column: number;
  message: string;
  /** As the compiler printed it. */
  rendered: string;
  inDoctest: boolean;
}

export type FeatureSet = 'default' | 'all';

/** The outcome of one `cargo check` of a workspace. */
export interface Build {
  features: FeatureSet;
  succeeded: boolean;
  /** The targets of members that compiled, each once as itself and once as a test. */
  units: Set<string>;
  errors: CompilerError[];
  warnings: RustcDiagnostic[];
  /** The features that were on, by the manifest of each member. */
  enabled: Map<string, Set<string>>;
}

/** How far the compiler vouches for the result in one workspace. */
export interface Verdict {
  /** Null for files that belong to no package. */
  workspace: string | null;
  status: 'verified' | 'partial' | 'unverified';
  /** What was checked, or why it was not. */
  detail: string;
}

/** Lines move when code is fixed, so errors are told apart by their file and text. */
export function errorsBeyond(before: readonly CompilerError[], after: readonly CompilerError[]): CompilerError[] {
  const keyOf = (error: CompilerError): string => `${error.file}\0${error.message}`;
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
  if (after.succeeded || (!before.succeeded && [...before.units].every((unit) => after.units.has(unit)))) return [];
  const fresh = errorsBeyond(before.errors, after.errors);
  return fresh.length > 0 ? fresh : after.errors;
}

export function uniqueErrors(errors: readonly CompilerError[]): CompilerError[] {
  return [
    ...new Map(errors.map((error) => [`${error.file}:${error.line}:${error.column}:${error.message}`, error])).values(),
  ];
}

/** What the builds of the untouched project allow us to say. */
export function verdictOf(workspace: string, builds: readonly Build[], failure = 'did not build before'): Verdict {
  const passed = builds.filter((build) => build.succeeded).map((build) => build.features);
  if (passed.length > 0) {
    const features = builds.length > 1 ? `, with ${passed.join(' and with ')} features` : '';
    const failed = builds.find((build) => !build.succeeded);
    const caveat = failed ? ` (with ${failed.features} features the project ${failure})` : '';
    return { workspace, status: 'verified', detail: `cargo checked all targets${features}${caveat}` };
  }
  const cause = `the project ${failure} (${builds[0].errors[0].message})`;
  return builds.some((build) => build.units.size > 0)
    ? { workspace, status: 'partial', detail: `${cause}; cargo checked only the other targets` }
    : { workspace, status: 'unverified', detail: cause };
}
