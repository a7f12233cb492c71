import { resolve, sep } from 'node:path';
import type { TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { pathOf, uriOf } from '../wire/positions';

export interface OpenDocument {
  readonly file: string;
  /** False for a buffer that has no place on disk, which is checked as a file with no manifest. */
  readonly isOnDisk: boolean;
  /** Holds the URI as the client spells it. */
  readonly text: TextDocument;
}

const fileOf = (uri: string): string => pathOf(uri) ?? resolve(sep, `${encodeURIComponent(uri)}.rs`);

/** The editor's open documents, by path. */
export class Documents {
  private readonly byFile = new Map<string, OpenDocument>();

  get all(): OpenDocument[] {
    return [...this.byFile.values()];
  }

  open({ uri, languageId, version, text }: TextDocumentItem): OpenDocument {
    const isOnDisk = pathOf(uri) !== undefined;
    const document = { file: fileOf(uri), isOnDisk, text: TextDocument.create(uri, languageId, version, text) };
    this.byFile.set(document.file, document);
    return document;
  }

  close(document: OpenDocument): void {
    this.byFile.delete(document.file);
  }

  atUri(uri: string): OpenDocument | undefined {
    return this.byFile.get(fileOf(uri));
  }

  atFile(file: string): OpenDocument | undefined {
    return this.byFile.get(file);
  }

  uriOf(file: string): string {
    return this.byFile.get(file)?.text.uri ?? uriOf(file);
  }
}
