import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { describeIoError } from '../../project/files/file-store';
import { realPathOf } from '../../project/files/paths';
import { shownPath } from '../results/records';
import { changedError, textOnDisk, type Rewrite } from './rewrites';
import { CommandError } from '../terminal';

// Files cannot be replaced together. So a journal lists them, each new text is written beside its file, and only then
// are they renamed. After a kill, the next run finds all drafts whole and goes on, or finds nothing renamed yet.

const JOURNAL_NAME = '.rust-edition-lsp-journal';

/** With hashes for texts, and a path from the journal's folder. */
type JournalEntry = Rewrite;

const draftOf = (file: string): string => join(dirname(file), `.${basename(file)}.rust-edition-lsp`);
const hashOf = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

function holds(file: string, hash: string | undefined): boolean {
  if (hash === undefined) return !fs.existsSync(file);
  try {
    return hashOf(fs.readFileSync(file)) === hash;
  } catch {
    return false;
  }
}

function discard(path: string): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // It was never made, or is not ours to remove.
  }
}

/** With the mode and owner of `model`. */
function writeNew(path: string, text: string, model?: fs.Stats): void {
  discard(path);
  const descriptor = fs.openSync(path, 'wx', model?.mode);
  try {
    if (model) {
      keepOwner(descriptor, model);
      fs.fchmodSync(descriptor, model.mode);
    }
    fs.writeFileSync(descriptor, text);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function keepOwner(descriptor: number, { uid, gid }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away.
  }
}

function explaining(file: string, consequence: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new CommandError(`cannot write ${shownPath(file)}: ${describeIoError(error)}; ${consequence}`);
  }
}

/** Removes the folder of a file that is gone, and those above it, as far as they are empty. */
function pruneFolders(file: string): void {
  try {
    for (let folder = dirname(file); ; folder = dirname(folder)) fs.rmdirSync(folder);
  } catch {
    // This one holds something.
  }
}

function replaceAll(entries: readonly JournalEntry[], journal: string): void {
  for (const { file, after } of entries) {
    const put = (): void => (after === undefined ? fs.unlinkSync(file) : fs.renameSync(draftOf(file), file));
    explaining(file, 'run the command again to finish', put);
    if (after === undefined) pruneFolders(file);
  }
  discard(journal);
}

/** Writes all of the files or none. It is synchronous, so that a signal is handled only afterwards. */
export function writeAll(rewrites: readonly Rewrite[], folder: string): void {
  if (rewrites.length === 0) return;
  const journal = join(folder, JOURNAL_NAME);
  const entries: JournalEntry[] = rewrites.map(({ file, before, after }) => ({
    file: relative(realPathOf(folder), file),
    before: before === undefined ? undefined : hashOf(before),
    after: after === undefined ? undefined : hashOf(after),
  }));
  try {
    explaining(journal, 'no file was written', () => writeNew(journal, JSON.stringify(entries)));
    for (const { file, after } of rewrites) {
      explaining(file, 'no file was written', () => {
        const model = fs.statSync(file, { throwIfNoEntry: false });
        // A rename would get past a read-only file.
        if (model) fs.accessSync(file, fs.constants.W_OK);
        if (!model) fs.mkdirSync(dirname(file), { recursive: true });
        if (after === undefined) fs.accessSync(dirname(file), fs.constants.W_OK);
        else writeNew(draftOf(file), after, model);
      });
    }
    for (const { file, before } of rewrites) if (textOnDisk(file) !== before) throw changedError(file);
  } catch (error) {
    for (const path of [...rewrites.map(({ file }) => draftOf(file)), journal]) discard(path);
    for (const { file, before } of rewrites) if (before === undefined) pruneFolders(file);
    throw error;
  }
  replaceAll(rewrites, journal);
}

function readJournal(journal: string): JournalEntry[] {
  try {
    const entries = JSON.parse(fs.readFileSync(journal, 'utf8')) as JournalEntry[];
    return entries.map((entry) => ({ ...entry, file: resolve(realPathOf(dirname(journal)), entry.file) }));
  } catch {
    // It was cut off, so no draft was begun.
    return [];
  }
}

/** Finishes or clears away a write that was cut short. Returns the files that hold what it meant to write. */
export function resumeWriting(folder: string): string[] {
  const journal = join(folder, JOURNAL_NAME);
  if (!fs.existsSync(journal)) return [];
  const entries = readJournal(journal);
  const pending = entries.filter(({ file, after }) => !holds(file, after));
  const canGoOn = pending.every(({ file, before, after }) => holds(file, before) && holds(draftOf(file), after));
  if (!canGoOn) for (const { file } of entries) discard(draftOf(file));
  replaceAll(canGoOn ? pending : [], journal);
  return entries.filter(({ file, after }) => holds(file, after)).map(({ file }) => file);
}
