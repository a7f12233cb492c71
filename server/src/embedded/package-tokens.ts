import type { Package, Target } from '../project/model';
import type { ModuleFile } from '../project/modules/module-tree';
import type { World } from '../semantics/world';
import { mayMention } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';
import { argumentsOf, attributesBefore } from '../syntax/attributes/attributes';

/** The Rust files of some targets of a package: with `words`, at least those that have one of them. */
export function* tokensOfTargets(
  world: World,
  owner: Package,
  isWanted: (target: Target) => boolean,
  words?: readonly string[],
): Generator<{ node: ModuleFile; tokens: Tokens }> {
  for (const target of owner.targets.filter(isWanted)) {
    for (const node of world.trees.crateOf(owner, target).all.values()) {
      if (node.isDocumentation || (words && !mayMention(world.sources.textOf(node.file), ...words))) continue;
      const tokens = world.sources.trySourceOf(node.file, target.edition)?.tokens;
      if (tokens) yield { node, tokens };
    }
  }
}

/** The macros and derives that the root of a procedural macro's crate defines. */
export function proceduralMacrosIn(tokens: Tokens): string[] {
  return tokens.indicesOf('fn').flatMap((keyword) =>
    attributesBefore(tokens, keyword - 1).flatMap((attribute) => {
      if (attribute.name === 'proc_macro_derive') return argumentsOf(tokens, attribute).slice(0, 1);
      return attribute.name.startsWith('proc_macro') ? tokens.words[keyword + 1] : [];
    }),
  );
}
