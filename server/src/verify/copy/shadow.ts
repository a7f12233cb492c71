import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, parse, sep } from 'node:path';
import { kindOfPath } from '../../project/files/disk-view';
import { isWithin, realPathOf } from '../../project/files/paths';
import { filesBelow, ifReadable, stampOf } from '../../project/files/plain-reads';
import { Janitor } from './janitor';

const PREFIX = 'rust-edition-lsp-';
const OWNER_NAME = 'owner';

function isAbandoned(folder: string): boolean {
  try {
    const stats = fs.lstatSync(folder);
    if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return false;
    process.kill(Number(fs.readFileSync(join(folder, OWNER_NAME), 'utf8')), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Cargo knows packages by their paths, so a workspace gets the same folder each time, unless another run has it. */
function claimFolder(root: string): string {
  const name = createHash('sha256').update(`${process.getuid?.()}${root}`).digest('hex').slice(0, 12);
  const folder = join(realPathOf(tmpdir()), PREFIX + name);
  if (isAbandoned(folder)) fs.rmSync(folder, { recursive: true, force: true });
  try {
    fs.mkdirSync(folder, { mode: 0o700 });
    return folder;
  } catch {
    return fs.mkdtempSync(`${folder}-`);
  }
}

/**
 * A temporary copy of files for cargo to build, each at its own path below a new folder, so that `../` leads where it
 * did. No link leads out of it, so nothing that a build writes there can reach an original.
 */
export class Shadow {
  readonly folder: string;
  readonly janitor: Janitor;
  /** By real path, what is made of the text of a file on its way into the copy. */
  readonly adapters = new Map<string, (text: string) => string>();
  /** By real path, the stamp that each file had on disk when it was first copied. */
  readonly originalStamps = new Map<string, string>();
  private readonly top: string;
  private readonly folders = new Set<string>();
  /** By real path, the stamp of each file as we left it. */
  private readonly stamps = new Map<string, string>();
  private overlay: ReadonlyMap<string, string> = new Map();

  constructor(root: string) {
    this.folder = claimFolder(root);
    this.top = join(this.folder, 'root');
    this.janitor = new Janitor(this.folder);
    fs.writeFileSync(join(this.folder, OWNER_NAME), String(this.janitor.id));
  }

  /** Where a real path is in the copy. */
  pathOf(path: string): string {
    const { root } = parse(path);
    return join(this.top, root.replace(/\W/g, ''), path.slice(root.length));
  }

  /** The real path for one in the copy. Any other is returned as it is. */
  originOf(path: string): string {
    if (!isWithin(this.top, path)) return path;
    const rest = path.slice(this.top.length);
    return sep === '/' ? rest || sep : rest.replace(/^\\(\w)(\\|$)/, '$1:\\');
  }

  /** Shows real paths in cargo's output. */
  withRealPaths(text: string): string {
    const [head, ...paths] = text.split(this.top);
    return head + paths.map((rest) => (sep === '/' ? rest : rest.replace(/^\\(\w)\\/, '$1:\\'))).join('');
  }

  has(file: string): boolean {
    return this.stamps.has(file);
  }

  /** The real paths of the files and folders that were copied from these folders. */
  contentsOf(folders: readonly string[]): string[] {
    return [...this.stamps.keys(), ...this.folders].filter((path) => folders.some((each) => isWithin(each, path)));
  }

  /** Makes the folders and links on the way to a path, and returns its real path. */
  reach(path: string): string {
    if (dirname(path) === path || this.folders.has(path)) return path;
    const entry = join(this.makeFolder(this.reach(dirname(path))), basename(path));
    if (!ifReadable(() => fs.lstatSync(entry, { throwIfNoEntry: false }))?.isSymbolicLink()) return entry;
    const real = realPathOf(entry);
    // Windows lets everyone link to a folder, but not to a file.
    if (real === entry || (process.platform === 'win32' && kindOfPath(real) === 'file')) return entry;
    ifReadable(() => fs.symlinkSync(this.pathOf(real), this.pathOf(entry), 'junction'));
    return this.reach(real);
  }

  makeFolder(real: string): string {
    if (!this.folders.has(real)) fs.mkdirSync(this.pathOf(real), { recursive: true });
    this.folders.add(real);
    return real;
  }

  /** Gives the file this text in the copy, or else what it has on disk. Its folder must have been reached. */
  put(real: string, text?: string): void {
    const [path, adapt] = [this.pathOf(real), this.adapters.get(real)];
    if (this.stamps.has(real)) fs.rmSync(path, { force: true });
    else this.originalStamps.set(real, stampOf(real));
    ifReadable(() => {
      if (adapt) fs.writeFileSync(path, adapt(text ?? fs.readFileSync(real, 'utf8')));
      else if (text === undefined) fs.copyFileSync(real, path, fs.constants.COPYFILE_FICLONE);
      else fs.writeFileSync(path, text);
    });
    // Cargo goes by times, and some systems copy those too.
    this.setTime(real, new Date());
  }

  putAgain(real: string): void {
    this.put(real, this.overlay.get(real));
  }

  /** Takes back what something else has written in the copy. */
  undoWrites(): void {
    for (const file of this.writtenFiles()) {
      if (this.has(file)) this.putAgain(file);
      else fs.rmSync(this.pathOf(file), { force: true });
    }
  }

  setTime(real: string, time: Date): void {
    ifReadable(() => fs.utimesSync(this.pathOf(real), time, time));
    if (!this.folders.has(real)) this.stamps.set(real, stampOf(this.pathOf(real)));
  }

  /** Gives these files these texts, and all others the text that they have on disk. Returns those that changed. */
  show(texts: ReadonlyMap<string, string>): string[] {
    const overlay = new Map([...texts].map(([file, text]) => [this.reach(file), text]));
    const changed = [...new Set([...this.overlay.keys(), ...overlay.keys()])].filter(
      (file) => this.overlay.get(file) !== overlay.get(file),
    );
    for (const file of changed) this.put(file, overlay.get(file));
    this.overlay = overlay;
    return changed;
  }

  /** The real paths of the files that something else has written in the copy. */
  writtenFiles(): string[] {
    return [...filesBelow(this.top)]
      .map((path) => this.originOf(path))
      .filter((file) => this.stamps.get(file) !== stampOf(this.pathOf(file)));
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.janitor.dismiss();
  }
}
