import { memo } from '../../project/memo';
import type { SyntaxNode } from '../../syntax/node';
import type { BodyTypes } from '../bodies/body-types';
import type { Crate } from '../names/crate';
import type { Def } from '../names/def';
import { SourceCrate } from '../names/source-crate';
import type { Semantics } from '../semantics';
import type { Solver } from '../types/solver';
import type { Ty } from '../types/ty';
import { findCaptures, strongest, type Capture } from './captures';
import { combined, destructorOf, type Destructor, type DestructorSite } from './destructors';
import type { DropScopes } from './drop-scopes';
import { typesLeftIn, type Holding } from './holdings';
import type { Context, PlaceSite } from './places';

/** Whether the crate is in the workspace of the code being checked, and so changes edition with it. */
export function isOwnCrate(semantics: Semantics, crate: Crate | undefined): boolean {
  const workspaceOf = ({ files }: SourceCrate): string | undefined => files.owner?.workspaceManifestFile;
  return crate instanceof SourceCrate && workspaceOf(crate) === workspaceOf(semantics.crate);
}

const ownerships = new WeakMap<BodyTypes, Ownership>();

/** Who owns what in one function, and what happens when it is dropped. */
export class Ownership implements PlaceSite, DestructorSite {
  readonly solver: Solver;
  /** Kept here by `earlyDropsAround`. */
  earlyDrops: DropScopes | undefined = undefined;
  private readonly captures = new Map<SyntaxNode, ReadonlyMap<SyntaxNode, Capture>>();
  private readonly destructors = new Map<Ty, Destructor>();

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
    if (!this.destructors.has(type)) this.destructors.set(type, destructorOf(this, type));
    return this.destructors.get(type)!;
  }

  destructorOfRest(holding: Holding | undefined): Destructor {
    return combined(typesLeftIn(holding).map((type) => this.destructorOf(type)));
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

  isOwn(def: Def): boolean {
    return isOwnCrate(this.semantics, def.crate);
  }

  typesOwnedBy({ node }: Ty): Ty[] {
    const places = node ? [...this.capturesOf(node).values()].flatMap((capture) => capture.places) : [];
    return places.flatMap(({ mode, type }) =>
      mode === 'move' && !type.some((part) => part.node === node) ? type : [],
    );
  }
}
