import type { Progress } from '../../engine/task';
import type { Snapshot } from '../../engine/verdict';
import type { Skipped } from '../../project/model';
import type { Notes } from '../features/compiler-notes';
import type { DiagnosticSupport } from '../features/diagnostics';
import type { PackageFindings, Readiness } from '../wire/protocol';
import type { WorkspaceSettings } from '../session/settings';
import type { SentResult } from './sent-result';

export interface ScanStart {
  role: 'scan';
  support: DiagnosticSupport;
  /** When the server started. A file that appeared since then may have been looked for and missed. */
  since: number;
}

/** What has changed since the last update. */
export interface Update {
  type: 'update';
  /** Comes back with the results, so that the server can tell whether they have seen a change. */
  epoch: number;
  settings: WorkspaceSettings;
  /** Undefined text is for a buffer that was closed. */
  buffers: [file: string, text: string | undefined][];
  changedOnDisk: string[];
  /** The open files whose results the server waits for. */
  large: string[];
  /** Look for changes on disk that nobody has reported. */
  poll: boolean;
  notes?: Notes;
  /** With `notes`: the files that cargo had read. */
  snapshots?: Snapshot[];
}

export type ToScan = Update | { type: 'findings'; id: number; manifest: string | null };

export const NO_DIAGNOSTICS = '[]';

export type FromScan =
  | { type: 'readiness'; epoch: number; readiness: Readiness; progress: Progress }
  /** As JSON, so that the server's thread has no more to do than pass them on. */
  | { type: 'diagnostics'; file: string; json: string }
  | { type: 'result'; result: SentResult }
  /** What cargo has ruled out no longer holds. */
  | { type: 'notesLapsed'; epoch: number }
  /** The last readiness no longer holds, and a new one will follow. */
  | { type: 'outdated' }
  | { type: 'changedOnDisk'; files: string[] }
  | { type: 'findings'; id: number; findings: PackageFindings }
  | { type: 'skipped'; skipped: Skipped[] }
  | { type: 'log'; text: string };
