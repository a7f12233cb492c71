import { posix } from 'node:path';
import { stringValueAt } from '../../syntax/tokens/literals';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
import { isSearchedFor } from './code-strings';
import { PathValues } from './path-values';

/** What a file of a build script reads of its package's source, as text. */
export interface ScriptInputs {
  /** Rust files, from the package's folder and with `/`. */
  readonly files: readonly string[];
  /** What it looks for in the files that it reads, whichever those are. */
  readonly searched: readonly string[];
}

/** They take the path of a file to read. `input_extern_file` is csbindgen's. */
const READING_CALLS = ['read_to_string', 'read', 'open', 'input_extern_file'];
/** Shorter text is found in any code. */
const MIN_SEARCHED_LENGTH = 6;

export function inputsOf(tokens: Tokens): ScriptInputs {
  const values = new PathValues(tokens);
  const calls = READING_CALLS.flatMap((word) => tokens.indicesOf(word)).filter((at) => tokens.opens(at + 1, '('));
  const included = tokens.indicesOf('include_str').filter((at) => tokens.isMacroCall(at));
  const paths = [...calls.map((at) => at + 1), ...included.map((at) => at + 2)].flatMap((open) =>
    values.ofArgument(open, 0),
  );
  const searched = (paths.length > 0 ? tokens.indicesOf('') : [])
    .filter((at) => tokens.kinds[at] === TokenKind.String && isSearchedFor(tokens, at))
    // A regular expression escapes the brackets of an attribute.
    .map((at) => stringValueAt(tokens, at)!.replace(/\\(?=\W)/g, ''))
    .filter(({ length }) => length >= MIN_SEARCHED_LENGTH);
  const files = paths.map((path) => posix.normalize(path.replaceAll('\\', '/')));
  return { files: files.filter((path) => path.endsWith('.rs')), searched };
}
