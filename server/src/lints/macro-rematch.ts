import type { Fate } from '../semantics/facade';
import { tokenize } from '../syntax/tokens/lexer';
import { expansionOf } from '../syntax/macros/expansion';
import { matchCall } from '../syntax/macros/matcher';
import type { Source } from '../syntax/source';
import { applyEdits, type TextEdit } from '../syntax/text';
import type { Tokens } from '../syntax/tokens/tokens';

/** What edits to the arguments do to the first macro on a token's way from `source` to its fate. */
export function armAfterEdits(source: Source, fate: Fate, edits: readonly TextEdit[]): 'same' | 'other' | 'none' {
  let expansion = expansionOf(fate.source);
  while (expansion?.caller && expansion.caller !== source) expansion = expansionOf(expansion.caller);
  if (!expansion?.caller) return 'same';
  const { definition, arm } = expansion;
  const { tokens } = source;
  let open = tokens.enclosing(tokens.indexAt(edits[0].start));
  while (open >= 0 && !(tokens.isMacroCall(open - 2) && matchCall(definition, tokens, open)?.arm === arm)) {
    open = tokens.enclosing(open);
  }
  const after = open < 0 ? arm : matchCall(definition, editedGroup(tokens, open, edits), 0)?.arm;
  return after === arm ? 'same' : after ? 'other' : 'none';
}

function editedGroup(tokens: Tokens, open: number, edits: readonly TextEdit[]): Tokens {
  const offset = tokens.starts[open];
  const shifted = edits.map((edit) => ({ ...edit, start: edit.start - offset, end: edit.end - offset }));
  return tokenize(applyEdits(tokens.textOf(open, tokens.partners[open]), shifted));
}
