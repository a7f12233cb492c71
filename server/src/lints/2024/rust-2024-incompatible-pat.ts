import type { PatternFacts } from '../../semantics/bodies/body-types';
import { isBindingName } from '../../semantics/bodies/locals';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { insert, remove, wrap, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, defineLint, review, type LintContext } from '../lint';

type Parts = ReadonlyMap<SyntaxNode, PatternFacts>;

const MODIFIED = kindSet('ref_pattern', 'mut_pattern', 'field_pattern');

const hasModifier = ({ kind, word }: SyntaxNode): boolean => MODIFIED.has(kind) && (word === 'ref' || word === 'mut');
const isExplicit = (part: SyntaxNode): boolean => part.kind === 'reference_pattern' || hasModifier(part);
const isPlainBinding = (part: SyntaxNode): boolean =>
  !hasModifier(part) &&
  (part.kind === 'identifier'
    ? isBindingName(part)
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

function spellOut(parts: Parts): Fix {
  const edits = [...parts].flatMap(([part, { mode, skipped }]): TextEdit[] => {
    const references = skipped.map(({ isMutable }) => (isMutable ? '&mut ' : '&')).join('');
    if (references)
      return part.kind === 'range_pattern' ? wrap(part, `${references}(`, ')') : [insert(part.start, references)];
    return mode !== 'move' && isPlainBinding(part) ? [insert(part.start, `${mode} `)] : [];
  });
  // An unknown type may be one more reference that a part looks through.
  const isSure = [...parts].every(
    ([{ kind }, { matched }]) =>
      kind !== 'macro_invocation' && (kind === 'reference_pattern' || !matched?.resolved.isUnknown),
  );
  return (isSure ? automatic : review)('Spell the pattern out', edits);
}

function checkPattern(pattern: SyntaxNode | undefined, cx: LintContext): void {
  if (!pattern || pattern.hasError || !hasInnerModifier(pattern)) return;
  const parts = cx.semantics.partsOfPattern(pattern);
  const offenders = [...parts.keys()].filter(
    (part) => isExplicit(part) && parts.get(part)!.mode !== 'move' && cx.semantics.isOwnToken(part),
  );
  if (offenders.length === 0) return;
  const what = offenders[0].kind === 'reference_pattern' ? '&' : offenders[0].word;
  const dropped = dropRedundantRefs(offenders, parts);
  cx.report(offenders[0], {
    message: `edition 2024 does not allow \`${what}\` where the pattern already looks through a reference`,
    impact: 'error',
    fixes: dropped ? [dropped, spellOut(parts)] : [spellOut(parts)],
    fixAt: pattern,
    related: offenders.slice(1).map((at) => ({ at, message: 'nor here' })),
  });
}

/** Whether `ref`, `mut` or `&` stands inside a bracket. */
function hasInnerModifier({ source: { tokens }, first, last }: SyntaxNode): boolean {
  let isInside = false;
  for (let at = first; at <= last; at++) {
    const word = tokens.words[at];
    if (isInside && (word === 'ref' || word === 'mut' || word === '&' || word === '&&')) return true;
    isInside ||= tokens.opens(at);
  }
  return false;
}

const checkOwnPattern = (node: SyntaxNode, cx: LintContext): void => checkPattern(node.get('pattern'), cx);

export const rust2024IncompatiblePat = defineLint({
  name: 'rust_2024_incompatible_pat',
  edition: 2024,
  needs: 'types',
  runsAfterEdition: true,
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
  blindSpots: 'A matched value whose type is unknown.',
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
