import { basename, dirname, join, sep } from 'node:path';
import { argumentsOf, innerAttributesAt } from '../../syntax/attributes/attributes';
import { tokenize } from '../../syntax/tokens/lexer';
import type { DiskView } from '../files/disk-view';
import { isWithin, upFrom } from '../files/paths';
import { memo } from '../memo';
import type { Dependency, Package, Target } from '../model';
import { projectFolderOf } from './project-folder';
import type { CrateEntry, RustProjectFile } from './rust-project-file';

/** These come from our own facts about the standard library. */
const SYSROOT_CRATES = new Set(['core', 'alloc', 'std', 'proc_macro', 'test']);
const LEVELS = new Set(['allow', 'expect', 'warn', 'deny', 'forbid']);

export interface Surroundings {
  readonly disk: DiskView;
  isDownloaded(directory: string): boolean;
  /** Whether something else has the say over the file, as a nearer Cargo.toml has. */
  isTaken(file: string): boolean;
}

function crateAttributesOf({ attributes }: CrateEntry): { name: string; arguments: string[] }[] {
  const tokens = tokenize(attributes.map((attribute) => `#![${attribute}]`).join('\n'));
  return innerAttributesAt(tokens, 0).map((each) => ({ name: each.name, arguments: argumentsOf(tokens, each) }));
}

/**
 * The crates of one rust-project.json, as packages. Entries with one root, such as a library and its tests, are one
 * package. With no manifest of its own, a member goes by its root file, and any other by a path below the description.
 */
export class DescribedProject {
  /** Where its sources are. */
  readonly folder: string;
  readonly members: Package[];
  /** The roots that lie in its build folder, where no edit would last. */
  readonly generatedRoots: string[];
  private readonly byManifest = new Map<string, Package>();
  private readonly byRoot = new Map<string, Package>();
  private readonly byFolder = new Map<string, { holder: Package; excluded: readonly string[] }[]>();

  constructor(
    readonly file: string,
    { crates, sysroots }: RustProjectFile,
    surroundings: Surroundings,
  ) {
    const isInSysroot = ({ rootFile }: CrateEntry): boolean => sysroots.some((folder) => isWithin(folder, rootFile));
    const candidates = crates.filter(
      (crate) => crate.isMember ?? (!isInSysroot(crate) && !surroundings.isDownloaded(dirname(crate.rootFile))),
    );
    const roots = candidates.map(({ rootFile }) => rootFile);
    this.folder = projectFolderOf(file, roots, surroundings.disk);
    this.generatedRoots = roots.filter((root) => this.isBuildOutput(root));
    const isOwn = ({ isMember, rootFile }: CrateEntry): boolean =>
      (isMember ??
        (isWithin(this.folder, rootFile) && !rootFile.includes(`${sep}subprojects${sep}`, this.folder.length))) &&
      !this.isBuildOutput(rootFile) &&
      !surroundings.isTaken(rootFile);
    const memberRoots = new Set(
      candidates.filter((crate) => isOwn(crate) && !isInSysroot(crate)).map(({ rootFile }) => rootFile),
    );

    const variants = new Map<string, CrateEntry[]>();
    for (const crate of crates) memo(variants, crate.rootFile, () => []).push(crate);
    const importedAs = new Map(
      crates.flatMap(({ dependencies }) => dependencies.map(({ index, name }) => [crates[index].rootFile, name])),
    );
    for (const [index, [root, entries]] of [...variants].entries()) {
      const found = this.packageOf(entries, importedAs.get(root), memberRoots.has(root) ? undefined : index);
      this.byManifest.set(found.manifestFile, found);
      this.byRoot.set(root, found);
      for (const { included, excluded } of entries)
        for (const folder of included) memo(this.byFolder, folder, () => []).push({ holder: found, excluded });
    }
    for (const [root, entries] of variants) this.byRoot.get(root)!.dependencies = this.dependenciesOf(entries, crates);
    this.members = [...memberRoots].map((root) => this.byRoot.get(root)!);
  }

  /** The package with this root, or else one whose folders hold the file: the innermost, and a member if there is one. */
  holderOf(file: string): Package | undefined {
    const exact = this.byManifest.get(file) ?? this.byRoot.get(file);
    if (exact) return exact;
    for (const folder of upFrom(dirname(file))) {
      const holders = (this.byFolder.get(folder) ?? [])
        .filter(({ excluded }) => !excluded.some((each) => isWithin(each, file)))
        .map(({ holder }) => holder);
      if (holders.length > 0) return holders.find(({ isForeign }) => !isForeign) ?? holders[0];
    }
    return undefined;
  }

  /** All its packages, members or not. */
  get packages(): Package[] {
    return [...this.byRoot.values()];
  }

  isBuildOutput(file: string): boolean {
    return !isWithin(dirname(this.file), this.folder) && isWithin(dirname(this.file), file);
  }

  private packageOf(
    entries: readonly CrateEntry[],
    importedAs: string | undefined,
    foreignIndex: number | undefined,
  ): Package {
    const first = entries.find(({ targetKind }) => targetKind !== 'test') ?? entries[0];
    const { rootFile, isProcMacro, targetKind } = first;
    const [directory, stem] = [dirname(rootFile), basename(rootFile, '.rs')];
    const home = basename(directory) === 'src' ? dirname(directory) : directory;
    const name = first.name ?? importedAs ?? (['lib', 'main', 'mod'].includes(stem) ? basename(home) : stem);
    const isLibrary = importedAs !== undefined || (targetKind ? targetKind === 'lib' : stem !== 'main');
    const attributes = crateAttributesOf(first);
    const linksOnlyCore = ({ dependencies }: CrateEntry): boolean =>
      dependencies.some((each) => each.name === 'core') && !dependencies.some((each) => each.name === 'std');
    const editions = [...new Set(entries.map(({ edition }) => edition))].sort();
    const targets = editions.map((edition): Target => ({
      kind: isLibrary || isProcMacro ? 'lib' : targetKind === 'test' ? 'test' : 'bin',
      crateName: name.replaceAll('-', '_'),
      rootFile,
      edition,
      isProcMacro,
      hasDoctests: isLibrary,
      noStd: attributes.some((each) => each.name === 'no_std') || entries.some(linksOnlyCore),
    }));
    const features = entries.flatMap(({ cfg }) =>
      cfg.flatMap((option) => /^feature\s*=\s*"(.*)"$/.exec(option)?.[1] ?? []),
    );
    return {
      origin: 'rust-project',
      isForeign: foreignIndex !== undefined,
      name,
      version: first.version ?? '0.0.0',
      directory,
      manifestFile: foreignIndex === undefined ? rootFile : join(this.file, String(foreignIndex)),
      workspaceManifestFile: this.file,
      workspaceFolder: this.folder,
      buildFile: first.buildFile,
      edition: editions[0],
      inheritsEdition: false,
      rustVersion: undefined,
      targets,
      dependencies: [],
      features: new Map(features.map((feature) => [feature, []])),
      lintLevels: attributes.flatMap(({ name: level, arguments: lints }) =>
        LEVELS.has(level) ? lints.map((lint) => ({ name: lint, level })) : [],
      ),
      environment: first.environment,
      settings: {},
    };
  }

  private dependenciesOf(entries: readonly CrateEntry[], crates: readonly CrateEntry[]): Dependency[] {
    const byName = new Map<string, Dependency>();
    for (const { index, name: key } of entries.flatMap(({ dependencies }) => dependencies)) {
      const { name: packageName, manifestFile: path } = this.byRoot.get(crates[index].rootFile)!;
      if (!SYSROOT_CRATES.has(key) && !byName.has(key)) byName.set(key, { key, packageName, kind: 'normal', path });
    }
    return [...byName.values()];
  }
}
