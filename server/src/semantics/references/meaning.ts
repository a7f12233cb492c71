import type { Tokens } from '../../syntax/tokens/tokens';
import type { DefinitionKind, Target } from './definition-ids';

/** What one name in the code refers to. */
export interface Meaning {
  /** Several for `cfg` alternatives, and for an import of several namespaces. */
  readonly targets: readonly Target[];
  /** Where it could not be resolved: the kinds of definition that it may refer to. */
  readonly doubts: readonly DefinitionKind[];
}

export const NOTHING: Meaning = { targets: [], doubts: [] };
export const found = (...targets: Target[]): Meaning => ({ targets, doubts: [] });
export const inDoubt = (...doubts: DefinitionKind[]): Meaning => ({ targets: [], doubts });

export const allOf = (meanings: readonly Meaning[]): Meaning => ({
  targets: meanings.flatMap(({ targets }) => targets),
  doubts: meanings.flatMap(({ doubts }) => doubts),
});

/** What a name may be, by its neighbours alone. */
export function kindsByNeighbours(tokens: Tokens, at: number): DefinitionKind[] {
  const [previous, next] = [tokens.words[at - 1], tokens.words[at + 1]];
  if (previous === '.') return next === '(' || next === '::' ? ['member'] : ['field'];
  if (tokens.isMacroCall(at)) return ['macro', 'alias'];
  if (previous === 'let') return [];
  if (next === ':' && previous !== 'const' && previous !== 'static' && previous !== 'ref' && previous !== 'mut')
    return ['field'];
  if (previous === 'fn') return ['value', 'member'];
  if (next === '::' && tokens.words[at + 2] !== '<') return ['module', 'type', 'alias'];
  const items: DefinitionKind[] = ['value', 'type', 'module', 'alias'];
  return previous === '::'
    ? [...items, 'member', 'macro']
    : next === '('
      ? [...items, 'member']
      : [...items, 'field', 'member'];
}
