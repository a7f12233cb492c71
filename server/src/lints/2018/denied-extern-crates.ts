import { firstAttributeBefore } from '../../syntax/attributes/attributes';
import { expansionOf } from '../../syntax/macros/expansion';
import { insert } from '../../syntax/text';
import { isInExternPrelude } from '../idioms/unused-extern-crates';
import { automatic, defineLint } from '../lint';
import { layoutAt } from '../written';

export const deniedExternCrates = defineLint({
  name: 'denied_extern_crates',
  edition: 2018,
  phase: 'before',
  needs: 'names',
  inRustc: 'unknown',
  ifDenied: ['unused_extern_crates', 'unused', 'rust_2018_idioms'],
  guidePage: 'path-changes',
  summary: 'An `extern crate` stops the build where `unused_extern_crates` is denied.',
  explanation:
    'From edition 2018, rustc’s lint `unused_extern_crates` also fires for a crate that is used. It is part of ' +
    '`unused` and `rust_2018_idioms`, so a project that denies either stops compiling. Edition 2015 needs the ' +
    'declaration, so the fix allows the lint on it; after the move, the line can go.',
  example: {
    before: '#![deny(unused)]\nextern crate regex;',
    after: '#![deny(unused)]\n#[allow(unused_extern_crates)]\nextern crate regex;',
  },
  blindSpots: 'Lint levels that come from `RUSTFLAGS`.',
  visit: {
    extern_crate_declaration(item, cx) {
      const { source, first } = item;
      const [name, alias] = item.getEach('name', 'alias');
      // rustc passes over one with any attribute, and one that adds a name to the extern prelude.
      const isAnnotated = firstAttributeBefore(source.tokens, first) < first || source.tokens.followsDocComment(first);
      if (!name || expansionOf(source) || isAnnotated || !isInExternPrelude(name.word, cx)) return;
      if (alias && (alias.word.startsWith('_') || cx.semantics.scopeOf(item) === cx.semantics.crate.root)) return;
      const { startsLine, lineEnd, indent } = layoutAt(item);
      const allowance = insert(item.start, `#[allow(unused_extern_crates)]${startsLine ? lineEnd + indent : ' '}`);
      cx.report(item, {
        message: 'from edition 2018, `unused_extern_crates` fires here, and this crate denies it',
        impact: 'error',
        fixes: [automatic('Allow `unused_extern_crates` here', [allowance])],
      });
    },
  },
});
