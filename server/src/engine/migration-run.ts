import { editionBumpEdits } from '../lints/cargo/edition-bump';
import { isManifestFile } from '../lints/cargo/manifest-checker';
import type { Package, Skipped } from '../project/model';
import { isOlderRust } from '../project/versions';
import { EDITIONS, OLDEST_EDITION, type Edition } from '../syntax/edition';
import { EditLog } from './edit-log';
import type { Engine } from './engine';
import { blocksBump, isVisible, threatensBump, type FileResult, type Finding } from './finding';
import { auditOf, chosenFix, countByLint, fixFile, type AppliedFix, type FixOptions } from './fixing';
import type { Migration, MigrationOptions } from './migration';
import { targetEdition } from './options';
import { NO_PACKAGE } from './readiness';
import { uniqueSkipped, type Share } from './scope';
import { forEachYielding } from './task';

/** The shares that arrive at one edition. */
export interface Step {
  edition: Edition;
  shares: Share[];
}

/** The fixes of a step, and what they left. */
export interface Fixed {
  applied: AppliedFix[];
  /** Only of the files that have findings or were skipped. */
  results: Map<string, FileResult>;
  /** The state of the log that the results refer to. */
  mark: number;
}

/** Shares that can only move together. */
export type Group = Share[];

/** Their fixes prepare the bump itself, and would be noise or worse in a package that stays. */
const BUMP_LINTS = new Set(['cargo_rust_version', 'cargo_resolver_change', 'rustfmt_style_edition']);

/** Fixes in one file can uncover findings in another. */
const PASSES = 4;

const lowestEdition = (member: Package): Edition =>
  Math.min(member.edition, ...member.targets.map((target) => target.edition)) as Edition;

function newestRustOf(applied: readonly AppliedFix[], share: Share): string | undefined {
  const files = new Set(share.files);
  let newest: string | undefined;
  for (const { fix, finding } of applied) {
    if (fix.minRust && files.has(finding.file) && (!newest || isOlderRust(newest, fix.minRust))) newest = fix.minRust;
  }
  return newest;
}

/** The moves that a migration is made of. All that they stage goes through `log`, so each can be tried and undone. */
export class MigrationRun {
  readonly log: EditLog;
  private readonly applied: AppliedFix[] = [];
  private readonly remaining = new Map<string, { finding: Finding; mark: number }>();
  private readonly skipped: Skipped[] = [];
  private readonly held = new Map<Share, string>();
  private readonly reached = new Map<Share, Edition>();

  constructor(
    private readonly engine: Engine,
    private readonly options: MigrationOptions,
  ) {
    this.log = new EditLog(engine.files);
  }

  /** Lazy, because a step leaves out the shares that an earlier one held back. */
  *stepsFor(all: readonly Share[]): Generator<Step> {
    for (const edition of EDITIONS) {
      // One that is already there takes a single step, for old-style code that was pasted into it.
      const shares = all.filter((share) => {
        const [from, target] = [this.startOf(share), this.targetOf(share)];
        return !this.held.has(share) && (from < target ? from < edition && edition <= target : from === edition);
      });
      if (shares.length > 0) yield { edition, shares };
    }
  }

  fixOptions(step: Step): FixOptions {
    return { ...this.options, to: step.edition, ignoreRustVersion: true, log: this.log };
  }

  /** Fixes to a fixed point, but for the findings that `admits` refuses. */
  async fix(step: Step, admits: (finding: Finding) => boolean = () => true): Promise<Fixed> {
    const only = (finding: Finding): boolean => !BUMP_LINTS.has(finding.lint.name) && admits(finding);
    const options = { ...this.fixOptions(step), only };
    const files = [...new Set(step.shares.flatMap((share) => share.files))];
    // Manifests go first, because their fixes can change which files are compiled.
    files.sort((a, b) => Number(isManifestFile(b)) - Number(isManifestFile(a)));
    const applied: AppliedFix[] = [];
    const results = new Map<string, FileResult>();
    for (let pass = 0; pass < PASSES; pass++) {
      const [revision, mark] = [this.engine.revision, this.log.mark];
      let editedOthers = false;
      await forEachYielding(files, `Fixing for ${step.edition}`, this.options, (file) => {
        const { result, applied: more } = fixFile(this.engine, file, options);
        for (const one of more) applied.push(one);
        editedOthers ||= more.some(({ fix }) => fix.edits.some((edit) => (edit.file ?? file) !== file));
        if (result.findings.length || result.deselected?.length || result.skipped.length) results.set(file, result);
        else results.delete(file);
      });
      if (this.log.mark === mark || (this.engine.revision === revision && !editedOthers)) break;
    }
    return { applied, results, mark: this.log.mark };
  }

  /** Which packages nothing stops, and why each of the others stays. */
  decide(step: Step, fixed: Fixed): { movable: Group[]; held: Map<Share, string> } {
    const groups = new Map<string, Group>();
    for (const share of step.shares.filter((candidate) => this.startOf(candidate) < step.edition)) {
      const member = this.current(share);
      const inherits = member?.inheritsEdition && member.edition < step.edition;
      const key = inherits ? `heirs of ${member.workspaceManifestFile}` : (member?.manifestFile ?? '');
      groups.set(key, [...(groups.get(key) ?? []), share]);
    }
    const movable: Group[] = [];
    const held = new Map<Share, string>();
    for (const group of groups.values()) {
      const obstacles = group.map((share) => this.obstacleOf(share, step, fixed));
      const stuck = group.find((_, index) => obstacles[index])?.package ?? this.absentHeirOf(group, step);
      if (!stuck && !obstacles[0]) movable.push(group);
      else group.forEach((share, at) => held.set(share, obstacles[at] ?? `it shares its edition with ${stuck?.name}`));
    }
    return { movable, held };
  }

  /** Stages the manifest edits that move the groups, and returns the fixes among them. */
  bump(step: Step, groups: readonly Group[]): AppliedFix[] {
    const shares = groups.flat().filter((share) => share.package);
    const options = { ...this.fixOptions(step), only: (finding: Finding) => BUMP_LINTS.has(finding.lint.name) };
    const manifests = new Set(shares.flatMap((share) => share.files.filter(isManifestFile)));
    const applied = [...manifests].flatMap((file) => fixFile(this.engine, file, options).applied);
    const { files, projects } = this.engine;
    const packages = shares.map((share) => this.current(share)!);
    if (packages.length > 0) this.log.stage(editionBumpEdits(files, projects, packages, step.edition));
    return applied;
  }

  /** Makes the step final. */
  record(step: Step, fixed: Fixed, bumpFixes: readonly AppliedFix[], held: ReadonlyMap<Share, string>): void {
    for (const one of [...fixed.applied, ...bumpFixes]) this.applied.push(one);
    for (const share of step.shares) {
      if (held.has(share)) this.held.set(share, held.get(share)!);
      else this.reached.set(share, step.edition);
      for (const finding of this.findingsOf(share, step, fixed)) {
        const shown = threatensBump(finding) || (isVisible(finding) && finding.context !== 'unlinked');
        // Some lints speak again at each step.
        const origin = this.log.offsetThen(
          finding.file,
          this.log.spanNow(finding.file, finding.span, fixed.mark).start,
          0,
        );
        if (shown)
          this.remaining.set(`${finding.file}\0${finding.lint.name}\0${origin}`, { finding, mark: fixed.mark });
      }
      this.skipped.push(...this.skippedOf(share, fixed));
    }
  }

  finish(shares: readonly Share[]): Migration {
    for (const share of shares) this.keepRustVersionTrue(share);
    const remaining = [...this.remaining.values()].map(({ finding, mark }) => this.followed(finding, mark));
    return {
      packages: shares.map((share) => ({
        name: share.package?.name ?? NO_PACKAGE,
        manifest: share.package?.manifestFile ?? null,
        from: this.startOf(share),
        to: this.reached.get(share) ?? this.startOf(share),
        target: this.targetOf(share),
        heldBecause: this.held.get(share),
      })),
      fixed: countByLint(this.applied),
      left: remaining.filter(blocksBump),
      review: remaining.filter((finding) => !blocksBump(finding)),
      audit: auditOf(this.log, this.applied),
      skipped: uniqueSkipped(this.skipped),
      compilerErrors: [],
      withdrawn: [],
      verification: [],
    };
  }

  /** A package that stays keeps its fixes, and some of those need a newer Rust than it may promise. */
  private keepRustVersionTrue(share: Share): void {
    const [member, minRust] = [this.current(share), newestRustOf(this.applied, share)];
    if (!member?.rustVersion || !minRust || !isOlderRust(member.rustVersion, minRust)) return;
    this.log.stage(editionBumpEdits(this.engine.files, this.engine.projects, [member], lowestEdition(member), minRust));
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

  /** Less those that the bump itself settles. */
  private findingsOf(share: Share, step: Step, fixed: Fixed): Finding[] {
    const options = this.fixOptions(step);
    return share.files.flatMap((file) => {
      const { findings = [], deselected = [] } = fixed.results.get(file) ?? {};
      const isSettled = (finding: Finding): boolean =>
        BUMP_LINTS.has(finding.lint.name) && (!threatensBump(finding) || chosenFix(finding, options) !== undefined);
      return [...findings.filter((finding) => !isSettled(finding)), ...deselected];
    });
  }

  private skippedOf(share: Share, fixed: Fixed): Skipped[] {
    return [...share.skipped, ...share.files.flatMap((file) => fixed.results.get(file)?.skipped ?? [])];
  }

  private obstacleOf(share: Share, step: Step, fixed: Fixed): string | undefined {
    const blockers = this.findingsOf(share, step, fixed).filter(blocksBump);
    if (blockers.length > 0)
      return `${blockers.length === 1 ? '1 finding is' : `${blockers.length} findings are`} left`;
    return this.skippedOf(share, fixed).length > 0 ? 'some of its files could not be analysed' : undefined;
  }

  /** One who inherits the same edition but is not in this step: held back earlier, or with a lower target. */
  private absentHeirOf(group: Group, step: Step): Package | undefined {
    const member = this.current(group[0]);
    if (!member?.inheritsEdition || member.edition >= step.edition) return undefined;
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
