import { posix, relative, sep } from 'node:path';
import type { Tokens } from '../../syntax/tokens/tokens';
import { PathValues, UNKNOWN } from './path-values';

/** Functions of `std::fs` and `File`, with the position of the path that they write. */
const WRITING_FUNCTIONS = new Map([
  ['write', 0],
  ['create', 0],
  ['create_new', 0],
  ['copy', 1],
  ['rename', 1],
]);
const OPENS_FOR_WRITING = new Set(['write', 'append', 'create', 'create_new']);
/** A name that is unknown in one of these could be any source of the package, which is too much to give up. */
const TARGET_FOLDERS = new Set(['.', 'src', 'src/bin', 'tests', 'examples', 'benches']);

/** Whether `.write(true)` or its like comes before this `.open(…)`. */
function opensForWriting(tokens: Tokens, name: number): boolean {
  const { words } = tokens;
  for (let close = name - 2; words[close] === ')'; close = tokens.before(close) - 2) {
    if (OPENS_FOR_WRITING.has(words[tokens.before(close)]) && words[close - 1] !== 'false') return true;
  }
  return false;
}

/** The paths that the call with this name writes. `write_to_file` is bindgen's, and `out_dir` that of prost and others. */
function pathsWrittenAt(tokens: Tokens, name: number, values: PathValues): string[] {
  const { words } = tokens;
  const word = words[name];
  if (words[name - 1] === '.') {
    if (word === 'out_dir') return values.ofArgument(name + 1, 0).map((folder) => `${folder}/${UNKNOWN}.rs`);
    return word === 'write_to_file' || (word === 'open' && opensForWriting(tokens, name))
      ? values.ofArgument(name + 1, 0)
      : [];
  }
  const position = words[name - 1] === 'fn' ? undefined : WRITING_FUNCTIONS.get(word);
  return position === undefined ? [] : values.ofArgument(name + 1, position);
}

/** Whether a path is known well enough to take the files that it fits for generated. */
function isTelling(path: string): boolean {
  const [folder, name] = [posix.dirname(path), posix.basename(path)];
  if (posix.isAbsolute(path) || !name.endsWith('.rs')) return false;
  return !TARGET_FOLDERS.has(folder) || name.replaceAll(UNKNOWN, '') !== '.rs';
}

/** The Rust files outside `OUT_DIR` that a file of a build script writes, from the package's folder and with `/`. */
export function pathsWrittenBy(tokens: Tokens): string[] {
  const values = new PathValues(tokens);
  const paths = [...WRITING_FUNCTIONS.keys(), 'open', 'write_to_file', 'out_dir']
    .flatMap((word) => tokens.indicesOf(word))
    .flatMap((name) => (tokens.opens(name + 1, '(') ? pathsWrittenAt(tokens, name, values) : []))
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => !posix.dirname(path).includes(UNKNOWN))
    .map((path) => posix.normalize(path));
  return [...new Set(paths.filter(isTelling))];
}

/** Whether the file is one of the `pathsWrittenBy` the build script of the package in `directory`. */
export function isRewritten(file: string, directory: string, paths: readonly string[]): boolean {
  const own = relative(directory, file).replaceAll(sep, '/');
  return paths.some((path) => {
    if (!path.includes(UNKNOWN)) return path === own;
    const [start, end] = [path.slice(0, path.indexOf(UNKNOWN)), path.slice(path.lastIndexOf(UNKNOWN) + 1)];
    // A `mod.rs` beside generated files is what a person wrote to declare them.
    return (
      posix.dirname(path) === posix.dirname(own) &&
      own.startsWith(start) &&
      own.endsWith(end) &&
      !own.endsWith('/mod.rs')
    );
  });
}
