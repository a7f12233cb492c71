import { basename } from 'node:path';
import type { Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import { isVisible, threatensBump, type FileResult, type Finding } from '../../engine/finding';
import type { Options } from '../../engine/options';
import { guideLinkOf } from '../../lints/declaration';
import type { Skipped } from '../../project/model';
import { LineIndex } from '../../syntax/line-index';
import type { Settings, Severity } from '../session/settings';
import { uriOf, type Positions } from '../wire/positions';
import { SOURCE } from '../wire/protocol';

// Spelled out, so that the background thread need not load the LSP library.
const LEVELS: Record<Severity, DiagnosticSeverity> = { error: 1, warning: 2, information: 3, hint: 4 };
/** Editors fade such code. */
const UNNECESSARY: DiagnosticTag = 1;

/** The parts of a diagnostic that not every client takes. */
export interface DiagnosticSupport {
  links: boolean;
  related: boolean;
}

export function shownFindings(result: FileResult, options: Options): Finding[] {
  return options.all ? result.findings : result.findings.filter(isVisible);
}

/** By default never an error: the code still builds on its own edition, and where it does not, the compiler says so. */
function severityOf(finding: Finding, { severity }: Settings): DiagnosticSeverity {
  if (!isVisible(finding) || finding.impact === 'style') return LEVELS.hint;
  const breaks = threatensBump(finding.context === 'unlinked' ? { ...finding, context: 'code' } : finding);
  return (breaks && finding.certainty === 'certain') || severity === 'hint' ? LEVELS[severity] : LEVELS.information;
}

function messageOf({ message, certainty, context, cfg }: Finding): string {
  const notes = [
    certainty === 'possible' && 'possible: the source alone does not settle it',
    context === 'unlinked' && 'no target includes this file',
    cfg !== null && `under \`cfg(${cfg})\``,
  ].filter(Boolean);
  return notes.length > 0 ? `${message} (${notes.join('; ')})` : message;
}

export function diagnosticOf(
  finding: Finding,
  settings: Settings,
  uri: string,
  positions: Positions,
  support: DiagnosticSupport,
): Diagnostic {
  const diagnostic: Diagnostic = {
    range: positions.rangeOf(finding.span),
    severity: severityOf(finding, settings),
    code: finding.lint.name,
    source: SOURCE,
    message: messageOf(finding),
  };
  if (finding.impact === 'style' && finding.fixes.length > 0) diagnostic.tags = [UNNECESSARY];
  if (support.links) diagnostic.codeDescription = { href: guideLinkOf(finding.lint, finding.edition) };
  if (support.related && finding.related.length > 0) {
    diagnostic.relatedInformation = finding.related.map(({ span, message }) => ({
      location: { uri, range: positions.rangeOf(span) },
      message,
    }));
  }
  const denial = finding.unsafeDenial?.place;
  if (support.related && denial) {
    const start = { line: denial.line, character: denial.column };
    const location = { uri: uriOf(denial.file), range: { start, end: start } };
    (diagnostic.relatedInformation ??= []).push({ location, message: '`unsafe` is refused here' });
  }
  return diagnostic;
}

function diagnosticOfSkipped({ file, reason }: Skipped, result: FileResult, positions: Positions): Diagnostic {
  const lines = new LineIndex(result.text);
  const line = (file === result.file && Number(/\bline (\d+)/.exec(reason)?.[1])) || 1;
  const start = lines.startOf(line);
  // The stack of a fault is for the log.
  return {
    range: positions.rangeOf({ start, end: start + lines.textOf(line).length }),
    severity: LEVELS.warning,
    source: SOURCE,
    message: `Not fully checked: ${file === result.file ? '' : `${basename(file)}: `}${reason.split('\n')[0]}`,
  };
}

export function diagnosticsOf(
  result: FileResult,
  settings: Settings,
  uri: string,
  positions: Positions,
  support: DiagnosticSupport,
): Diagnostic[] {
  // While a broken manifest's last good state serves, only the manifest itself shows the problem.
  const problems = result.skipped.filter(({ file }) => file === result.file || !result.package);
  return [
    ...problems.map((problem) => diagnosticOfSkipped(problem, result, positions)),
    ...shownFindings(result, settings).map((finding) => diagnosticOf(finding, settings, uri, positions, support)),
  ];
}
