import type { FileResult, Finding } from '../../engine/finding';
import { differenceOf, touches, type Span } from '../../syntax/text';
import { fromSent, type SentResult } from '../background/sent-result';
import type { OpenDocument } from './documents';
import type { Session } from './session';

/** In characters. The first whole check of such a file can hold a thread for a second. */
const LARGE_FILE = 16_000;

const keyOf = ({ lint, span }: Finding): string => `${lint.name}:${span.start}:${span.end}`;

/** Findings that need other files, at their places in `text`. */
interface Carried {
  text: string;
  findings: Finding[];
}

/** An edit moves the findings behind it, and ends those that it touches. They are only shown, so they need no fixes. */
function carriedTo(text: string, carried: Carried): Carried {
  if (carried.findings.length === 0 || text === carried.text) return { text, findings: carried.findings };
  const edit = differenceOf(carried.text, text);
  const shift = text.length - carried.text.length;
  const moved = (span: Span): Span =>
    span.start >= edit.end ? { start: span.start + shift, end: span.end + shift } : span;
  const findings = carried.findings
    .filter(({ span }) => !touches(span, edit))
    .map((finding) => ({
      ...finding,
      span: moved(finding.span),
      related: finding.related.map(({ span, message }) => ({ span: moved(span), message })),
      fixes: [],
    }));
  return { text, findings };
}

/**
 * In a large file, the server's own thread runs only the lints of syntax, so that no keystroke waits for a dependency to
 * be read or a body to be inferred. The scan's thread sends the whole result when typing pauses.
 */
export class LargeFiles {
  private readonly whole = new WeakMap<OpenDocument, FileResult>();
  private readonly carried = new WeakMap<OpenDocument, Carried>();
  private readonly waiters: (() => void)[] = [];

  constructor(private readonly session: Session) {}

  get files(): string[] {
    return this.session.documents.leadingOnDisk.filter((document) => this.has(document)).map(({ file }) => file);
  }

  has(document: OpenDocument): boolean {
    const { documents, scan } = this.session;
    const { file, text, isOnDisk } = document;
    const isLarge = text.getText().length >= LARGE_FILE && file.endsWith('.rs');
    return (
      isLarge && isOnDisk && !scan.hasFailed && documents.atFile(file) === document && this.session.isChecked(document)
    );
  }

  /** The scan's result, if that is for the present text. */
  resultOf(document: OpenDocument): FileResult | undefined {
    const result = this.has(document) ? this.whole.get(document) : undefined;
    return result?.text === this.session.engine.files.tryRead(document.file) ? result : undefined;
  }

  /** The findings of syntax, with the others as the scan last had them. */
  interimOf(document: OpenDocument): FileResult {
    const result = this.syntaxOf(document);
    const carried = carriedTo(result.text, this.carried.get(document) ?? { text: result.text, findings: [] });
    this.carried.set(document, carried);
    if (carried.findings.length === 0) return result;
    return {
      ...result,
      findings: result.findings.concat(carried.findings).sort((a, b) => a.span.start - b.span.start),
    };
  }

  /** Waits until a check of the document need not run on this thread. False if it was edited meanwhile. */
  async untilChecked(document: OpenDocument): Promise<boolean> {
    const { version } = document.text;
    const isWaiting = (): boolean =>
      document.text.version === version && this.has(document) && !this.resultOf(document);
    if (isWaiting()) this.session.scan.flushAfter('none');
    while (isWaiting()) await new Promise<void>((wake) => this.waiters.push(wake));
    return document.text.version === version;
  }

  receive(sent: SentResult): void {
    const { documents, engine, openFiles } = this.session;
    openFiles.catchUp();
    const document = documents.atFile(sent.file);
    if (document && sent.text === engine.files.tryRead(sent.file)) {
      const syntax = this.syntaxOf(document);
      const result = fromSent(sent, syntax.package);
      const ofSyntax = new Set(syntax.findings.map(keyOf));
      this.whole.set(document, result);
      this.carried.set(document, {
        text: result.text,
        findings: result.findings.filter((finding) => !ofSyntax.has(keyOf(finding))),
      });
      openFiles.publish(document, false);
    }
    this.wake();
  }

  /** Something has happened that may end a wait. */
  wake(): void {
    for (const wake of this.waiters.splice(0)) wake();
  }

  private syntaxOf({ file }: OpenDocument): FileResult {
    return this.session.engine.sources.withSyntaxOnly(() => this.session.checkHere(file));
  }
}
