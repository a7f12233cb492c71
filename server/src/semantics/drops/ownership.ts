import { memo } from '../../project/memo';
import type { SyntaxNode } from '../../syntax/node';
import type { BodyTypes } from '../bodies/body-types';
import type { Crate } from '../names/crate';
import { SourceCrate } from '../names/source-crate';
import type { Semantics } from '../semantics';
import { signatureOf } from '../types/declarations';
import type { Solver } from '../types/solver';
import { substitute, type Ty } from '../types/ty';
import { findCaptures, strongest, type Capture } from './captures';
import { destructorOf, type Destructor } from './destructors';
import type { DropScopes } from './drop-scopes';
import { dropEffectsOf, isKnown, type Effect } from './effects/drop-effects';
import { typesLeftIn, type MovePath } from './move-paths';
import type { DropSite } from './owned-types';
import { calleeOf, type Context, type PlaceSite } from './places';

/** Whether the crate is in the workspace of the code being checked, and so changes edition with it. */
export function isOwnCrate(semantics: Semantics, crate: Crate | undefined): boolean {
  const workspaceOf = ({ files }: SourceCrate): string | undefined => files.owner?.workspaceManifestFile;
  return crate instanceof SourceCrate && workspaceOf(crate) === workspaceOf(semantics.crate);
}

/** The future of an `async fn` owns the arguments of its call. */
function argumentsOwnedBy(body: BodyTypes, future: Ty): Ty[] {
  if (future.name !== 'async') return [];
  for (const [node, type] of body.types) {
    const callee = node.kind === 'call_expression' && type.resolved === future ? calleeOf(body, node) : undefined;
    if (callee?.def.is('function') && callee.def.item.isAsync)
      return signatureOf(callee.def).parameters.map((parameter) => substitute(parameter, callee.substitution));
  }
  return [];
}

const ownerships = new WeakMap<BodyTypes, Ownership>();

/** Who owns what in one function, and what happens when it is dropped. */
export class Ownership implements PlaceSite, DropSite {
  readonly solver: Solver;
  /** Kept here by `earlyDropsAround`. */
  earlyDrops: DropScopes | undefined = undefined;
  private readonly captures = new Map<SyntaxNode, ReadonlyMap<SyntaxNode, Capture>>();
  private readonly destructors = new Map<Ty, Destructor>();
  private readonly effects = new Map<Ty, readonly Effect[]>();

  private constructor(
    readonly semantics: Semantics,
    readonly body: BodyTypes,
  ) {
    this.solver = body.solver;
  }

  /** For the function that holds the node. This infers its types. */
  static around(semantics: Semantics, node: SyntaxNode): Ownership {
    const body = semantics.bodyOf(node);
    return memo(ownerships, body, () => new Ownership(semantics, body));
  }

  destructorOf(type: Ty): Destructor {
    return memo(this.destructors, type, () => destructorOf(this, type));
  }

  effectsOf(type: Ty): readonly Effect[] {
    return memo(this.effects, type, () => dropEffectsOf(this, type));
  }

  effectsOfRest(path: MovePath | undefined): readonly Effect[] {
    return typesLeftIn(path).flatMap((type) => this.effectsOf(type));
  }

  /** Whether dropping a value of the type is known to act or to release. */
  isObservable(type: Ty): boolean {
    return this.effectsOf(type).some(isKnown);
  }

  capturesOf(closure: SyntaxNode): ReadonlyMap<SyntaxNode, Capture> {
    if (!this.captures.has(closure)) {
      // In code that does not compile, a closure's type may lead back to the closure.
      this.captures.set(closure, new Map());
      this.captures.set(closure, findCaptures(this, closure));
    }
    return this.captures.get(closure)!;
  }

  contextOfCalling(closure: SyntaxNode): Context {
    const mode = strongest([...this.capturesOf(closure).values()].map(({ bodyMode }) => bodyMode));
    return mode === 'move' ? 'value' : mode;
  }

  typesOwnedBy(owner: Ty): Ty[] {
    const { node } = owner;
    if (!node) return argumentsOwnedBy(this.body, owner);
    const places = [...this.capturesOf(node).values()].flatMap((capture) => capture.places);
    return places.flatMap(({ mode, type }) =>
      mode === 'move' && !type.some((part) => part.node === node) ? type : [],
    );
  }
}
