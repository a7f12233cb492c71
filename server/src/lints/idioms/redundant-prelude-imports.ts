import {
  globSourcesOf,
  importLeavesOf,
  lookupIn,
  lookupLexically,
  moduleOf,
  resolveModulePath,
  submoduleAt,
  theOnly,
  type Def,
  type ImportEntry,
  type ImportLeaf,
  type Module,
  type Namespace,
} from '../../semantics/facade';
import { removeImport, removesComment } from '../../syntax/item-edits';
import type { SyntaxNode } from '../../syntax/node';
import { automatic, defineLint, forReview, type LintContext } from '../lint';
import { mentionsOf } from './mentions';

const NAMESPACES: readonly Namespace[] = ['type', 'value'];
/** What joined the prelude of every edition later than the edition itself. */
const PRELUDE_SINCE: readonly [RegExp, string][] = [
  [/^(size|align)_of(_val)?$/, '1.80'],
  [/^AsyncFn/, '1.85'],
];

/** The prelude that the crate has in every configuration. */
function surePrelude({ semantics: { crate } }: LintContext): Module | undefined {
  if (crate.rootSummary.lacksPrelude) return undefined;
  const library = crate.world.std.crate(crate.noStd ? 'core' : 'std');
  return library && submoduleAt(library.root, ['prelude', `rust_${crate.edition}`]);
}

/** Whether, without the import, a glob or a block around it could give the name another meaning. */
function hidesAnother(module: Module, name: string, namespace: Namespace, def: Def): boolean {
  const differs = (defs: readonly Def[]): boolean => defs.some((other) => other !== def);
  if (module.isBlock && differs(lookupLexically(module.parent!, name, namespace))) return true;
  return (module.entries('*') as ImportEntry[]).some((glob) =>
    globSourcesOf(module, glob).some((from) =>
      from.is('namespace')
        ? differs(lookupIn(from.item.module, name, namespace))
        : !from.is('enum') || from.hasMember(name),
    ),
  );
}

function isRedundant({ name, path }: ImportLeaf, item: SyntaxNode, prelude: Module, cx: LintContext): boolean {
  const scope = cx.semantics.scopeOf(item);
  const module = moduleOf(scope);
  const namespace = NAMESPACES.find((candidate) => lookupIn(prelude, name, candidate).length > 0);
  const def = namespace && theOnly(resolveModulePath(scope, path, namespace, true));
  if (!def || def !== lookupIn(prelude, name, namespace)[0] || hidesAnother(module, name, namespace, def)) return false;
  // An import is also an item of its module, which paths may go through.
  const ways = ['self', 'super', module.self.outer ? module.self.name : 'crate', ...(module.self.outer ? [] : [''])];
  return ![...mentionsOf(name, item, cx)].some(({ qualifier }) => qualifier !== undefined && ways.includes(qualifier));
}

export const redundantPreludeImports = defineLint({
  name: 'redundant_prelude_imports',
  edition: 'any',
  phase: 'idiom',
  needs: 'names',
  inRustc: 'unknown',
  summary: "An import repeats what the prelude of the crate's edition has.",
  explanation:
    'After a migration, imports such as `TryFrom` (2021) or `Future` (2024) do nothing. An import stays if it is ' +
    're-exported, if a path goes through it, if it hides another item of that name, or if the crate can be built ' +
    'with `no_std` and the item is not in `core`.',
  example: {
    before: 'use std::convert::{Infallible, TryFrom};',
    after: 'use std::convert::Infallible;',
  },
  blindSpots: 'Imports in the body of a macro, and paths that a procedural macro writes.',
  visit: {
    use_declaration(item, cx) {
      if (item.source.origin || item.hasError || item.childOfKind('visibility_modifier')) return;
      const prelude = item.source.tokens.indicesOf('no_implicit_prelude').length > 0 ? undefined : surePrelude(cx);
      for (const leaf of prelude ? importLeavesOf(item.get('argument')) : []) {
        if (!isRedundant(leaf, item, prelude!, cx)) continue;
        const minRust = PRELUDE_SINCE.find(([names]) => names.test(leaf.name))?.[1];
        const fix = automatic('Remove the import', removeImport(leaf.node), minRust ? { minRust } : undefined);
        cx.report(leaf.node, {
          message: `\`${leaf.name}\` is in the prelude of edition ${cx.edition}`,
          impact: 'warning',
          fixes: [removesComment(item.source.text, fix.edits) ? forReview(fix) : fix],
        });
      }
    },
  },
});
