import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const FOLDER = join(__dirname, '../../test-fixtures/manifests');
const MARK = / *#~ (.*)/;

/** The files of a fixture: the text under each `#--- path` line. */
function filesIn(text) {
  const [, ...parts] = text.split(/^#--- (.*)\n/m);
  return Object.fromEntries(parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1]]])));
}

/** Gives each package that has no Rust file an empty library. */
export function withSources(files) {
  const paths = Object.keys(files);
  const bare = paths
    .filter((path) => path.endsWith('Cargo.toml') && /^\[?["']?(package|project)\b/m.test(files[path]))
    .map((path) => join(dirname(path), 'src/'))
    .filter((folder) => !paths.some((path) => join(path).startsWith(folder)));
  return { ...Object.fromEntries(bare.map((folder) => [`${folder}lib.rs`, ''])), ...files };
}

/** test-fixtures/manifests/README.md describes the format. */
function readFixture(name) {
  const text = readFileSync(join(FOLDER, `${name}.toml`), 'utf8');
  const twin = join(FOLDER, `${name}.fixed.toml`);
  const marked = Object.entries(filesIn(text));
  const marks = marked.flatMap(([path, content]) =>
    content.split('\n').flatMap((line, index) => {
      const found = MARK.exec(line)?.[1].split(', ') ?? [];
      return found.map((mark) => `${path}:${index + 1} ${mark}`);
    }),
  );
  const files = withSources(
    Object.fromEntries(marked.map(([path, content]) => [path, content.replace(new RegExp(MARK, 'g'), '')])),
  );
  return {
    name,
    to: Number(/^#@ to (\d+)/m.exec(text)?.[1] ?? 2024),
    select: /^#@ select (.*)/m.exec(text)?.[1].split(' '),
    isRefusedAlready: /^#@ refused already/m.test(text),
    files,
    marks: marks.sort(),
    fixed: { ...files, ...(existsSync(twin) ? filesIn(readFileSync(twin, 'utf8')) : {}) },
  };
}

export const FIXTURES = readdirSync(FOLDER)
  .filter((entry) => entry.endsWith('.toml') && !entry.endsWith('.fixed.toml'))
  .map((entry) => readFixture(entry.slice(0, -'.toml'.length)));
