export interface Span {
  file_name: string;
  line_start: number;
  is_primary: boolean;
  expansion: { span: Span } | null;
}

/** The part of rustc's JSON diagnostic that is used here. */
export interface Diagnostic {
  level: string;
  code: { code: string } | null;
  message: string;
  rendered: string;
  spans: Span[];
}

export interface Place {
  lint: string;
  /** Relative to the package. */
  file: string;
  line: number;
}

export interface RustcFinding extends Place {
  message: string;
  rendered: string;
}

export function keyOf({ lint, file, line }: Place): string {
  return `${lint} ${file}:${line}`;
}

/** The warnings of the given lints in the package's own files, one for each lint and line. */
export function findingsOf(
  diagnostics: Diagnostic[],
  lints: string[],
  ownPath: (path: string) => string | undefined,
): RustcFinding[] {
  const findings = new Map<string, RustcFinding>();
  for (const { code, spans, message, rendered } of diagnostics) {
    const lint = code?.code === 'E0133' ? 'unsafe_op_in_unsafe_fn' : code?.code;
    if (!lint || !lints.includes(lint)) continue;
    // A span in another crate's macro stands for the call that led there.
    for (let span = spans.find(({ is_primary }) => is_primary); span; span = span.expansion?.span) {
      const file = ownPath(span.file_name);
      if (file === undefined) continue;
      const finding = { lint, file, line: span.line_start, message, rendered };
      if (!findings.has(keyOf(finding))) findings.set(keyOf(finding), finding);
      break;
    }
  }
  return [...findings.values()];
}
