import { fragmentsOf } from '../../syntax/macros/definition';
import { insert } from '../../syntax/text';
import { defineLint, review } from '../lint';
import { isOuterVariable, onEachDefinition } from '../matchers/definitions';

export const missingFragmentSpecifier = defineLint({
  name: 'missing_fragment_specifier',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'missing-macro-fragment-specifiers',
  inRustc: 'silent',
  summary: "Each `$name` in a macro's matcher needs a `:kind`.",
  explanation:
    'Older compilers let this pass as long as no call reached the arm. Edition 2024 refuses it, and since Rust ' +
    '1.89 so does every edition. Only the author knows which kind was meant, so the fix is for review.',
  example: {
    before: 'macro_rules! ignore {\n    ($value) => {};\n}',
    after: 'macro_rules! ignore {\n    ($value:tt) => {};\n}',
  },
  blindSpots: 'Matchers that a procedural macro writes.',
  ...onEachDefinition((definition, cx) => {
    const { source } = definition;
    const { words, ends } = source.tokens;
    for (const fragment of definition.arms.flatMap(({ matchers }) => fragmentsOf(matchers))) {
      const { name, specifier, dollar } = fragment;
      const hasColon = words[dollar + 2] === ':';
      // In `$name:$kind`, a macro around this one supplies the kind.
      if (specifier !== '' || (hasColon && words[dollar + 3] === '$') || isOuterVariable(definition, fragment))
        continue;
      const edit = hasColon ? insert(ends[dollar + 2], 'tt') : insert(ends[dollar + 1], ':tt');
      cx.report(source.at(dollar, dollar + 1), {
        message: `\`$${name}\` does not say what kind of fragment it takes`,
        impact: 'error',
        fixes: [review(`Write \`$${name}:tt\``, [edit])],
      });
    }
  }),
});
