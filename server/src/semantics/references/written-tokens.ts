import { expansionOf } from '../../syntax/macros/expansion';
import type { Source } from '../../syntax/source';

export interface Token {
  readonly source: Source;
  readonly index: number;
}

/** Follows a token out of all expansions: to the call that handed it over, or to the macro's definition. */
export function writtenTokenOf(source: Source, index: number): Token {
  for (let expansion = expansionOf(source); expansion; expansion = expansionOf(source)) {
    const { fromCall, fromDefinition } = expansion.provenance;
    if (expansion.caller && fromCall[index] >= 0) [source, index] = [expansion.caller, fromCall[index]];
    else if (fromDefinition[index] >= 0) [source, index] = [expansion.definition.source, fromDefinition[index]];
    else break;
  }
  return { source, index };
}
