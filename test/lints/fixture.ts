// Reads the fixtures under test-fixtures/lints, whose format test-fixtures/README.md describes.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { EDITIONS, NEWEST_EDITION } from '../../server/src/syntax/edition';
import { manifest } from '../support/scratch';

export const FIXTURE_ROOT = join(__dirname, '../../test-fixtures/lints');
const MARK = /[ \t]*(?:\/\/|<!--)~.*/g;

export const withoutMarks = (text) => text.replace(MARK, '');

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter((file) => statSync(file).isFile() && !file.endsWith('.fixed'));
}

function marksIn(name, text) {
  return text.split('\n').flatMap((line, index) =>
    [...line.matchAll(/(?:\/\/|<!--)~(\^*) (.+?)(?= \/\/~| -->|\r?$)/g)].map(([, carets, mark]) => {
      const [, words, dissent, reason] = /^(.*?)(?: (ours-only|rustc-only): (.+))?$/.exec(mark);
      const [lint, ...traits] = words.split(' ');
      return { file: name, line: index + 1 - carets.length, lint, traits, dissent, reason };
    }),
  );
}

function read(path) {
  const isFolder = statSync(path).isDirectory();
  const paths = isFolder ? Object.fromEntries(filesUnder(path).map((file) => [relative(path, file), file])) : {};
  const rootPath = isFolder ? (paths['src/lib.rs'] ?? paths['src/main.rs']) : path;
  const headers = Object.fromEntries(
    [...readFileSync(rootPath, 'utf8').matchAll(/^\/\/@ ([\w-]+)(?:: (.*))?/gm)].map(([, key, value]) => [
      key,
      value ?? true,
    ]),
  );
  if (!isFolder) paths[headers.run ? 'src/main.rs' : 'src/lib.rs'] = path;
  const files = Object.fromEntries(Object.entries(paths).map(([name, file]) => [name, readFileSync(file, 'utf8')]));
  const edition = Number(headers.edition ?? /edition = "(\d+)"/.exec(files['Cargo.toml'])[1]);
  files['Cargo.toml'] ??= manifest(edition, '\n[features]\nextra = []\n\n[workspace]\n');
  return {
    name: relative(FIXTURE_ROOT, path),
    headers,
    edition,
    to: Number(headers.to ?? EDITIONS.find((next) => next > edition) ?? NEWEST_EDITION),
    files,
    marks: Object.entries(files).flatMap(([name, text]) => marksIn(name, text)),
    twinPathOf: (name) => paths[name] && `${paths[name]}.fixed`,
    twinOf: (name) =>
      existsSync(`${paths[name]}.fixed`) ? readFileSync(`${paths[name]}.fixed`, 'utf8') : withoutMarks(files[name]),
  };
}

export const fixtures = readdirSync(FIXTURE_ROOT).flatMap((lint) =>
  readdirSync(join(FIXTURE_ROOT, lint))
    .filter((name) => !name.endsWith('.fixed'))
    .map((name) => read(join(FIXTURE_ROOT, lint, name))),
);
