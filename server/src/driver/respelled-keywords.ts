import { dirname, relative } from 'node:path';
import { proceduralMacrosIn, tokensOfTargets } from '../embedded/package-tokens';
import { annotationsAround, changeAt } from '../lints/readers/macro-readers';
import type { Tokens } from '../syntax/tokens/tokens';
import type { CheckedFile } from './checked-file';

/**
 * A name that a procedural macro prints and parses again has the macro's edition, and no longer its caller's. This
 * finds a file of the workspace that hands one of the crate's macros such a word as a name.
 */
export function callerThatNames(word: string, { world, crate }: CheckedFile): string | undefined {
  const { owner, root } = crate.files;
  const rootTokens = world.sources.trySourceOf(root.file, crate.edition)?.tokens;
  const macros = rootTokens ? proceduralMacrosIn(rootTokens) : [];
  const isHandedOver = (tokens: Tokens, at: number): boolean =>
    annotationsAround(tokens, at).some(
      (each) => macros.includes(each.path.split('::').at(-1)!) && changeAt(tokens, at, each, true) === 'name',
    );
  for (const caller of owner && macros.length > 0 ? [owner, ...world.packages.dependentsOf(owner)] : []) {
    for (const { node, tokens } of tokensOfTargets(world, caller, () => true, [word])) {
      if (tokens.indicesOf(word).some((at) => isHandedOver(tokens, at)))
        return relative(dirname(caller.workspaceManifestFile), node.file);
    }
  }
  return undefined;
}
