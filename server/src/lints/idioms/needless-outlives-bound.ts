import { defineLint } from '../lint';
import { allCapturesOutlive } from '../shared/captured-lifetimes';
import { isPreciseCapture, onEachReturnedOpaque, removeBound } from './returned-opaques';

export const needlessOutlivesBound = defineLint({
  name: 'needless_outlives_bound',
  edition: 2024,
  phase: 'after',
  needs: 'names',
  inRustc: 'unknown',
  guidePage: 'rpit-lifetime-capture',
  summary: "A `+ '_` or `+ 'a` on a returned `impl Trait` only served to capture the lifetime.",
  explanation:
    'Edition 2024 captures the lifetime without it. The bound also tells callers that the result outlives the ' +
    'lifetime, so it is reported only where every other lifetime and type parameter in scope outlives that one. The ' +
    'signature then means the same without it.',
  example: {
    before: "fn names(&self) -> impl Iterator<Item = String> + '_ {\n    self.names.iter().cloned()\n}",
    after: 'fn names(&self) -> impl Iterator<Item = String> {\n    self.names.iter().cloned()\n}',
  },
  blindSpots: 'Methods of traits, and functions with a parameter whose type is unknown, are left alone.',
  visit: onEachReturnedOpaque((returned, cx) => {
    const { bounds, fn, isOfTrait } = returned;
    if (isOfTrait || bounds.some(isPreciseCapture)) return;
    for (const bound of bounds.filter(({ kind, word }) => kind === 'lifetime' && word !== "'static")) {
      const fix = allCapturesOutlive(fn, bound.word) && removeBound(returned, bound);
      if (fix)
        cx.report(bound, {
          message: `edition 2024 captures \`${bound.word}\` without this bound`,
          impact: 'style',
          fixes: [fix],
        });
    }
  }),
});
