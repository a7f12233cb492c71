import { expansionOf } from '../../syntax/macros/expansion';
import { keywordMessage, rawIdentifierFix, scanForKeywords } from '../keywords/keyword-scan';
import { isTryCallInCode, questionMarkFix } from '../keywords/try-macro';
import { defineLint } from '../lint';

export const keywordIdents2018 = defineLint({
  name: 'keyword_idents_2018',
  edition: 2018,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'new-keywords',
  otherGroup: 'keyword_idents',
  isAboutTokens: true,
  summary: '`async`, `await`, `dyn` and `try` are keywords and cannot be names.',
  explanation:
    'A raw identifier such as `r#async` is the same name and is valid on every edition. `--rename` and the lightbulb ' +
    'give a real name instead. A lifetime or label is renamed, because raw ones need edition 2021. `try!(…)` becomes `?` ' +
    "where it is the standard library's macro and both its operand and the return type are known to be a " +
    '`Result`; elsewhere it becomes `r#try!(…)`. In the tokens of a macro, a word counts only if it ends up as ' +
    'a name in code.',
  example: {
    before: 'let async = try!(read_flag());',
    after: 'let r#async = read_flag()?;',
  },
  blindSpots: 'What a procedural macro does with the word, and names that one makes up.',
  scan(source, cx) {
    scanForKeywords(source, cx, 2018, (at) => isTryCallInCode(source, at, cx));
  },
  visit: {
    // These are checked as nodes, so that the types behind `?` are remembered with the rest of the function.
    macro_invocation(call, cx) {
      const { source } = call;
      const name = call.children[0].last;
      if (expansionOf(source) || !isTryCallInCode(source, name, cx)) return;
      cx.report(source.at(name), {
        message: keywordMessage('try', 2018),
        impact: 'error',
        fixes: [...questionMarkFix(call, cx), rawIdentifierFix('try', source.tokens.starts[name])],
      });
    },
  },
});
