import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

export const BYTECODE_SUFFIX = '.bytecode';

/** Compiling takes a sixth of a short run. V8 ignores bytecode from another version of itself, and compiles anew. */
export function compileBundle(file: string, cachedData?: Buffer): Script {
  const code = `(function (require, __filename, __dirname) {${readFileSync(file, 'ascii')}\n})`;
  return new Script(code, { filename: file, cachedData });
}
