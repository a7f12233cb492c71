import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, parse } from 'node:path';
import { isWithin, realPathOf } from '../project/files/paths';

/** Larger files are data, which no fix and no build changes. */
const LARGEST_COPY = 4 * 1024 * 1024;
const LINKED_FOLDERS = new Set(['.git', '.hg', '.jj', 'node_modules']);
const LINKED_FOLDER_MARKS = ['CACHEDIR.TAG', '.cargo-checksum.json'];

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function copy(from: string, to: string): void {
  fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  // Cargo goes by times, and some systems copy those too.
  fs.utimesSync(to, new Date(), new Date());
}

function unlink(path: string): void {
  if (fs.lstatSync(path, { throwIfNoEntry: false })) fs.unlinkSync(path);
}

/** With no link at its end; the file need not exist. */
export function realFileOf(file: string): string {
  return fs.existsSync(file) ? realPathOf(file) : join(realPathOf(dirname(file)), basename(file));
}

/**
 * A temporary copy of a workspace for cargo to build, so that nothing is tried out on the user's files. It sits at the
 * workspace's own path below a new folder, among links to what surrounds the original. So `../` still leads to path
 * dependencies and included files.
 */
export class Shadow {
  readonly folder = realPathOf(fs.mkdtempSync(join(tmpdir(), 'rust-edition-lsp-')));
  private readonly top = join(this.folder, 'root');
  private readonly opened = new Set<string>();
  private overlay: ReadonlyMap<string, string> = new Map();

  /** Makes copies of what is in the folder. */
  copyTree(folder: string): void {
    this.open(realPathOf(folder), true);
  }

  /** Makes a copy of the file, however large it is and wherever it links to. */
  copyFile(file: string): void {
    const path = this.vacate(file);
    if (fs.existsSync(file)) copy(file, path);
  }

  /** Where a real path is in the copy. */
  pathOf(path: string): string {
    const { root } = parse(path);
    return join(this.top, root.replace(/\W/g, ''), path.slice(root.length));
  }

  /** The real path for one in the copy. Any other is returned as it is. */
  originOf(path: string): string {
    const top = [...this.opened].find((folder) => dirname(folder) === folder && isWithin(this.pathOf(folder), path));
    return top === undefined ? path : join(top, path.slice(this.pathOf(top).length));
  }

  /** Shows real paths in cargo's output. */
  withRealPaths(text: string): string {
    return text.replaceAll(this.top, '');
  }

  /** Gives these files these texts, and all others the text that they have on disk. */
  show(texts: ReadonlyMap<string, string>): void {
    for (const file of this.overlay.keys()) if (!texts.has(file)) this.copyFile(file);
    for (const [file, text] of texts) if (this.overlay.get(file) !== text) fs.writeFileSync(this.vacate(file), text);
    this.overlay = new Map(texts);
  }

  /** Links are removed, not followed. */
  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Clears the file's place in the copy, so that a write there cannot reach the original through a link. */
  private vacate(file: string): string {
    const real = realFileOf(file);
    this.open(dirname(real), false);
    unlink(this.pathOf(real));
    return this.pathOf(real);
  }

  /** Turns the link to a folder into a folder of links, or of copies. */
  private open(folder: string, copies: boolean): void {
    if (this.opened.has(folder)) return;
    if (dirname(folder) !== folder) this.open(dirname(folder), false);
    this.opened.add(folder);
    unlink(this.pathOf(folder));
    fs.mkdirSync(this.pathOf(folder), { recursive: true });
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (path === this.folder) continue;
      const isOwn = (): boolean =>
        !LINKED_FOLDERS.has(entry.name) && !LINKED_FOLDER_MARKS.some((mark) => fs.existsSync(join(path, mark)));
      if (copies && entry.isDirectory() && isOwn()) this.open(path, true);
      else this.mirror(path, entry, copies);
    }
  }

  private mirror(path: string, entry: fs.Dirent, copies: boolean): void {
    try {
      const stats = fs.statSync(path);
      const isSmall = stats.isFile() && stats.size <= LARGEST_COPY;
      // Windows lets everyone link to a folder, but not to a file.
      if (isSmall && (process.platform === 'win32' || (copies && entry.isFile()))) return copy(path, this.pathOf(path));
      const target = entry.isSymbolicLink() ? this.pathOf(realPathOf(path)) : path;
      fs.symlinkSync(target, this.pathOf(path), stats.isDirectory() ? 'junction' : 'file');
    } catch (error) {
      // What cannot be read here could not be read by cargo either, but a full disk would pass for a broken project.
      if ((error as NodeJS.ErrnoException).code === 'ENOSPC') throw error;
    }
  }
}
