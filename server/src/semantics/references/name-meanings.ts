import { kindSet, type SyntaxNode } from '../../syntax/node';
import type { NodeKind } from '../../syntax/node-kinds';
import { unraw } from '../../syntax/tokens/tokens';
import { bindingsIn, isBindingName } from '../bodies/bindings';
import { asMethodCall } from '../bodies/infer-calls';
import { resolveConstructor } from '../bodies/infer-paths';
import { isInPattern, PATTERNS, rootOfPattern } from '../bodies/patterns';
import { Def, moduleOf, type Namespace } from '../names/def';
import { lookup } from '../names/resolve';
import type { Semantics } from '../semantics';
import { pathRef, type PathRef } from '../summaries/summary';
import { pathOf } from '../summaries/type-refs';
import { fieldsOf } from '../types/declarations';
import { declaredTypeOf, implementedTraitOf } from '../types/lowering';
import { autoderef, lookupAssociated, lookupMethod } from '../types/members';
import {
  fieldTarget,
  macroTarget,
  parameterTarget,
  targetIn,
  targetOf,
  UNSEEN_TARGET,
  type DefinitionKind,
} from './definition-ids';
import { found, inDoubt, kindsByNeighbours, NOTHING, type Meaning } from './meaning';
import { inferenceAt, meaningOfMember, meaningOfPath, NAMESPACES, targetNamed } from './path-meanings';
import { meaningOfValue, variableTarget } from './variables';

/** What the `name` of each of these nodes declares, outside of traits and impls. */
const DECLARED: Partial<Record<NodeKind, DefinitionKind>> = {
  function_item: 'value',
  function_signature_item: 'value',
  const_item: 'value',
  static_item: 'value',
  const_parameter: 'value',
  struct_item: 'type',
  enum_item: 'type',
  union_item: 'type',
  trait_item: 'type',
  type_item: 'type',
  associated_type: 'type',
  enum_variant: 'type',
  type_parameter: 'type',
  mod_item: 'module',
  field_declaration: 'field',
  macro_definition: 'macro',
};

const SCOPED_PATHS = kindSet('scoped_identifier', 'scoped_type_identifier');
const PARAMETER_LISTS = kindSet('parameters', 'closure_parameters');
const WITH_ARGUMENTS = kindSet('generic_type', 'generic_type_with_turbofish');

/** One role of a name. A shorthand such as `Point { x }` has two. */
export interface Role {
  readonly isDeclaration: boolean;
  readonly half?: 'field' | 'value';
  /** What the name refers to. Given another name, what that would refer to here, or would clash with. */
  meaningOf(name: string): Meaning;
}

const use = (meaningOf: Role['meaningOf']): Role => ({ isDeclaration: false, meaningOf });

/** The roles of single names in the code of one file or doctest. */
export class NameMeanings {
  constructor(private readonly semantics: Semantics) {}

  /** Empty for a keyword. */
  rolesOf(node: SyntaxNode, at: number): Role[] {
    const { parent } = node;
    if (node.kind === 'ERROR' || parent?.kind === 'ERROR')
      return [use(() => inDoubt(...kindsByNeighbours(node.source.tokens, at)))];
    if (!parent || node.first !== at || node.last !== at) return [];
    if (node.field === 'name' && DECLARED[parent.kind]) return [this.declaration(node, parent)];
    if (node.field === 'alias' && parent.kind !== 'qualified_type') return [this.alias(node, parent)];
    if (parent.kind === 'extern_crate_declaration') return [use(() => found(UNSEEN_TARGET))];
    if (parent.kind === 'type_binding' && node.field === 'name') return [use(() => inDoubt('type'))];
    if (parent.kind === 'field_expression' && node.field === 'field') return [this.member(node, parent)];
    if (node.kind === 'shorthand_field_identifier')
      return [
        { ...this.field(parent.parent!), half: 'field' },
        { ...this.binding(node), half: 'value' },
      ];
    if (parent.kind === 'shorthand_field_initializer')
      return [
        { ...this.field(parent.parent!.parent!), half: 'field' },
        { ...this.value(node), half: 'value' },
      ];
    if (node.kind === 'field_identifier')
      return [this.field(parent.kind === 'field_pattern' ? parent.parent! : parent.parent!.parent!)];
    const isPattern =
      node.kind === 'identifier' && node.field !== 'type' && isInPattern(node) && parent.kind !== 'range_pattern';
    return [isPattern && isBindingName(node, this.semantics) ? this.binding(node) : this.path(node)];
  }

  private value(node: SyntaxNode): Role {
    return use((name) => meaningOfValue(this.semantics, node, name));
  }

  private binding(node: SyntaxNode): Role {
    const { semantics } = this;
    const meaningOf = (name: string): Meaning => {
      if (name === unraw(node.word)) return found(variableTarget(semantics, node));
      let whole = rootOfPattern(node);
      while (whole.parent?.kind === 'parameter' || PARAMETER_LISTS.has(whole.parent?.kind)) whole = whole.parent!;
      const siblings = bindingsIn(whole, semantics).filter(({ word }) => unraw(word) === name);
      // With the name of one of these, the pattern would compare and not bind.
      const constants = lookup(semantics.scopeOf(node), name, 'value').filter(({ kind }) => kind !== 'function');
      return found(...siblings.map((other) => variableTarget(semantics, other)), ...constants.map(targetOf));
    };
    return { isDeclaration: true, meaningOf };
  }

  private declaration(node: SyntaxNode, item: SyntaxNode): Role {
    const own = unraw(node.word);
    return {
      isDeclaration: true,
      meaningOf: (name) => (name === own ? this.declaredBy(item, name) : this.beside(item, name)),
    };
  }

  /** The struct, union or variant of a field. */
  private recordOf(field: SyntaxNode): Def | undefined {
    const holder = field.parent!.parent!;
    if (holder.kind !== 'enum_variant') return this.semantics.defOf(holder);
    return this.semantics.defOf(holder.parent!.parent!).member(unraw(holder.get('name')!.word));
  }

  private declaredBy(item: SyntaxNode, name: string): Meaning {
    const { semantics } = this;
    const [kind, scope] = [DECLARED[item.kind]!, semantics.scopeOf(item)];
    if (kind === 'macro') return found(macroTarget(semantics.crate, name));
    if (item.parent!.kind === 'type_parameters') return found(parameterTarget(scope, name, kind));
    if (kind === 'field') return this.recordOf(item) ? found(fieldTarget(this.recordOf(item)!, name)) : inDoubt(kind);
    const target = targetIn(scope, name, scope instanceof Def && kind === 'value' ? 'member' : kind);
    // Two crates that declare one file as a module have to agree on its name.
    const files = kind === 'module' && !item.peek('body') ? (semantics.module.content.node?.children ?? []) : [];
    const ofFiles = files
      .filter(({ link }) => link!.name === name)
      .map(({ file }) => ({ ...target, id: `module in ${file}` }));
    if (target.crate) return found(target, ...ofFiles);
    const trait = item.parent!.parent?.get('trait');
    const isAbroad =
      trait &&
      this.path(trait.kind === 'generic_type' ? trait.children[0] : trait).meaningOf(pathOf(trait)?.names.at(-1) ?? '');
    return isAbroad && isAbroad.doubts.length === 0 ? found(UNSEEN_TARGET) : inDoubt(target.kind);
  }

  /** What has the name already where the item is declared. */
  private beside(item: SyntaxNode, name: string): Meaning {
    const { semantics } = this;
    const [kind, scope] = [DECLARED[item.kind]!, semantics.scopeOf(item)];
    if (kind === 'field') {
      const record = this.recordOf(item);
      return record && fieldsOf(record).some((field) => field.name === name)
        ? found(fieldTarget(record, name))
        : NOTHING;
    }
    if (kind === 'macro')
      return found(...[...semantics.crate.macros.named(name), ...semantics.crate.macros.builtin(name)].map(targetOf));
    if (!(scope instanceof Def) || item.parent!.kind === 'type_parameters') {
      // A tuple struct has a name among the values too.
      const namespaces: Namespace[] =
        item.kind === 'struct_item' ? ['type', 'value'] : [kind === 'value' ? 'value' : 'type'];
      return found(...namespaces.flatMap((namespace) => lookup(scope, name, namespace)).map(targetOf));
    }
    if (!scope.is('impl')) return found(...scope.membersNamed(name).map(targetOf));
    const cx = inferenceAt(semantics, item);
    const inTrait = implementedTraitOf(scope)?.trait.membersNamed(name) ?? [];
    const onType = lookupAssociated(cx.lookupSiteOf(item), declaredTypeOf(scope), name)?.def ?? [];
    return found(...inTrait.concat(onType).map(targetOf));
  }

  private alias(node: SyntaxNode, clause: SyntaxNode): Role {
    const { semantics } = this;
    const meaningOf = (name: string): Meaning => {
      const known = meaningOfPath(
        semantics,
        node,
        pathRef(name),
        clause.kind === 'use_as_clause' ? NAMESPACES : ['type'],
      );
      return found(...known.targets);
    };
    return { isDeclaration: true, meaningOf };
  }

  /** `.name` and `.name(…)`. */
  private member(node: SyntaxNode, access: SyntaxNode): Role {
    const { semantics } = this;
    const callee = access.parent!.kind === 'generic_function' ? access.parent! : access;
    const method = callee.field === 'function' ? asMethodCall(callee.parent!) : undefined;
    return use((name) => {
      const isOwn = name === unraw(node.word);
      const body = semantics.bodyOf(access);
      const base = body.typeOf(access.children[0]);
      if (method) {
        const site = { solver: body.solver, scope: semantics.scopeOf(node), edition: semantics.edition };
        const pick = isOwn ? body.methods.get(method.call) : body.solver.probe(() => lookupMethod(site, base, name));
        return pick ? meaningOfMember(pick, pick.steps) : inDoubt('member');
      }
      const steps = isOwn ? (body.baseSteps.get(access)?.slice(-1) ?? []) : autoderef(body.solver, base);
      return this.fieldsAmong(
        steps.flatMap(({ resolved: type }) => [type.def ?? [], type.twins].flat()),
        name,
      );
    });
  }

  /** A field that a struct literal or a struct pattern names. */
  private field(literal: SyntaxNode): Role {
    const { semantics } = this;
    const path = literal.get(literal.kind === 'struct_pattern' ? 'type' : 'name');
    return use((name) => {
      if (!path) return inDoubt('field');
      const constructor = resolveConstructor(inferenceAt(semantics, literal), path, 'type');
      const { defs, rest } = semantics.resolve(path, 'type');
      const records = [
        ...(rest.length === 0 ? defs : []),
        ...(constructor ? [constructor.record, ...constructor.type.twins] : []),
      ];
      return this.fieldsAmong(records, name);
    });
  }

  private fieldsAmong(records: readonly Def[], name: string): Meaning {
    const having = [...new Set(records)].filter((record) => fieldsOf(record).some((field) => field.name === name));
    return having.length > 0 ? found(...having.map((record) => fieldTarget(record, name))) : inDoubt('field');
  }

  /** A segment of a path, or a path of one name. */
  private path(node: SyntaxNode): Role {
    const { semantics } = this;
    const whole = node.field === 'name' && SCOPED_PATHS.has(node.parent!.kind) ? node.parent! : node;
    const outer = WITH_ARGUMENTS.has(whole.parent!.kind) && whole.parent!.children[0] === whole ? whole.parent! : whole;
    const isPrefix =
      whole.source.tokens.words[outer.last + 1] === '::' &&
      outer.parent!.kind !== 'generic_function' &&
      outer.parent!.kind !== 'generic_pattern';
    if (whole.field === 'macro') return use((name) => this.macro(whole.parent!, name, name === unraw(node.word)));
    const isImport = whole.closest('use_declaration')?.source === whole.source;
    const isType = isPrefix || node.kind === 'type_identifier' || whole.parent!.kind === 'visibility_modifier';
    if (whole === node && !isType && !isImport && !PATTERNS.has(node.parent!.kind)) return this.value(node);
    return use((name) => {
      const written = isImport ? importPathOf(whole) : pathOf(whole);
      if (!written) return inDoubt(...kindsByNeighbours(node.source.tokens, node.last));
      const path = { ...written, names: [...written.names.slice(0, -1), name] };
      // The parser takes a constant among generic arguments for a type.
      const isArgument = whole.parent!.kind === 'type_arguments';
      const namespaces: readonly Namespace[] = isArgument
        ? ['type', 'value']
        : isType
          ? ['type']
          : isImport
            ? NAMESPACES
            : ['value'];
      const meaning = meaningOfPath(semantics, node, path, namespaces, isImport);
      if (!isImport || isPrefix || name === unraw(node.word)) return meaning;
      // The import would bring the other name into its own module.
      return found(...meaning.targets, ...meaningOfPath(semantics, node, pathRef(name), NAMESPACES).targets);
    });
  }

  private macro(call: SyntaxNode, name: string, isOwn: boolean): Meaning {
    const { semantics } = this;
    if (!isOwn) {
      const path = pathRef(name);
      return found(
        ...semantics.crate.macros
          .resolve(moduleOf(semantics.scopeOf(call)), path, semantics.crate, false)
          .map(targetOf),
      );
    }
    const macros = semantics.macrosCalledBy(call);
    const targets = macros.map((macro) =>
      targetNamed(macroTarget(macro.crate, macro.name), macro.name, name, semantics),
    );
    return targets.length > 0 ? found(...targets) : inDoubt('macro', 'alias');
  }
}

/** With the prefixes of the `{…}` lists around it. */
function importPathOf(node: SyntaxNode): PathRef | undefined {
  let path = pathOf(node);
  for (let list = node.closest('use_list'); path && list?.source === node.source; list = list.closest('use_list')) {
    const holder = list.parent!.kind === 'scoped_use_list' ? list.parent! : undefined;
    const prefix = pathOf(holder?.get('path'));
    path = {
      kind: 'path',
      names: [...(prefix?.names ?? []), ...path.names],
      isGlobal: prefix?.isGlobal ?? (holder?.word === '::' || undefined),
    };
  }
  return path;
}
