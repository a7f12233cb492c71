import type { TextDocumentEdit, WorkspaceEdit } from 'vscode-languageserver';
import type { FileChange } from '../../project/files/file-store';
import type { TextEdit } from '../../syntax/text';
import type { Documents } from '../session/documents';
import type { Features } from '../session/capabilities';
import { Positions } from '../wire/positions';

/** Edits of one file, with the text that they refer to. `before` is undefined for a new file. */
export interface FileEdits extends Pick<FileChange, 'file' | 'before'> {
  edits: readonly TextEdit[];
}

/** The texts that the edits refer to must be the present ones. */
export function workspaceEditOf(files: readonly FileEdits[], documents: Documents, features: Features): WorkspaceEdit {
  const changes = files.map(({ file, before, edits }): TextDocumentEdit => {
    const open = documents.atFile(file)?.text;
    const positions = open ? new Positions(open) : Positions.of(before ?? '');
    return {
      textDocument: { uri: documents.uriOf(file), version: open?.version ?? null },
      // An insertion has to come before a replacement that starts at the same place.
      edits: edits
        .toSorted((a, b) => a.start - b.start || a.end - b.end)
        .map((edit) => ({ range: positions.rangeOf(edit), newText: edit.newText })),
    };
  });
  const creations = files
    .filter(({ before }) => before === undefined && features.createsFiles)
    .map(({ file }) => ({ kind: 'create' as const, uri: documents.uriOf(file) }));
  if (features.versionedEdits || creations.length > 0) return { documentChanges: [...creations, ...changes] };
  return {
    changes: Object.fromEntries(changes.map(({ textDocument, edits }) => [textDocument.uri, edits])),
  } as WorkspaceEdit;
}
