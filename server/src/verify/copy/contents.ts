import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { kindOfPath } from '../../project/files/disk-view';
import { isWithin, MANIFEST_NAME, upFrom } from '../../project/files/paths';
import { VENDOR_MARK } from '../../project/workspaces/workspaces';
import { entriesOf, ifReadable, textIfReadable } from '../../project/files/plain-reads';
import { copyRepository, ignoredBelow } from './git';
import type { Shadow } from './shadow';

const MEGABYTE = 1024 * 1024;
/** What a file costs beside its bytes. */
const FILE_COST = 8 * 1024;
const LARGEST_SOURCE = 16 * MEGABYTE;
/** What a build may not need is copied if it is this small, for each file or folder and in all. */
const SMALL = { each: 2 * MEGABYTE, all: 16 * MEGABYTE };
/** A link or an ignored folder may hold a whole disk. */
const LARGEST_ON_DEMAND = 2048 * MEGABYTE;

const INCLUDED_PATH = /(?:\binclude\w*!|\bpath\s*=)[^;]{0,200}?"\/?(\.\.?\/[^"\n]*|[^"\n]*\.\w+)"/g;
const STRING = /"((?:[^"\\]|\\[^])*)"/g;

/** It stops counting above the limit. */
function costOf(path: string, limit: number): number {
  const stats = ifReadable(() => fs.lstatSync(path));
  let cost = FILE_COST + (stats?.isFile() ? stats.size : 0);
  for (const entry of stats?.isDirectory() ? entriesOf(path) : []) {
    if (cost > limit) break;
    if (entry.name !== 'target') cost += costOf(join(path, entry.name), limit - cost);
  }
  return cost;
}

const checkoutAround = (folder: string): string | undefined =>
  [...upFrom(folder)].find((up) => up !== homedir() && dirname(up) !== up && fs.existsSync(join(up, '.git')));

/**
 * Decides what goes into the copy: the packages less what git ignores, the paths that their code names, and whatever
 * else of the checkout is small. The rest is brought in when a build misses something.
 */
export class CopyContents {
  /** Those of `words` that the copied Rust code holds. */
  readonly mentioned = new Set<string>();
  /** The folders that were copied whole. */
  readonly walked = new Set<string>();
  private readonly ignored = new Set<string>();
  private readonly leftOut = new Set<string>();
  private readonly named: string[] = [];
  private allowance = SMALL.all;

  constructor(
    private readonly shadow: Shadow,
    private readonly buildFolders: readonly string[],
    private readonly words: readonly string[],
  ) {}

  addPackage(directory: string): void {
    const real = this.shadow.reach(directory);
    if (!this.walked.has(real)) this.askWhatIsIgnored(real);
    this.walk(real, real, true);
  }

  isIgnored(real: string): boolean {
    return [...upFrom(real)].some((path) => this.ignored.has(path));
  }

  addFile(file: string, home = dirname(file)): void {
    if (kindOfPath(file) === 'file') this.copy(this.shadow.reach(file), home);
  }

  /** A file or folder that may be read or written, and need not exist. */
  addPath(path: string): void {
    this.named.push(path);
  }

  /** Any string in a build script may be a path, from its package or from a folder above, up to that around `root`. */
  addNamedBy(script: string, directory: string, root: string): void {
    const text = textIfReadable(script) ?? '';
    const top = checkoutAround(directory) ?? root;
    const bases = [...upFrom(directory)].filter((up) => isWithin(top, up) || up === dirname(root) || up === directory);
    for (const [, literal] of text.matchAll(STRING)) {
      const name = literal.replace(/^(\{\w*\})?\//, '');
      if (!/^[\w./ -]*\w[\w./ -]*$/.test(name) || isAbsolute(name)) continue;
      for (const base of name.startsWith('.') ? [directory] : bases.filter((up) => dirname(up) !== up)) {
        const path = resolve(base, name);
        if (isWithin(top, path) && !isWithin(path, directory)) this.demand(path);
        else this.named.push(path);
      }
    }
  }

  /** Call it last, so that what is surely needed does not count against the allowance. */
  addSurroundings(root: string): void {
    this.takeNamed();
    const top = checkoutAround(root) ?? root;
    for (const folder of [...upFrom(root)].slice(1).filter((up) => isWithin(top, up))) {
      for (const { name } of entriesOf(folder)) {
        if (name === '.git') copyRepository(join(folder, name), this.shadow.pathOf(join(folder, name)));
        else this.offer(this.shadow.reach(join(folder, name)));
      }
    }
  }

  /** Brings in what was left out and the complaint names; failing that, all of it. False if there was nothing. */
  widen(complaint = ''): boolean {
    const all = [...this.leftOut].filter((path) => !fs.existsSync(join(path, VENDOR_MARK)));
    const named = all.filter((path) => complaint.includes(basename(path)));
    const wanted = named.length > 0 ? named : all;
    for (const path of wanted) this.demand(path);
    this.takeNamed();
    return wanted.length > 0;
  }

  private takeNamed(): void {
    for (let path = this.named.pop(); path !== undefined; path = this.named.pop()) {
      if (kindOfPath(path) === 'file') this.addFile(path);
      else if (kindOfPath(path)) this.offer(this.shadow.reach(path));
      else if (kindOfPath(dirname(path)) === 'directory') this.shadow.reach(path);
    }
  }

  private demand(path: string): void {
    if (!kindOfPath(path)) return;
    const real = this.shadow.reach(path);
    this.leftOut.delete(real);
    if (this.isSettled(real) || costOf(real, LARGEST_ON_DEMAND) > LARGEST_ON_DEMAND) return;
    this.take(real);
  }

  private offer(real: string): void {
    if (this.isSettled(real) || this.leftOut.has(real)) return;
    const limit = Math.min(SMALL.each, this.allowance);
    const cost = costOf(real, limit);
    if (cost > limit) return this.leaveOut(real);
    this.allowance -= cost;
    this.take(real);
  }

  private leaveOut(real: string): void {
    this.leftOut.add(real);
    // A build may only want to write there.
    if (kindOfPath(real) === 'directory') this.shadow.makeFolder(real);
  }

  private take(real: string): void {
    if (kindOfPath(real) === 'directory') this.walk(real, real, false);
    else this.addFile(real);
  }

  /** It is in the copy, or never will be. */
  private isSettled(real: string): boolean {
    if (this.walked.has(real) || this.shadow.has(real) || /[\\/]\.(git|hg|jj)([\\/]|$)/.test(real)) return true;
    const isOutput = [this.shadow.folder, ...this.buildFolders].some((folder) => isWithin(folder, real));
    return isOutput || fs.existsSync(join(real, 'CACHEDIR.TAG'));
  }

  private askWhatIsIgnored(folder: string): void {
    for (const path of checkoutAround(folder) ? ignoredBelow(folder) : []) this.ignored.add(path);
  }

  /** Unless it `selects`, what is ignored or huge is copied too. */
  private walk(folder: string, outerHome: string, selects: boolean): void {
    if (this.walked.has(folder)) return;
    this.walked.add(this.shadow.makeFolder(folder));
    this.leftOut.delete(folder);
    const entries = entriesOf(folder);
    const holds = (name: string): boolean => entries.some((entry) => entry.name === name);
    const home = holds(MANIFEST_NAME) ? folder : outerHome;
    if (selects && folder !== outerHome && holds('.git')) this.askWhatIsIgnored(folder);
    for (const entry of entries) {
      const path = join(folder, entry.name);
      if (entry.name === '.git') copyRepository(path, this.shadow.pathOf(path));
      else if (entry.isSymbolicLink()) this.named.push(...this.follow(path));
      else if (entry.isDirectory() && this.isSettled(path)) continue;
      else if (selects && ((this.ignored.has(path) && !path.endsWith('.rs')) || entry.name === 'node_modules'))
        this.offer(path);
      else if (entry.isDirectory() && fs.existsSync(join(path, VENDOR_MARK))) this.leaveOut(path);
      else if (entry.isDirectory()) this.walk(path, home, selects);
      else if (entry.isFile() && selects && !path.endsWith('.rs') && costOf(path, Infinity) > LARGEST_SOURCE)
        this.leaveOut(path);
      else if (entry.isFile()) this.copy(path, home);
    }
  }

  /** Returns the target if it is a folder, which a package that is still to come may hold. */
  private follow(link: string): string[] {
    const real = this.shadow.reach(link);
    if (kindOfPath(real) === 'file') this.offer(real);
    return kindOfPath(real) === 'directory' && !isWithin(real, link) ? [real] : [];
  }

  private copy(real: string, home: string): void {
    if (this.shadow.has(real)) return;
    this.shadow.put(real);
    this.leftOut.delete(real);
    const text = real.endsWith('.rs') ? textIfReadable(real) : undefined;
    if (text === undefined) return;
    for (const word of this.words) if (text.includes(word)) this.mentioned.add(word);
    for (const [, path] of text.matchAll(INCLUDED_PATH))
      this.named.push(resolve(dirname(real), path), resolve(home, path));
  }
}
