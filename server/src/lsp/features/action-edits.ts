import { LSPErrorCodes, ResponseError, type WorkspaceEdit } from 'vscode-languageserver';
import type { FileResult, Finding } from '../../engine/finding';
import { chosenFix, fixFile, type FixOptions } from '../../engine/fixing';
import { countedIn } from '../../engine/readiness';
import type { Edit } from '../../lints/declaration';
import type { OpenDocument } from '../session/documents';
import { needsAudit } from './audits';
import { offeredFixes } from './remedies';
import { minimalEdits } from '../../engine/minimal-edits';
import { isRecord } from '../wire/parameters';
import type { Session } from '../session/session';
import { workspaceEditOf, type FileEdits } from '../commands/workspace-edit';

/** What a code action does. A finding is named by its lint and span, which hold for one version of a document. */
export type Recipe =
  | { does: 'fix'; lint: string; start: number; end: number; title: string }
  | { does: 'allow'; lint: string; start: number; end: number }
  | FixAll;

/** `isUnattended` is for a fix on save, which nobody reads the title of. */
type FixAll = { does: 'fixAll'; lint?: string; isUnattended?: boolean };

/** Travels to the client and back, for an edit that is worked out only when the user picks the action. */
export type ActionData = Recipe & { uri: string; version: number };

function fixAllOptions(session: Session, document: OpenDocument, recipe?: FixAll): FixOptions {
  const { lint, isUnattended } = recipe ?? {};
  const only = (finding: Finding): boolean =>
    (lint === undefined || finding.lint.name === lint) && !(isUnattended && needsAudit(finding));
  // A hint is fixed only where its lint is asked for by name.
  return { ...session.settingsFor(document.file), ...(lint && { select: [lint] }), fixUnlinked: true, only };
}

/** The findings that a fix-all takes up. */
export function fixableIn(session: Session, document: OpenDocument, { findings }: FileResult): Finding[] {
  const options = fixAllOptions(session, document);
  return findings.filter((finding) => chosenFix(finding, options));
}

function fixAll(session: Session, document: OpenDocument, recipe: FixAll): FileEdits[] {
  const { files } = session.engine;
  try {
    const options = fixAllOptions(session, document, recipe);
    session.compilerNotes.stageFixes(document.file, options);
    fixFile(session.engine, document.file, options);
    return files
      .stagedChanges()
      .map((change) => ({ ...change, edits: minimalEdits(change.before ?? '', change.after) }));
  } finally {
    files.discardStaged();
  }
}

function byFile(session: Session, document: OpenDocument, edits: readonly Edit[]): FileEdits[] {
  const fileOf = (edit: Edit): string => edit.file ?? document.file;
  return [...new Set(edits.map(fileOf))].map((file) => ({
    file,
    before: session.engine.files.tryRead(file),
    edits: edits.filter((edit) => fileOf(edit) === file),
  }));
}

export function editsOf(session: Session, document: OpenDocument, recipe: Recipe): FileEdits[] | undefined {
  if (!session.isChecked(document)) return undefined;
  if (recipe.does === 'fixAll') return fixAll(session, document, recipe);
  const finding = countedIn(session.check(document)).find(
    ({ lint, span }) => lint.name === recipe.lint && span.start === recipe.start && span.end === recipe.end,
  );
  if (!finding) return undefined;
  if (recipe.does === 'allow') {
    const edit = session.engine.sources.allowEdit(document.file, finding.span, recipe.lint);
    return edit && byFile(session, document, [edit]);
  }
  const fix = offeredFixes(finding).find(({ title }) => title === recipe.title);
  return fix && byFile(session, document, fix.edits);
}

/** Undefined if the recipe changes nothing. */
export function editFor(session: Session, document: OpenDocument, recipe: Recipe): WorkspaceEdit | undefined {
  return session.documents.asLeader(document, () => {
    const files = editsOf(session, document, recipe);
    return files?.length ? workspaceEditOf(files, session.documents, session.features) : undefined;
  });
}

/** @throws ResponseError if the document is no longer as it was when the action was offered */
export function resolveEdit(session: Session, data: unknown): WorkspaceEdit {
  const document = isRecord(data) && typeof data.uri === 'string' ? session.documents.atUri(data.uri) : undefined;
  const isCurrent = document && document.text.version === (data as ActionData).version;
  const edit = isCurrent && editFor(session, document, data as ActionData);
  if (edit) return edit;
  throw new ResponseError(LSPErrorCodes.ContentModified, 'The file has changed since this action was offered.');
}
