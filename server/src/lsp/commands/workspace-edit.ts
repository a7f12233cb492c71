import type { TextEdit as ProtocolEdit, WorkspaceEdit } from 'vscode-languageserver';
import type { FileChange } from '../../project/files/file-store';
import type { TextEdit } from '../../syntax/text';
import type { Documents } from '../session/documents';
import type { Features } from '../session/capabilities';
import { Positions } from '../wire/positions';

/** Edits of one file, with the text that they refer to. `before` is undefined for a new file. */
export interface FileEdits extends Pick<FileChange, 'file' | 'before'> {
  edits: readonly TextEdit[];
  isDeleted?: boolean;
}

/** The text that the edits refer to must be the present one. */
export function textEditsOf({ file, before, edits }: FileEdits, documents: Documents): ProtocolEdit[] {
  const open = documents.atFile(file)?.text;
  const positions = open ? new Positions(open) : Positions.of(before ?? '');
  // An insertion has to come before a replacement that starts at the same place.
  return edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map((edit) => ({ range: positions.rangeOf(edit), newText: edit.newText }));
}

export function workspaceEditOf(files: readonly FileEdits[], documents: Documents, features: Features): WorkspaceEdit {
  const changes = files
    .filter(({ isDeleted }) => !isDeleted)
    .map((change) => ({
      textDocument: { uri: documents.uriOf(change.file), version: documents.atFile(change.file)?.text.version ?? null },
      edits: textEditsOf(change, documents),
    }));
  const operations = files.flatMap(({ file, before, isDeleted }) => {
    const kind = isDeleted ? 'delete' : before === undefined && features.createsFiles ? 'create' : undefined;
    return kind ? [{ kind, uri: documents.uriOf(file) } as const] : [];
  });
  if (features.versionedEdits || operations.length > 0) return { documentChanges: [...operations, ...changes] };
  return { changes: Object.fromEntries(changes.map(({ textDocument, edits }) => [textDocument.uri, edits])) };
}
