import { inferredOutlives } from '../../semantics/facade';
import { removeFromList, removesComment } from '../../syntax/item-edits';
import type { SyntaxNode } from '../../syntax/node';
import { remove, type TextEdit } from '../../syntax/text';
import { automatic, defineLint, forReview, type LintContext } from '../lint';

/** A generic parameter or a predicate of a `where` clause, with its bounds. */
interface Bounded {
  readonly node: SyntaxNode;
  readonly subject: SyntaxNode;
  readonly bounds: readonly SyntaxNode[];
}

function boundedIn(list: SyntaxNode | undefined): Bounded[] {
  return (list?.children ?? []).map((node) => ({
    node,
    subject: node.children[0] ?? node,
    bounds: node.get('bounds')?.children ?? [],
  }));
}

function removalsIn({ subject, bounds }: Bounded, inferred: ReadonlySet<SyntaxNode>): TextEdit[] {
  if (!bounds.some((bound) => inferred.has(bound))) return [];
  if (bounds.every((bound) => inferred.has(bound))) return [remove({ start: subject.end, end: bounds.at(-1)!.end })];
  return removeFromList(bounds, (index) => inferred.has(bounds[index]));
}

/** A predicate that loses all its bounds goes, and so does a clause that loses all its predicates. */
function clauseRemovals(clause: SyntaxNode, inferred: ReadonlySet<SyntaxNode>): TextEdit[] {
  const predicates = boundedIn(clause);
  const isEmptied = predicates.map(({ bounds }) => bounds.length > 0 && bounds.every((bound) => inferred.has(bound)));
  if (isEmptied.includes(false)) {
    const inKept = predicates.flatMap((predicate, index) => (isEmptied[index] ? [] : removalsIn(predicate, inferred)));
    return [...inKept, ...removeFromList(clause.children, (index) => isEmptied[index])];
  }
  const { words, starts, ends } = clause.source.tokens;
  const next = words[clause.last + 1] === ',' ? clause.last + 2 : clause.last + 1;
  return [{ start: ends[clause.first - 1], end: starts[next], newText: words[next] === '{' ? ' ' : '' }];
}

function checkItem(item: SyntaxNode, cx: LintContext): void {
  const parameters = boundedIn(item.get('type_parameters'));
  const clause = item.childOfKind('where_clause');
  const all = [...parameters, ...boundedIn(clause)].filter(({ subject }) => subject.first === subject.last);
  if (item.hasError || !all.some(({ bounds }) => bounds.some(({ kind: type }) => type === 'lifetime'))) return;
  const outlives = inferredOutlives(cx.semantics.defOf(item));
  const inferredOf = ({ subject, bounds }: Bounded): SyntaxNode[] =>
    bounds.filter((bound) => outlives.some(([name, lifetime]) => name === subject.word && lifetime === bound.word));
  const inferred = new Set(all.flatMap(inferredOf));
  const [first] = inferred;
  if (!first) return;

  const edits = [
    ...parameters.flatMap((parameter) => removalsIn(parameter, inferred)),
    ...(clause?.children.length ? clauseRemovals(clause, inferred) : []),
  ];
  const fix = automatic(`Remove the ${inferred.size === 1 ? 'bound' : 'bounds'}`, edits);
  // A written `T: 'a` is also the default lifetime of a `dyn Trait` that is given for `T`.
  const unsized = all
    .filter(({ bounds }) => bounds.some(({ word }) => word === '?'))
    .map(({ subject }) => subject.word);
  const setsDefault = all.some((bounded) => unsized.includes(bounded.subject.word) && inferredOf(bounded).length > 0);
  cx.report(first, {
    message: `${inferred.size === 1 ? 'this lifetime bound follows' : `${inferred.size} lifetime bounds follow`} from the fields`,
    impact: 'warning',
    fixes: [setsDefault || removesComment(item.source.text, edits) ? forReview(fix) : fix],
  });
}

export const explicitOutlivesRequirements = defineLint({
  name: 'explicit_outlives_requirements',
  edition: 2018,
  phase: 'idiom',
  needs: 'names',
  summary: 'A lifetime bound on a struct, enum or union follows from its fields.',
  explanation:
    "A field of type `&'a T` already implies `T: 'a`. On a `?Sized` parameter the written bound also sets the " +
    'default lifetime of trait objects, so removing it there is for review.',
  example: {
    before: "struct Borrowed<'a, T: 'a> {\n    value: &'a T,\n}",
    after: "struct Borrowed<'a, T> {\n    value: &'a T,\n}",
  },
  blindSpots: 'Bounds that follow through a type alias, a trait, or a dependency whose source is not on disk.',
  visit: { struct_item: checkItem, enum_item: checkItem, union_item: checkItem },
});
