import type { Package, Target } from '../project/model';
import type { ModuleFile } from '../project/modules/module-tree';
import type { World } from '../semantics/world';
import { mayMention } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';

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
