import { attributesBefore } from '../../syntax/attributes/attributes';
import { removeItem } from '../../syntax/item-edits';
import type { SyntaxNode } from '../../syntax/node';
import { replace } from '../../syntax/text';
import { automatic, defineLint, review, type LintContext } from '../lint';
import { mentionsOf, type Mention } from './mentions';

/** Whether every module can name the crate with no declaration. `alloc` and `test` always need one. */
export function isInExternPrelude(name: string, { semantics: { crate } }: LintContext): boolean {
  if (name === 'std') return crate.noStd === undefined;
  if (name === 'proc_macro') return crate.files.target?.isProcMacro === true;
  return name === 'core' || (name !== 'alloc' && name !== 'test' && crate.declaresCrate(name));
}

/** Whether it may reach the crate as an item of the module that declares it. */
function goesThroughModule({ qualifier }: Mention, item: SyntaxNode, cx: LintContext): boolean {
  const module = item.closest('mod_item')?.get('name')?.word ?? cx.semantics.module.name;
  return qualifier === module || /^(crate|self|super)$/.test(qualifier ?? '');
}

export const unusedExternCrates = defineLint({
  name: 'unused_extern_crates',
  edition: 2018,
  phase: 'idiom',
  needs: 'names',
  guidePage: 'path-changes',
  summary: 'An `extern crate` is not needed.',
  explanation:
    'From edition 2018 on, a dependency can be named anywhere with no declaration. The line is removed, or becomes ' +
    'a `use` where paths such as `crate::name` or other crates go through it. If nothing names the crate, the line ' +
    'may be there to link it, so removing it is for review. Declarations that rename a crate or have ' +
    'an attribute such as `macro_use` stay, and so do those of `alloc`.',
  example: {
    before: 'extern crate regex;\n\nuse regex::Regex;',
    after: 'use regex::Regex;',
  },
  blindSpots: 'Uses in code that a procedural macro or a build script writes.',
  visit: {
    extern_crate_declaration(item, cx) {
      const { source } = item;
      const name = item.get('name');
      const alias = item.get('alias')?.word;
      if (!name || source.origin || alias?.startsWith('_') || name.word === 'self') return;
      const attributes = attributesBefore(source.tokens, item.first);
      if (attributes.some((attribute) => attribute.name !== 'cfg')) return;
      const isPublic = item.childOfKind('visibility_modifier') !== undefined;
      const mentions = [...mentionsOf(alias ?? name.word, item, cx)];
      if (mentions.length === 0 && !isPublic) {
        const fix = review('Remove the declaration', [removeItem(item)]);
        return cx.report(item, {
          message: `nothing names the crate \`${name.word}\``,
          impact: 'warning',
          fixes: [fix],
        });
      }

      if (cx.edition < 2018 || !isInExternPrelude(name.word, cx) || alias) return;
      const isReached = isPublic || mentions.some((mention) => goesThroughModule(mention, item, cx));
      if (isReached && attributes.length > 0) return;
      const keywords = source.tokens.span(name.first - 2, name.first - 1);
      cx.report(item, {
        message: '`extern crate` is not needed from edition 2018 on',
        impact: 'warning',
        fixes: [
          isReached
            ? automatic('Write `use`', [replace(keywords, 'use')])
            : automatic('Remove the declaration', [removeItem(item)]),
        ],
      });
    },
  },
});
