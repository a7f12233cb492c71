import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import type { Engine } from '../../engine/engine';
import type { Formatter } from '../../engine/formatter';
import { rustfmtConfigsOf } from '../../lints/cargo/rustfmt-config';
import { kindOfPath } from '../../project/files/disk-view';
import type { FileChange } from '../../project/files/file-store';
import { upFrom } from '../../project/files/paths';
import { tryParseToml } from '../../project/manifests/toml';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import { lanes } from './lanes';
import { withOwnHunks } from './own-hunks';
import { runProgram, type ProgramRequest, type ProgramResult } from './program';

const [OLD_STYLE, NEW_STYLE] = ['2021', '2024'];
/** A project with no configuration, in which more files than this and most files are out of order, does not use rustfmt. */
const MOST_STRAY_FILES = 3;

const rootedImportsIn = (text: string): number => text.match(/\buse\s*::/g)?.length ?? 0;
const styleFlag = (style: string | undefined): string[] => (style ? [`--config=style_edition=${style}`] : []);

/** The project's rustfmt. It reads the user's files and configuration, and writes nothing. */
export class Rustfmt implements Formatter {
  /** The files are formatted with options that only the nightly one knows. */
  private lacksOptions = false;
  private readonly inLane = lanes(availableParallelism());
  private readonly texts = new Map<string, Promise<string | undefined>>();
  private readonly listings = new Map<string, Promise<string[]>>();

  private constructor(
    private readonly engine: Engine,
    /** As they are on disk. */
    private readonly packages: readonly Package[],
    private readonly request: ProgramRequest,
  ) {}

  /** Undefined if there is none. With unstable options it is the nightly one, unless the files fit the stable one better. */
  static async find(
    engine: Engine,
    packages: readonly Package[],
    request: ProgramRequest,
  ): Promise<Rustfmt | undefined> {
    const probe = (each: ProgramRequest): Promise<ProgramResult> => runProgram('rustfmt', [], { ...each, input: '\n' });
    const own = await probe(request);
    if (!own.succeeded) return undefined;
    const stable = new Rustfmt(engine, packages, request);
    if (!own.stderr.includes('nightly')) return stable;
    const ofNightly = { ...request, env: { ...request.env, RUSTUP_TOOLCHAIN: 'nightly' } };
    const nightly = (await probe(ofNightly)).succeeded ? new Rustfmt(engine, packages, ofNightly) : undefined;
    const flaws = await stable.countOutOfOrder();
    if (nightly && (await nightly.countOutOfOrder()) <= flaws) return nightly;
    stable.lacksOptions = !nightly && flaws > 0;
    return stable;
  }

  /** Under which this rustfmt is the one that runs. */
  get env(): ProgramRequest['env'] {
    return this.request.env;
  }

  async formatEdits(changes: readonly FileChange[]): Promise<FileChange[]> {
    const formatOne = async (change: FileChange): Promise<FileChange[]> => {
      const { file, before, after } = change;
      const formatted = before === undefined ? undefined : await this.format(file, after);
      if (formatted === undefined || formatted === after) return [];
      const old = await this.format(file, before!);
      if (old === undefined) return [];
      // On edition 2015 it takes the `::` from `use ::name`, which a fix has put there for 2018.
      const isWhole = old === before && rootedImportsIn(formatted) === rootedImportsIn(after);
      return [{ ...change, after: isWhole ? formatted : withOwnHunks(before!, old, after, formatted) }];
    };
    return (await Promise.all(changes.filter(({ file }) => file.endsWith('.rs')).map(formatOne))).flat();
  }

  async wouldRestyle(member: Package): Promise<boolean> {
    const [inOld, inNew] = await Promise.all([OLD_STYLE, NEW_STYLE].map((style) => this.outOfOrder(member, style)));
    const isConfigured = rustfmtConfigsOf(this.engine.files, member).length > 0;
    if (inNew.some((file) => isConfigured || !inOld.includes(file))) return true;
    return (await this.editedInOldStyle(member)).length > 0;
  }

  async restyle(packages: readonly Package[]): Promise<FileChange[] | string> {
    if (this.lacksOptions) return "the project's rustfmt.toml needs a nightly rustfmt, which is not installed";
    const { files, sources } = this.engine;
    const listed = async (style: string): Promise<Set<string>> =>
      new Set((await Promise.all(packages.map((member) => this.outOfOrder(member, style)))).flat());
    const [inOld, inNew] = [await listed(OLD_STYLE), await listed(NEW_STYLE)];
    const strays = [...inNew].filter((file) => inOld.has(file)).length;
    const all = new Set(
      packages.flatMap((member) => sources.filesOf(member).files.map((file) => files.realPathOf(file))),
    );
    const isConfigured = packages.some((member) => rustfmtConfigsOf(files, member).length > 0);
    if (!isConfigured && strays > Math.max(MOST_STRAY_FILES, all.size / 2))
      return 'most files are not formatted with rustfmt';
    const edited = await Promise.all(packages.map((member) => this.editedInOldStyle(member)));
    const changes = [...new Set([...inNew, ...edited.flat()])]
      .filter((file) => all.has(file))
      .map(async (file) => {
        const before = files.tryRead(file);
        const after = before === undefined ? undefined : await this.format(file, before);
        return after === undefined || after === before ? [] : [{ file, before, after }];
      });
    return (await Promise.all(changes)).flat();
  }

  private async countOutOfOrder(): Promise<number> {
    const listings = this.packages.map((member) => this.outOfOrder(member, this.styleOf(member) ?? OLD_STYLE));
    return (await Promise.all(listings)).flat().length;
  }

  /** The real paths of the files on disk that rustfmt reaches from the package's targets, and would change. */
  private outOfOrder(member: Package, style: string): Promise<string[]> {
    const { targets, edition } =
      this.packages.find(({ manifestFile }) => manifestFile === member.manifestFile) ?? member;
    const args = ['--check', '--files-with-diff', `--edition=${edition}`, ...styleFlag(style), '--'];
    return memo(this.listings, `${style} ${member.manifestFile}`, async () => {
      const { stdout } = await this.run([...args, ...targets.map(({ rootFile }) => rootFile)], { input: '' });
      return stdout.split(/\r?\n/).flatMap((file) => (file.endsWith('.rs') ? this.engine.files.realPathOf(file) : []));
    });
  }

  /** The real paths of the package's staged files that are in order in the old style only. */
  private async editedInOldStyle(member: Package): Promise<string[]> {
    const { files, sources } = this.engine;
    const own = files
      .stagedChanges()
      .filter(({ file }) => file.endsWith('.rs') && sources.packageOf(file)?.manifestFile === member.manifestFile);
    const judged = own.map(async ({ file, after }) =>
      (await this.format(file, after, NEW_STYLE)) !== after && (await this.format(file, after, OLD_STYLE)) === after
        ? [files.realPathOf(file)]
        : [],
    );
    return (await Promise.all(judged)).flat();
  }

  /** On 2024 the style is passed, since the configuration that names it may only be staged. */
  private styleOf(member: Package): string | undefined {
    const { files } = this.engine;
    const config = tryParseToml(rustfmtConfigsOf(files, member).map((file) => files.tryRead(file))[0]);
    return member.edition < 2024 || config?.get('version')
      ? undefined
      : (config?.get('style_edition')?.string ?? NEW_STYLE);
  }

  /** Undefined if the text does not parse. Its line ends are kept. */
  private format(file: string, text: string, style?: string): Promise<string | undefined> {
    const member = this.engine.sources.packageOf(file);
    if (!member) return Promise.resolve(undefined);
    const args = [`--edition=${member.edition}`, ...styleFlag(style ?? this.styleOf(member))];
    // With its input on a pipe, rustfmt looks for the configuration from the working directory.
    const cwd = [...upFrom(dirname(file))].find((folder) => kindOfPath(folder) === 'directory');
    return memo(this.texts, [cwd, ...args, text].join('\0'), async () => {
      const { succeeded, stdout } = await this.run(args, { cwd, input: text });
      return succeeded && stdout ? stdout.replace(/\r?\n/g, text.includes('\r\n') ? '\r\n' : '\n') : undefined;
    });
  }

  private run(args: readonly string[], request: Partial<ProgramRequest>): Promise<ProgramResult> {
    return this.inLane(() => runProgram('rustfmt', args, { ...this.request, ...request }));
  }
}
