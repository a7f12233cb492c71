import { blocksBump, isVisible, type FileResult, type Finding } from '../../engine/finding';
import { tallyOf, type FileTally } from '../../engine/readiness';
import type { Skipped } from '../../project/model';
import { entryListOf, type Entry, type EntryList } from '../scan/entry-list';
import { drawFinding } from '../formats/snippet';
import type { AuditRecord, Locator, UndecidedRecord } from './records';
import { painter } from '../terminal';

export interface View {
  /** Also show harmless and allowed findings. */
  all: boolean;
  /** Whether findings are drawn with their source, which must happen while it is at hand. */
  drawn: boolean;
  colour: boolean;
}

/** All that a command keeps of a file. It can cross threads. */
export interface FileReport {
  file: string;
  entries: EntryList;
  /** Errors that `allow` hides, but cannot make compile. */
  hiddenBlockers: number;
  undecided: UndecidedRecord[];
  tally: FileTally;
  skipped: Skipped[];
  incomplete: string | undefined;
}

/** What the fixes of some files came to. */
export interface FixSummary {
  fixed: Record<string, number>;
  /** How many of them mended something that makes the exit code 1. */
  blockers: number;
  audit: AuditRecord[];
}

export function entryOf(finding: Finding, locator: Locator, view: View): Entry {
  const record = locator.recordOf(finding);
  return { record, drawing: view.drawn ? drawFinding(finding, record, locator, painter(view.colour)) : undefined };
}

export function reportOf(result: FileResult, locator: Locator, view: View): FileReport {
  const isShown = (finding: Finding): boolean => view.all || isVisible(finding);
  return {
    file: result.file,
    entries: entryListOf(result.findings.filter(isShown).map((finding) => entryOf(finding, locator, view))),
    hiddenBlockers: result.findings.filter((finding) => !isShown(finding) && blocksBump(finding)).length,
    undecided: result.undecided?.map((place) => locator.undecidedRecordOf(place)) ?? [],
    tally: tallyOf(result),
    skipped: result.skipped,
    incomplete: result.incomplete,
  };
}
