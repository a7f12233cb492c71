import type { CompilerError } from '../../engine/verdict';
import { entriesIn, recordsIn } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { placeText, shownPath } from '../results/records';
import { oneLine, plural, printable, type Paint } from '../terminal';
import { summaryOf } from './summary';
import { headlineOf, severityOf } from './wording';

const MOST_COMPILER_ERRORS = 10;

const OCCASIONS = {
  before: 'As the project stood',
  fix: 'With a fix that was taken back',
  edition: 'On the new edition',
};

const errorsOf = ({ migration, verification = [] }: Outcome): CompilerError[] => [
  ...(migration?.compilerErrors ?? []),
  ...verification.flatMap((verdict) => verdict.errors),
];

export function* human(outcome: Outcome, paint: Paint): Generator<string> {
  const { entries, migration } = outcome;
  // After a migration, what did not stop it is listed in the summary.
  for (const { record, drawing = '' } of entriesIn(entries)) if (!migration || record.blocking) yield drawing;
  const errors = errorsOf(outcome);
  for (const error of errors.slice(0, MOST_COMPILER_ERRORS)) {
    const place = oneLine(placeText({ ...error, file: shownPath(error.file) }));
    yield `${paint('bold', `${OCCASIONS[error.during ?? 'edition']}, ${error.kind === 'code' ? 'cargo says of' : 'at'} ${place}:`)}\n`;
    yield `${error.rendered.trimEnd().split(/\r?\n/).map(printable).join('\n')}\n\n`;
  }
  const more = errors.length - MOST_COMPILER_ERRORS;
  if (more > 0) yield `Cargo has ${plural(more, 'more error')}; --format short lists all.\n\n`;
  yield summaryOf(outcome, paint, true);
}

export function* short(outcome: Outcome): Generator<string> {
  for (const record of recordsIn(outcome.entries)) {
    yield `${oneLine(`${placeText(record)}: ${severityOf(record)}[${record.lint}]: ${headlineOf(record)}`)}\n`;
  }
  for (const error of errorsOf(outcome)) {
    yield `${oneLine(`${placeText({ ...error, file: shownPath(error.file) })}: error: ${error.message}`)}\n`;
  }
}
