import type { Skipped } from '../../project/model';
import { github } from '../formats/github';
import { json } from '../formats/json';
import { markdown } from '../formats/markdown';
import { sarif } from '../formats/sarif';
import { summaryOf } from '../formats/summary';
import { human, short } from '../formats/text';
import type { Outcome } from './outcome';
import { shownPath } from './records';
import type { Flags } from '../session';
import { oneLine, painter, print, wantsColour } from '../terminal';

const FORMATTERS = { human, short, json, github, sarif, markdown };
const CHUNK_LENGTH = 1 << 16;

/** With `--diff`, standard output is the patch alone. JSON holds the patch instead. */
export function reportStreamOf({ diff, format }: Flags): NodeJS.WriteStream {
  return diff && format !== 'json' ? process.stderr : process.stdout;
}

export async function printOutcome(outcome: Outcome, flags: Flags): Promise<void> {
  const stream = reportStreamOf(flags);
  if (stream !== process.stdout) await print(process.stdout, outcome.changes?.patch?.text ?? '');
  let chunk = '';
  for (const part of FORMATTERS[flags.format](outcome, painter(wantsColour(flags.color, stream)))) {
    chunk += part;
    if (chunk.length < CHUNK_LENGTH) continue;
    await print(stream, chunk);
    chunk = '';
  }
  await print(stream, chunk);

  const paint = painter(wantsColour(flags.color, process.stderr));
  if (flags.format !== 'human' && flags.format !== 'json')
    await print(process.stderr, summaryOf(outcome, paint, false));
  const linesOf = (label: string, files: readonly Skipped[]): string =>
    files.map(({ file, reason }) => `${label}: ${oneLine(`${shownPath(file)}: ${reason}`)}\n`).join('');
  await print(
    process.stderr,
    linesOf(paint('cyan', 'note'), outcome.incomplete) + linesOf(paint('red', 'error'), outcome.skipped),
  );
}
