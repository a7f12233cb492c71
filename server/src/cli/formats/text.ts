import { entriesIn, recordsIn } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { placeText, shownPath } from '../results/records';
import { oneLine, plural, printable, type Paint } from '../terminal';
import { summaryOf } from './summary';
import { headlineOf, severityOf } from './wording';

const MOST_COMPILER_ERRORS = 10;

export function* human(outcome: Outcome, paint: Paint): Generator<string> {
  const { entries, migration } = outcome;
  // After a migration, what did not stop it is listed in the summary.
  for (const { record, drawing = '' } of entriesIn(entries)) if (!migration || record.blocking) yield drawing;
  const errors = migration?.compilerErrors ?? [];
  for (const error of errors.slice(0, MOST_COMPILER_ERRORS)) {
    const place = oneLine(placeText({ ...error, file: shownPath(error.file) }));
    yield `${paint('bold', `On the new edition, cargo says of ${place}:`)}\n`;
    yield `${error.rendered.trimEnd().split(/\r?\n/).map(printable).join('\n')}\n\n`;
  }
  const more = errors.length - MOST_COMPILER_ERRORS;
  if (more > 0) yield `Cargo has ${plural(more, 'more error')}; --format short lists all.\n\n`;
  yield summaryOf(outcome, paint, true);
}

export function* short({ entries, migration }: Outcome): Generator<string> {
  for (const record of recordsIn(entries)) {
    yield `${oneLine(`${placeText(record)}: ${severityOf(record)}[${record.lint}]: ${headlineOf(record)}`)}\n`;
  }
  for (const error of migration?.compilerErrors ?? []) {
    yield `${oneLine(`${placeText({ ...error, file: shownPath(error.file) })}: error: ${error.message}`)}\n`;
  }
}
