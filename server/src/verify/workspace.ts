import { dirname } from 'node:path';
import { unverified, type Verdict } from '../engine/verdict';
import { Compiler, type Attempt, type State } from './cargo/compiler';
import { describeConfiguration, type Configuration } from './cargo/configurations';
import { NoCompiler, Toolchain } from './tools/toolchain';
import type { Package } from '../project/model';
import { editionsBetween, FIRST_RUST_OF, type Edition } from '../syntax/edition';
import type { Engine } from '../engine/engine';
import { lowestEdition } from '../engine/migration-run';
import { targetEdition, type Options } from '../engine/options';
import type { Share } from '../engine/worklist';
import type { Task } from '../engine/task';

/** A code fence, documentation in an attribute or a block comment, or an indented block in a line comment. */
const MAY_HOLD_DOCTESTS = /```|~~~|\bdoc\s*=|\/\*[*!]|\/\/[/!](?: {4}|\t)/;

/** The shares of each workspace, by its manifest. Files that belong to no package are under null. */
export function byWorkspace(shares: readonly Share[]): Map<string | null, Share[]> {
  const workspaces = new Map<string | null, Share[]>();
  for (const share of shares) {
    const key = share.package?.workspaceManifestFile ?? null;
    workspaces.set(key, [...(workspaces.get(key) ?? []), share]);
  }
  return workspaces;
}

export const tooOldFor = (toolchain: Toolchain, edition: Edition): string =>
  `Rust ${toolchain.version} is too old for edition ${edition}, which needs ${FIRST_RUST_OF[edition]}`;

/** The shares of one workspace, as cargo is to see them. */
export class Subject {
  readonly packages: Package[];

  constructor(
    readonly engine: Engine,
    readonly shares: readonly Share[],
    readonly options: Options & Task,
  ) {
    this.packages = shares.flatMap((share) => share.package ?? []);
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

  /** Flags and editor settings replace the project's, of which those of all packages hold together. */
  setting(key: 'features' | 'targets'): string[] {
    const given = this.options[key];
    return given?.length ? given : this.packages.flatMap((member) => member.settings[key] ?? []);
  }

  /**
   * What the engine sees and the disk does not hold: unsaved buffers and staged edits.
   * @param steps How many editions ahead rustc is to look.
   */
  state(steps = Infinity): State {
    const { files, projects } = this.engine;
    const unsaved = [
      ...this.files.filter((file) => files.isOpen(file)),
      ...files.stagedChanges().map(({ file }) => file),
    ];
    const readable = unsaved.filter((file) => files.tryRead(file) !== undefined).sort();
    const ahead = (member: Package): Edition[] => {
      const edition = lowestEdition(projects.packageOf(member.manifestFile) ?? member);
      return editionsBetween(edition, targetEdition(this.options, member.settings)).slice(0, steps);
    };
    return {
      texts: new Map(readable.map((file) => [file, files.read(file)])),
      lints: new Map(this.packages.map((member) => [member.manifestFile, ahead(member)])),
    };
  }

  attempt(state: State, configuration: Configuration, title: string): Attempt {
    const stage = configuration.flags.length > 0 ? `${title}, ${describeConfiguration(configuration)}` : title;
    let done = 0;
    const report = (): void => this.options.onProgress?.({ stage, done });
    report();
    this.options.onOutput?.(`# ${stage}`);
    return { state, configuration, onCrate: () => (done++, report()) };
  }

  /** A toolchain of at least the release `wanted`, if one is to be had; or why there is none at all. */
  async toolchain(wanted: string): Promise<Toolchain | Verdict> {
    if (this.packages.length === 0) return unverified(null, 'cargo cannot check files with no Cargo.toml');
    const cwd = dirname(this.manifest);
    const pin = (this.packages.find(({ directory }) => directory === cwd) ?? this.packages[0]).pinnedToolchain;
    try {
      return await Toolchain.choose({ cwd, signal: this.options.signal, pin, wanted });
    } catch (error) {
      if (error instanceof NoCompiler) return unverified(this.manifest, error.message);
      throw error;
    }
  }

  withCompiler<T>(toolchain: Toolchain, withDoctests: boolean, work: (compiler: Compiler) => Promise<T>): Promise<T> {
    const { engine, options } = this;
    const isDocumented = ({ package: member, files }: Share): boolean =>
      member!.targets.some((target) => target.hasDoctests) &&
      files.some((file) => MAY_HOLD_DOCTESTS.test(engine.files.tryRead(file) ?? ''));
    const request = {
      workspaceManifest: this.manifest,
      members: engine.projects.membersOf(this.packages[0]),
      sources: this.files,
      documented: withDoctests ? this.shares.filter(isDocumented).map((share) => share.package!) : [],
      signal: options.signal,
      onOutput: options.onOutput,
    };
    return Compiler.use(request, toolchain, work);
  }
}
