import { isBindingName, PATTERNS, rootOfPattern, type PatternFacts } from '../../semantics/facade';
import { authorOf } from '../../syntax/macros/expansion';
import { kindSet, type Located, type SyntaxNode } from '../../syntax/node';
import { writtenPlaceOf, type Source } from '../../syntax/source';
import { insert, remove, wrap, type TextEdit } from '../../syntax/text';
import { nodeAt } from '../../syntax/tokens/token-places';
import type { Fix } from '../declaration';
import { automatic, defineLint, forReview, review, type LintContext, type ReportDetails } from '../lint';
import { checkEachConfiguration, matchedBy, recordUnknown, unknownIn } from '../shared/undecided';

type Parts = ReadonlyMap<SyntaxNode, PatternFacts>;

const STRUCTURES = kindSet('tuple_pattern', 'tuple_struct_pattern', 'struct_pattern', 'slice_pattern');
const MODIFIED = kindSet('ref_pattern', 'mut_pattern', 'field_pattern');

const hasModifier = ({ kind, word }: SyntaxNode): boolean => MODIFIED.has(kind) && (word === 'ref' || word === 'mut');
const isExplicit = (part: SyntaxNode): boolean => part.kind === 'reference_pattern' || hasModifier(part);
const isPlainBinding = (part: SyntaxNode, cx: LintContext): boolean =>
  !hasModifier(part) &&
  (part.kind === 'identifier'
    ? isBindingName(part, cx.semantics)
    : part.kind === 'captured_pattern' || part.kind === 'field_pattern');

/** The `ref` or `ref mut` of a binding, with the space after it. */
function refModifierOf({
  source: { tokens },
  first,
  word,
}: SyntaxNode): { mode: string; start: number; end: number } | undefined {
  const isMutable = tokens.words[first + 1] === 'mut';
  return word === 'ref'
    ? {
        mode: isMutable ? 'ref mut' : 'ref',
        start: tokens.starts[first],
        end: tokens.starts[first + (isMutable ? 2 : 1)],
      }
    : undefined;
}

function dropRedundantRefs(offenders: SyntaxNode[], parts: Parts): Fix | undefined {
  const modifiers = offenders.map(refModifierOf);
  const areRedundant = modifiers.every((modifier, index) => modifier?.mode === parts.get(offenders[index])!.mode);
  return areRedundant
    ? automatic(
        'Remove the redundant `ref`',
        modifiers.map((modifier) => remove(modifier!)),
      )
    : undefined;
}

const isWrittenAt = (a: Located, b: Located): boolean => {
  const [first, second] = [writtenPlaceOf(a), writtenPlaceOf(b)];
  return first?.source === second?.source && first?.start === second?.start;
};

/** A macro may put its argument into several patterns. */
function isRedundantInEachCopy(binding: SyntaxNode, cx: LintContext): boolean {
  const { source } = binding;
  let root = binding;
  while (root.parent?.source === source) root = root.parent;
  return source.tokens.indicesOf('ref').every((at) => {
    if (!isWrittenAt(source.at(at), source.at(binding.first))) return true;
    const copy = root.first <= at && at <= root.last ? nodeAt(root, at) : undefined;
    if (!copy || !hasModifier(copy)) return false;
    return cx.semantics.partsOfPattern(rootOfPattern(copy)).get(copy)?.mode === refModifierOf(copy)?.mode;
  });
}

function fixesFor(pattern: SyntaxNode, offenders: SyntaxNode[], parts: Parts, cx: LintContext): Partial<ReportDetails> {
  const dropped = dropRedundantRefs(offenders, parts);
  const authorAt = ({ source, first }: SyntaxNode): Source => authorOf(source, first);
  if (!dropped || offenders.some((part) => authorAt(part) === authorAt(pattern)))
    return { fixes: [...(dropped ? [dropped] : []), spellOut(parts, cx)], fixAt: pattern };
  // A macro wrote the pattern around them, and its other callers may need it as it is.
  return { fixes: [offenders.every((part) => isRedundantInEachCopy(part, cx)) ? dropped : forReview(dropped)] };
}

function spellOut(parts: Parts, cx: LintContext): Fix {
  const edits = [...parts].flatMap(([part, { mode, skipped }]): TextEdit[] => {
    const references = skipped.map(({ isMutable }) => (isMutable ? '&mut ' : '&')).join('');
    if (references)
      return part.kind === 'range_pattern' ? wrap(part, `${references}(`, ')') : [insert(part.start, references)];
    return mode !== 'move' && isPlainBinding(part, cx) ? [insert(part.start, `${mode} `)] : [];
  });
  // An unknown type may be one more reference that a part looks through.
  const isSure = [...parts].every(
    ([{ kind }, { matched }]) =>
      kind !== 'macro_invocation' && (kind === 'reference_pattern' || !matched?.resolved.isUnknown),
  );
  return (isSure ? automatic : review)('Spell the pattern out', edits);
}

/** The part around it whose value is unknown, and so may be behind a reference. A `&` starts afresh. */
function unknownAround(part: SyntaxNode, parts: Parts): SyntaxNode | undefined {
  let outermost: SyntaxNode | undefined;
  for (let outer = part.parent; PATTERNS.has(outer?.kind) && outer!.kind !== 'reference_pattern'; outer = outer!.parent)
    if (parts.get(outer!)?.matched?.resolved.kind === 'unknown') outermost = outer;
  return outermost;
}

const modifierOf = (part: SyntaxNode): string => (part.kind === 'reference_pattern' ? '&' : part.word);

function recordIfUnknown(pattern: SyntaxNode, explicit: SyntaxNode[], parts: Parts, cx: LintContext): void {
  const part = explicit.find((each) => unknownAround(each, parts));
  if (!part) return;
  recordUnknown(cx, part, 2024, () => {
    const value = matchedBy(pattern);
    const cause = value ? unknownIn(value, cx) : 'the type of the matched value is unknown';
    return `${cause}; behind a reference, \`${modifierOf(part)}\` would not be allowed here`;
  });
}

function checkParts(pattern: SyntaxNode, cx: LintContext): void {
  const parts = cx.semantics.partsOfPattern(pattern);
  const explicit = [...parts.keys()].filter((part) => isExplicit(part) && cx.semantics.isOwnToken(part));
  const offenders = explicit.filter((part) => parts.get(part)!.mode !== 'move');
  if (offenders.length === 0) return recordIfUnknown(pattern, explicit, parts, cx);
  const what = modifierOf(offenders[0]);
  cx.report(offenders[0], {
    message: `edition 2024 does not allow \`${what}\` where the pattern already looks through a reference`,
    impact: 'error',
    ...fixesFor(pattern, offenders, parts, cx),
    related: offenders.slice(1).map((at) => ({ at, message: 'nor here' })),
  });
}

/** Whether `ref`, `mut` or `&` stands below a part that could look through a reference. Any other needs no types. */
function hasInnerModifier(node: SyntaxNode, cx: LintContext, isInside = false): boolean {
  if (isInside && isExplicit(node) && cx.semantics.isOwnToken(node)) return true;
  const looksThrough = node.kind !== 'reference_pattern' && (isInside || STRUCTURES.has(node.kind));
  return node.children.some((child) => hasInnerModifier(child, cx, looksThrough));
}

function checkPattern(pattern: SyntaxNode | undefined, cx: LintContext): void {
  if (!pattern || pattern.hasError || !hasInnerModifier(pattern, cx)) return;
  checkEachConfiguration(pattern, cx, (each) => checkParts(pattern, each));
}

const checkOwnPattern = (node: SyntaxNode, cx: LintContext): void => checkPattern(node.get('pattern'), cx);

export const rust2024IncompatiblePat = defineLint({
  name: 'rust_2024_incompatible_pat',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'types',
  guidePage: 'match-ergonomics',
  summary: '`ref`, `mut` and `&` are not allowed where a pattern already looks through a reference.',
  explanation:
    'A pattern such as `Some(x)` can match a `&Option<T>`, and then binds by reference. From 2024 no `ref`, `mut` ' +
    'or `&` may follow inside it. A `ref` that only repeats what happens anyway is removed; otherwise every ' +
    'reference in the pattern is spelled out.',
  example: {
    before: 'pairs.iter().map(|(name, mut count)| todo!());',
    after: 'pairs.iter().map(|&(ref name, mut count)| todo!());',
  },
  blindSpots: 'A matched value whose type is unknown is undecided.',
  visit: {
    let_declaration: checkOwnPattern,
    let_condition: checkOwnPattern,
    for_expression: checkOwnPattern,
    parameter: checkOwnPattern,
    match_pattern: (node, cx) => checkPattern(node.children[0], cx),
    closure_parameters(node, cx) {
      for (const parameter of node.children) if (parameter.kind !== 'parameter') checkPattern(parameter, cx);
    },
  },
});
