import type { SyntaxNode } from '../../syntax/node';
import type { Def } from '../names/def';
import type { MemberPick, MethodPick } from '../types/members';
import type { Solver } from '../types/solver';
import { UNKNOWN, type Predicate, type Substitution, type Ty } from '../types/ty';

/** How a name in a pattern binds when it has no `ref` or `mut` of its own. */
export type BindingMode = 'move' | 'ref' | 'ref mut';

export interface PatternFacts {
  /** The default binding mode on reaching the pattern. */
  readonly mode: BindingMode;
  /** The references that the pattern silently looks through, outermost first. */
  readonly skipped: readonly Ty[];
  /** What it is matched against, before those. Unknown if so, and then `mode` is a guess below it. */
  readonly type: Ty;
  /** Set if it takes a value apart: the type of that value, after those references. */
  readonly matched?: Ty;
  /** It takes a value apart whose type was not inferred yet. */
  readonly wasOpen?: boolean;
}

/** What a path in an expression, or a method call, refers to. */
export interface Callee {
  /** A function, constant, static, struct or variant. */
  readonly def: Def;
  /** Its generic parameters and those of its trait or impl, as inferred. */
  readonly substitution: Substitution;
  /** Set if it was found through a type, as in `Type::name`. */
  readonly member?: MemberPick;
}

/** The result of inferring one function, constant or static. */
export class BodyTypes {
  /** Of expressions, before any coercion, and of bindings. */
  readonly types = new Map<SyntaxNode, Ty>();
  /** By path expression, and by `call_expression` for a method call. */
  readonly callees = new Map<SyntaxNode, Callee>();
  readonly methods = new Map<SyntaxNode, MethodPick>();
  readonly patterns = new Map<SyntaxNode, PatternFacts>();
  /** By `field_expression` and `index_expression`: the base's type and each dereference up to the one that is used. */
  readonly baseSteps = new Map<SyntaxNode, readonly Ty[]>();
  /** The type that an expression is coerced to, where there is one. */
  readonly coercions = new Map<SyntaxNode, Ty>();
  /** Variables that an expression which never returns was coerced to. */
  readonly diverging: Ty[] = [];
  /** Types that met others in a way that inference does not follow, so rustc may know what is open in them. */
  readonly related: Ty[] = [];
  /** Types that have a bound which cannot be seen. */
  readonly unseenBounds: Ty[] = [];
  /** The results of closures that a cast wants to be `()`. rustc checks that only after the fallback. */
  readonly castToUnit: Ty[] = [];
  /** What each `impl Trait` in the function's result stands for. */
  readonly hidden: Ty[] = [];
  /** The bounds that were not proven by the end. */
  unsolved: Predicate[] = [];
  /** Method calls on a raw pointer whose pointee was not known yet at that point. */
  readonly callsOnVaguePointers = new Set<SyntaxNode>();

  constructor(readonly solver: Solver) {}

  typeOf(node: SyntaxNode): Ty {
    return this.types.get(node)?.resolved ?? UNKNOWN;
  }

  /** Every part of a pattern that inference has seen, outermost first. */
  partsOf(pattern: SyntaxNode, parts = new Map<SyntaxNode, PatternFacts>()): Map<SyntaxNode, PatternFacts> {
    const facts = this.patterns.get(pattern);
    if (facts) parts.set(pattern, facts);
    for (const child of pattern.children) this.partsOf(child, parts);
    return parts;
  }
}
