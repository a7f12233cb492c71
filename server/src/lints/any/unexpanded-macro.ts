import { EDITIONS } from '../../syntax/edition';
import { expansionOf } from '../../syntax/macros/expansion';
import type { SyntaxNode } from '../../syntax/node';
import { defineLint } from '../lint';
import { quoted } from '../written';

export const unexpandedMacro = defineLint({
  name: 'unexpanded_macro',
  edition: 'any',
  phase: 'before',
  needs: 'names',
  inRustc: 'unknown',
  summary: 'A call of a `macro_rules!` could not be expanded, so its code was not checked.',
  explanation:
    'The call recurses deeper or grows larger than this tool follows. ' +
    'Any lint could apply to what it expands to, so the place is undecided until the compiler has built it on the ' +
    'new edition.',
  example: {
    before: '#![recursion_limit = "1024"]\ntable! { /* 900 rows, one step of recursion each */ }',
    after: 'table! { /* the first 100 rows */ }\ntable! { /* the next 100 */ }',
  },
  blindSpots: 'Procedural macros, and macros of a dependency that is not on disk, are never expanded and not listed.',
  visit: {
    macro_invocation(call, cx) {
      const { semantics } = cx;
      const edition = EDITIONS.find((next) => cx.edition < next && next <= cx.target);
      if (!edition || !semantics.crate.files.target || semantics.isMessage(call)) return;
      const content = semantics.contentOf(call);
      if (content.kind !== 'unseen' || !content.isUnexpanded || call.closest('macro_definition')) return;
      let written: SyntaxNode = call;
      while (expansionOf(written.source) && written.parent) written = written.parent;
      if (written.source.origin?.kind === 'generated' || semantics.ownerOf(written).hasError) return;
      const message = `${quoted(written.children[0])} could not be expanded to its end here, so its code was not checked`;
      cx.report(written.children[0], { message, impact: 'error', certainty: 'undecided', edition });
    },
  },
});
