import type { NodeKind } from '../node-kinds';
import { EntryPoint } from './green-trees';

const STATEMENT = 'expression_statement';
const IN_BLOCK: NodeKind[] = [STATEMENT, 'block'];

/** What a run of tokens is parsed as. */
export const ENTRY_POINTS = {
  items: new EntryPoint('', '', []),
  /** A `block` with no braces. */
  statements: new EntryPoint('{', '}', IN_BLOCK),
  /** `arguments` with no parentheses. */
  expressions: new EntryPoint('a (', ') ;', [STATEMENT, 'call_expression', 'arguments']),
  /** `type_arguments` with no brackets. */
  types: new EntryPoint('type a = a <', '> ;', ['type_item', 'generic_type', 'type_arguments']),
  /** A `match_pattern`, which may have a guard. */
  pattern: new EntryPoint('match a {', '=> a }', [
    STATEMENT,
    'match_expression',
    'match_block',
    'match_arm',
    'match_pattern',
  ]),
};
export type FragmentKind = keyof typeof ENTRY_POINTS;

/** A statement with no `;` that another follows. */
export const INNER_STATEMENT = new EntryPoint('{', 'a }', IN_BLOCK);
export const TURBOFISH = new EntryPoint('type a = a', ';', ['type_item', 'generic_type']);
export const DECLARATIONS = new EntryPoint('mod a {', '}', ['mod_item', 'declaration_list']);
export const ELEMENTS = new EntryPoint('[', '] ;', [STATEMENT, 'array_expression']);
export const ARMS = new EntryPoint('match a {', '}', [STATEMENT, 'match_expression', 'match_block']);

/** By the kind of a node that is only a pair of brackets and their content, how that content is parsed alone. */
export const CONTENT_ENTRY_POINTS: ReadonlyMap<string | undefined, EntryPoint> = new Map(
  [
    ENTRY_POINTS.statements,
    ENTRY_POINTS.expressions,
    ELEMENTS,
    ARMS,
    new EntryPoint('let a = a {', '} ;', ['let_declaration', 'struct_expression', 'field_initializer_list']),
    new EntryPoint('fn a (', ') ;', ['function_signature_item', 'parameters']),
    new EntryPoint('struct a {', '}', ['struct_item', 'field_declaration_list']),
    new EntryPoint('enum a {', '}', ['enum_item', 'enum_variant_list']),
    new EntryPoint('use a :: {', '} ;', ['use_declaration', 'scoped_use_list', 'use_list']),
  ].map((entry) => [entry.path.at(-1), entry]),
);
