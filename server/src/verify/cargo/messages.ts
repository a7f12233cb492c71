// The parts of cargo's and rustc's JSON messages that are read here.

export interface RustcSpan {
  file_name: string;
  line_start: number;
  column_start: number;
  line_end: number;
  column_end: number;
  text: { text: string; highlight_start: number; highlight_end: number }[];
  is_primary: boolean;
  label: string | null;
  suggested_replacement: string | null;
  suggestion_applicability: string | null;
  /** The macro call that the code came out of. */
  expansion: { span: RustcSpan; macro_decl_name: string; def_site_span: RustcSpan | null } | null;
}

export interface RustcDiagnostic {
  message: string;
  code: { code: string } | null;
  level: string;
  spans: RustcSpan[];
  children: RustcDiagnostic[];
  rendered: string | null;
}

interface UnitMessage {
  package_id: string;
  manifest_path: string;
  target: { kind: string[]; name: string; src_path: string; edition: string; doctest: boolean };
}

export interface ArtifactMessage extends UnitMessage {
  reason: 'compiler-artifact';
  profile: { test: boolean };
  features: string[];
  filenames: string[];
  executable: string | null;
}

export interface ScriptMessage {
  reason: 'build-script-executed';
  package_id: string;
  cfgs: string[];
  env: [string, string][];
  linked_libs: string[];
  out_dir: string;
}

export type CargoMessage =
  | ArtifactMessage
  | ScriptMessage
  | ({ reason: 'compiler-message'; message: RustcDiagnostic } & UnitMessage)
  | { reason: 'build-finished' };

/** Procedural macros may print lines of their own. */
export function parseMessage(line: string): CargoMessage | undefined {
  try {
    return line.startsWith('{"reason"') ? (JSON.parse(line) as CargoMessage) : undefined;
  } catch {
    return undefined;
  }
}

/** The span, then each macro call that it came out of. */
export function* withCallSites(span: RustcSpan | undefined): Generator<RustcSpan> {
  for (let at = span; at; at = at.expansion?.span) yield at;
}

export const primarySpanOf = (diagnostic: RustcDiagnostic): RustcSpan | undefined =>
  diagnostic.spans.find((span) => span.is_primary);

/** Not the line that only counts the errors. */
export const isError = ({ level, message }: RustcDiagnostic): boolean =>
  level.startsWith('error') && !message.startsWith('aborting due to');

/** Most lints have their name for a code, and the others say in a note where their level comes from. */
export const isLint = ({ code, children }: RustcDiagnostic): boolean =>
  (code !== null && !/^E\d+$/.test(code.code)) ||
  children.some(({ message }) => /lint level is defined|`(#\[(deny|forbid)\(|-[DF] )/.test(message));

/** rustc also calls it an expansion when it rewrites `impl Trait`, `?` or `for` for itself. */
export const macroCallOf = (span: RustcSpan | undefined): RustcSpan | undefined =>
  [...withCallSites(span)].find(({ expansion }) => !expansion?.macro_decl_name.startsWith('desugaring'))?.expansion
    ?.span;
