import {
  agreed,
  answerOf,
  boundNodesOf,
  elaborate,
  inherentImplsFor,
  theOnly,
  traitRef,
  UNKNOWN,
  UNKNOWN_DEF,
  type Answer,
} from '../../semantics/facade';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { insert, wrap, type TextEdit } from '../../syntax/text';
import { KEYWORDS, unraw } from '../../syntax/tokens/tokens';
import { automatic, defineLint, reportUndecided, type LintContext } from '../lint';
import { quoted } from '../written';

const TAKES_UNSIZED_TYPE = kindSet(
  'impl_item',
  'type_item',
  'type_binding',
  'qualified_type',
  'field_declaration',
  'ordered_field_declaration_list',
);
const SMART_POINTERS = new Set(['Box', 'Rc', 'Arc']);
const STARTS_BOUND = new Set(['self', 'super', 'crate', 'for']);
const STARTS_OTHER_TYPE = new Set(['dyn', 'impl', '&', '&&', '*']);

/** Whether a type stands here that may have no size, as a trait object must. A trait in a bound is no type. */
function mayBeUnsizedType(node: SyntaxNode): boolean {
  const parent = node.parent!;
  switch (parent.kind) {
    case 'reference_type':
    case 'pointer_type':
    case 'bracketed_type':
      return true;
    case 'type_arguments':
      return parent.source.tokens.words[node.last + 1] !== ':';
    case 'tuple_type':
      return parent.children.length === 1 && mayBeUnsizedType(parent);
    case 'type_parameter':
      return node.field === 'default_type';
    case 'where_predicate':
      return node.field === 'left';
    default:
      return node.field === 'type' && TAKES_UNSIZED_TYPE.has(parent.kind);
  }
}

function isTrait(node: SyntaxNode, cx: LintContext): Answer {
  if (node.kind === 'function_type') return answerOf(node.peek('trait') !== undefined);
  const { defs, rest } = cx.semantics.resolve(node, 'type');
  if (rest.length > 0) return 'no';
  const answers = defs.map((def) => (def === UNKNOWN_DEF ? 'unknown' : answerOf(def.kind === 'trait')));
  // A name cannot be a trait under one `cfg` and a type under another, and still stand in one place in real code.
  return agreed(
    answers.some((answer) => answer !== 'unknown') ? answers.filter((answer) => answer !== 'unknown') : answers,
  );
}

/** In 2015 `dyn ::a::B` is read as a path. */
function withDyn(object: SyntaxNode, cx: LintContext): TextEdit[] {
  const [first] = boundNodesOf(object);
  return object.word === '::' && cx.edition === 2015 ? wrap(first, 'dyn (', ')') : [insert(object.start, 'dyn ')];
}

function report(object: SyntaxNode, edits: TextEdit[], cx: LintContext): void {
  const message = 'from edition 2021, a trait object must be written with `dyn`';
  // The grammar takes a keyword for a name where nothing else fits.
  const isMistyped = KEYWORDS.has(object.word) && !STARTS_BOUND.has(object.word);
  if (!isMistyped && cx.semantics.isOwnToken(object))
    cx.report(object, { message, impact: 'error', fixes: [automatic('Add `dyn`', edits)] });
}

function isBehindPointer({ parent, source, first, last }: SyntaxNode): boolean {
  const { words } = source.tokens;
  if (words[first][0] === '$' || words[last][0] === '$') return false;
  return parent!.kind === 'reference_type' || (words[first - 1] === '<' && SMART_POINTERS.has(words[first - 2]));
}

function checkType(node: SyntaxNode, cx: LintContext): void {
  const answer = mayBeUnsizedType(node) ? isTrait(node, cx) : 'no';
  if (answer === 'yes') report(node, withDyn(node, cx), cx);
  // From 2018 on rustc warns of a bare trait, so hardly any is left.
  else if (answer === 'unknown' && cx.edition === 2015 && isBehindPointer(node) && cx.semantics.isOwnToken(node))
    reportUndecided(cx, node, `${quoted(node)} is unknown, and needs \`dyn\` if it is a trait`);
}

export const bareTraitObjects = defineLint({
  name: 'bare_trait_objects',
  edition: 2021,
  phase: 'before-and-after',
  needs: 'names',
  guidePage: 'warnings-promoted-to-error',
  summary: 'A trait object must be written with `dyn`.',
  explanation:
    'Before 2021 the name of a trait, where a type belongs, means its trait object. From 2021 that is an error. ' +
    'A function of an `impl dyn Trait` block is then called as `<dyn Trait>::f`.',
  example: { before: 'fn run(job: Box<Job + Send>) {}', after: 'fn run(job: Box<dyn Job + Send>) {}' },
  blindSpots:
    'A lone trait from a dependency whose source is not on disk, or one that a procedural macro defines. Behind a pointer in edition 2015 it is undecided.',
  visit: {
    type_identifier: checkType,
    scoped_type_identifier: checkType,
    generic_type: checkType,
    function_type: checkType,
    bounded_type(node, cx) {
      // Only traits are joined by `+`, so no name needs to be resolved.
      if (!STARTS_OTHER_TYPE.has(node.word) && node.word[0] !== '$' && mayBeUnsizedType(node))
        report(node, withDyn(node, cx), cx);
    },
    scoped_identifier(node, cx) {
      const [prefix, name] = [node.get('path'), node.get('name')];
      const isCalled = node.parent?.kind === 'call_expression' || node.parent?.kind === 'generic_function';
      if (!prefix || !name || !isCalled || prefix.kind === 'bracketed_type' || cx.edition > 2018) return;
      const { defs, rest } = cx.semantics.resolve(prefix, 'type');
      const trait = rest.length === 0 ? theOnly(defs) : undefined;
      const member = unraw(name.word);
      if (
        trait?.kind !== 'trait' ||
        elaborate([traitRef(trait)], UNKNOWN).some((bound) => bound.trait.hasMember(member))
      )
        return;
      if (inherentImplsFor(cx.semantics.lower(prefix)).some((impl) => impl.hasMember(member))) {
        report(
          prefix,
          prefix.word === '::' && cx.edition === 2015 ? wrap(prefix, '<dyn (', ')>') : wrap(prefix, '<dyn ', '>'),
          cx,
        );
      }
    },
  },
});
