import { kindSet, type SyntaxNode } from '../../syntax/node';

/** The patterns that have parts. A `match_pattern` is none: it holds a pattern and its guard. */
export const PATTERNS = kindSet(
  'captured_pattern',
  'field_pattern',
  'generic_pattern',
  'mut_pattern',
  'or_pattern',
  'range_pattern',
  'ref_pattern',
  'reference_pattern',
  'slice_pattern',
  'struct_pattern',
  'tuple_pattern',
  'tuple_struct_pattern',
);

/** `name @ …`, `ref name` and `mut name`. */
export const BINDING_PATTERNS = kindSet('captured_pattern', 'ref_pattern', 'mut_pattern');

const PATTERN_HOLDERS = kindSet('match_pattern', 'closure_parameters', 'self_parameter');

export function isInPattern({ field, parent }: SyntaxNode): boolean {
  return (
    field === 'pattern' || (field !== 'condition' && (PATTERNS.has(parent?.kind) || PATTERN_HOLDERS.has(parent?.kind)))
  );
}

/** The whole pattern that the node is a part of, within one source. */
export function rootOfPattern(part: SyntaxNode): SyntaxNode {
  while (PATTERNS.has(part.parent?.kind)) part = part.parent!;
  return part;
}
