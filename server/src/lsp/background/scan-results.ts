import { incompleteOf, type FileResult } from '../../engine/finding';
import { categoryOf, countedIn, readinessOf, tallyOf, type FileTally } from '../../engine/readiness';
import { uniqueSkipped, type Worklist, type Share } from '../../engine/worklist';
import type { Skipped } from '../../project/model';
import { diagnosticsOf, type DiagnosticSupport } from '../features/diagnostics';
import { Positions, uriOf } from '../wire/positions';
import type { FindingRow, PackageFindings, PackageReadiness } from '../wire/protocol';
import { settingsFor, type Settings, type WorkspaceSettings } from '../session/settings';
import { NO_DIAGNOSTICS, type FromScan } from './messages';

const UNKNOWN = '';

function rowsOf(result: FileResult, uri: string, positions: Positions): FindingRow[] {
  const deselected = new Set(result.deselected);
  return countedIn(result).flatMap((finding) => {
    const category = categoryOf(finding);
    const { lint, message, span, fixes } = finding;
    const hasAutomaticFix = fixes.some(({ applicability }) => applicability === 'automatic');
    const hiddenBy = deselected.has(finding) ? 'settings' : finding.allowed ? 'allow' : undefined;
    return category
      ? [{ lint: lint.name, uri, range: positions.rangeOf(span), message, category, hasAutomaticFix, hiddenBy }]
      : [];
  });
}

/** The little that is kept of each checked file, and the diagnostics of the closed ones. */
export class ScanResults {
  findingsVersion = 0;
  private shares: Share[] = [];
  private files = new Set<string>();
  /** A package that an open file brought along counts for readiness, but its closed files get no diagnostics. */
  private published = new Set<string>();
  private readonly tallies = new Map<string, FileTally>();
  private readonly details = new Map<string, { rows: FindingRow[]; skipped: Skipped[] }>();
  /** What the client has, as JSON, for each closed file that has any diagnostics. */
  private readonly sent = new Map<string, string>();

  constructor(
    private readonly support: DiagnosticSupport,
    private readonly send: (message: FromScan) => void,
  ) {}

  get fileCount(): number {
    return this.files.size;
  }

  has(file: string): boolean {
    return this.files.has(file);
  }

  namesOf(isWanted: (file: string) => boolean): string[] {
    return [...this.files].filter(isWanted);
  }

  /** Returns all files of the worklist, and those among them that it has made due for a check. */
  setWorklist(worklist: Worklist): { files: ReadonlySet<string>; outdated: string[] } {
    const [oldFiles, oldPublished] = [this.files, this.published];
    this.shares = worklist.shares;
    this.published = new Set(worklist.files);
    this.files = new Set([...worklist.files, ...worklist.shares.flatMap((share) => share.files)]);
    for (const file of oldFiles) {
      if (!this.published.has(file) && this.sent.delete(file))
        this.send({ type: 'diagnostics', file, json: NO_DIAGNOSTICS });
      if (this.files.has(file)) continue;
      this.tallies.delete(file);
      this.details.delete(file);
    }
    const isDue = (file: string): boolean =>
      !oldFiles.has(file) || (this.published.has(file) && !oldPublished.has(file));
    return { files: this.files, outdated: [...this.files].filter(isDue) };
  }

  /** The server has published for the file itself, while it was open, so the next result is sent whatever it is. */
  forgetPublished(file: string): void {
    this.sent.set(file, UNKNOWN);
  }

  record(result: FileResult, settings: Settings, isOpen: boolean): void {
    const { file, skipped } = result;
    const [uri, positions] = [uriOf(file), Positions.of(result.text)];
    this.tallies.set(file, tallyOf(result));
    const details = { rows: rowsOf(result, uri, positions), skipped: [...skipped, ...incompleteOf(result)] };
    if (JSON.stringify(details) !== JSON.stringify(this.details.get(file))) this.findingsVersion++;
    this.details.set(file, details);
    if (skipped.length > 0) this.send({ type: 'skipped', skipped });

    const isShown = !isOpen && settings.enable && settings.closedFiles && this.published.has(file);
    const diagnostics = isShown ? diagnosticsOf(result, settings, uri, positions, this.support) : [];
    const json = JSON.stringify(diagnostics);
    if (json === (this.sent.get(file) ?? NO_DIAGNOSTICS)) return;
    this.sent.set(file, json);
    this.send({ type: 'diagnostics', file, json });
  }

  /** A stale file keeps its last counts, so that figures do not jump, but counts as unscanned. */
  readiness(settings: WorkspaceSettings, stale: ReadonlySet<string>): PackageReadiness[] {
    const packages = this.shares.map((share) => {
      const options = settingsFor(settings, share.package?.manifestFile ?? share.files[0] ?? '');
      const [entry] = readinessOf({ shares: [share] }, this.tallies, options);
      const unscannedFiles = share.files.filter((file) => stale.has(file)).length;
      return { ...entry, ready: entry.ready && unscannedFiles === 0, counts: { ...entry.counts, unscannedFiles } };
    });
    return packages.sort((a, b) => a.name.localeCompare(b.name));
  }

  /** The `manifest` of each file's package, where that has no folder of its own. */
  ownersOf(files: Iterable<string>): [file: string, manifest: string][] {
    const shares = this.shares.filter((share) => share.package?.origin);
    return [...files].flatMap((file) => {
      const owner = shares.find((share) => share.files.includes(file))?.package;
      return owner ? [[file, owner.manifestFile]] : [];
    });
  }

  findingsOf(manifest: string | null): PackageFindings {
    const share = this.shares.find((candidate) => (candidate.package?.manifestFile ?? null) === manifest);
    const details = share?.files.flatMap((file) => this.details.get(file) ?? []) ?? [];
    const skipped = uniqueSkipped([...(share?.skipped ?? []), ...details.flatMap((entry) => entry.skipped)]);
    return {
      findings: details.flatMap(({ rows }) => rows),
      skipped: skipped.map(({ file, reason }) => ({ uri: uriOf(file), reason })),
    };
  }
}
