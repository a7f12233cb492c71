import { memo } from '../../project/memo';
import {
  accessTo,
  asMethodCall,
  callOn,
  isConstructorCall,
  isLazyOperator,
  isOnPrimitives,
  leadsOutside,
  mayBePromoted,
  mentionsIn,
  startsOnTheRight,
  usesOf,
  type BodyTypes,
  type Local,
  type Ownership,
  type Ty,
} from '../../semantics/facade';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { KEYWORDS } from '../../syntax/tokens/tokens';

/** An expression of a tail that gets a statement of its own, before the tail. */
export interface Hoisted {
  readonly node: SyntaxNode;
  readonly name: string;
  /** Set for a temporary, which has to live as long as it did. Any other is moved back into the tail. */
  readonly local?: Local;
  readonly isMutable: boolean;
}

export interface Hoisting {
  /** In the order of their evaluation. */
  readonly parts: readonly Hoisted[];
  /** False if the parts may not compile on their own, or may change what the code that they now precede reads. */
  readonly isSafe: boolean;
}

const RESERVED = /^(abstract|async|await|become|box|do|dyn|final|gen|macro|override|priv|try|typeof|virtual|drop)$/;
const RUNS_CODE = kindSet(
  'call_expression',
  'try_expression',
  'await_expression',
  'if_expression',
  'match_expression',
  'loop_expression',
  'while_expression',
  'for_expression',
  'assignment_expression',
  'compound_assignment_expr',
  'macro_invocation',
  'block',
  'unsafe_block',
  'async_block',
  'const_block',
);

function nameForType(type: Ty): string {
  if (type.isStd('Ref', 'RefMut')) return 'borrowed';
  if (type.isStd('String')) return 'text';
  if (type.isStd('Vec') || type.kind === 'array') return 'items';
  if (type.isStd('Option', 'Result')) return 'outcome';
  const word = type.kind === 'adt' ? /\p{Lu}?[\p{Ll}\d]+$/u.exec(type.name)?.[0].toLowerCase() : undefined;
  return word && /^\p{Ll}/u.test(word) && !KEYWORDS.has(word) && !RESERVED.test(word) ? word : 'value';
}

/** The words that are no fields or methods, with those in strings, which a format may name. */
function namesIn({ source: { tokens }, first, last }: SyntaxNode): Set<string> {
  const names = new Set<string>();
  for (let at = first; at <= last; at++) {
    const words = tokens.words[at - 1] === '.' ? undefined : tokens.textOf(at).match(/[\p{L}\d_]+/gu);
    for (const word of words ?? []) names.add(word);
  }
  return names;
}

const namesByOwner = new WeakMap<SyntaxNode, Set<string>>();

function runsCode(body: BodyTypes, node: SyntaxNode): boolean {
  if (node.kind !== 'binary_expression') return RUNS_CODE.has(node.kind) && !isConstructorCall(body, node);
  return isLazyOperator(node) || !isOnPrimitives(body, node);
}

/** A value that waits to be passed on is dropped first if the tail is left early. */
function isObservableOperand(ownership: Ownership, node: SyntaxNode): boolean {
  const access = ownership.isObservable(ownership.semantics.typeOf(node)) && accessTo(ownership, node);
  return !!access && access.context === 'value' && access.place === node && access.steps.length === 0;
}

/** The operands of a node in the order of their evaluation. */
function operandsOf({ semantics, body }: Ownership, node: SyntaxNode): readonly SyntaxNode[] {
  if (node.kind === 'macro_invocation') return semantics.contentOf(node).roots;
  if (startsOnTheRight(body, node)) return node.children.toReversed();
  const method = asMethodCall(node);
  return method ? [method.receiver, method.args] : node.children.filter(({ field }) => field !== 'pattern');
}

/** The nodes, and all around them. */
function holdersOf(nodes: Iterable<SyntaxNode>): Set<SyntaxNode> {
  const holders = new Set(nodes);
  for (const { parent } of holders) if (parent) holders.add(parent);
  return holders;
}

/** Picks what must be bound so that `last` can be, with all code still run in the same order. */
export function hoistingUpTo(
  ownership: Ownership,
  tail: SyntaxNode,
  temporaries: readonly Local[],
  last: Local,
  prefix: string,
): Hoisting {
  const { body, semantics } = ownership;
  const owner = semantics.ownerOf(tail);
  const written = memo(namesByOwner, owner, () => namesIn(owner));
  const nextNumbers = new Map<string, number>();
  const taken = new Set<string>();
  const parts: Hoisted[] = [];
  const bind = (node: SyntaxNode, local?: Local): void => {
    const base = prefix + nameForType(semantics.typeOf(node));
    let [name, number] = [base, nextNumbers.get(base) ?? 2];
    while (written.has(name) || taken.has(name)) name = base + number++;
    nextNumbers.set(base, number);
    taken.add(name);
    const uses = local ? usesOf(ownership, node) : [];
    const isMutable = uses.some(({ mode, steps }) => mode === 'mutate' && !steps.some(leadsOutside));
    parts.push({ node, name, local, isMutable });
  };
  const mayLeaveEarly = ['?', 'await', 'return', 'break', 'continue'].some((word) => tail.hasWord(word));
  const staying: SyntaxNode[] = [];

  const kept = temporaries
    .slice(0, temporaries.indexOf(last) + 1)
    .filter(
      (local) =>
        local.kind === 'temporary' &&
        (local === last ||
          ownership.isObservable(local.type) ||
          local.access!.context === 'mutate' ||
          !mayBePromoted(ownership, local.node)),
    );

  const keptAt = new Map(kept.toReversed().map((local) => [local.node, local]));
  const holders = holdersOf(keptAt.keys());

  /** Binds the temporaries inside the node, and all code that runs before the last of them. */
  const bindInside = (node: SyntaxNode): void => {
    const operands = operandsOf(ownership, node);
    const final = operands.findLastIndex((operand) => holders.has(operand));
    operands.slice(0, final + 1).forEach((operand, index) => visit(operand, index < final));
  };
  const visit = (node: SyntaxNode, isFollowed: boolean): void => {
    const local = keptAt.get(node);
    if (local || (isFollowed && (runsCode(body, node) || (mayLeaveEarly && isObservableOperand(ownership, node))))) {
      bindInside(node);
      bind(node, local);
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
  const needsContext = ({ node, local }: Hoisted): boolean =>
    !local &&
    !callOn(node) &&
    (node.kind === 'if_expression' ||
      node.kind === 'match_expression' ||
      !!body.coercions.get(node)?.some(({ kind }) => kind === 'dyn'));
  const isOrderUnknown =
    tail.kind === 'compound_assignment_expr' && tail.children.some((side) => semantics.typeOf(side).isUnknown);
  return { parts, isSafe: !staying.some(isRead) && !parts.some(needsContext) && !isOrderUnknown };
}
