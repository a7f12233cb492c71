import type { CheckRequest } from '../driver/checker';
import { decodeFindings, encodeFindings } from '../driver/settings';
import type { Report } from '../lints/declaration';
import type { FileStore } from '../project/files/file-store';
import { memo } from '../project/memo';
import type { Database } from '../query/database';
import type { ShardFiles } from '../query/store';
import { changedSince } from './snapshot';
import type { Snapshot } from './verdict';

/** How a build has changed our reports for one file. */
export interface Settlement {
  /** The keys of those that it has refuted, or that `added` has in another form. */
  readonly replaced: readonly string[];
  readonly added: readonly Report[];
}

interface SettledBuild {
  /** What the build read. */
  readonly snapshot: Snapshot;
  readonly files: Readonly<Record<string, Settlement>>;
}

/** One for each of a few states of a workspace, such as before and after a migration that stopped. */
const MOST_BUILDS = 4;

const keyOf = ({ lint, edition, span }: Report): string => `${lint.name} ${edition} ${span.start} ${span.end}`;
const shardOf = (workspaceManifest: string): string => `settled ${workspaceManifest}`;

export function settlementOf(ours: readonly Report[], revised: readonly Report[]): Settlement {
  const ownFixes = new Set(ours.flatMap(({ fixes }) => fixes));
  // rustc's suggestions are only taken where a build can check them.
  const withoutSuggestions = (report: Report): Report => ({
    ...report,
    fixes: report.fixes.filter((fix) => ownFixes.has(fix)),
  });
  return {
    replaced: ours.filter((report) => !revised.includes(report)).map(keyOf),
    added: revised.filter((report) => !ours.includes(report)).map(withoutSuggestions),
  };
}

/** What builds have settled, kept in the cache. It holds for as long as no file that the build read has changed. */
export class Settlements {
  private readonly builds = new Map<string, SettledBuild[]>();
  private readonly checked = new Map<SettledBuild, { revision: number; holds: boolean }>();

  constructor(
    private readonly shards: ShardFiles | undefined,
    private readonly files: FileStore,
    private readonly database: Database,
  ) {}

  keep(workspaceManifest: string, snapshot: Snapshot, settlements: ReadonlyMap<string, Settlement>): void {
    const telling = [...settlements].filter(([, { replaced, added }]) => replaced.length + added.length > 0);
    if (!this.shards || this.shards.isReadOnly || telling.length === 0) return;
    const builds = [{ snapshot, files: Object.fromEntries(telling) }, ...this.read(workspaceManifest)].slice(
      0,
      MOST_BUILDS,
    );
    this.shards.write(shardOf(workspaceManifest), encodeFindings(builds));
    this.builds.set(workspaceManifest, builds);
  }

  /** Our reports for a file, as the last build of just these files has left them. */
  applyTo(reports: Report[], file: string, workspaceManifest: string, { lints, target }: CheckRequest): Report[] {
    const builds = memo(this.builds, workspaceManifest, () => this.read(workspaceManifest));
    const settlement = builds.find((build) => file in build.files && this.holds(build))?.files[file];
    if (!settlement) return reports;
    return [
      ...reports.filter((report) => !settlement.replaced.includes(keyOf(report))),
      ...settlement.added.filter(({ lint, edition }) => lints.has(lint) && edition <= target),
    ];
  }

  private read(workspaceManifest: string): SettledBuild[] {
    const text = this.shards?.read(shardOf(workspaceManifest));
    return text === undefined ? [] : decodeFindings(text);
  }

  private holds(build: SettledBuild): boolean {
    const { files, database } = this;
    const { revision } = database;
    if (this.checked.get(build)?.revision !== revision) {
      const { snapshot } = build;
      const isUnsaved = (file: string): boolean =>
        file in snapshot.stamps && files.tryRead(file) !== files.savedText(file);
      const holds =
        !files.overlaidFiles().some(isUnsaved) && changedSince(snapshot, (file) => files.tryRead(file)).length === 0;
      this.checked.set(build, { revision, holds });
    }
    return this.checked.get(build)!.holds;
  }
}
