import { expansionOf } from '../../syntax/macros/expansion';
import { kindSet, type SyntaxNode } from '../../syntax/node';
import { insert } from '../../syntax/text';
import { automatic, defineLint, type LintContext } from '../lint';

const NAMED = kindSet('parameter', 'self_parameter', 'variadic_parameter', 'ERROR');

/** Also through the macro calls among the items of a trait. */
function isTraitMember(fn: SyntaxNode): boolean {
  return fn.closest('trait_item', 'impl_item', 'foreign_mod_item', 'mod_item', 'function_item')?.kind === 'trait_item';
}

/**
 * A `$type` is named in the macro's definition and not at its calls. Only a call shows whether `$tokens` bring a name
 * of their own, or `&$word` is `&self`.
 */
function isLeftToOtherSide(parameter: SyntaxNode): boolean {
  const expansion = expansionOf(parameter.source);
  if (!expansion) return false;
  const [first, last] = [parameter.first, parameter.last].map((at) => expansion.substitutionAt(at));
  if (expansion.caller) return first?.specifier === 'ty' && first.first === parameter.first;
  return [first, last].some((variable) => variable && variable.specifier !== 'ty' && variable.specifier !== 'path');
}

function checkParameters(fn: SyntaxNode, cx: LintContext): void {
  const parameters = fn.peek('parameters');
  if (!parameters || parameters.hasError) return;
  for (const parameter of parameters.children) {
    if (NAMED.has(parameter.kind) || !isTraitMember(fn) || isLeftToOtherSide(parameter)) continue;
    cx.report(parameter, {
      message: "a trait method's parameter needs a name in edition 2018",
      impact: 'error',
      fixes: [automatic('Name the parameter `_`', [insert(parameter.start, '_: ')])],
    });
  }
}

export const anonymousParameters = defineLint({
  name: 'anonymous_parameters',
  edition: 2018,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'trait-fn-parameters',
  summary: "Each parameter of a trait's method needs a name.",
  explanation:
    'Edition 2015 lets a method of a trait give only the types of its parameters. `_` is a name that changes ' +
    'nothing else. Function pointer types and the `Fn` traits still take bare types.',
  example: {
    before: 'trait Sink {\n    fn put(&mut self, u8);\n}',
    after: 'trait Sink {\n    fn put(&mut self, _: u8);\n}',
  },
  blindSpots: 'Methods in the body of a macro that is never called inside a trait.',
  visit: { function_item: checkParameters, function_signature_item: checkParameters },
});
