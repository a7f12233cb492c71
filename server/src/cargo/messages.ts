// The parts of cargo's and rustc's JSON messages that are read here.

export interface RustcSpan {
  file_name: string;
  /** In bytes of the file as it is on disk. */
  byte_start: number;
  byte_end: number;
  line_start: number;
  column_start: number;
  is_primary: boolean;
  label: string | null;
  suggested_replacement: string | null;
  suggestion_applicability: string | null;
  /** The macro call that the code came out of. */
  expansion: { span: RustcSpan } | null;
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
  manifest_path: string;
  target: { kind: string[]; name: string };
}

export type CargoMessage =
  | ({ reason: 'compiler-artifact'; profile: { test: boolean }; features: string[] } & UnitMessage)
  | ({ reason: 'compiler-message'; message: RustcDiagnostic } & UnitMessage)
  | { reason: 'build-script-executed' | 'build-finished' };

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
