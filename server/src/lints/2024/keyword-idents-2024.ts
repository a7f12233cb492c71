import { scanForKeywords } from '../keywords/keyword-scan';
import { defineLint } from '../lint';

export const keywordIdents2024 = defineLint({
  name: 'keyword_idents_2024',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'gen-keyword',
  otherGroup: 'keyword_idents',
  isAboutTokens: true,
  summary: '`gen` is a keyword and cannot be a name.',
  explanation:
    '`r#gen` is the same name and is valid on every edition; a format string keeps `{gen}`. `--rename` and the ' +
    "lightbulb give a real name instead. A lifetime or label becomes `'r#gen` from edition 2021 on, and is renamed before that. " +
    'The fix is for review where a macro also passes the name to `stringify!`, which would then give `"r#gen"`, ' +
    'or compares it with a `gen` in its matcher, which `r#gen` does not match. A `gen` that is only the syntax of ' +
    'a macro is harmless and is left alone. A field of `tracing` keeps its name, as `"gen" = r#gen`.\n\n' +
    'On 2024, `module_path!()` writes a module named `gen` as `r#gen`, so a log filter such as `app::gen` stops ' +
    'matching. That is reported where the module logs. Rename it, or change the filters and allow this lint on it.',
  example: {
    before: 'let roll: u8 = rng.gen();',
    after: 'let roll: u8 = rng.r#gen();',
  },
  blindSpots: 'What a procedural macro does with the word, and names that one makes up.',
  scan: (source, cx) => scanForKeywords(source, cx, 2024),
});
