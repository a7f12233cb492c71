import { EditLog } from '../../engine/edit-log';
import type { Engine } from '../../engine/engine';
import { problemWithName, RenameError, stageRenames, type RenameItem, type RenameRequest } from '../../engine/rename';
import { WorklistError } from '../../engine/worklist';
import type { Edition } from '../../syntax/edition';
import { renamableAt } from '../features/rename-offer';
import type { Session } from '../session/session';
import { Positions } from '../wire/positions';
import { counted, type CommandArgument } from '../wire/protocol';
import { invalid } from './errors';
import type { Page, Summary } from './report';

/** With no `newName`, a free one is picked. */
export type AskedRename = Required<Pick<RenameRequest, 'word' | 'at'>> & { newName?: string; edition?: Edition };

/** `gen_`, `gen__` and so on. */
const MOST_UNDERSCORES = 5;

/** @throws ResponseError if the argument names no such name, or a new one that cannot be */
export function askedRenameOf(session: Session, { uri, range, name }: CommandArgument): AskedRename {
  const document = uri ? session.documents.atUri(uri) : undefined;
  const start = document && range && new Positions(document.text).offsetOf(range.start);
  const found = start === undefined ? undefined : renamableAt(document!.text.getText(), { start, end: start });
  if (!found)
    throw invalid('This command needs the "uri" of an open file, and the "range" of a name such as `gen` in it.');
  const newName = name?.trim().replace(/^'/, '');
  const problem = newName === undefined ? undefined : problemWithName(newName);
  if (problem) throw invalid(`${problem}.`);
  const { file } = document!;
  return {
    word: found.word,
    at: { file, start: found.start, end: found.end },
    newName,
    edition: session.settingsFor(file).edition,
  };
}

async function stage(engine: Engine, { word, at, newName, edition }: AskedRename): Promise<RenameItem[]> {
  const log = new EditLog(engine.files);
  for (let count = 1; ; count++) {
    const request = { word, at, newName: newName ?? word + '_'.repeat(count) };
    const { items } = await stageRenames(engine, [at.file], [request], { log, edition });
    if (items.some(({ kept }) => kept)) log.rewind(0);
    const mayTryAnother = newName === undefined && count < MOST_UNDERSCORES;
    if (!mayTryAnother || !items.some(({ kept }) => kept?.cause === 'collision')) return items;
  }
}

export async function renameJob(engine: Engine, asked: AskedRename, page: Page): Promise<Summary> {
  const items = await stage(engine, asked).catch((error: Error) => {
    throw error instanceof RenameError ? new WorklistError(error.message) : error;
  });
  const { path, kept, newName, isPublic } = items.find((item) => item.kept) ?? items[0];
  if (kept) {
    const sentence = `\`${path}\` is not renamed, because ${kept.reason}.`;
    const places = kept.place ? [{ file: kept.place.file, span: kept.place, lint: '', message: kept.reason }] : [];
    return { ...page.places('In the way', places).summary('Rename', [sentence]), verdict: sentence, isWarning: true };
  }
  const files = engine.files.stagedChanges().filter(({ isDeleted }) => !isDeleted);
  const sentences = [`Renamed \`${path}\` to \`${newName}\` in ${counted(files.length, 'file')}.`];
  const summary = page.summary('Rename', isPublic ? [...sentences, 'This changes the public interface.'] : sentences);
  return { ...summary, subject: { title: `rename of ${asked.word} to ${newName}`, packages: [] } };
}
