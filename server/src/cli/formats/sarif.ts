import { isAbsolute, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { name, version } from '../../../../package.json';
import { groupsOf, type LintDeclaration } from '../../lints/declaration';
import { ALL_LINTS } from '../../lints/registry';
import { recordsIn } from '../scan/entry-list';
import { ExitCode, exitCodeOf, type Outcome } from '../results/outcome';
import type { FindingRecord, Place } from '../results/records';
import { jsonArray } from './json';
import { RepositoryPaths } from './repository-paths';
import { consequenceOf, headlineOf, severityOf } from './wording';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT = '%SRCROOT%';
/** GitHub takes no longer description. */
const LONGEST_DESCRIPTION = 1024;

/** Single braces would make a placeholder. */
const withoutPlaceholders = (text: string): string => text.replace(/[{}]/g, '$&$&');

/** In a result's message, square brackets would make a link. */
const messageOf = (text: string): object => ({ text: withoutPlaceholders(text).replace(/[[\]]/g, '\\$&') });

function ruleOf(lint: LintDeclaration): object {
  const [summary, explanation] = [lint.summary, lint.explanation].map(withoutPlaceholders);
  const whole = `${summary} ${explanation}`.replace(/\s+/g, ' ');
  const end = whole.length > LONGEST_DESCRIPTION ? whole.lastIndexOf('. ', LONGEST_DESCRIPTION - 1) + 1 : undefined;
  return {
    id: lint.name,
    shortDescription: { text: summary },
    fullDescription: { text: whole.slice(0, end) },
    help: { text: explanation, markdown: explanation },
    properties: { tags: groupsOf(lint) },
  };
}

function artifactOf(paths: RepositoryPaths, named: string): object {
  const file = paths.of(named);
  if (isAbsolute(file)) return { uri: pathToFileURL(file).href };
  return { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: ROOT };
}

function regionOf({ line, column, endLine, endColumn }: Partial<Place>): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function locationOf(paths: RepositoryPaths, place: Partial<Place> & { file: string }): object {
  return {
    physicalLocation: { artifactLocation: artifactOf(paths, place.file), region: place.line && regionOf(place) },
  };
}

function fixOf(paths: RepositoryPaths, { title, applicability, edits }: FindingRecord['fixes'][number]): object {
  const artifactChanges = [...new Set(edits.map((edit) => edit.file))].map((file) => ({
    artifactLocation: artifactOf(paths, file),
    replacements: edits
      .filter((edit) => edit.file === file)
      .map((edit) => ({ deletedRegion: regionOf(edit), insertedContent: { text: edit.newText } })),
  }));
  return { description: messageOf(title), artifactChanges, properties: { applicability } };
}

function* resultsOf(paths: RepositoryPaths, { entries, migration }: Outcome): Generator<string> {
  for (const record of recordsIn(entries)) {
    const { lint, edition, impact, certainty, context, cfg, related, fixes } = record;
    yield JSON.stringify({
      ruleId: lint,
      ruleIndex: ALL_LINTS.findIndex((known) => known.name === lint),
      level: severityOf(record),
      message: messageOf(`${headlineOf(record)}; ${consequenceOf(record)}.`),
      locations: [locationOf(paths, record)],
      relatedLocations: related.map((note, id) => ({
        id,
        ...locationOf(paths, note),
        message: messageOf(note.message),
      })),
      fixes: fixes.filter((fix) => fix.edits.length > 0).map((fix) => fixOf(paths, fix)),
      suppressions: record.allowed && !record.blocking ? [{ kind: 'inSource' }] : [],
      properties: { edition, impact, certainty, context, cfg },
    });
  }
  for (const { file, line, column, message } of migration?.compilerErrors ?? []) {
    const locations = [locationOf(paths, { file, line, column })];
    yield JSON.stringify({
      ruleId: 'cargo_check',
      level: 'error',
      message: messageOf(message),
      locations,
      suppressions: [],
    });
  }
}

/** What kept the run from being complete: files that were skipped, and workspaces that cargo could not check. */
function invocationOf(paths: RepositoryPaths, outcome: Outcome): object {
  const exitCode = exitCodeOf(outcome);
  const executionSuccessful = exitCode !== ExitCode.Failed;
  const notification = (level: string, file: string, text: string): object => ({
    level,
    message: messageOf(text),
    locations: [locationOf(paths, { file })],
  });
  const toolExecutionNotifications = [
    ...outcome.skipped.map(({ file, reason }) => notification('error', file, reason)),
    ...(outcome.verification ?? []).flatMap(({ workspace, status, detail }) => {
      if (!workspace || status === 'verified') return [];
      const level = status === 'unverified' && !executionSuccessful ? 'error' : 'warning';
      return notification(level, workspace, `${status === 'partial' ? 'Partly unverified' : 'Unverified'}: ${detail}.`);
    }),
  ];
  return { executionSuccessful, exitCode, toolExecutionNotifications };
}

export function* sarif(outcome: Outcome): Generator<string> {
  const paths = new RepositoryPaths();
  // The results come first, because their files say which repository this is.
  yield `{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"results":`;
  yield* jsonArray(resultsOf(paths, outcome));
  const rest = {
    tool: { driver: { name, version, rules: ALL_LINTS.map(ruleOf) } },
    invocations: [invocationOf(paths, outcome)],
    originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(join(paths.root, sep)).href } },
    columnKind: 'unicodeCodePoints',
  };
  yield `,${JSON.stringify(rest).slice(1)}]}\n`;
}
