import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { name, version } from '../../../../package.json';
import { groupsOf } from '../../lints/declaration';
import { ALL_LINTS } from '../../lints/registry';
import { recordsIn } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { shownPath, type FindingRecord, type Place } from '../results/records';
import { jsonArray } from './json';
import { consequenceOf, headlineOf, severityOf } from './wording';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT = '%SRCROOT%';

/** In a message, square brackets would make a link. */
const messageOf = (text: string): object => ({ text: text.replace(/[[\]]/g, '\\$&') });

function artifactOf(file: string): object {
  if (isAbsolute(file)) return { uri: pathToFileURL(file).href };
  return { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: ROOT };
}

function regionOf({ line, column, endLine, endColumn }: Partial<Place>): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function locationOf(place: Partial<Place> & { file: string }): object {
  return { physicalLocation: { artifactLocation: artifactOf(place.file), region: place.line && regionOf(place) } };
}

function fixOf({ title, applicability, edits }: FindingRecord['fixes'][number]): object {
  const artifactChanges = [...new Set(edits.map((edit) => edit.file))].map((file) => ({
    artifactLocation: artifactOf(file),
    replacements: edits
      .filter((edit) => edit.file === file)
      .map((edit) => ({ deletedRegion: regionOf(edit), insertedContent: { text: edit.newText } })),
  }));
  return { description: messageOf(title), artifactChanges, properties: { applicability } };
}

function* resultsOf({ entries, migration }: Outcome): Generator<string> {
  for (const record of recordsIn(entries)) {
    const { lint, edition, impact, certainty, context, cfg, related, fixes } = record;
    yield JSON.stringify({
      ruleId: lint,
      ruleIndex: ALL_LINTS.findIndex((known) => known.name === lint),
      level: severityOf(record),
      message: messageOf(`${headlineOf(record)}; ${consequenceOf(record)}.`),
      locations: [locationOf(record)],
      relatedLocations: related.map((note, id) => ({ id, ...locationOf(note), message: messageOf(note.message) })),
      fixes: fixes.filter((fix) => fix.edits.length > 0).map(fixOf),
      suppressions: record.allowed && !record.blocking ? [{ kind: 'inSource' }] : [],
      properties: { edition, impact, certainty, context, cfg },
    });
  }
  for (const { file, line, column, message } of migration?.compilerErrors ?? []) {
    const locations = [locationOf({ file: shownPath(file), line, column })];
    yield JSON.stringify({
      ruleId: 'cargo_check',
      level: 'error',
      message: messageOf(message),
      locations,
      suppressions: [],
    });
  }
}

export function* sarif(outcome: Outcome): Generator<string> {
  const rules = ALL_LINTS.map((lint) => ({
    id: lint.name,
    shortDescription: { text: lint.summary },
    help: { text: lint.explanation, markdown: lint.explanation },
    properties: { tags: groupsOf(lint) },
  }));
  const toolExecutionNotifications = outcome.skipped.map(({ file, reason }) => ({
    level: 'error',
    message: messageOf(reason),
    locations: [locationOf({ file: shownPath(file) })],
  }));
  const run = {
    tool: { driver: { name, version, rules } },
    invocations: [{ executionSuccessful: outcome.skipped.length === 0, toolExecutionNotifications }],
    originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(process.cwd() + sep).href } },
    columnKind: 'unicodeCodePoints',
  };
  yield `{"$schema":"${SCHEMA}","version":"2.1.0","runs":[${JSON.stringify(run).slice(0, -1)},"results":`;
  yield* jsonArray(resultsOf(outcome));
  yield '}]}\n';
}
