import { basename } from 'node:path';
import { MANIFEST_NAME } from '../../project/files/paths';
import type { Session } from '../session/session';
import { counted, isSameText, type CommandResult } from '../wire/protocol';
import { refusal, type Change, type Delivery } from './delivery';
import { minimalEdits } from '../../engine/minimal-edits';

const MOST_NAMED_FILES = 3;

function namesOf(changes: readonly Change[]): string {
  const names = changes.slice(0, MOST_NAMED_FILES).map(({ file }) => basename(file));
  const more = changes.length - names.length;
  return names.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Takes a migration's changes back. It never overwrites a file that was edited since. */
export async function revert(
  { documents, features }: Session,
  delivery: Delivery,
  migration: readonly Change[],
  keepEdited: boolean,
): Promise<CommandResult> {
  const texts = delivery.presentTexts(migration);
  const [edited, changes]: Change[][] = [[], []];
  migration.forEach((change, index) => {
    const { file, before: original } = change;
    const now = texts[index];
    if (isSameText(now, original)) return;
    if (!isSameText(now, change.after)) return void edited.push(change);
    const edits = minimalEdits(now ?? '', original ?? '');
    changes.push({ file, before: now, after: original, edits, isDeleted: original === undefined });
  });
  // Fixed code builds on its old edition too, but unfixed code does not build on the new one.
  const keepsEdition = edited.some(({ file }) => basename(file) === MANIFEST_NAME);
  if (edited.length > 0 && (keepsEdition || !keepEdited)) {
    return {
      applied: false,
      message: `Not reverted. ${namesOf(edited)} ${edited.length === 1 ? 'was' : 'were'} edited after the migration.`,
      isWarning: true,
      edited: keepsEdition ? undefined : edited.map(({ file }) => documents.uriOf(file)),
    };
  }
  if (changes.length === 0) return refusal('No file is left to revert');
  const kept = edited.length > 0 ? ` ${namesOf(edited)} stayed as edited.` : '';
  const message = `The migration is reverted in ${counted(changes.length, 'file')}.${kept}`;
  return (await delivery.deliver('Revert migration', changes, features.writesFiles)) ?? { applied: true, message };
}
