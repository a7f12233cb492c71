import { memo } from '../project/memo';
import { takesShortcuts } from '../query/shortcuts';
import type { Edition } from '../syntax/edition';
import { expansionOf } from '../syntax/macros/expansion';
import { kindSet, type SyntaxNode } from '../syntax/node';
import { unraw } from '../syntax/tokens/tokens';
import type { BodyTypes, Callee, PatternFacts } from './bodies/body-types';
import { fallbackIn, fallingTypeAt, type Fallback } from './bodies/fallback';
import { inferBody } from './bodies/infer-body';
import { Inference } from './bodies/inference';
import { Locals } from './bodies/locals';
import { homeOf } from './bodies/macro-content';
import { inferPartially, mayFollowItsPlace } from './bodies/partial-inference';
import { Scopes } from './bodies/scopes';
import { UNKNOWN_DEF, type Def, type Namespace } from './names/def';
import { resolvePath, type PathResolution } from './names/resolve';
import type { SourceCrate } from './names/source-crate';
import { pathOf, typeRefOf } from './summaries/type-refs';
import { lowerType } from './types/lowering';
import type { MethodPick } from './types/members';
import { Solver } from './types/solver';
import { isUnsettled, type Ty } from './types/ty';
import { asMethodCall } from './bodies/infer-calls';
import { hasPointerToPlaceholder, isMethodOfPointers } from './bodies/vague-pointers';

const UNRESOLVED: PathResolution = { defs: [UNKNOWN_DEF], rest: [] };

const OWNERS = kindSet('function_item', 'const_item', 'static_item');
const ITEM_LISTS = kindSet('macro_definition', 'source_file', 'declaration_list');

const MAX_CONFIGURATIONS = 16;

const hasOpenPart = (type: Ty): boolean => type.some(({ kind }) => kind === 'variable' || kind === 'unknown');
const hasUnsettledPart = (type: Ty): boolean => type.some(isUnsettled);

/** The questions that lints ask about the nodes of one file or doctest, and of the macro calls in it. */
export class Semantics extends Scopes {
  readonly locals = new Locals(this);
  /** Whose lints are running: the crate's edition, except within the macros of a package that is on another. */
  edition: Edition = this.crate.edition;
  /** Counts the questions about types. */
  questions = 0;
  private partial = new Map<SyntaxNode, Inference>();
  private configured = new Map<SyntaxNode, BodyTypes[]>();
  private solvers = new Map<SyntaxNode, Solver>();
  private bodies = new Map<SyntaxNode, BodyTypes>();

  override forgetBodies(): void {
    super.forgetBodies();
    this.locals.forget();
    if (this.partial.size > 0) this.partial = new Map();
    if (this.configured.size > 0) this.configured = new Map();
    if (this.solvers.size > 0) this.solvers = new Map();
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
      if (OWNERS.has(current.kind) || !current.parent || ITEM_LISTS.has(current.parent.kind)) return current;
    }
  }

  /**
   * The type of an expression, before any coercion, or of a binding. A caller that looks at only some of the type says
   * by `isOpen` when that part is not known, which lets the answer come sooner.
   */
  typeOf(node: SyntaxNode, isOpen = hasOpenPart): Ty {
    return this.inferred(node, (types) => isOpen(types.typeOf(node)) || mayFollowItsPlace(node, types)).typeOf(node);
  }

  /** What a path in an expression, or a method call, refers to. */
  calleeOf(node: SyntaxNode): Pick<Callee, 'def' | 'member'> | undefined {
    const isOpen = (callee: Callee | undefined): boolean =>
      !callee || (callee.member !== undefined && hasUnsettledPart(callee.member.selfType));
    return this.inferred(node, ({ callees }) => isOpen(callees.get(node))).callees.get(node);
  }

  /** The method that a call finds, and what it does to its receiver. */
  methodOf(call: SyntaxNode): MethodPick | undefined {
    return this.inferred(call, ({ methods }) => methods.get(call)?.steps.some(hasUnsettledPart) ?? true).methods.get(
      call,
    );
  }

  /** Of a field access or an index: the type of its base, and each dereference up to the one that is used. */
  baseStepsOf(access: SyntaxNode): readonly Ty[] | undefined {
    const isOpen = ({ baseSteps }: BodyTypes): boolean => baseSteps.get(access)?.some(hasOpenPart) ?? true;
    return this.inferred(access, isOpen).baseSteps.get(access);
  }

  /** The type that an expression is coerced to, where there is one. */
  coercionOf(node: SyntaxNode): Ty | undefined {
    return this.bodyOf(node).coercions.get(node)?.resolved;
  }

  /** How each part of a pattern meets its value, outermost first. */
  partsOfPattern(pattern: SyntaxNode): Map<SyntaxNode, PatternFacts> {
    const isOpen = (types: BodyTypes): boolean =>
      [...types.partsOf(pattern).values()].some(({ matched, wasOpen }) => wasOpen || matched?.resolved.isUnknown);
    return this.inferred(pattern, isOpen).partsOf(pattern);
  }

  /**
   * A test that needs no types. Any function may return a pointer to a type that is left open, so on edition 2015, where
   * such code compiles, every method that pointers have counts.
   */
  mayBeOnVaguePointer(call: SyntaxNode): boolean {
    if (hasPointerToPlaceholder(this.ownerOf(call))) return true;
    return this.edition === 2015 && isMethodOfPointers(asMethodCall(call)!.name);
  }

  /** Whether a method is called on a raw pointer whose pointee is not known yet at that point. */
  isOnVaguePointer(call: SyntaxNode): boolean {
    return this.bodyOf(call).callsOnVaguePointers.has(call);
  }

  /** The type that falls back at a value: that of the value, of a closure's result, or what a `!` is coerced to. */
  fallbackAt(value: SyntaxNode): Fallback | 'unknown' | undefined {
    const isOpen = (types: BodyTypes): boolean => fallingTypeAt(types, value).resolved.isUnknown;
    return fallbackIn(this.inferred(value, isOpen), value);
  }

  /** For questions about traits, with the bounds that hold at the node. */
  solverAt(node: SyntaxNode): Solver {
    this.questions++;
    const owner = this.ownerOf(node);
    return this.bodies.get(owner)?.solver ?? memo(this.solvers, owner, () => new Solver(this.itemOf(owner)));
  }

  /** All the types in the body that holds the node, for the analyses that follow a whole body, as that of drops does. */
  bodyOf(node: SyntaxNode): BodyTypes {
    this.questions++;
    const owner = this.ownerOf(node);
    return memo(this.bodies, owner, () => inferBody(new Inference(this, this.locals, this.itemOf(owner)), owner));
  }

  /**
   * For shortcuts of this layer: the types of one expression or pattern and of what it is built from. One that is open
   * or unknown here may be known in the whole body.
   */
  partialTypesAt(node: SyntaxNode): BodyTypes {
    const owner = this.ownerOf(node);
    if (!takesShortcuts() || this.bodies.has(owner)) return this.bodyOf(node);
    this.questions++;
    const cx = memo(this.partial, owner, () => new Inference(this, this.locals, this.itemOf(owner), true));
    inferPartially(cx, node);
    return cx.result;
  }

  /** Asks once for each choice among the `cfg` alternatives that disagree in the node's body. Empty if none do, or too many. */
  inEachConfiguration<T>(node: SyntaxNode, ask: () => T): T[] {
    const [owner, agreed] = [this.ownerOf(node), this.bodyOf(node)];
    const bodies = memo(this.configured, owner, () => {
      const inferred: BodyTypes[] = [];
      for (let count = agreed.solver.configurations; inferred.length < count;) {
        if (count > MAX_CONFIGURATIONS) return [];
        const cx = new Inference(this, this.locals, this.itemOf(owner));
        cx.solver.configuration = inferred.length;
        inferred.push(inferBody(cx, owner));
        count = Math.max(count, cx.solver.configurations);
      }
      return inferred;
    });
    try {
      return bodies.map((body) => {
        this.bodies.set(owner, body);
        return ask();
      });
    } finally {
      this.bodies.set(owner, agreed);
    }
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

  /** Whether the node's first token is on `edition`, and is the workspace's to change: no dependency's macro wrote it. */
  isOwnToken(node: SyntaxNode): boolean {
    const home = (homeOf(node.source, node.first) ?? this.crate) as SourceCrate;
    const workspaceOf = ({ files }: SourceCrate): string | undefined => files.owner?.workspaceManifestFile;
    return (
      home.edition === this.edition &&
      (home === this.crate || (!home.files.isDependency && workspaceOf(home) === workspaceOf(this.crate)))
    );
  }

  private itemOf(owner: SyntaxNode): Def | undefined {
    return OWNERS.has(owner.kind) ? this.defOf(owner) : undefined;
  }

  /** Partial inference answers where it leaves nothing open that the rest of the body could settle. */
  private inferred(node: SyntaxNode, isOpen: (types: BodyTypes) => boolean): BodyTypes {
    const types = this.partialTypesAt(node);
    return isOpen(types) ? this.bodyOf(node) : types;
  }
}
