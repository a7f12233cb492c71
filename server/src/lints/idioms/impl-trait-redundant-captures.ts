import { defineLint } from '../lint';
import { areAllLifetimes } from '../shared/captured-lifetimes';
import { isPreciseCapture, onEachReturnedOpaque, removeBound } from './returned-opaques';

export const implTraitRedundantCaptures = defineLint({
  name: 'impl_trait_redundant_captures',
  edition: 2024,
  phase: 'after',
  needs: 'names',
  inRustc: 'silent',
  guidePage: 'rpit-lifetime-capture',
  summary: 'A `use<…>` lists just what is captured anyway.',
  explanation:
    'On edition 2024 a returned `impl Trait` captures every generic parameter in scope. A `use<…>` that leaves out a ' +
    'lifetime promises callers more than that, and stays.',
  example: {
    before: "fn letters<'a>(text: &'a str) -> impl Iterator<Item = char> + use<'a> {\n    text.chars()\n}",
    after: "fn letters<'a>(text: &'a str) -> impl Iterator<Item = char> {\n    text.chars()\n}",
  },
  blindSpots: 'Methods of traits, and functions with a parameter whose type is unknown, are left alone.',
  visit: onEachReturnedOpaque((returned, cx) => {
    const bound = returned.bounds.find(isPreciseCapture);
    if (!bound || returned.isOfTrait) return;
    // rustc has seen to it that all type and const parameters are listed.
    const listed = bound.source.tokens.words.slice(bound.first, bound.last + 1);
    const fix = areAllLifetimes(returned.fn, listed) && removeBound(returned, bound);
    if (fix) cx.report(bound, { message: 'edition 2024 captures all of these anyway', impact: 'style', fixes: [fix] });
  }),
});
