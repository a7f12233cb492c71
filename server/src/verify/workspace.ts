import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../engine/engine';
import type { Formatter } from '../engine/formatter';
import type { MigrationOptions } from '../engine/migration';
import { lowestEdition } from '../engine/migration-run';
import { targetEdition } from '../engine/options';
import { unverified, type Verdict } from '../engine/verdict';
import type { Share } from '../engine/worklist';
import { resolverOfEdition, type Resolver } from '../lints/cargo/resolver';
import { isWithin, upFrom } from '../project/files/paths';
import { tryParseToml } from '../project/manifests/toml';
import { memo } from '../project/memo';
import { workspaceFolderOf, type Package } from '../project/model';
import { editionsBetween, FIRST_RUST_OF, type Edition } from '../syntax/edition';
import { Compiler } from './cargo/compiler';
import { Rustfmt } from './tools/rustfmt';
import { NO_DOWNLOADS, NoCompiler, Toolchain } from './tools/toolchain';
import { versionOf, type Version } from './version';

/** A code fence, documentation in an attribute or a block comment, or an indented block in a line comment. */
const MAY_HOLD_DOCTESTS = /```|~~~|\bdoc\s*=|\/\*[*!]|\/\/[/!](?: {4}|\t)/;

export const tooOldFor = (toolchain: Toolchain, edition: Edition): string =>
  `Rust ${toolchain.version} is too old for edition ${edition}, which needs ${FIRST_RUST_OF[edition]}`;

/** The part of a worklist that lies in one Cargo workspace, or in none. */
export class Workspace {
  readonly packages: Package[];

  private constructor(
    readonly engine: Engine,
    readonly shares: readonly Share[],
    readonly options: MigrationOptions,
  ) {
    this.packages = shares.flatMap((share) => share.package ?? []);
  }

  static allOf(engine: Engine, shares: readonly Share[], options: MigrationOptions): Workspace[] {
    const groups = new Map<string | undefined, Share[]>();
    for (const share of shares) memo(groups, share.package?.workspaceManifestFile, () => []).push(share);
    return [...groups.values()].map((group) => new Workspace(engine, group, options));
  }

  formattedBy(formatter: Formatter | undefined): Workspace {
    return new Workspace(this.engine, this.shares, { ...this.options, formatter });
  }

  get manifest(): string {
    return this.packages[0].workspaceManifestFile;
  }

  get files(): string[] {
    return [...new Set(this.shares.flatMap((share) => share.files))];
  }

  /** The newest edition that any of them is on or headed for. */
  get target(): Edition {
    const editions = this.packages.flatMap((member) => [member.edition, targetEdition(this.options, member.settings)]);
    return Math.max(...editions) as Edition;
  }

  /** Where to start cargo: the root, unless the user's folder has a configuration of its own. */
  get folder(): string {
    const root = workspaceFolderOf(this.packages[0]);
    const below = [...upFrom(this.options.folder ?? root)].filter((up) => up !== root && isWithin(root, up));
    const holdsMember = (up: string): boolean => this.packages.some(({ directory }) => isWithin(up, directory));
    return below.find((up) => existsSync(join(up, '.cargo')) && holdsMember(up)) ?? root;
  }

  /**
   * What the engine sees now: the disk, under unsaved buffers and staged edits.
   * @param ahead How many editions ahead rustc is to look.
   */
  version(ahead = 1): Version {
    const { files, projects } = this.engine;
    const unsaved = [
      ...this.files.filter((file) => files.isOpen(file)),
      ...files.stagedChanges().map(({ file }) => file),
    ];
    const readable = unsaved.filter((file) => files.tryRead(file) !== undefined);
    const editionsAhead = (member: Package): Edition[] => {
      const edition = lowestEdition(projects.packageOf(member.manifestFile) ?? member);
      return editionsBetween(edition, targetEdition(this.options, member.settings)).slice(0, ahead);
    };
    const root = tryParseToml(files.tryRead(this.manifest));
    const named = (root?.get('workspace', 'resolver') ?? root?.get('package', 'resolver'))?.string as
      Resolver | undefined;
    const owner = root?.get('package') && projects.packageOf(this.manifest);
    return versionOf({
      texts: new Map(readable.map((file) => [files.realPathOf(file), files.read(file)])),
      lints: new Map(this.packages.map((member) => [member.manifestFile, editionsAhead(member)])),
      resolver: named ?? (owner ? resolverOfEdition(owner.edition) : '1'),
    });
  }

  /** A toolchain of at least the release `wanted`, if one is to be had; or why there is none at all. */
  async toolchain(wanted: string): Promise<Toolchain | Verdict> {
    if (this.packages.length === 0) return unverified(null, 'cargo cannot check files with no Cargo.toml');
    if (this.packages[0].origin) return unverified(this.manifest, "only the project's own build can check it");
    const cwd = this.folder;
    const pin = (this.packages.find(({ directory }) => directory === cwd) ?? this.packages[0]).pinnedToolchain;
    try {
      return await Toolchain.choose({ cwd, signal: this.options.signal, pin, wanted });
    } catch (error) {
      if (error instanceof NoCompiler) return unverified(this.manifest, error.message);
      throw error;
    }
  }

  /** That of the toolchain, or with none that on the PATH. Ask before anything is staged. */
  async rustfmt(toolchain?: Toolchain): Promise<Rustfmt | undefined> {
    if (this.packages.length === 0) return undefined;
    const request = { cwd: this.folder, signal: this.options.signal, env: toolchain?.env ?? NO_DOWNLOADS };
    return Rustfmt.find(this.engine, this.packages, request);
  }

  withCompiler<T>(
    toolchain: Toolchain,
    original: Version,
    withDoctests: boolean,
    work: (compiler: Compiler) => Promise<T>,
  ): Promise<T> {
    const { engine, options } = this;
    const members = engine.projects.membersOf(this.packages[0]);
    const membersAmong = (shares: readonly Share[]): Package[] =>
      members.filter(({ manifestFile }) => shares.some((share) => share.package!.manifestFile === manifestFile));
    const isDocumented = ({ package: member, files }: Share): boolean =>
      member!.targets.some((target) => target.hasDoctests) &&
      files.some((file) => MAY_HOLD_DOCTESTS.test(engine.files.tryRead(file) ?? ''));
    // Flags and editor settings replace the project's, of which those of all packages hold together.
    const setting = (key: 'features' | 'targets'): string[] =>
      options[key]?.length ? options[key] : this.packages.flatMap((member) => member.settings[key] ?? []);
    const { signal, onProgress, onOutput } = options;
    const request = {
      ...{ workspaceManifest: this.manifest, members, folder: this.folder, sources: this.files },
      changing: membersAmong(this.shares),
      documented: withDoctests ? membersAmong(this.shares.filter(isDocumented)) : [],
      ...{ features: setting('features'), targets: setting('targets'), signal, onProgress, onOutput },
    };
    return Compiler.use(request, toolchain, original, work);
  }
}
