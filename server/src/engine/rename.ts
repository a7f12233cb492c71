import type { FileMove } from '../driver/rename/module-files';
import { RenameError, type NamedDefinition, type RenamePlan, type RenameRequest } from '../driver/rename/plan';
import type { Place } from '../semantics/references/definitions';
import { EDITION_FACTS, EDITIONS, OLDEST_EDITION, type Edition } from '../syntax/edition';
import { KEYWORDS, unraw } from '../syntax/tokens/tokens';
import type { EditLog } from './edit-log';
import type { Engine } from './engine';
import type { Formatter } from './formatter';
import type { StepHeading } from './steps';

export { RenameError, type RenameRequest };

/** The names that an edition has made keywords. */
export const RENAMABLE: readonly string[] = EDITIONS.flatMap((edition) => EDITION_FACTS[edition].keywords);

const RESERVED = new Set([
  ...KEYWORDS,
  ...RENAMABLE,
  ...'Self abstract become box do final macro override priv typeof unsized virtual'.split(' '),
]);

/** A definition in a report. Its places are in the staged text. */
export interface RenameItem extends NamedDefinition {
  newName: string;
  /** Set if it keeps its name. */
  kept?: { cause: string; reason: string; place?: Place };
  /** It was renamed although other crates can use it. */
  isPublic?: boolean;
}

export interface Renaming {
  items: RenameItem[];
  moves: FileMove[];
  conditions: RenamePlan['conditions'];
}

export const noRenaming = (): Renaming => ({ items: [], moves: [], conditions: [] });

/** Why the text cannot be a new name, if so. */
export function problemWithName(name: string): string | undefined {
  if (!/^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name)) return `\`${name}\` is not an identifier`;
  return RESERVED.has(name) ? `\`${name}\` is a keyword` : undefined;
}

/**
 * Reads `gen=NAME` or `path::to::gen=NAME`.
 * @throws RenameError
 */
export function parseRename(text: string): RenameRequest {
  const [path, name, ...rest] = text.split('=').map((part) => part.trim());
  if (!path || !name || rest.length > 0) throw new RenameError('write it as `gen=NAME` or `path::to::gen=NAME`');
  const bare = (part: string): string => unraw(part.replace(/^'/, ''));
  const within = path.replace(/^::/, '').split('::').map(bare);
  const [word, newName] = [within.pop()!, name.replace(/^'/, '')];
  if (!RENAMABLE.includes(word))
    throw new RenameError(`only ${RENAMABLE.map((each) => `\`${each}\``).join(', ')} can be renamed, not \`${word}\``);
  const problem = problemWithName(newName);
  if (problem) throw new RenameError(problem);
  return within.length > 0 ? { word, newName, within } : { word, newName };
}

/** Where a file is after the moves. */
export const fileAfter = (moves: readonly FileMove[], file: string): string =>
  moves.reduce((now, { from, to }) => (now === from ? to : now), file);

function headingOf({ word, newName }: RenameRequest, { renamed }: RenamePlan): StepHeading {
  const paths = [...new Set(renamed.map(({ path }) => `\`${path}\``))];
  const notes = {
    what: `\`${word}\` is a keyword, and would have to be written \`r#${word}\`.`,
    [`renamed ${word}`]: `Renamed: ${paths.join(', ')}.`,
  };
  return { kind: 'rename', title: `Rename \`${word}\` to \`${newName}\``, notes };
}

/** Follows a place through the edits since `mark`, and then through the moves. */
function placeAfter(log: EditLog, mark: number, moves: readonly FileMove[], place: Place): Place {
  const file = fileAfter(moves, place.file);
  return { file, ...log.spanNow(place.file, place, mark) };
}

/** The items as they were at `mark`, none of them renamed. Ask before the log is rewound to there. */
export function itemsTakenBack({ items, moves }: Renaming, log: EditLog, mark: number, reason: string): RenameItem[] {
  const backwards = moves.map(({ from, to }) => ({ from: to, to: from })).reverse();
  const placeThen = (place: Place): Place => {
    const file = fileAfter(backwards, place.file);
    const start = log.offsetThen(file, place.start, mark);
    return { file, start, end: start };
  };
  return items.map(({ kept, ...item }) => ({
    ...item,
    place: placeThen(item.place),
    kept: kept ? { ...kept, place: kept.place && placeThen(kept.place) } : { cause: 'refused', reason },
  }));
}

/**
 * Stages each rename as a step. Definitions are renamed if they are in these files; their uses, wherever they are.
 * Those that a path picks go first, so that they get their own name.
 * @throws RenameError if a path names no definition or several
 */
export async function stageRenames(
  engine: Engine,
  files: readonly string[],
  requests: readonly RenameRequest[],
  { log, formatter, edition }: { log: EditLog; formatter?: Formatter; edition?: Edition },
): Promise<Renaming> {
  const renaming = noRenaming();
  for (const request of requests.toSorted((a, b) => Number(!a.within) - Number(!b.within))) {
    const present = files.map((file) => fileAfter(renaming.moves, file));
    const plan = engine.sources.planRename(present, request, edition ?? OLDEST_EDITION);
    const { mark } = log;
    log.stage(plan.edits);
    for (const { file, after } of (await formatter?.formatEdits(log.openChanges())) ?? []) log.stageText(file, after);
    for (const { from, to } of plan.moves) log.stageMove(from, to);
    log.closeStep(headingOf(request, plan));

    const { newName } = request;
    const isNew = ({ place }: NamedDefinition): boolean =>
      !renaming.items.some((item) => item.place.file === place.file && item.place.start === place.start);
    const kept = plan.kept
      .filter(isNew)
      .map(({ obstacle, ...definition }) => ({ ...definition, newName, kept: obstacle }));
    const follow = (place: Place): Place => placeAfter(log, mark, plan.moves, place);
    renaming.items = [
      ...renaming.items,
      ...plan.renamed.map((definition) => ({ ...definition, newName })),
      ...kept,
    ].map((item: RenameItem) => ({
      ...item,
      place: follow(item.place),
      kept: item.kept && { ...item.kept, place: item.kept.place && follow(item.kept.place) },
    }));
    renaming.moves.push(...plan.moves);
    renaming.conditions.push(...plan.conditions);
  }
  return renaming;
}
