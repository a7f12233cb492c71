import { boundNodesOf, type DefOf } from '../../semantics/facade';
import { removeFromList, removesComment } from '../../syntax/item-edits';
import type { SyntaxNode } from '../../syntax/node';
import { remove } from '../../syntax/text';
import type { Fix } from '../declaration';
import { implTraitsIn } from '../fixes/precise-capture';
import { automatic, type LintContext, type Visitors } from '../lint';
import { lifetimeBoundAround } from '../shared/captured-lifetimes';

/** An `impl Trait` in the result of a function. */
export interface ReturnedOpaque {
  readonly opaque: SyntaxNode;
  readonly bounds: readonly SyntaxNode[];
  readonly fn: DefOf<'function'>;
  /** The function is in a trait or in an impl of one, whose signatures have to agree. */
  readonly isOfTrait: boolean;
}

export function onEachReturnedOpaque(check: (returned: ReturnedOpaque, cx: LintContext) => void): Visitors {
  const visit = (node: SyntaxNode, cx: LintContext): void => {
    const result = node.get('return_type');
    if (!result?.hasWord('impl') || node.children.some((part) => part.hasError && part.field !== 'body')) return;
    const container = node.closest('impl_item', 'trait_item', 'function_item', 'mod_item');
    const isOfTrait = container?.kind === 'trait_item' || container?.peek('trait') !== undefined;
    const fn = cx.semantics.defOf(node);
    // The parameters of a function in a macro may come from its caller.
    if (!fn.is('function') || node.closest('macro_definition')) return;
    for (const opaque of implTraitsIn(result)) {
      const bounds = boundNodesOf(opaque);
      if (bounds.length > 1 && !lifetimeBoundAround(opaque) && cx.semantics.isOwnToken(opaque))
        check({ opaque, bounds, fn, isOfTrait }, cx);
    }
  };
  return { function_item: visit, function_signature_item: visit };
}

export const isPreciseCapture = ({ kind }: SyntaxNode): boolean => kind === 'use_bounds';

/** Undefined if that would take a comment with it, or leave no trait. */
export function removeBound({ opaque, bounds }: ReturnedOpaque, bound: SyntaxNode): Fix | undefined {
  const { tokens, text } = opaque.source;
  const others = bounds.filter((other) => other !== bound);
  if (others.every((other) => other.kind === 'lifetime' || isPreciseCapture(other))) return undefined;
  // The node of a bound leaves out its `for<…>` and its parentheses, so the `+` says where it starts and ends.
  const [before, after] = [tokens.words[bound.first - 1], tokens.words[bound.last + 1]];
  const edits =
    before === '+'
      ? [remove({ start: tokens.ends[bound.first - 2], end: bound.end })]
      : before === 'impl' && after === '+'
        ? removeFromList([bound, tokens.span(bound.last + 2)], (index) => index === 0)
        : [];
  const { parent } = opaque;
  const isInParentheses =
    parent?.kind === 'tuple_type' && parent.first + 1 === opaque.first && parent.last === opaque.last + 1;
  if (edits.length === 0 || removesComment(text, edits)) return undefined;
  // Around a single bound they would draw a warning.
  if (isInParentheses && others.length === 1)
    edits.push(remove(tokens.span(parent.first)), remove(tokens.span(parent.last)));
  return automatic(`Remove \`${bound.text}\``, edits);
}
