import type { Diagnostic, DidChangeTextDocumentParams, TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { FileResult } from '../../engine/finding';
import { tallyOf } from '../../engine/readiness';
import { pollForEver } from '../background/disk-poll';
import { diagnosticsOf } from '../features/diagnostics';
import type { OpenDocument } from './documents';
import { Positions, uriOf } from '../wire/positions';
import type { Session } from './session';

/** The other open files wait for this long a pause in typing, so that they never hold up a keystroke. */
const PAUSE_MS = 120;

/** What the client last got for a document. */
interface Published {
  version: number;
  diagnostics: Diagnostic[];
  /** As JSON. Of a large file, only a count: the scan says when more has changed. */
  tally: string;
}

/** Keeps the engine in step with the editor's buffers, and their diagnostics in step with the engine. */
export class OpenFiles {
  private readonly published = new WeakMap<OpenDocument, Published>();
  /** Edited, and not yet given to the engine. */
  private readonly edited = new Set<OpenDocument>();
  /** Something else has changed that their findings may depend on. */
  private readonly doubtful = new Set<OpenDocument>();
  private timer: NodeJS.Timeout | undefined;
  private lastEdit = -Infinity;

  constructor(private readonly session: Session) {
    pollForEver(() => {
      if (performance.now() - this.lastEdit > 4 * PAUSE_MS) this.lookAtDisk();
    });
  }

  open(item: TextDocumentItem): void {
    // A client may open a document again without having closed it.
    if (this.session.documents.atUri(item.uri)) this.close(item.uri);
    const document = this.session.documents.open(item);
    // The scan may have published under other names and spellings, which the client could keep apart.
    for (const uri of this.session.scan.takePublished(document).map(uriOf)) if (uri !== item.uri) this.clear(uri);
    this.edited.add(document);
    this.catchUp();
  }

  /** With more changes on their way, the check is left to the last of them. */
  change({ textDocument, contentChanges }: DidChangeTextDocumentParams, isLast: boolean): void {
    const document = this.session.documents.atUri(textDocument.uri);
    this.lastEdit = performance.now();
    if (document) {
      const changes = contentChanges.map((change) =>
        'range' in change && change.range ? { range: change.range, text: change.text } : { text: change.text },
      );
      TextDocument.update(document.text, changes, textDocument.version);
      this.edited.add(document);
    } else {
      this.session.connection.console.warn(`A change came for ${textDocument.uri}, which is not open.`);
    }
    if (isLast) this.catchUp();
  }

  close(uri: string): void {
    const { documents, engine, scan } = this.session;
    const document = documents.atUri(uri);
    if (!document) return;
    this.catchUp();
    const text = engine.files.tryRead(document.file);
    documents.close(document);
    this.doubtful.delete(document);
    this.session.largeFiles.wake();
    this.clear(document.text.uri);
    if (!document.isOnDisk) return;
    const wasUnsaved = text !== engine.files.tryRead(document.file);
    scan.bufferChanged(document.file, 'none');
    if (wasUnsaved) scan.outdate();
    this.doubtAll();
  }

  /** The workspace folders may have changed, and with them the names of open files. */
  followFolders(): void {
    const { documents } = this.session;
    for (const { text } of documents.all.filter((document) => documents.isMisnamed(document))) {
      this.open({ uri: text.uri, languageId: text.languageId, version: text.version, text: text.getText() });
    }
  }

  changedOnDisk(files: readonly string[]): void {
    for (const file of files) this.session.engine.files.changedOnDisk(file);
    if (files.length > 0) this.doubtAll();
  }

  /** Notices the open files that were deleted or have come back. */
  lookUnderBuffers(): void {
    const { documents, scan } = this.session;
    this.catchUp();
    const changed = documents.followDisk();
    if (changed.length === 0) return;
    for (const { file } of changed) scan.bufferChanged(file, 'none');
    scan.outdate();
    this.doubtAll();
  }

  lookAtDisk(): void {
    this.lookUnderBuffers();
    this.changedOnDisk(this.session.engine.files.staleFiles());
  }

  /** Checks every open file again, soon. */
  doubtAll(): void {
    for (const document of this.session.documents.all) this.doubtful.add(document);
    this.reviewAfter(PAUSE_MS);
  }

  /** Gives the engine the edits that it has not seen, and publishes for the edited documents. */
  catchUp(): void {
    if (this.edited.size === 0) return;
    const { documents, engine, scan } = this.session;
    const revision = engine.revision;
    const edited = [...this.edited];
    this.edited.clear();
    const isNew = (document: OpenDocument): boolean => !this.published.has(document);
    let countsChanged = edited.some((document) => isNew(document) && this.differsFromDisk(document));
    // Opening a file's second name must not hide what is unsaved under its first.
    for (const document of edited) if (!isNew(document) || !documents.atFile(document.file)) documents.lead(document);
    for (const document of edited) countsChanged = this.publish(document, true) || countsChanged;

    const isWide = engine.revision !== revision;
    const onDisk = edited.filter((document) => document.isOnDisk);
    for (const { file } of onDisk) scan.bufferChanged(file, isWide ? 'wide' : 'local');
    if (onDisk.length > 0 && (isWide || countsChanged)) scan.outdate();
    this.doubtAll();
    if (edited.length === 1) this.doubtful.delete(edited[0]);
    this.session.largeFiles.wake();
    this.reviewAfter(PAUSE_MS);
  }

  /** Returns whether what readiness counts in the file has changed. */
  publish(document: OpenDocument, isEdited: boolean): boolean {
    const { largeFiles } = this.session;
    const before = this.published.get(document);
    const isLarge = largeFiles.has(document);
    const result = isLarge
      ? (largeFiles.resultOf(document) ?? largeFiles.interimOf(document))
      : this.session.check(document);
    const tally = JSON.stringify(isLarge ? [result.findings.length, result.incomplete] : tallyOf(result));
    this.send(document, result, tally, isEdited);
    return before !== undefined && tally !== before.tally;
  }

  private differsFromDisk({ file, text }: OpenDocument): boolean {
    return this.session.engine.files.tryRead(file) !== text.getText().replace(/^\uFEFF/, '');
  }

  private reviewAfter(pause: number): void {
    clearTimeout(this.timer);
    const [next] = this.doubtful;
    if (!next) return;
    this.timer = setTimeout(() => {
      this.catchUp();
      if (this.doubtful.delete(next)) this.publish(next, false);
      this.reviewAfter(0);
    }, pause);
  }

  private send(document: OpenDocument, result: FileResult, tally: string, isEdited: boolean): void {
    const { connection, features, ui } = this.session;
    const { uri, version } = document.text;
    const settings = this.session.settingsFor(document.file);
    const diagnostics = diagnosticsOf(result, settings, uri, new Positions(document.text), features.diagnostics);
    const before = this.published.get(document);
    this.published.set(document, { version, diagnostics, tally });
    if (isEdited || version !== before?.version || JSON.stringify(diagnostics) !== JSON.stringify(before.diagnostics))
      void connection.sendDiagnostics({ uri, version, diagnostics });
    ui.logSkipped(result.skipped);
  }

  private clear(uri: string): void {
    void this.session.connection.sendDiagnostics({ uri, diagnostics: [] });
  }
}
