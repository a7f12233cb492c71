import type { Finding } from '../../engine/finding';
import { forEachYielding } from '../../engine/task';
import type { Fix } from '../../lints/declaration';
import { memo } from '../../project/memo';
import { tokenize } from '../../syntax/tokens/lexer';
import { macroGroupsAround, opensMacroDefinition } from '../../syntax/tokens/token-places';
import { CrateComparison, pairBodies, type ComparedBody } from '../bodies/compare-crate';
import { Edits } from '../bodies/edits';
import type { BodyEntry, MirFile } from '../bodies/mir-file';
import { Places } from '../bodies/places';
import { MirPrinter, type Printed } from '../bodies/printer';
import { Tally, type Proof } from '../bodies/tally';
import { chooseUnits, type ChosenUnit } from '../bodies/units';
import { wasCompiled } from '../cargo/build';
import type { Compiler } from '../cargo/compiler';
import { controlOf, editedFiles, textIn, type Version } from '../version';
import { listed } from '../wording';
import type { Workspace } from '../workspace';
import type { Check, Comparison, Sides } from './check';

type Observation = Map<ChosenUnit, Printed>;

function isInMacroDefinition(text: string, offset: number): boolean {
  const tokens = tokenize(text);
  return macroGroupsAround(tokens, tokens.indexAt(offset)).some((open) => opensMacroDefinition(tokens, open));
}

/** For `--no-compare`. */
export const skippedBodiesCheck: Check<void> = {
  observe: async () => undefined,
  compare: async () => ({ notes: ['The compiled code was not compared, since --no-compare was given.'] }),
};

/** Each function must compile to what it did, but for what our edits and harmless drops explain. */
export class BodiesCheck implements Check<Observation> {
  readonly isCostly = true;
  readonly demandsSameCode = true;
  private readonly printer: MirPrinter;
  private readonly chosen: ChosenUnit[];
  private original: Observation = new Map();
  /** The bodies of the original that came out otherwise in a second build. */
  private readonly unstable = new Map<ChosenUnit, Set<BodyEntry | undefined>>();

  private constructor(
    private readonly workspace: Workspace,
    private readonly compiler: Compiler,
  ) {
    this.printer = new MirPrinter(compiler.runner);
    this.chosen = chooseUnits(compiler.usable, compiler.request, (file) => textIn(compiler.original, file));
  }

  /** Call it before any other version is built: the original is observed while its build is still at hand. */
  static async start(workspace: Workspace, compiler: Compiler): Promise<BodiesCheck> {
    const check = new BodiesCheck(workspace, compiler);
    check.original = await check.print(compiler.original, check.chosen);
    return check;
  }

  /** Whether a comparison would show all that the macros which read the finding's code make of its fix. */
  readonly canProve = ({ file, span, cfg, context }: Finding, { awaitsProof }: Fix): boolean => {
    const { files } = this.workspace.engine;
    const units = this.chosen.filter((each) => this.original.get(each)?.mir).map(({ unit }) => unit);
    const conditions = [...(cfg === null ? [] : [cfg]), ...awaitsProof!.cfgs];
    if (!wasCompiled([{ units }], files.realPathOf(file), `all(${conditions.join()})`)) return false;
    // A macro's definition may have callers that no build sees.
    return context === 'code' || (context === 'macro' && !isInMacroDefinition(files.read(file), span.start));
  };

  async observe(version: Version): Promise<Observation> {
    const readable = this.chosen.filter((each) => this.original.get(each)?.mir);
    return version.id === this.compiler.original.id ? this.original : this.print(version, readable);
  }

  async compare({ before, after, seen }: Sides<Observation>): Promise<Comparison> {
    const [olds, news] = [await seen(before), await seen(after)];
    const places = new Places(this.workspace, this.compiler);
    const edits = new Edits(
      editedFiles(before, after).map((file) => ({
        file,
        before: textIn(before, file) ?? '',
        after: textIn(after, file)!,
      })),
    );
    const results = new Map<ChosenUnit, ComparedBody[]>();
    const unread = new Set<string>();
    // A closure follows the edition of the macro that wrote it, so one package's move can show in any other.
    const changesCaptures = [...news].some(([each, { edition }]) => olds.get(each)!.edition < 2021 && edition >= 2021);
    for (const each of this.chosen) {
      const [old, now] = [olds.get(each)?.mir, news.get(each)?.mir];
      if (old && now) {
        const circumstances = { edits, changesCaptures, isGenerated: places.isGenerated };
        const comparison = new CrateComparison(old, now, () => places.crateOf(each.unit), circumstances);
        const found = memo(results, each, () => []);
        await forEachYielding(comparison.pairs, 'Comparing the compiled code', this.workspace.options, (pair) =>
          found.push(comparison.compare(pair)),
        );
      } else unread.add(places.packageOf(each.unit).name);
    }
    const isChanged = ({ outcome }: ComparedBody): boolean => outcome === 'changed';
    await this.findUnstable(
      controlOf(before, after),
      [...results].filter(([, bodies]) => bodies.some(isChanged)).map(([each]) => each),
    );

    const tally = new Tally(places);
    for (const [each, bodies] of results)
      for (const body of bodies) tally.add(each.unit, body, isChanged(body) && this.unstable.get(each)!.has(body.old));
    const proof: Proof = { ...tally.proof(), units: [...results.keys()].map(({ unit }) => unit) };
    const gap = unread.size > 0 ? `the compiled code of ${listed([...unread])} was not compared` : undefined;
    const notes = [
      ...(results.size > 0 ? [tally.sentence(changesCaptures)] : []),
      ...(gap ? [`Rust ${this.compiler.toolchain.version} did not print its MIR in a form that could be read.`] : []),
    ];
    return { objections: tally.objections(), proof, gap, notes };
  }

  private async print(version: Version, wanted: readonly ChosenUnit[]): Promise<Observation> {
    const { compiler, printer } = this;
    const isOriginal = version.id === compiler.original.id;
    const observation: Observation = new Map();
    for (const configuration of new Set(wanted.map((each) => each.configuration))) {
      const { units } = await compiler.buildOnDisk(version, configuration);
      const onCrate = compiler.runner.announce(
        `Reading the compiled code, ${isOriginal ? 'before' : 'after'}`,
        configuration,
      );
      const printOne = async (each: ChosenUnit): Promise<void> => {
        // A library that a build script uses too is compiled twice, and may then have other features.
        const twins = units.filter(({ key }) => key === each.unit.key);
        const unit = twins.find(({ names }) => String([...names]) === String([...each.unit.names])) ?? twins.at(0);
        const printed = unit && (await printer.print(unit, isOriginal));
        if (printed) observation.set(each, printed);
        onCrate();
      };
      await Promise.all(wanted.filter((each) => each.configuration === configuration).map(printOne));
    }
    return observation;
  }

  /** A macro or a build script may write the time, a random number, or things in the order of a hash map. */
  private async findUnstable(control: Version, suspects: readonly ChosenUnit[]): Promise<void> {
    const wanted = suspects.filter((each) => !this.unstable.has(each));
    const again = await this.print(control, wanted);
    const differing = (first: MirFile, second = first): (BodyEntry | undefined)[] =>
      pairBodies(first, second).flatMap(([old, now]) => (old?.digest === now?.digest ? [] : [old]));
    for (const each of wanted)
      this.unstable.set(each, new Set(differing(this.original.get(each)!.mir!, again.get(each)?.mir)));
  }
}
