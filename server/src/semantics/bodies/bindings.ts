import { kindSet, type SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { moduleOf, UNKNOWN_DEF, type Scope } from '../names/def';
import type { Module } from '../names/module';
import { lookup } from '../names/resolve';
import { BINDING_PATTERNS, PATTERNS } from './patterns';
import type { Scopes } from './scopes';

const IRREFUTABLE = kindSet('parameter', 'closure_parameters', 'for_expression', 'let_declaration');

/** No constant or variant is worth matching against where the match cannot fail. */
function isIrrefutable(part: SyntaxNode): boolean {
  for (; PATTERNS.has(part.parent?.kind); part = part.parent!) if (part.parent!.kind === 'or_pattern') return false;
  return IRREFUTABLE.has(part.parent?.kind) && !part.parent!.peek('alternative');
}

/** Whether an import or a macro may bring in the name, though no lookup finds it. */
function mayBeUnseen(scope: Scope, name: string): boolean {
  for (let module: Module | undefined = moduleOf(scope); module; module = module.isBlock ? module.outer : undefined) {
    if (module.entries(name).length + module.entries('*').length > 0) return true;
    if (module.content.items().some(({ kind }) => kind === 'macroCall')) return true;
  }
  return false;
}

/** Whether a name in a pattern declares a variable, and is no constant, variant or unit struct. */
export function isBindingName(node: SyntaxNode, scopes: Scopes): boolean {
  const { parent, word } = node;
  if (word === '_') return false;
  if (BINDING_PATTERNS.has(parent?.kind) && parent!.children.at(parent!.kind === 'captured_pattern' ? 0 : -1) === node)
    return true;
  if (isIrrefutable(node)) return true;
  const [scope, name] = [scopes.scopeOf(node), unraw(word)];
  const defs = lookup(scope, name, 'value');
  if (defs.some((def) => def !== UNKNOWN_DEF)) return !defs.some((def) => def.is('const', 'variant', 'struct'));
  // Of a name that cannot be seen, Rust's naming rules tell: rustc warns of a variable that starts with a capital.
  if (!/^_*\p{Lu}/u.test(name)) return true;
  return !mayBeUnseen(scope, name) && !node.source.origin && scopes.crate.files.target !== undefined;
}

/** The names that a pattern binds. Of an or-pattern, those of its first alternative. */
export function bindingsIn(pattern: SyntaxNode | undefined, scopes: Scopes, found: SyntaxNode[] = []): SyntaxNode[] {
  switch (pattern?.kind) {
    case undefined:
    case 'scoped_identifier':
    case 'range_pattern':
    case 'generic_pattern':
    case 'const_block':
    case 'macro_invocation':
      break;
    case 'identifier':
      if (isBindingName(pattern, scopes)) found.push(pattern);
      break;
    case 'shorthand_field_identifier':
    case 'self':
      found.push(pattern);
      break;
    case 'or_pattern':
      bindingsIn(pattern.children[0], scopes, found);
      break;
    default:
      for (const child of pattern!.children)
        if (child.field !== 'type' && child.field !== 'condition') bindingsIn(child, scopes, found);
  }
  return found;
}
