import { basename, resolve } from 'node:path';
import { Engine } from '../server/src/engine/engine';
import { readMacroContent, type KnownMacro } from '../server/src/semantics/bodies/macro-content';
import { STD_MACROS } from '../server/src/semantics/std/std-macros';
import type { Edition } from '../server/src/syntax/edition';
import { LimitError } from '../server/src/syntax/limits';
import { LineIndex } from '../server/src/syntax/line-index';
import { macroDefinitionsIn } from '../server/src/syntax/macros/definition';
import type { SyntaxNode } from '../server/src/syntax/node';
import { Source } from '../server/src/syntax/source';
import { tokenize } from '../server/src/syntax/tokens/lexer';
import type { Tokens } from '../server/src/syntax/tokens/tokens';
import { filesUnder } from './support/cache';

const isCrateName = ({ words }: Tokens, at: number): boolean => words[at - 1] === 'use' && words[at + 1] === '::';

/** The arguments of a macro that has the name of one in `std`, unless the file defines it or names a crate so. */
function stdArgumentsOf(call: SyntaxNode): readonly SyntaxNode[] {
  const { source, first, last } = call;
  const name = source.tokens.words[source.tokens.partners[last] - 2];
  const isStd = [name, 'std', 'core', 'alloc', '::'].includes(source.tokens.words[first]) && STD_MACROS.has(name);
  if (!isStd || source.tokens.indicesOf(name).some((at) => isCrateName(source.tokens, at))) return [];
  if (macroDefinitionsIn(source).some((definition) => definition.name === name)) return [];
  return readMacroContent(call, () => [{ name } as KnownMacro]).roots;
}

/** The offsets of the innermost errors. */
function errorsIn(unparsed: SyntaxNode): number[] {
  const node = unparsed.kind === 'deferred' ? unparsed.source.parseDeferred(unparsed) : unparsed;
  const below = (node.kind === 'macro_invocation' ? stdArgumentsOf(node) : node.children).flatMap(errorsIn);
  return below.length === 0 && node.hasError ? [node.start] : below;
}

/** The line of each error, with its number. */
export function syntaxErrorsIn(text: string, edition: Edition): string[] {
  try {
    const source = new Source(tokenize(text), edition);
    const { brokenAt, count } = source.tokens;
    const offsets = brokenAt === undefined ? errorsIn(source.root) : [brokenAt];
    if (offsets.length === 0) return [];
    // A file that `include!` pulls in may be a lone expression.
    if (brokenAt === undefined && !source.parseFragment('expressions', { from: 0, to: count }, undefined).hasError)
      return [];
    const lines = new LineIndex(text);
    const numbers = new Set(offsets.map((offset) => lines.lineOf(offset)));
    return [...numbers].map((line) => `${line}: ${lines.textOf(line).trim().slice(0, 160)}`);
  } catch (error) {
    if (error instanceof LimitError) return [`1: ${error.message}`];
    throw error;
  }
}

/** Parses every file that a target of a package below the folders reaches, and prints each syntax error. */
export async function listSyntaxErrors(folders: readonly string[]): Promise<void> {
  const seen = new Set<string>();
  let [characters, broken] = [0, 0];
  for (const folder of folders) {
    const engine = await Engine.create();
    for (const manifest of filesUnder(resolve(folder)).filter((file) => basename(file) === 'Cargo.toml')) {
      const owner = engine.projects.packageOf(manifest);
      if (!owner) continue;
      for (const file of engine.sources.filesOf(owner).files) {
        const text = file.endsWith('.rs') && !seen.has(file) ? engine.files.tryRead(file) : undefined;
        if (text === undefined) continue;
        seen.add(file);
        const errors = syntaxErrorsIn(text, owner.edition);
        for (const error of errors) console.log(`${file}:${error}`);
        characters += text.length;
        broken += errors.length > 0 ? 1 : 0;
      }
    }
  }
  console.log(`${broken} of ${seen.size} files (${Math.round(characters / 1e6)} MB) have syntax errors`);
}
