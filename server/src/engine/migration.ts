import type { CompilerError, Verdict } from './verdict';
import type { LineToUpdate } from '../lints/cargo/tool-files/tool-changes';
import { manifestIn } from '../project/files/paths';
import type { Package, Skipped } from '../project/model';
import type { Edition } from '../syntax/edition';
import type { Engine } from './engine';
import type { Finding } from './finding';
import { sumOfCounts, type AuditItem } from './fixing';
import type { Formatter } from './formatter';
import type { LeftOut } from './left-out';
import { MigrationRun } from './migration-run';
import type { Options } from './options';
import { completeWorklist, discoverPackages, uniqueSkipped, type Worklist, type Share } from './worklist';
import type { RenameItem, RenameRequest, Renaming } from './rename';
import type { Step } from './steps';
import type { Task } from './task';

export interface MigrationOptions extends Options, Task {
  /** Also apply the fixes that are marked `review`. */
  applyReview?: boolean;
  /** In a verified migration, run the tests before and after. */
  test?: boolean;
  /** With `false`, a verified migration does not compare the compiled code. */
  compare?: boolean;
  /** The folder that the user named, where that is one. It may have its own configuration for Cargo. */
  folder?: string;
  /** In a verified migration, programs with their arguments to run before and after, and the folder to start them in. */
  verifyWith?: { commands: string[][]; folder: string };
  /** Whether to tidy the packages that are on their edition: after the moves, or with no move at all. */
  tidy?: 'also' | 'only';
  /** What tidying raises `rust-version` to. */
  rustVersion?: string;
  /** Made last, on the new edition. */
  rename?: readonly RenameRequest[];
  formatter?: Formatter;
}

/** What became of one package, or of the files that belong to none. */
export interface PackageMove {
  name: string;
  manifest: string | null;
  from: Edition;
  /** The edition that it is on now. */
  to: Edition;
  target: Edition;
  /** Why it stopped short of the target, as a clause that follows "because". */
  heldBecause?: string;
}

/** Spans refer to the staged text in `engine.files`. */
export interface Migration {
  packages: PackageMove[];
  /** All that is staged, in the order to commit it in. */
  steps: Step[];
  renames: RenameItem[];
  /** The files that went with a module's name. All other fields name them as they are afterwards. */
  movedFiles: Renaming['moves'];
  /** How many fixes of each lint were applied. */
  fixed: Record<string, number>;
  /** What else changed in the manifests, in short sentences of Markdown. */
  manifestChanges: string[];
  /** Lines outside Cargo's files that still name an older Rust or edition, and that only a person can change. */
  toUpdate: LineToUpdate[];
  leftOut: LeftOut[];
  /** What certainly breaks and has no fix that could be applied. */
  left: Finding[];
  /** What did not stop the move but deserves a look: possible findings, and warnings with no automatic fix. */
  review: Finding[];
  /** Places that nothing has settled. They do not stop the move. */
  undecided: Finding[];
  audit: AuditItem[];
  skipped: Skipped[];
  /** Files in which findings may be missing. They hold their package back unless cargo verifies it. */
  incomplete: Skipped[];
  /** Why a fix was taken back, or a new edition refused. */
  compilerErrors: CompilerError[];
  /** Fixes that were taken back because cargo objected to them. */
  withdrawn: Omit<AuditItem, 'message'>[];
  /** One for each workspace that cargo was to check; none for `planMigration`. */
  verification: Verdict[];
}

/** An edition belongs to a whole package, and an inherited one to all who inherit it. */
export function widenForMigration(engine: Engine, worklist: Worklist): Worklist {
  const named = worklist.shares.flatMap((share) => share.package ?? []);
  const packages = new Map(named.map((member) => [member.manifestFile, member]));
  const heirs = new Map<string, Package>();
  for (const member of named) if (member.inheritsEdition) heirs.set(member.workspaceManifestFile, member);
  for (const member of [...heirs.values()].flatMap((heir) => engine.projects.membersOf(heir))) {
    if (member.inheritsEdition) packages.set(member.manifestFile, member);
  }
  if (packages.size === worklist.packages.length) return worklist;
  const found = discoverPackages(engine, [...packages.values()]);
  return completeWorklist(engine, {
    packages: found.packages,
    files: [...worklist.files, ...found.files],
    skipped: uniqueSkipped([...worklist.skipped, ...found.skipped]),
  });
}

/** Takes the shares through every edition on their way, trusting our own analysis. */
export async function migrateShares(run: MigrationRun, shares: readonly Share[]): Promise<Migration> {
  for (const move of run.movesFor(shares)) {
    const fixed = await run.fix(move);
    const { movable, held } = run.decide(move, fixed);
    run.record(move, fixed, await run.bump(move, movable), held);
  }
  run.keepRustVersionsTrue(shares);
  if (run.options.tidy) {
    const move = await run.startTidying(shares);
    run.record(move, await run.fix(move), {}, new Map());
    if (move.shares.some((share) => !share.package?.origin))
      run.note({ clippy: "Clippy's fixes were not taken, because they need cargo." });
  }
  await run.rename(shares);
  return run.finish(shares);
}

/** The migrations of several workspaces, or several in a row, as one. */
export function joinMigrations(parts: readonly Migration[]): Migration {
  const all = <Key extends Exclude<keyof Migration, 'fixed'>>(key: Key): Migration[Key] =>
    parts.flatMap((part): unknown[] => part[key]) as Migration[Key];
  return {
    ...{ packages: all('packages'), steps: all('steps'), fixed: sumOfCounts(parts.map((part) => part.fixed)) },
    manifestChanges: [...new Set(all('manifestChanges'))],
    ...{ renames: all('renames'), movedFiles: all('movedFiles') },
    toUpdate: all('toUpdate'),
    leftOut: all('leftOut').filter(
      ({ directory }) => !all('packages').some(({ manifest }) => manifest === manifestIn(directory)),
    ),
    ...{ left: all('left'), review: all('review'), undecided: all('undecided'), audit: all('audit') },
    ...{ skipped: uniqueSkipped(all('skipped')), incomplete: all('incomplete') },
    ...{ compilerErrors: all('compilerErrors'), withdrawn: all('withdrawn'), verification: all('verification') },
  };
}

/**
 * Stages a whole migration in `engine.files`, and writes nothing. It covers whole packages, even where the worklist holds
 * only a part of one. If it is cancelled, what it has staged stays for the caller to discard.
 */
export function planMigration(engine: Engine, worklist: Worklist, options: MigrationOptions): Promise<Migration> {
  return migrateShares(new MigrationRun(engine, options), widenForMigration(engine, worklist).shares);
}
