import { basename } from 'node:path';
import { isManifestFile, ManifestChecker } from '../driver/manifest-checker';
import type { Checker, CheckRequest, SourceChecker } from '../driver/checker';
import { isNamedBy, type Fix, type LintDeclaration, type Report } from '../lints/declaration';
import { RustChecker } from '../driver/rust-checker';
import { AllProjects } from '../project/all-projects';
import type { ProjectLinks } from '../project/described/descriptions';
import { FileStore } from '../project/files/file-store';
import type { Package, ProjectSettings } from '../project/model';
import { isOlderRust } from '../project/manifests/versions';
import { Database } from '../query/database';
import { Derived, type Read } from '../query/reads';
import { OLDEST_EDITION } from '../syntax/edition';
import { loadParser } from '../syntax/parsing/parser';
import { openCache, type CacheChoice } from './cache';
import { threatensBump, type FileResult, type Finding } from './finding';
import {
  DEFAULT_LINTS,
  hintedLints,
  isIgnored,
  selectedLints,
  targetEdition,
  unknownLintNames,
  type Options,
} from './options';
import { Settlements } from './settled';

/** A fix that the package's oldest supported Rust would refuse is for a person to decide. */
function withinRustVersion(fix: Fix, owner: Package | undefined): Fix {
  const { minRust } = fix;
  if (!minRust || !owner) return fix;
  const { rustVersion, pinnedToolchain: pin } = owner;
  const limits = [
    rustVersion && isOlderRust(rustVersion, minRust) && `rust-version is ${rustVersion}`,
    pin && isOlderRust(pin.version, minRust) && `${basename(pin.file)} pins ${pin.version}`,
  ].filter(Boolean);
  if (limits.length === 0) return fix;
  return { ...fix, title: `${fix.title} (needs Rust ${minRust}; ${limits.join(', ')})`, applicability: 'review' };
}

function toFinding(report: Report, file: string, owner: Package | undefined, options: Options): Finding {
  const manifestLevel = owner?.lintLevels.findLast(({ name }) => isNamedBy(report.lint, name))?.level;
  // Spreading the report is slow enough to show on each keystroke in a file with many findings.
  const { lint, edition, span, message, impact, certainty, context, cfg, related, allowedByAttribute } = report;
  const allowed = allowedByAttribute ?? manifestLevel === 'allow';
  const fixes = options.ignoreRustVersion ? report.fixes : report.fixes.map((fix) => withinRustVersion(fix, owner));
  return {
    lint,
    edition,
    span,
    message,
    impact,
    certainty,
    context,
    cfg,
    related,
    allowedByAttribute,
    unsafeDenial: report.unsafeDenial,
    file,
    allowed,
    fixes,
  };
}

function requestOf(
  options: Options,
  settings: ProjectSettings | undefined,
  selected: readonly LintDeclaration[],
  isRevised = false,
): CheckRequest {
  return {
    // Turning a lint off hides it, but must not make a package look ready.
    lints: new Set([...selected, ...DEFAULT_LINTS]),
    target: targetEdition(options, settings),
    fallbackEdition: options.edition ?? OLDEST_EDITION,
    includeHarmless: options.all === true || isRevised,
  };
}

/** Made apart from the result, so that keeping it does not keep that. */
const currencyOf = (sources: SourceChecker, read: Read | undefined) => (): boolean =>
  read === undefined || sources.holds(read);

/** Has a say in a file's reports, harmless ones included, before levels and options apply. */
export type Revise = (reports: Report[], request: CheckRequest) => Report[];

/** Checks one file at a time, synchronously, against the current state of `files`. */
export class Engine {
  private readonly database: Database;
  readonly files = new FileStore();
  readonly projects: AllProjects;
  readonly sources: SourceChecker;
  readonly settled: Settlements;
  private readonly manifests: Checker;

  private constructor(cache: CacheChoice) {
    const shards = openCache(cache);
    this.database = new Database(shards, cache.memoryShare);
    this.settled = new Settlements(this.database.store && shards, this.files, this.database);
    this.projects = new AllProjects(this.files, this.database);
    this.sources = new RustChecker(this.database, this.files, this.projects);
    this.manifests = new ManifestChecker(this.files, this.projects);
  }

  static async create(choice: CacheChoice & { links?: ProjectLinks } = {}): Promise<Engine> {
    await loadParser();
    const engine = new Engine(choice);
    if (choice.links) engine.projects.link(choice.links);
    return engine;
  }

  /** Writes what it has worked out to the cache on disk. */
  save(): void {
    this.database.store?.flush();
  }

  /** Writes what it has read of dependencies so far, so that other threads need not read it too. */
  shareDependencies(): void {
    this.database.store?.share();
  }

  /** Grows when a manifest or the meaning of a name changes. */
  get revision(): number {
    return this.projects.revision + this.sources.revision;
  }

  /** Runs a check, and gives a test for whether the Rust and Markdown that it read are still as they were. */
  track<Result>(check: () => Result): { result: Result; isCurrent: () => boolean } {
    const { value, read } = Derived.of(check);
    return { result: value, isCurrent: currencyOf(this.sources, read) };
  }

  /** Never throws for bad input: what could not be done is in `skipped`. */
  checkFile(file: string, options: Options, revise?: Revise): FileResult {
    const isManifest = isManifestFile(file);
    const owner = (isManifest ? this.projects : this.sources).packageOf(file);
    const problem = this.projects.problemOf(file);
    const text = this.files.tryRead(file) ?? '';
    // With no edition to go by, any finding would be a guess.
    if (problem && !owner) return { file, text, package: owner, findings: [], skipped: [problem] };

    const settings = owner?.settings ?? this.projects.settingsOf(file);
    const selected = selectedLints(options, settings);
    const hinted = hintedLints(options, owner);
    const request = requestOf(options, settings, [...selected, ...hinted], revise !== undefined);
    const { reports, skipped, incomplete } = (isManifest ? this.manifests : this.sources).check(file, request);
    const isOwnWord = options.withoutSettled || !owner;
    const revised =
      revise?.(reports, request) ??
      (isOwnWord ? reports : this.settled.applyTo(reports, file, owner.workspaceManifestFile, request));
    const all = revised
      .filter((report) => options.all || report.impact !== 'harmless')
      .map((report) => toFinding(report, file, owner, options))
      .sort((a, b) => a.span.start - b.span.start || a.lint.name.localeCompare(b.lint.name));
    const found = all.filter(({ certainty }) => certainty !== 'undecided');
    const undecided = all.filter(
      (place) => place.certainty === 'undecided' && threatensBump(place) && !isIgnored(place.lint, options, settings),
    );
    const findings = found.flatMap((finding) => {
      if (hinted.includes(finding.lint)) return { ...finding, isHint: true };
      return selected.has(finding.lint) ? finding : [];
    });
    const deselected = found.filter(
      (finding) =>
        !selected.has(finding.lint) &&
        threatensBump(finding) &&
        (finding.impact === 'error' || !isIgnored(finding.lint, options, settings)),
    );
    const problems = problem ? [problem, ...skipped] : [...skipped];
    if (owner?.manifestFile === file) {
      for (const name of unknownLintNames([...(owner.settings.select ?? []), ...(owner.settings.ignore ?? [])])) {
        problems.push({ file, reason: `the rust-edition-lsp settings name an unknown lint or group, \`${name}\`` });
      }
    }
    return { file, text, package: owner, findings, deselected, undecided, skipped: problems, incomplete };
  }
}
