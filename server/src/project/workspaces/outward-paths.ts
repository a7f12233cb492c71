import { basename } from 'node:path';
import type { FileStore } from '../files/file-store';
import { memo } from '../memo';
import type { Package, Projects } from '../model';
import { isWithin } from '../files/paths';

const WRITTEN_PATH = /(?:\bpath\s*=\s*r?#*"|\binclude(?:_str)?\s*!)[^;\]]{0,500}/g;
const LEADS_OUT = /\.\.|"\/|:\\/;

/** Tells from text alone which packages may use files of another, so that the modules of the rest need not be read. */
export class OutwardPaths {
  /** The paths in a package's Rust that may lead out of it. Finding them reads all of that Rust. */
  private readonly byManifest = new Map<string, string>();
  private readonly changed = new Set<string>();

  constructor(
    private readonly files: FileStore,
    private readonly projects: Pick<Projects, 'packageOf' | 'discover'>,
  ) {
    files.onChange((file) => {
      if (this.byManifest.size > 0) this.changed.add(file);
    });
  }

  mayReachInto(member: Package, holder: Package): boolean {
    if (isWithin(member.directory, holder.directory)) return true;
    if (member.targets.some(({ rootFile }) => !isWithin(member.directory, rootFile))) return true;
    for (const file of this.changed) this.byManifest.delete(this.projects.packageOf(file)?.manifestFile ?? '');
    this.changed.clear();
    const paths = memo(this.byManifest, member.manifestFile, () => this.writtenIn(member));
    return isWithin(holder.directory, member.directory) ? paths !== '' : paths.includes(basename(holder.directory));
  }

  private writtenIn({ directory }: Package): string {
    const sources = this.projects.discover([directory]).files.filter((file) => file.endsWith('.rs'));
    const paths = sources.flatMap((file) => this.files.peek(file)?.match(WRITTEN_PATH) ?? []);
    return paths
      .filter((path) => LEADS_OUT.test(path))
      .map((path) => `${path}\n`)
      .join('');
  }
}
