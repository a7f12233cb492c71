import type { RenameItem } from '../../engine/rename';
import type { Place } from '../../semantics/references/definitions';
import { LineIndex } from '../../syntax/line-index';
import { placeText, shownPath } from '../results/records';
import { oneLine, type Paint } from '../terminal';

interface PlaceRecord {
  file: string;
  line: number;
  column: number;
}

/** An element of `renames` in JSON. */
export interface RenameRecord extends PlaceRecord {
  path: string;
  kind: string;
  newName: string;
  renamed: boolean;
  public: boolean;
  /** Why it keeps its name. */
  keptBecause: { cause: string; reason: string; at: PlaceRecord | null } | null;
}

export function renameRecordsOf(
  items: readonly RenameItem[],
  textOf: (file: string) => string | undefined,
): RenameRecord[] {
  const recordOf = ({ file, start }: Place): PlaceRecord => ({
    file: shownPath(file),
    ...new LineIndex(textOf(file) ?? '').positionOf(start),
  });
  return items.map(({ place, path, kind, newName, kept, isPublic = false }) => ({
    ...recordOf(place),
    ...{ path, kind, newName, renamed: !kept, public: isPublic || kept?.cause === 'public' },
    keptBecause: kept ? { cause: kept.cause, reason: kept.reason, at: kept.place ? recordOf(kept.place) : null } : null,
  }));
}

function linesOf(record: RenameRecord): string[] {
  const { path, newName, keptBecause } = record;
  const head = `  ${oneLine(placeText(record))} ${path}`;
  if (!keptBecause) return [`${head} to \`${newName}\`${record.public ? '; this changes the public interface' : ''}`];
  return [head, `    because ${keptBecause.reason}${keptBecause.at ? ` (${oneLine(placeText(keptBecause.at))})` : ''}`];
}

/** As paragraphs of the summary. */
export function renameParagraphs(records: readonly RenameRecord[] | undefined, paint: Paint): string[][] {
  if (records?.length === 0) return [['Nothing to rename: the workspace defines no such name here.']];
  return [true, false].map((isRenamed) => {
    const some = records?.filter(({ renamed }) => renamed === isRenamed) ?? [];
    const title = `${isRenamed ? 'Renamed' : 'Not renamed'} (${some.length}):`;
    return some.length > 0 ? [paint('bold', title), ...some.flatMap(linesOf)] : [];
  });
}
