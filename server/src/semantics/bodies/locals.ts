import { authorOf, expansionOf } from '../../syntax/macros/expansion';
import { isItem, kindSet, type SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { bindingsIn, isBindingName } from './bindings';
import type { Scopes } from './scopes';

// A local variable is known by the node that binds it: an `identifier` or `shorthand_field_identifier` in a pattern,
// or the `self` of a method.

/** The names bound by the `let`s of a condition, up to the part that holds `before`. */
function bindingsInCondition(condition: SyntaxNode | undefined, scopes: Scopes, before?: SyntaxNode): SyntaxNode[] {
  if (condition?.kind === 'let_condition') return bindingsIn(condition.get('pattern'), scopes);
  if (condition?.kind !== 'let_chain') return [];
  const earlier = before ? condition.children.slice(0, condition.children.indexOf(before)) : condition.children;
  return earlier.flatMap((part) => bindingsInCondition(part, scopes));
}

function parameterBindings(owner: SyntaxNode, scopes: Scopes): SyntaxNode[] {
  return (owner.get('parameters')?.children ?? []).flatMap((parameter) =>
    bindingsIn(parameter.kind === 'parameter' ? parameter.get('pattern') : parameter, scopes),
  );
}

/** The bindings that `parent` makes visible in its child, blocks apart. */
function bindingsFor(parent: SyntaxNode, child: SyntaxNode, scopes: Scopes): SyntaxNode[] {
  switch (parent.kind) {
    case 'function_item':
    case 'closure_expression':
      return child.field === 'body' ? parameterBindings(parent, scopes) : [];
    case 'for_expression':
      return child.field === 'body' ? bindingsIn(parent.get('pattern'), scopes) : [];
    case 'if_expression':
    case 'while_expression':
      return child.field === 'consequence' || child.field === 'body'
        ? bindingsInCondition(parent.get('condition'), scopes)
        : [];
    case 'let_chain':
      return bindingsInCondition(parent, scopes, child);
    case 'match_pattern':
      return child.field === 'condition' ? bindingsIn(parent, scopes) : [];
    case 'match_arm':
      return child.field === 'value'
        ? [
            ...bindingsIn(parent.get('pattern'), scopes),
            ...bindingsInCondition(parent.get('pattern')?.get('condition'), scopes),
          ]
        : [];
    default:
      return [];
  }
}

/** A binding of a block, and the statement after which it is visible. */
interface Declared {
  readonly binding: SyntaxNode;
  readonly statement: SyntaxNode;
}

const SCOPE_NODES = kindSet(
  'function_item',
  'closure_expression',
  'for_expression',
  'if_expression',
  'while_expression',
  'let_chain',
  'match_pattern',
  'match_arm',
);

/** Resolves names to local variables, with the hygiene of macros. */
export class Locals {
  private blocks = new Map<SyntaxNode, Map<string, Declared[]>>();
  private visibleIn = new Map<SyntaxNode, SyntaxNode[]>();

  constructor(private readonly scopes: Scopes) {}

  forget(): void {
    if (this.blocks.size > 0) this.blocks = new Map();
    if (this.visibleIn.size > 0) this.visibleIn = new Map();
  }

  /** The binding that an `identifier` or `self` in an expression refers to. `name` is for one inside a format string. */
  bindingOf(use: SyntaxNode, name = unraw(use.word)): SyntaxNode | undefined {
    const author = authorOf(use.source, use.first);
    const matches = (binding: SyntaxNode): boolean => {
      if (unraw(binding.word) !== name) return false;
      const binder = authorOf(binding.source, binding.first);
      // A macro that is defined inside a function sees the variables declared before it.
      const definition = expansionOf(author)?.definition;
      return binder === author || (binding.source === definition?.source && binding.first < definition.first);
    };
    for (let child = use, parent = use.parent; parent; child = parent, parent = parent.parent) {
      let found: SyntaxNode | undefined;
      if (parent.kind === 'block') {
        found = this.declaredIn(parent)
          .get(name)
          ?.findLast(({ binding, statement }) => statement.last < child.first && matches(binding))?.binding;
      } else if (SCOPE_NODES.has(parent.kind)) {
        if (!this.visibleIn.has(child)) this.visibleIn.set(child, bindingsFor(parent, child, this.scopes));
        found = this.visibleIn.get(child)!.findLast(matches);
      }
      if (found || (isItem(parent) && parent.kind !== 'macro_definition')) return found;
    }
    return undefined;
  }

  /** The bindings that a statement adds to its block. */
  declaredBy(statement: SyntaxNode): SyntaxNode[] {
    if (statement.kind === 'let_declaration') return bindingsIn(statement.get('pattern'), this.scopes);
    const call = statement.kind === 'expression_statement' ? statement.children[0] : statement;
    if (call?.kind !== 'macro_invocation' || this.scopes.isMessage(call)) return [];
    const { kind, roots } = this.scopes.contentOf(call);
    if (kind === 'std') return [];
    if (kind !== 'unseen') return roots.flatMap((root) => root.children.flatMap((child) => this.declaredBy(child)));
    // `pin_mut!(future)` and its like bind the name anew, to a type that cannot be seen.
    const names = roots[0]?.children ?? [];
    return names.every(({ kind: type }) => type === 'identifier')
      ? names.filter((name) => isBindingName(name, this.scopes))
      : [];
  }

  private declaredIn(block: SyntaxNode): Map<string, Declared[]> {
    let byName = this.blocks.get(block);
    if (byName) return byName;
    this.blocks.set(block, (byName = new Map()));
    for (const statement of block.children) {
      for (const binding of this.declaredBy(statement)) {
        const name = unraw(binding.word);
        if (byName.has(name)) byName.get(name)!.push({ binding, statement });
        else byName.set(name, [{ binding, statement }]);
      }
    }
    return byName;
  }
}
