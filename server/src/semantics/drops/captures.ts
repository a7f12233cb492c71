import { namesInFormatString } from '../../syntax/format-string';
import { isItem, type SyntaxNode } from '../../syntax/node';
import type { Field } from '../../syntax/node-kinds';
import { TokenKind } from '../../syntax/tokens/tokens';
import type { Semantics } from '../semantics';
import { dropImplOf } from './drop-impls';
import type { Ownership } from './ownership';
import type { Step } from './places';
import { modeOfTaking, truncated, usesOf, type Use, type UseMode } from './uses';

/** What a closure or an async block takes of one outer variable. */
export interface Capture {
  /** The first place where it is named. */
  readonly mention: SyntaxNode;
  /** The disjoint places that are captured from edition 2021 on. `move` is by value, even for a `Copy` type. */
  readonly places: readonly Use[];
  /** How all of it is captured before 2021. */
  readonly wholeMode: UseMode;
  /** The strongest thing that the body does to it. */
  readonly bodyMode: UseMode;
}

export const isCapturing = ({ kind }: SyntaxNode): boolean => kind === 'closure_expression' || kind === 'async_block';

export const bodyOfClosure = (closure: SyntaxNode): SyntaxNode | undefined =>
  closure.kind === 'async_block' ? closure.childOfKind('block') : closure.get('body');

function isMoveClosure({ source, first }: SyntaxNode): boolean {
  const { words } = source.tokens;
  return words[first] === 'move' || (['async', 'static'].includes(words[first]) && words[first + 1] === 'move');
}

const MODES: readonly UseMode[] = ['borrow', 'mutate', 'move', 'unknown'];

export const strongest = (modes: readonly UseMode[]): UseMode =>
  MODES[Math.max(0, ...modes.map((mode) => MODES.indexOf(mode)))];

/** A use of a local variable. `mode` is set where the name is inside a string or among tokens, and so has no node. */
export interface Mention {
  readonly binding: SyntaxNode;
  readonly node: SyntaxNode;
  readonly mode?: UseMode;
  /** Set where an inner closure captures it. */
  readonly uses?: readonly Use[];
}

/** The variables that a macro call uses where no node shows it: in a format string, or in tokens that are no code. */
export function hiddenMentionsIn(semantics: Semantics, call: SyntaxNode): Mention[] {
  const { kind } = semantics.contentOf(call);
  const group = call.children.at(-1)!;
  const { tokens } = call.source;
  const mentions: Mention[] = [];
  const add = (name: string, mode: UseMode): void => {
    const binding = semantics.locals.bindingOf(call, name);
    if (binding) mentions.push({ binding, node: call, mode });
  };
  for (let at = group.first; at < group.last && (kind === 'std' || kind === 'unseen'); at++) {
    if (tokens.kinds[at] === TokenKind.String) {
      for (const { name } of namesInFormatString(tokens, at)) add(name, 'borrow');
    } else if (kind === 'unseen' && tokens.kinds[at] === TokenKind.Word && tokens.words[at - 1] !== '.')
      add(tokens.words[at], 'unknown');
  }
  return mentions;
}

const NOT_EXPRESSIONS = new Set<Field | undefined>([
  'type',
  'parameters',
  'return_type',
  'type_arguments',
  'name',
  'path',
  'macro',
]);

/** The uses of local variables in a piece of code. `onClosure` takes the closures, which are then not entered. */
export function mentionsIn(
  semantics: Semantics,
  root: SyntaxNode,
  onClosure?: (closure: SyntaxNode) => Mention[],
): Mention[] {
  const mentions: Mention[] = [];
  const visit = (node: SyntaxNode): void => {
    if (node.kind === 'identifier' || node.kind === 'self') {
      const binding = semantics.locals.bindingOf(node);
      if (binding) mentions.push({ binding, node });
    } else if (node.kind === 'macro_invocation') {
      const { kind, roots } = semantics.contentOf(node);
      mentions.push(...hiddenMentionsIn(semantics, node));
      if (kind !== 'unseen') roots.forEach(visit);
    } else if (onClosure && isCapturing(node)) mentions.push(...onClosure(node));
    else if (node.kind === 'match_pattern') node.children.slice(1).forEach(visit);
    else if (!isItem(node) && node.kind !== 'scoped_identifier') {
      for (const child of node.children) {
        const isPattern = child.field === 'pattern' && child.kind !== 'match_pattern';
        if (!isPattern && !NOT_EXPRESSIONS.has(child.field)) visit(child);
      }
    }
  };
  visit(root);
  return mentions;
}

/** The place that a closure captures for one use in its body. */
function capturedFor(ownership: Ownership, use: Use, isMove: boolean): Use {
  const cutAt = (test: (step: Step) => boolean): void => void (use = truncated(use, use.steps.findIndex(test)));
  if (use.mode !== 'move') cutAt(({ of }) => of.kind === 'adt' && of.def!.hasMark('packed'));
  cutAt(({ kind, of }) => kind === 'index' || of.kind === 'pointer' || of.def?.kind === 'union');
  // Behind a shared reference, nothing is gained by taking less than all of it.
  const lastDeref = use.steps.findLastIndex(({ kind }) => kind === 'deref');
  if (use.steps[lastDeref]?.of.kind === 'reference' && !use.steps[lastDeref].of.isMutable)
    use = truncated(use, lastDeref + 1);
  if (use.mode === 'unknown' || (!isMove && use.mode !== 'move')) return use;
  cutAt(({ kind }) => kind === 'deref');
  const taking = modeOfTaking(ownership.body.solver, use.type);
  if (taking === 'unknown' && use.steps.length > 0) return { ...use, mode: taking };
  if (taking === 'move') cutAt(({ of }) => dropImplOf(of) !== undefined);
  return { ...use, mode: 'move' };
}

const covers = (outer: Use, inner: Use): boolean =>
  outer.steps.every(({ kind, name }, index) => inner.steps[index]?.kind === kind && inner.steps[index].name === name);

function disjoint(uses: readonly Use[]): Use[] {
  const places: Use[] = [];
  for (const use of uses.toSorted((a, b) => a.steps.length - b.steps.length)) {
    const index = places.findIndex((place) => covers(place, use));
    if (index < 0) places.push(use);
    else places[index] = { ...places[index], mode: strongest([places[index].mode, use.mode]) };
  }
  return places;
}

/** By the binding of each outer variable that the closure names, in the order of their first mention. A statement may be left out. */
export function findCaptures(
  ownership: Ownership,
  closure: SyntaxNode,
  leftOut?: SyntaxNode,
): Map<SyntaxNode, Capture> {
  const { semantics, body } = ownership;
  const found = new Map<SyntaxNode, { mention: SyntaxNode; uses: Use[] }>();
  const asUse = (place: Use): Use =>
    place.mode === 'move' ? { ...place, mode: modeOfTaking(body.solver, place.type) } : place;
  const inNested = (nested: SyntaxNode): Mention[] =>
    [...ownership.capturesOf(nested)].map(([binding, { mention, places }]) => ({
      binding,
      node: mention,
      uses: places.map(asUse),
    }));
  const code = bodyOfClosure(closure);
  for (const { binding, node, mode, uses } of code ? mentionsIn(semantics, code, inNested) : []) {
    if (closure.holds(binding) || leftOut?.holds(node)) continue;
    if (!found.has(binding)) found.set(binding, { mention: node, uses: [] });
    const own = mode ? [{ steps: [], mode, type: body.typeOf(binding), node }] : (uses ?? usesOf(ownership, node));
    found.get(binding)!.uses.push(...own);
  }
  const isMove = isMoveClosure(closure);
  const captures = new Map<SyntaxNode, Capture>();
  for (const [binding, { mention, uses }] of found) {
    const bodyMode = strongest(uses.map(({ mode }) => mode));
    const places = disjoint(uses.map((use) => capturedFor(ownership, use, isMove)));
    captures.set(binding, { mention, places, bodyMode, wholeMode: isMove ? 'move' : bodyMode });
  }
  return captures;
}
