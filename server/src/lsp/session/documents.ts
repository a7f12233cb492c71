import { resolve, sep } from 'node:path';
import type { TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { FileStore } from '../../project/files/file-store';
import { pathOf, uriOf } from '../wire/positions';
import { SavedState } from './saved-state';

export interface OpenDocument {
  /** Its name in the workspace folders, which the client may spell in another way. */
  readonly file: string;
  readonly realPath: string;
  /** False for a buffer that has no place on disk, which is checked as a file with no manifest. */
  readonly isOnDisk: boolean;
  /** Holds the URI as the client spells it. */
  readonly text: TextDocument;
  readonly savedState: SavedState;
}

const keyOf = (uri: string): string => pathOf(uri) ?? resolve(sep, `${encodeURIComponent(uri)}.rs`);

/**
 * The editor's open documents. A file with two names can be open under both, with two texts. One of them then leads:
 * it stands for the file in the engine and takes the edits of commands.
 */
export class Documents {
  private readonly byKey = new Map<string, OpenDocument>();
  private readonly leaders = new Map<string, OpenDocument>();
  private readonly abandoned = new WeakSet<OpenDocument>();

  constructor(
    private readonly files: FileStore,
    private readonly nameOf: (path: string) => string,
  ) {}

  get all(): OpenDocument[] {
    return [...this.byKey.values()];
  }

  /** One for each open file on disk. */
  get leadingOnDisk(): OpenDocument[] {
    return [...this.leaders.values()].filter(({ isOnDisk }) => isOnDisk);
  }

  open({ uri, languageId, version, text }: TextDocumentItem): OpenDocument {
    const [key, isOnDisk] = [keyOf(uri), pathOf(uri) !== undefined];
    const file = isOnDisk ? this.nameOf(key) : key;
    const realPath = this.files.realPathOf(file);
    const savedState = new SavedState(this.files, file);
    const document = {
      file,
      realPath,
      isOnDisk,
      savedState,
      text: TextDocument.create(uri, languageId, version, text),
    };
    if (isOnDisk) savedState.of(text);
    this.byKey.set(key, document);
    return document;
  }

  /** Gives the engine the document's text. */
  lead(document: OpenDocument): void {
    this.abandoned.delete(document);
    this.leaders.set(document.realPath, document);
    this.files.setBuffer(document.file, document.text.getText());
  }

  /** Lets the document lead for the time of some work. */
  asLeader<T>(document: OpenDocument, work: () => T): T {
    const leader = this.leaders.get(document.realPath);
    if (!leader || leader === document || this.isAbandoned(document)) return work();
    this.lead(document);
    try {
      return work();
    } finally {
      this.lead(leader);
    }
  }

  close(document: OpenDocument): void {
    this.byKey.delete(keyOf(document.text.uri));
    this.resign(document);
  }

  /** It is unedited and its file is gone, so it counts for nothing until it is edited or the file is back. */
  isAbandoned(document: OpenDocument): boolean {
    return this.abandoned.has(document);
  }

  /** Looks at the disk, and returns the documents that have become abandoned or ceased to be. */
  followDisk(): OpenDocument[] {
    return this.all.filter((document) => {
      const isAbandoned = document.isOnDisk && document.savedState.of(document.text.getText()) === 'abandoned';
      if (isAbandoned === this.isAbandoned(document)) return false;
      if (isAbandoned) {
        this.abandoned.add(document);
        this.resign(document);
      } else if (this.abandoned.delete(document) && !this.leaders.has(document.realPath)) this.lead(document);
      return true;
    });
  }

  atUri(uri: string): OpenDocument | undefined {
    return this.byKey.get(keyOf(uri));
  }

  /** The leading document of the file, under whichever name it is open. */
  atFile(file: string): OpenDocument | undefined {
    return this.leaders.get(this.files.realPathOf(file));
  }

  uriOf(file: string): string {
    return this.atFile(file)?.text.uri ?? uriOf(file);
  }

  /** Whether a change of the workspace folders has given it another name. */
  isMisnamed({ file, isOnDisk, text }: OpenDocument): boolean {
    return isOnDisk && file !== this.nameOf(keyOf(text.uri));
  }

  private resign(document: OpenDocument): void {
    if (this.leaders.get(document.realPath) !== document) return;
    this.leaders.delete(document.realPath);
    const heir = this.all.find((other) => other.realPath === document.realPath && !this.isAbandoned(other));
    if (heir) this.lead(heir);
    else this.files.closeBuffer(document.file);
  }
}
