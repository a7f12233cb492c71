import { MarkupKind, type Hover, type HoverParams } from 'vscode-languageserver';
import { touches, type Span } from '../../syntax/text';
import { shownFindings } from './diagnostics';
import { editionKeyAt, type EditionKey } from './edition-key';
import { codeSpan } from '../../pull-request/markdown';
import { describePackage, explainFinding, packageHeading } from './markdown';
import { Positions } from '../wire/positions';
import type { PackageReadiness } from '../wire/protocol';
import type { Session } from '../session/session';

function describeEditionKey({ packages }: EditionKey, known: readonly PackageReadiness[]): string {
  const entries = packages.map(({ name, manifestFile }) => {
    const readiness = known.find(({ manifest }) => manifest === manifestFile);
    const describe = packages.length === 1 ? describePackage : packageHeading;
    const text = readiness ? describe(readiness) : `**${codeSpan(name)}** scanning`;
    return { text, canMove: readiness?.edition !== readiness?.target };
  });
  const hint = entries.some(({ canMove }) => canMove) ? ['The code action on this line runs the migration.'] : [];
  return [...entries.map(({ text }) => text), ...hint].join('\n\n');
}

export async function hoverAt(session: Session, { textDocument, position }: HoverParams): Promise<Hover | null> {
  const document = session.documents.atUri(textDocument.uri);
  if (!document || !session.isChecked(document)) return null;
  if (!(await session.largeFiles.untilChecked(document))) return null;
  const positions = new Positions(document.text);
  const offset = positions.offsetOf(position);
  const place: Span = { start: offset, end: offset };

  const result = session.check(document);
  const here = shownFindings(result, session.settingsFor(document.file)).filter(({ span }) => touches(span, place));
  // Of nested findings of one lint, the last is the innermost.
  const findings = [...new Map(here.map((finding) => [finding.lint.name, finding])).values()];
  const sections = findings.map((finding) =>
    explainFinding(finding, result.text, session.features.followsCommandLinks),
  );
  const key = editionKeyAt(session.engine, document.file, place);
  const span = key?.span ?? findings.at(-1)?.span;
  if (!span) return null;

  const range = positions.rangeOf(span);
  if (key) sections.unshift(describeEditionKey(key, (await session.scan.soonSettled()).packages));
  const kind = session.features.markdownHover ? MarkupKind.Markdown : MarkupKind.PlainText;
  return { range, contents: { kind, value: sections.join('\n\n---\n\n') } };
}
