import type { CompilerError } from '../../engine/verdict';
import { recordLinesIn } from '../scan/entry-list';
import type { Outcome } from '../results/outcome';
import { shownPath } from '../results/records';

const pathOrNull = (file: string | null | undefined): string | null => (file ? shownPath(file) : null);

function errorRecordOf({ file, line, column, message, rendered, kind, during, change }: CompilerError): object {
  return { file: shownPath(file), line, column, message, rendered, kind, during, change };
}

/** The array one element a line, so that no single string has to hold all of them. */
export function* jsonArray(elements: Iterable<string>): Generator<string> {
  let separator = '[\n';
  for (const element of elements) {
    yield separator + element;
    separator = ',\n';
  }
  yield separator === '[\n' ? '[]' : '\n]';
}

export function* json(outcome: Outcome): Generator<string> {
  const { entries, undecided, packages, skipped, incomplete, verification, changes, migration } = outcome;
  const rest = {
    undecided,
    packages: packages.map((entry) => ({ ...entry, manifest: pathOrNull(entry.manifest) })),
    skipped: skipped.map(({ file, reason }) => ({ file: shownPath(file), reason })),
    incomplete: incomplete.map(({ file, reason }) => ({ file: shownPath(file), reason })),
    verification: verification?.map((verdict) => ({
      ...verdict,
      snapshot: undefined,
      workspace: pathOrNull(verdict.workspace),
      errors: verdict.errors.map(errorRecordOf),
      newWarnings: verdict.newWarnings.map(errorRecordOf),
    })),
    fixed: changes?.fixed,
    changedFiles: changes?.files.map(shownPath),
    audit: changes?.audit,
    steps: changes?.steps?.map(({ kind, title, changes: some }) => ({
      kind,
      title,
      files: some.map(({ file }) => shownPath(file)),
    })),
    commits: changes?.committed?.commits,
    refusedCommit: changes?.committed?.stopped,
    renames: outcome.renames,
    diff: changes?.patch?.text,
    migration: migration && {
      packages: migration.packages.map(({ name, manifest, from, to, target, heldBecause = null }) => ({
        ...{ name, manifest: pathOrNull(manifest), from: String(from), to: String(to), target: String(target) },
        heldBecause,
      })),
      manifestChanges: migration.manifestChanges,
      toUpdate: migration.toUpdate.map((each) => ({ ...each, file: shownPath(each.file) })),
      leftOut: migration.leftOut.map(({ name, directory, edition }) => ({
        name,
        directory: shownPath(directory),
        edition: String(edition),
      })),
      compilerErrors: migration.compilerErrors.map(errorRecordOf),
      withdrawn: migration.withdrawn,
    },
  };
  yield '{"findings": ';
  yield* jsonArray(recordLinesIn(entries));
  yield `,${JSON.stringify(rest, undefined, 2).slice(1)}\n`;
}
