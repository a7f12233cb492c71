import { kindSet, SyntaxNode } from '../node';
import type { NodeKind } from '../node-kinds';
import type { TokenRange } from '../tokens/tokens';

const TYPE_PATHS = kindSet('type_identifier', 'scoped_type_identifier');
const SCOPED = kindSet('scoped_identifier', 'scoped_type_identifier');
const HOLDS_PATTERNS = kindSet(
  'captured_pattern',
  'closure_parameters',
  'mut_pattern',
  'or_pattern',
  'range_pattern',
  'ref_pattern',
  'reference_pattern',
  'slice_pattern',
  'tuple_pattern',
  'tuple_struct_pattern',
);

function kindAround({ kind, field, parent }: SyntaxNode): NodeKind {
  if (TYPE_PATHS.has(kind))
    return parent?.kind === 'struct_expression' ? 'generic_type_with_turbofish' : 'generic_type';
  const isPattern =
    field === 'pattern' || HOLDS_PATTERNS.has(parent?.kind) || (parent?.kind === 'match_pattern' && !field);
  return isPattern ? 'generic_pattern' : 'generic_function';
}

/** Takes the `::<…>` off a name, and puts a node for both in the place of its path. The `<…>` is left to be parsed. */
export function splitTurbofish(name: SyntaxNode): { generic: SyntaxNode; range: TokenRange } {
  const { source, last } = name;
  const { words, starts, ends } = source.tokens;
  const word = words.indexOf('::', name.first) - 1;
  const path = name.field === 'name' && SCOPED.has(name.parent?.kind) ? name.parent! : name;
  const { parent, field, first, start, end } = path;
  const generic = new SyntaxNode(kindAround(path), source, parent, field, first, last, start, end);
  parent!.children[parent!.children.indexOf(path)] = generic;
  generic.children = [path];
  path.parent = generic;
  path.field =
    generic.kind === 'generic_function' ? 'function' : generic.kind === 'generic_pattern' ? undefined : 'type';
  name.first = name.last = path.last = word;
  name.start = starts[word];
  name.end = path.end = ends[word];
  return { generic, range: { from: word + 2, to: last + 1 } };
}
