import type { Outcome } from '../outcome';
import { placeText, shownPath } from '../records';
import { oneLine, printable, type Paint } from '../terminal';
import { summaryOf } from './summary';
import { headlineOf, severityOf } from './wording';

export function* human(outcome: Outcome, paint: Paint): Generator<string> {
  const { entries, migration } = outcome;
  // After a migration, what did not stop it is listed in the summary.
  for (const { record, drawing = '' } of entries) if (!migration || record.blocking) yield drawing;
  for (const error of migration?.compilerErrors ?? []) {
    yield paint(
      'bold',
      `The compiler refuses the new edition at ${oneLine(placeText({ ...error, file: shownPath(error.file) }))}:`,
    );
    yield `\n${error.rendered.trimEnd().split(/\r?\n/).map(printable).join('\n')}\n\n`;
  }
  yield summaryOf(outcome, paint, true);
}

export function* short({ entries, migration }: Outcome): Generator<string> {
  for (const { record } of entries) {
    yield `${oneLine(`${placeText(record)}: ${severityOf(record)}[${record.lint}]: ${headlineOf(record)}`)}\n`;
  }
  for (const error of migration?.compilerErrors ?? []) {
    yield `${oneLine(`${placeText({ ...error, file: shownPath(error.file) })}: error: ${error.message}`)}\n`;
  }
}
