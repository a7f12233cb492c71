import { resolve } from 'node:path';
import type { Position, Range } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { BYTE_ORDER_MARK } from '../../project/files/file-store';
import type { Span } from '../../syntax/text';

/** The path of a `file:` URI. Clients differ in what they escape, so paths are compared and URIs never are. */
export function pathOf(uri: string): string | undefined {
  try {
    const { scheme, fsPath } = URI.parse(uri, true);
    return scheme === 'file' ? resolve(fsPath) : undefined;
  } catch {
    return undefined;
  }
}

export const uriOf = (file: string): string => URI.file(file).toString();

/** Converts between the engine's offsets, which skip a byte-order mark, and the positions of an editor's text. */
export class Positions {
  private readonly mark: number;

  constructor(private readonly document: TextDocument) {
    this.mark = document.getText().startsWith(BYTE_ORDER_MARK) ? 1 : 0;
  }

  /** For a closed file. An editor drops the mark when it loads one, as the engine does. */
  static of(text: string): Positions {
    return new Positions(TextDocument.create('', '', 0, text));
  }

  offsetOf(position: Position): number {
    return Math.max(0, this.document.offsetAt(position) - this.mark);
  }

  lineAt({ line }: Position): string {
    return this.document.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.document.positionAt(start + this.mark), end: this.document.positionAt(end + this.mark) };
  }
}
