import type { BodyTypes } from '../../semantics/bodies/body-types';
import { asMethodCall } from '../../semantics/bodies/infer-calls';
import { operatorOf } from '../../semantics/bodies/infer-operators';
import { mentionsIn } from '../../semantics/drops/captures';
import type { Slot } from '../../semantics/drops/drop-scopes';
import { isConstructorCall, mayBePromoted } from '../../semantics/drops/extension';
import type { Ownership } from '../../semantics/drops/ownership';
import { accessTo, callOn, isOnPrimitives, leadsOutside, startsOnTheRight } from '../../semantics/drops/places';
import { usesOf } from '../../semantics/drops/uses';
import type { Ty } from '../../semantics/types/ty';
import type { SyntaxNode } from '../../syntax/node';
import { KEYWORDS } from '../../syntax/tokens/tokens';

/** An expression of a tail that gets a statement of its own, before the tail. */
export interface Hoisted {
  readonly node: SyntaxNode;
  readonly name: string;
  /** Set for a temporary, which has to live as long as it did. Any other is moved back into the tail. */
  readonly slot?: Slot;
  readonly isMutable: boolean;
}

export interface Hoisting {
  /** In the order of their evaluation. */
  readonly parts: readonly Hoisted[];
  /** False if the parts may not compile on their own, or may change what the code that they now precede reads. */
  readonly isSafe: boolean;
}

const RESERVED = /^(abstract|async|await|become|box|do|dyn|final|gen|macro|override|priv|try|typeof|virtual|drop)$/;
const RUNS_CODE = /^((call|try|await|if|match|loop|while|for|\w*assignment)_expr(ession)?|macro_invocation|\w*block)$/;

function nameForType(type: Ty): string {
  if (type.isStd('Ref', 'RefMut')) return 'borrowed';
  if (type.isStd('String')) return 'text';
  if (type.isStd('Vec') || type.kind === 'array') return 'items';
  if (type.isStd('Option', 'Result')) return 'outcome';
  const word = type.kind === 'adt' ? /\p{Lu}?[\p{Ll}\d]+$/u.exec(type.name)?.[0].toLowerCase() : undefined;
  return word && /^\p{Ll}/u.test(word) && !KEYWORDS.has(word) && !RESERVED.test(word) ? word : 'value';
}

function runsCode(body: BodyTypes, node: SyntaxNode): boolean {
  if (node.kind !== 'binary_expression') return RUNS_CODE.test(node.kind) && !isConstructorCall(body, node);
  return /^(&&|\|\|)$/.test(operatorOf(node)) || !isOnPrimitives(body, node);
}

/** A value that waits to be passed on is dropped first if the tail is left early. */
function isObservableOperand(ownership: Ownership, node: SyntaxNode): boolean {
  const { effect } = ownership.destructorOf(ownership.body.typeOf(node));
  const access = effect && accessTo(ownership, node);
  return !!access && access.context === 'value' && access.place === node && access.steps.length === 0;
}

/** The operands of a node in the order of their evaluation. */
function operandsOf({ semantics, body }: Ownership, node: SyntaxNode): readonly SyntaxNode[] {
  if (node.kind === 'macro_invocation') return semantics.contentOf(node).roots;
  if (startsOnTheRight(body, node)) return node.children.toReversed();
  const method = asMethodCall(node);
  return method ? [method.receiver, method.args] : node.children.filter(({ field }) => field !== 'pattern');
}

/** Picks what must be bound so that `last` can be, with all code still run in the same order. */
export function hoistingUpTo(
  ownership: Ownership,
  tail: SyntaxNode,
  temporaries: readonly Slot[],
  last: Slot,
  prefix: string,
): Hoisting {
  const { body, semantics } = ownership;
  const taken = new Set(semantics.ownerOf(tail).text.match(/(?<![\p{L}\d_]|[^.]\.)[\p{L}\d_]+/gu));
  const parts: Hoisted[] = [];
  const bind = (node: SyntaxNode, slot?: Slot): void => {
    const base = prefix + nameForType(body.typeOf(node));
    let name = base;
    for (let number = 2; taken.has(name); number++) name = base + number;
    taken.add(name);
    const uses = slot ? usesOf(ownership, node) : [];
    const isMutable = uses.some(({ mode, steps }) => mode === 'mutate' && !steps.some(leadsOutside));
    parts.push({ node, name, slot, isMutable });
  };
  const mayLeaveEarly = /\?|\b(await|return|break|continue)\b/.test(tail.text);
  const staying: SyntaxNode[] = [];

  const kept = temporaries.filter(
    (slot, index) =>
      slot.kind === 'temporary' &&
      index <= temporaries.indexOf(last) &&
      (slot === last ||
        ownership.destructorOf(slot.type).effect ||
        slot.access!.context === 'mutate' ||
        !mayBePromoted(body, slot.node)),
  );

  /** Binds the temporaries inside the node, and all code that runs before the last of them. */
  const bindInside = (node: SyntaxNode): void => {
    const operands = operandsOf(ownership, node);
    const final = operands.findLastIndex((operand) => kept.some((slot) => operand.holds(slot.node)));
    operands.slice(0, final + 1).forEach((operand, index) => visit(operand, index < final));
  };
  const visit = (node: SyntaxNode, isFollowed: boolean): void => {
    const slot = kept.find((each) => each.node === node);
    if (slot || (isFollowed && (runsCode(body, node) || (mayLeaveEarly && isObservableOperand(ownership, node))))) {
      bindInside(node);
      bind(node, slot);
    } else if (!isFollowed) bindInside(node);
    else if (node.children.length === 0 || node.kind === 'closure_expression') staying.push(node);
    else for (const operand of operandsOf(ownership, node)) visit(operand, true);
  };
  visit(tail, false);

  const changes = parts.flatMap(({ node }) =>
    mentionsIn(semantics, node).filter(
      (mention) => mention.mode === undefined && usesOf(ownership, mention.node).some(({ mode }) => mode !== 'borrow'),
    ),
  );
  const isRead = (node: SyntaxNode): boolean =>
    mentionsIn(semantics, node).some((read) =>
      changes.some((change) => change.binding === read.binding && change.node.start > read.node.start),
    );
  // Such an operand gets its type from the place where it stands.
  const needsContext = ({ node, slot }: Hoisted): boolean =>
    !slot &&
    !callOn(node) &&
    (/^(if|match)_expression$/.test(node.kind) || !!body.coercions.get(node)?.some(({ kind }) => kind === 'dyn'));
  const isOrderUnknown =
    tail.kind === 'compound_assignment_expr' && tail.children.some((side) => body.typeOf(side).isUnknown);
  return { parts, isSafe: !staying.some(isRead) && !parts.some(needsContext) && !isOrderUnknown };
}
