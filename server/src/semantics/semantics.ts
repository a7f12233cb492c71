import { takesShortcuts } from '../query/shortcuts';
import { expansionOf } from '../syntax/macros/expansion';
import type { SyntaxNode } from '../syntax/node';
import { unraw } from '../syntax/tokens/tokens';
import type { BodyTypes } from './bodies/body-types';
import { inferPatternAround } from './bodies/glance';
import { inferBody } from './bodies/infer-body';
import { inferExpression } from './bodies/infer-expressions';
import { Inference } from './bodies/inference';
import { Locals } from './bodies/locals';
import { homeOf } from './bodies/macro-content';
import { Scopes } from './bodies/scopes';
import { UNKNOWN_DEF, type Def, type Namespace } from './names/def';
import { resolvePath, type PathResolution } from './names/resolve';
import { pathOf, typeRefOf } from './summaries/type-refs';
import { lowerType } from './types/lowering';
import type { Ty } from './types/ty';

const UNRESOLVED: PathResolution = { defs: [UNKNOWN_DEF], rest: [] };

export const isUnsettled = (type: Ty): boolean => type.kind === 'variable' && type.name === '';

function isInPattern({ field, parent }: SyntaxNode): boolean {
  return (
    field === 'pattern' ||
    (field !== 'condition' && /_pattern$|^(closure_parameters|self_parameter)$/.test(parent?.kind ?? ''))
  );
}

/** The questions that lints ask about the nodes of one file or doctest, and of the macro calls in it. */
export class Semantics extends Scopes {
  readonly locals = new Locals(this);
  /** Counts the questions about types. */
  questions = 0;
  private glances = new Map<SyntaxNode, Inference>();
  private bodies = new Map<SyntaxNode, BodyTypes>();

  override forgetBodies(): void {
    super.forgetBodies();
    this.locals.forget();
    if (this.glances.size > 0) this.glances = new Map();
    if (this.bodies.size > 0) this.bodies = new Map();
  }

  /** Follows a path node through modules and enums. It knows nothing of local variables. */
  resolve(path: SyntaxNode, namespace: Namespace): PathResolution {
    const written = pathOf(path);
    return written && !written.self ? resolvePath(this.scopeOf(path), written, namespace) : UNRESOLVED;
  }

  /** The items that a path in an expression may name: none for a local variable or an associated item. */
  valuesNamedBy(path: SyntaxNode): readonly Def[] {
    if (path.kind === 'identifier' && this.locals.bindingOf(path)) return [];
    const { defs, rest } = this.resolve(path, 'value');
    return rest.length === 0 ? defs : [];
  }

  /** False if the path surely leads to no item of these names. Resolving every path would read dependencies for nothing. */
  mayName(path: SyntaxNode, names: readonly string[]): boolean {
    const last = unraw(path.source.tokens.words[path.last]);
    if (!takesShortcuts() || names.some((name) => this.crate.namesOf(name).has(last))) return true;
    // An import in a body is part of no summary.
    const owner = path.kind === 'identifier' ? this.ownerOf(path) : undefined;
    const isRenamed = (at: number): boolean =>
      owner!.first <= at && at <= owner!.last && owner!.source.tokens.words[at + 1] === 'as';
    return owner !== undefined && names.some((name) => owner.source.tokens.indicesOf(name).some(isRenamed));
  }

  /** The type that a type node spells, with associated types as they are written. */
  lower(type: SyntaxNode): Ty {
    return lowerType(typeRefOf(type), { scope: this.scopeOf(type) });
  }

  /** The function, constant or static that holds the node; for code in a macro's arm, the arm's block. */
  ownerOf(node: SyntaxNode): SyntaxNode {
    for (let current = node; ; current = current.parent!) {
      const { kind: type, parent } = current;
      if (type === 'function_item' || type === 'const_item' || type === 'static_item') return current;
      if (
        !parent ||
        parent.kind === 'macro_definition' ||
        parent.kind === 'source_file' ||
        parent.kind === 'declaration_list'
      )
        return current;
    }
  }

  /** The types in the body that holds the node. The first question infers the whole body, so prefer `typeOf` or `glanceAt`. */
  bodyOf(node: SyntaxNode): BodyTypes {
    this.questions++;
    const owner = this.ownerOf(node);
    let body = this.bodies.get(owner);
    if (!body) this.bodies.set(owner, (body = inferBody(this, this.locals, owner)));
    return body;
  }

  /**
   * The types of one expression or pattern and of what it is built from, inferred without the rest of its body where
   * that settles them. Far cheaper than `bodyOf`, but it says nothing of other nodes, arguments included.
   */
  glanceAt(node: SyntaxNode, isPattern = false): BodyTypes {
    this.questions++;
    const owner = this.ownerOf(node);
    let cx = this.glances.get(owner);
    if (this.bodies.has(owner)) return this.bodies.get(owner)!;
    if (!cx)
      this.glances.set(
        owner,
        (cx = new Inference(this, this.locals, owner.kind.endsWith('_item') ? this.defOf(owner) : undefined, true)),
      );
    if (isPattern) inferPatternAround(cx, node);
    else inferExpression(cx, node);
    cx.settle();
    return cx.result;
  }

  /** Of an expression or a binding. It takes a glance, and infers the whole body only if `isOpen` holds of the result. */
  typeOf(node: SyntaxNode, isOpen = (type: Ty): boolean => type.some(isUnsettled)): Ty {
    const type = this.glanceAt(node, isInPattern(node)).typeOf(node);
    return isOpen(type) ? this.bodyOf(node).typeOf(node) : type;
  }

  /** Whether all brackets and literals are closed in the file or doctest, so that its structure can be trusted. */
  get isSound(): boolean {
    const { example, world } = this.crate;
    return example ? example.source.tokens.brokenAt === undefined : world.sources.isSound(this.file!);
  }

  /** The items of the module in which the node is written. An answer from them holds only until the file is edited. */
  itemsAround(node: SyntaxNode): SyntaxNode {
    if (this.file !== undefined) this.crate.world.sources.read(this.file);
    let items = node;
    while (items.parent && (expansionOf(items.source) || items.parent.kind !== 'mod_item')) items = items.parent;
    return items;
  }

  /** Whether the node's first token follows this crate's edition: it was not brought in by another crate's macro. */
  isOwnToken(node: SyntaxNode): boolean {
    return (homeOf(node.source, node.first) ?? this.crate) === this.crate;
  }
}
