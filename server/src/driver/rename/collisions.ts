import type { Target } from '../../semantics/references/definition-ids';
import type { Definition, Reference } from '../../semantics/references/definitions';
import { obstacleAt, type Obstacle } from './obstacle';

/** A variable hides every item, and the variables that were declared before it. */
function hides({ binding }: Target, { kind, binding: other }: Target): boolean {
  return (
    binding !== undefined && (kind !== 'variable' || (binding.source === other?.source && binding.first > other.first))
  );
}

/** What the other name means at the reference, and would take the place of what it refers to, or clash with it. */
function rivalsAt({ occurrence, targets }: Reference, otherName: string): Target[] {
  if (occurrence.isLink) return [];
  const { targets: rivals } = occurrence.meaningOf(otherName);
  return rivals.filter((rival) => occurrence.isDeclaration || !targets.some((target) => hides(target, rival)));
}

/** Finds where a new name is taken already, or where it would capture a use of what has it now. */
export class Collisions {
  /** By the id of a definition, a use of the new name that would come to mean it. */
  private readonly captured = new Map<string, Reference>();

  constructor(
    word: string,
    private readonly newName: string,
    usesOfNewName: readonly Reference[],
  ) {
    for (const use of usesOfNewName) {
      for (const { id, crate } of rivalsAt(use, word)) if (crate && !this.captured.has(id)) this.captured.set(id, use);
    }
  }

  of({ targets, references }: Definition): Obstacle | undefined {
    const { newName } = this;
    const clash = references.find((reference) => rivalsAt(reference, newName).length > 0);
    if (clash) return obstacleAt(clash, 'collision', `\`${newName}\` has another meaning already`);
    const use = targets.map(({ id }) => this.captured.get(id)).find(Boolean);
    return use && obstacleAt(use, 'collision', `a \`${newName}\` that means something else would then mean this`);
  }
}
