import { basename, dirname, join, resolve, sep } from 'node:path';
import type { Ignore } from 'ignore';
import type { DependencySources } from '../dependencies/dependency-sources';
import { kindOfPath, type DiskView, type EntryKind } from './disk-view';
import { loadIgnore } from '../libraries';
import type { Manifests } from '../manifests/manifest';
import { memo } from '../memo';
import type { Packages } from '../workspaces/packages';
import { isWithin, manifestIn, portableRelative, realPathOf, upFrom } from './paths';
import { readSettings } from '../manifests/settings';
import { VENDOR_MARK } from '../workspaces/workspaces';

/** Patterns as in `.gitignore`, with the folder that they start from. */
interface Rules {
  base: string;
  patterns: Ignore;
}

function compile(base: string, lines: string | undefined): Rules[] {
  return lines ? [{ base, patterns: loadIgnore()({ ignorecase: false, allowRelativePaths: true }).add(lines) }] : [];
}

/** Undefined where the rules say nothing of the path. */
function verdictOf({ base, patterns }: Rules, path: string, kind: EntryKind): boolean | undefined {
  if (path === base) return undefined;
  const { ignored, unignored } = patterns.test(portableRelative(base, path) + (kind === 'directory' ? '/' : ''));
  return ignored || (unignored ? false : undefined);
}

/** Decides what is not the user's to analyse. What they name is exempt, so each question has a `top` folder. */
export class Exclusions {
  private readonly gitRules = new Map<string, Rules[]>();
  private readonly settingsRules = new Map<string, Rules[]>();
  private readonly foreign = new Map<string, boolean>();
  private readonly downloaded = new Map<string, boolean>();
  private readonly excluded = new Map<string, boolean>();
  private readonly repositories = new Map<string, string | undefined>();
  private readonly applicable = new Map<string, Rules[]>();

  constructor(
    private readonly disk: DiskView,
    private readonly manifests: Manifests,
    private readonly packages: Packages,
    private readonly sources: DependencySources,
    private readonly cargoHome: string,
  ) {}

  isDownloaded(directory: string): boolean {
    return memo(this.downloaded, directory, () =>
      [...upFrom(directory), ...upFrom(realPathOf(directory))].some((folder) => this.isForeign(folder)),
    );
  }

  /** Judges from the file's package down, so that a project in a hidden or ignored folder is still analysed. */
  isExcluded(file: string): boolean {
    return memo(this.excluded, file, () => {
      const folders = [...upFrom(dirname(file))];
      if (this.isDownloaded(folders[0]) || this.isDownloaded(dirname(realPathOf(file)))) return true;
      const top = this.packages.manifestFolderOf(folders[0]) ?? this.repositoryOf(folders[0]) ?? folders[0];
      if (this.isExcludedBySettings(top)) return true;
      const between = folders.slice(0, folders.indexOf(top));
      return this.leavesOut(file, 'file', top) || between.some((folder) => this.leavesOut(folder, 'directory', top));
    });
  }

  /** Whether a walk from `top` that has come to this entry's folder passes it over. */
  leavesOut(path: string, kind: EntryKind, top: string): boolean {
    if (kind === 'directory' && (basename(path).startsWith('.') || this.isCache(path) || this.isForeign(path))) {
      return true;
    }
    const directory = dirname(path);
    if (this.rulesBelow(top, directory, 'settings').some((rules) => verdictOf(rules, path, kind))) return true;
    if (kind === 'directory' && this.isNamesake(path)) return false;
    for (const rules of this.rulesBelow(top, directory, 'git')) {
      const verdict = verdictOf(rules, path, kind);
      if (verdict !== undefined) return verdict;
    }
    return false;
  }

  /** Whether the settings of its workspace exclude this whole package. */
  isExcludedBySettings(directory: string): boolean {
    return this.settingsRulesOf(directory).some((rules) => verdictOf(rules, directory, 'directory'));
  }

  /** The rules that hold in a folder, less those that would cover all of `top` or of a namesake below it. */
  private rulesBelow(top: string, directory: string, origin: 'git' | 'settings'): Rules[] {
    return memo(this.applicable, [origin, top, directory].join('\0'), () => {
      const all = origin === 'git' ? this.gitRulesFor(directory, top) : this.settingsRulesOf(directory);
      const namesakes = origin === 'git' ? [...upFrom(directory)].filter((up) => this.isNamesake(up)) : [];
      const covers = (rules: Rules, folder: string): boolean =>
        isWithin(rules.base, folder) && verdictOf(rules, folder, 'directory') === true;
      return all.filter((rules) => ![top, ...namesakes].some((folder) => covers(rules, folder)));
    });
  }

  /** The nearest first, up to the top of the repository; without one, up to the workspace's. */
  private gitRulesFor(directory: string, top: string): Rules[] {
    const owner = this.packages.manifestFolderOf(top);
    const root = owner && this.packages.workspaceOf(owner)?.directory;
    const last = this.repositoryOf(directory) ?? (root && isWithin(root, top) ? root : owner) ?? top;
    return [...upFrom(directory)]
      .filter((folder) => isWithin(last, folder))
      .flatMap((folder) =>
        memo(this.gitRules, folder, () => [
          ...compile(folder, this.disk.text(join(folder, '.gitignore'))),
          ...(this.repositoryOf(folder) === folder ? compile(folder, this.privateRulesOf(folder)) : []),
        ]),
      );
  }

  /** In a linked worktree or a submodule, `.git` is a file that names git's folder. Worktrees share one `info`. */
  private privateRulesOf(repository: string): string | undefined {
    const entry = join(repository, '.git');
    const pointer = kindOfPath(entry) === 'file' ? /^gitdir: (.+)/.exec(this.disk.text(entry) ?? '')?.[1] : undefined;
    const own = pointer ? resolve(realPathOf(repository), pointer) : entry;
    const common = resolve(own, this.disk.text(join(own, 'commondir'))?.trimEnd() ?? '');
    return this.disk.text(join(common, 'info', 'exclude'));
  }

  private settingsRulesOf(directory: string): Rules[] {
    const owner = this.packages.manifestFolderOf(directory);
    if (owner === undefined) return [];
    return memo(this.settingsRules, owner, () => {
      const scopes = [
        [this.manifests.at(manifestIn(owner)).manifest, 'package'],
        [this.packages.workspaceOf(owner), 'workspace'],
      ] as const;
      return scopes.flatMap(([manifest, scope]) => {
        const patterns = readSettings(manifest, scope).exclude.map((pattern) => pattern.replace(/^\.\//, '/'));
        return manifest && isWithin(manifest.directory, owner) ? compile(manifest.directory, patterns.join('\n')) : [];
      });
    });
  }

  private repositoryOf(directory: string): string | undefined {
    return memo(this.repositories, directory, () => {
      if (kindOfPath(join(directory, '.git'))) return directory;
      return dirname(directory) === directory ? undefined : this.repositoryOf(dirname(directory));
    });
  }

  private isCache(directory: string): boolean {
    if (this.disk.exists(join(directory, 'CACHEDIR.TAG'))) return true;
    const isLoose = basename(directory) === 'target' && this.packages.manifestFolderOf(directory) === undefined;
    return isLoose && !this.isModule(directory) && ![...upFrom(directory)].some((up) => basename(up) === 'src');
  }

  /** Build output, or the source of a dependency or of `std`, wherever the question comes from. */
  private isForeign(directory: string): boolean {
    return memo(this.foreign, directory, () => {
      const [parent, name] = [dirname(directory), basename(directory)];
      if ((name === 'registry' || name === 'git') && this.isCargoCache(directory)) return true;
      if (directory.endsWith(join(sep, 'lib', 'rustlib', 'src'))) return true;
      if (this.disk.exists(join(directory, VENDOR_MARK))) return true;
      if (this.disk.exists(join(directory, '.rustc_info.json'))) return true;
      const owner = this.packages.manifestFolderOf(parent);
      if (name === 'target' && owner === parent) return !this.isModule(directory) && !this.disk.hasManifest(directory);
      return this.sources
        .configIn(owner ?? parent)
        .vendorFolders()
        .includes(directory);
    });
  }

  /** Cargo's home may be spelled through a link, and each of its caches may be one. */
  private isCargoCache(directory: string): boolean {
    return realPathOf(directory) === realPathOf(join(this.cargoHome, basename(directory)));
  }

  /** A module that shares its name with a folder that `.gitignore` commonly names without a leading `/`. */
  private isNamesake(directory: string): boolean {
    return ['target', 'vendor'].includes(basename(directory)) && this.isModule(directory);
  }

  private isModule(directory: string): boolean {
    return this.disk.exists(join(directory, 'mod.rs')) || this.disk.exists(`${directory}.rs`);
  }
}
