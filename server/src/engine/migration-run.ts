import type { LineToUpdate } from '../lints/cargo/tool-files/tool-changes';
import type { Package, Skipped } from '../project/model';
import { isOlderRust } from '../project/manifests/versions';
import { EDITIONS, FIRST_RUST_OF, NEWEST_EDITION, OLDEST_EDITION, type Edition } from '../syntax/edition';
import { EditLog } from './edit-log';
import type { Engine } from './engine';
import { blocksBump, incompleteOf, isVisible, threatensBump, type FileResult, type Finding } from './finding';
import { fixInSteps, type StepOptions } from './fix-steps';
import { auditOf, countByLint, type AppliedFix, type FixOptions } from './fixing';
import { packagesLeftOut } from './left-out';
import { ManifestSteps } from './manifest-steps';
import type { Migration, MigrationOptions } from './migration';
import { targetEdition } from './options';
import { countedIn, NO_PACKAGE } from './readiness';
import { fileAfter, itemsTakenBack, noRenaming, stageRenames } from './rename';
import { withRustVersionFirst, type Notes } from './steps';
import { uniqueSkipped, type Share } from './worklist';

/** The shares that arrive at one edition. */
export interface Move {
  edition: Edition;
  shares: Share[];
  /** Set where they are there already, and only these lints are fixed. */
  idioms?: string[];
}

/** The fixes of a move, and what they left. */
export interface Fixed {
  applied: AppliedFix[];
  /** Only of the files that there is something to say about. */
  results: Map<string, FileResult>;
  /** The state of the log that the results refer to. */
  mark: number;
}

/** Shares that can only move together. */
export type Group = Share[];

/** Code that is ahead of its edition is mended by the move itself. */
const isCuredBy = (edition: Edition, finding: Finding): boolean =>
  finding.lint.phase === 'ahead' && finding.edition <= edition;

export const lowestEdition = (member: Package): Edition =>
  Math.min(member.edition, ...member.targets.map((target) => target.edition)) as Edition;

/** What the compiler changes about a migration. */
export interface Circumstances {
  /** It will judge the result, so a file that we read only in part need not hold its package back. */
  isVouchedFor?: boolean;
  canProve?: FixOptions['canProve'];
  /** Why no package may move, though all get their fixes. */
  refusal?: string;
  /** The first edition that no package may move to, and why. */
  barrier?: { edition: Edition; reason: string };
}

/** Stages the steps of a migration, edition by edition. All goes through `log`, so each can be tried and taken back. */
export class MigrationRun {
  readonly log: EditLog;
  private readonly manifests: ManifestSteps;
  readonly applied: AppliedFix[] = [];
  private readonly remaining = new Map<string, { finding: Finding; mark: number; share: Share }>();
  private readonly skipped: Skipped[] = [];
  private readonly incomplete = new Map<string, Skipped>();
  private readonly notes: Notes = {};
  private readonly held = new Map<Share, string>();
  private readonly reached = new Map<Share, Edition>();
  renaming = noRenaming();
  private beforeRenames = 0;

  constructor(
    private readonly engine: Engine,
    readonly options: MigrationOptions,
    private readonly circumstances: Circumstances = {},
  ) {
    this.log = new EditLog(engine.files);
    this.manifests = new ManifestSteps(engine, this.log, options.formatter);
  }

  /** Lazy, because a move leaves out the shares that an earlier one held back. */
  *movesFor(all: readonly Share[]): Generator<Move> {
    for (const edition of this.options.tidy === 'only' ? [] : EDITIONS) {
      // One that is already there takes a single move, for old-style code that was pasted into it.
      const shares = all.filter((share) => {
        const [from, target] = [this.startOf(share), this.targetOf(share)];
        return !this.held.has(share) && (from < target ? from < edition && edition <= target : from === edition);
      });
      const { barrier } = this.circumstances;
      if (barrier && edition >= barrier.edition) {
        for (const share of shares) if (this.startOf(share) < edition) this.held.set(share, barrier.reason);
      } else if (shares.length > 0) yield { edition, shares };
    }
  }

  fixOptions({ edition, idioms }: Move): StepOptions {
    const select = idioms ?? this.options.select;
    return {
      ...this.options,
      to: edition,
      select,
      ignoreRustVersion: !idioms,
      withoutSettled: true,
      log: this.log,
      canProve: this.circumstances.canProve,
    };
  }

  /** Fixes to a fixed point, but for the findings that `admits` refuses. */
  async fix(move: Move, admits: (finding: Finding) => boolean = () => true): Promise<Fixed> {
    const only = (finding: Finding): boolean => finding.lint.phase !== 'bump' && admits(finding);
    const options = { ...this.fixOptions(move), only };
    const files = move.shares.flatMap((share) => share.files);
    const { applied, results } = await fixInSteps(this.engine, files, options, `Fixing for ${move.edition}`);
    for (const result of results.values())
      if (!countedIn(result).length && !result.skipped.length && !result.incomplete) results.delete(result.file);
    return { applied, results, mark: this.log.mark };
  }

  /** Which packages nothing stops, and why each of the others stays. */
  decide(move: Move, fixed: Fixed): { movable: Group[]; held: Map<Share, string> } {
    const groups = new Map<string, Group>();
    for (const share of move.shares.filter((candidate) => this.startOf(candidate) < move.edition)) {
      const member = this.current(share);
      const inherits = member?.inheritsEdition && member.edition < move.edition;
      const key = inherits ? `heirs of ${member.workspaceManifestFile}` : (member?.manifestFile ?? '');
      groups.set(key, [...(groups.get(key) ?? []), share]);
    }
    const movable: Group[] = [];
    const held = new Map<Share, string>();
    for (const group of groups.values()) {
      const obstacles = group.map((share) => this.obstacleOf(share, fixed));
      const stuck = group.find((_, index) => obstacles[index])?.package ?? this.absentHeirOf(group, move);
      if (!stuck && !obstacles[0]) movable.push(group);
      else group.forEach((share, at) => held.set(share, obstacles[at] ?? `it shares its edition with ${stuck?.name}`));
    }
    const unset = this.manifests.builds.obstacles(
      movable.flat().flatMap((share) => this.current(share) ?? []),
      move.edition,
    );
    for (const share of movable.flat()) {
      const obstacle = unset.get(share.package?.manifestFile ?? '');
      if (obstacle) held.set(share, obstacle);
    }
    return { movable: movable.filter(([share]) => !held.has(share)), held };
  }

  /** Stages the steps that raise the groups' Rust and set their edition. */
  bump({ edition }: Move, groups: readonly Group[]): Promise<Notes> {
    return this.manifests.bump(
      groups.flat().flatMap((share) => share.package ?? []),
      edition,
    );
  }

  /** Stages the first steps of tidying, the Rust version and the style. Returns the move that takes the idioms. */
  async startTidying(shares: readonly Share[]): Promise<Move> {
    const { tidy, rustVersion, select } = this.options;
    const editionOf = (share: Share): Edition => this.reached.get(share) ?? this.startOf(share);
    const arrived = shares.filter((share) => editionOf(share) >= this.targetOf(share));
    for (const share of shares.filter((each) => !arrived.includes(each) && !this.held.has(each)))
      this.held.set(share, '`tidy` moves no package; `migrate --tidy` does');
    const newest = arrived.filter((share) => editionOf(share) === NEWEST_EDITION);
    const packagesOf = (some: readonly Share[]): Package[] => some.flatMap((share) => share.package ?? []);
    if (rustVersion) this.note(this.manifests.raiseRust(packagesOf(arrived), rustVersion));
    if (packagesOf(newest).length > 0) this.note(await this.manifests.takeNewStyle(packagesOf(newest)));
    const idioms = tidy === 'only' && select ? select : [`rust_${NEWEST_EDITION}_idioms`];
    return { edition: NEWEST_EDITION, shares: newest, idioms };
  }

  /** The last steps: after them, the shares may name files that have moved. */
  async rename(shares: readonly Share[]): Promise<void> {
    const { rename = [], formatter, edition } = this.options;
    const files = [...new Set(shares.flatMap((share) => share.files))];
    this.beforeRenames = this.log.mark;
    this.renaming = await stageRenames(this.engine, files, rename, { log: this.log, formatter, edition });
  }

  takeBackRenames(reason: string): void {
    this.renaming = { ...noRenaming(), items: itemsTakenBack(this.renaming, this.log, this.beforeRenames, reason) };
    this.log.rewind(this.beforeRenames);
  }

  /** Those that are on their target edition, as they are now. */
  arrivedAmong(shares: readonly Share[]): Package[] {
    return shares.flatMap((share) => (this.held.has(share) ? [] : (this.current(share) ?? [])));
  }

  /** Adds to what the summary says. */
  note(notes: Notes): void {
    Object.assign(this.notes, notes);
  }

  /** Makes the move final. */
  record(move: Move, fixed: Fixed, notes: Notes, held: ReadonlyMap<Share, string>): void {
    for (const one of fixed.applied) this.applied.push(one);
    this.note(notes);
    for (const share of move.shares) {
      if (held.has(share)) this.held.set(share, held.get(share)!);
      else this.reached.set(share, move.edition);
      for (const finding of this.findingsOf(share, fixed)) {
        const shown = threatensBump(finding) || (isVisible(finding) && finding.context !== 'unlinked');
        // Some lints speak again at each move.
        const origin = this.log.offsetThen(
          finding.file,
          this.log.spanNow(finding.file, finding.span, fixed.mark).start,
          0,
        );
        if (shown)
          this.remaining.set(`${finding.file}\0${finding.lint.name}\0${origin}`, { finding, mark: fixed.mark, share });
      }
      this.skipped.push(...this.skippedOf(share, fixed));
    }
    for (const entry of [...fixed.results.values()].flatMap(incompleteOf)) this.incomplete.set(entry.file, entry);
  }

  /** Drops the undecided places that something else has cleared. */
  settle(isCleared: (place: Finding, reached: Edition) => boolean): void {
    for (const [key, { finding, share }] of this.remaining) {
      const reached = this.reached.get(share) ?? this.startOf(share);
      if (finding.certainty === 'undecided' && isCleared(finding, reached)) this.remaining.delete(key);
    }
  }

  finish(shares: readonly Share[]): Migration {
    const { items, moves } = this.renaming;
    const afterMoves = <Item extends { file: string }>(item: Item): Item => ({
      ...item,
      file: fileAfter(moves, item.file),
    });
    const remaining = [...this.remaining.values()]
      .filter(({ finding, share }) => !isCuredBy(this.reached.get(share) ?? this.startOf(share), finding))
      .map(({ finding, mark }) => this.followed(finding, mark))
      .map(afterMoves);
    return {
      packages: shares
        .filter((share) => share.files.length > 0)
        .map((share) => ({
          name: share.package?.name ?? NO_PACKAGE,
          manifest: share.package?.manifestFile ?? null,
          from: this.startOf(share),
          to: this.reached.get(share) ?? this.startOf(share),
          target: this.targetOf(share),
          heldBecause: this.held.get(share),
        })),
      steps: withRustVersionFirst(this.log.steps()),
      renames: items,
      movedFiles: moves,
      fixed: countByLint(this.applied),
      manifestChanges: Object.values(this.notes),
      toUpdate: this.linesToUpdate(shares),
      leftOut: this.options.tidy === 'only' ? [] : packagesLeftOut(this.engine, shares, this.options),
      left: remaining.filter(blocksBump),
      review: remaining.filter((finding) => !blocksBump(finding) && finding.certainty !== 'undecided'),
      undecided: remaining.filter(({ certainty }) => certainty === 'undecided'),
      audit: auditOf(this.log, this.applied).map(afterMoves),
      skipped: uniqueSkipped(this.skipped).map(afterMoves),
      incomplete: [...this.incomplete.values()].map(afterMoves),
      compilerErrors: [],
      withdrawn: [],
      verification: [],
    };
  }

  /** A package that stays keeps its fixes, and some of those need a newer Rust than it may promise. */
  keepRustVersionsTrue(shares: readonly Share[]): void {
    const needs = this.applied.filter(({ fix }) => fix.minRust);
    for (const share of shares) {
      const member = this.current(share);
      if (!member) continue;
      const own = new Set(share.files);
      const needed = needs
        .flatMap(({ finding, fix }) => (own.has(finding.file) ? fix.minRust! : []))
        .reduce((newest, rust) => (isOlderRust(newest, rust) ? rust : newest), FIRST_RUST_OF[member.edition]);
      const notes = this.manifests.raiseRust([member], needed, false);
      if (Object.keys(notes).some((subject) => !(subject in this.notes)))
        notes[`needs ${member.manifestFile}`] = `The code of ${member.name} needs Rust ${needed}.`;
      this.note(notes);
    }
  }

  private linesToUpdate(shares: readonly Share[]): LineToUpdate[] {
    const behind = shares.filter((share) => share.package && this.startOf(share) < this.targetOf(share));
    const moved = behind.flatMap((share) => {
      const edition = this.reached.get(share) ?? OLDEST_EDITION;
      return edition > this.startOf(share) ? [{ ...share.package!, edition }] : [];
    });
    const target = Math.min(...behind.map((share) => this.targetOf(share))) as Edition;
    return this.manifests.linesToUpdate(
      behind.map((share) => share.package!),
      moved,
      target,
    );
  }

  private followed(finding: Finding, mark: number): Finding {
    const { file } = finding;
    const isIntact = (edit: { file?: string }): boolean => !this.log.hasChanged(edit.file ?? file, mark);
    return {
      ...finding,
      span: this.log.spanNow(file, finding.span, mark),
      related: finding.related.map((note) => ({ ...note, span: this.log.spanNow(file, note.span, mark) })),
      fixes: finding.fixes.filter((fix) => fix.edits.every(isIntact)),
    };
  }

  private findingsOf(share: Share, fixed: Fixed): Finding[] {
    return share.files.flatMap((file) => {
      const result = fixed.results.get(file);
      return result ? countedIn(result).filter((finding) => finding.lint.phase !== 'bump') : [];
    });
  }

  private skippedOf(share: Share, fixed: Fixed): Skipped[] {
    return [...share.skipped, ...share.files.flatMap((file) => fixed.results.get(file)?.skipped ?? [])];
  }

  private obstacleOf(share: Share, fixed: Fixed): string | undefined {
    const blockers = this.findingsOf(share, fixed).filter(
      (finding) => blocksBump(finding) && !isCuredBy(this.targetOf(share), finding),
    );
    if (blockers.length > 0)
      return `${blockers.length === 1 ? '1 finding is' : `${blockers.length} findings are`} left`;
    if (this.skippedOf(share, fixed).some(({ file }) => this.isBuilt(share, file)))
      return 'some of its files could not be analysed';
    const isUnsure =
      !this.circumstances.isVouchedFor && share.files.some((file) => fixed.results.get(file)?.incomplete);
    return isUnsure ? 'a syntax error may hide findings' : this.circumstances.refusal;
  }

  /** A Rust file that no target reaches, such as a test's data, cannot break with the edition. */
  private isBuilt(share: Share, file: string): boolean {
    const member = this.current(share);
    return !member || !file.endsWith('.rs') || this.engine.sources.filesOf(member).files.includes(file);
  }

  /** One who inherits the same edition but is not in this move: held back earlier, or with a lower target. */
  private absentHeirOf(group: Group, move: Move): Package | undefined {
    const member = this.current(group[0]);
    if (!member?.inheritsEdition || member.edition >= move.edition) return undefined;
    const present = new Set(group.map((share) => share.package?.manifestFile));
    return this.engine.projects
      .membersOf(member)
      .find((heir) => heir.inheritsEdition && !present.has(heir.manifestFile));
  }

  /** A share holds its package as it was before any manifest changed. */
  private current(share: Share): Package | undefined {
    return share.package && this.engine.projects.packageOf(share.package.manifestFile);
  }

  private startOf(share: Share): Edition {
    return share.package ? lowestEdition(share.package) : (this.options.edition ?? OLDEST_EDITION);
  }

  private targetOf(share: Share): Edition {
    return Math.max(this.startOf(share), targetEdition(this.options, share.package?.settings)) as Edition;
  }
}
