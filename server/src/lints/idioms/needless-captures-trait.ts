import {
  implementedTraitOf,
  importLeavesOf,
  isReachableFromOutside,
  lookup,
  moduleOf,
  theOnly,
  type Def,
  type DefOf,
  type TypeRef,
} from '../../semantics/facade';
import { afterAngles } from '../../syntax/extents/types';
import { removeImport, removeItem, removesComment, removeWithLines } from '../../syntax/item-edits';
import type { SyntaxNode } from '../../syntax/node';

import { automatic, defineLint, type LintContext } from '../lint';
import { mentionsOf, type Mention } from './mentions';
import { isPreciseCapture, onEachReturnedOpaque, removeBound } from './returned-opaques';

const NAME = 'Capture';

const asksNothing = ({ item }: DefOf<'trait' | 'impl'>): boolean =>
  (item.generics?.predicates ?? []).every(({ bounds }) => bounds.every(({ kind }) => kind === 'unsized'));

/** Whether the impl is for every type and all arguments, as `impl<'a, T: ?Sized> Captures<'a> for T {}` is. */
function coversEverything(impl: DefOf<'impl'>): boolean {
  const nameOf = (type: TypeRef): string | undefined =>
    type.kind === 'lifetime' ? type.name : type.kind === 'path' && !type.args ? type.names.join('::') : undefined;
  const declared = [...impl.lifetimeNames, ...impl.parameters.map(({ name }) => name), "'_"];
  const names = [impl.item.self, ...(impl.item.trait?.args ?? [])].map(nameOf);
  const isFree = (name: string | undefined, index: number): boolean =>
    declared.includes(name!) && (name === "'_" || names.indexOf(name) === index);
  return asksNothing(impl) && names.every(isFree);
}

/** A trait that is empty and that everything implements, so that as a bound it only mentions its arguments. */
function capturesTraitAmong(defs: readonly Def[]): Def | undefined {
  const trait = theOnly(defs);
  if (!trait?.is('trait') || !trait.name.includes(NAME) || !asksNothing(trait) || trait.allMembers.length > 0)
    return undefined;
  const impls = trait.crate!.implsOf(trait, undefined).filter((impl) => implementedTraitOf(impl)?.trait === trait);
  return impls.some((impl) => impl.is('impl') && coversEverything(impl)) ? trait : undefined;
}

const itemsIn = ({ children }: SyntaxNode): SyntaxNode[] =>
  children.flatMap((item) => (item.kind === 'mod_item' && item.peek('body') ? itemsIn(item.get('body')!) : item));

/** A bound has arguments, and so have the trait itself and the header of its impl. */
function isBound({ tokens, index }: Mention): boolean {
  return (
    tokens.words[index - 1] !== 'trait' &&
    tokens.words[index + 1].startsWith('<') &&
    tokens.words[afterAngles(tokens, index + 1, tokens.count)] !== 'for'
  );
}

/** Whether no bound may get the name from the import: none in its file, nor in one that does not import it by itself. */
function isImportUnused(name: string, item: SyntaxNode, cx: LintContext): boolean {
  const mentions = [...mentionsOf(name, item, cx)];
  if (
    mentions.some(({ qualifier }) => qualifier === 'super' || qualifier === moduleOf(cx.semantics.scopeOf(item)).name)
  )
    return false;
  const importers = new Set(mentions.filter((mention) => !isBound(mention)).map(({ tokens }) => tokens));
  return mentions
    .filter((mention) => isBound(mention) && mention.qualifier === undefined)
    .every(({ tokens }) => tokens !== item.source.tokens && importers.has(tokens));
}

function checkImport(item: SyntaxNode, cx: LintContext): void {
  if (item.childOfKind('visibility_modifier')) return;
  for (const { name, node } of importLeavesOf(item.get('argument'))) {
    const trait = name.includes(NAME) && capturesTraitAmong(lookup(cx.semantics.scopeOf(item), name, 'type'));
    if (!trait || !isImportUnused(name, item, cx)) continue;
    const edits = removeImport(node);
    if (removesComment(item.source.text, edits)) continue;
    const fix = { ...automatic('Remove the import', edits), affects: trait.scope.content.file };
    cx.report(node, { message: `no bound here needs \`${name}\` any more`, impact: 'style', fixes: [fix] });
  }
}

function checkTrait(item: SyntaxNode, cx: LintContext): void {
  const name = item.get('name')!;
  const trait = name.word.includes(NAME) && capturesTraitAmong([cx.semantics.defOf(item)]);
  if (!trait || isReachableFromOutside(trait)) return;
  const mentions = [...mentionsOf(name.word, item, cx)];
  const impl = item.parent!.children[item.parent!.children.indexOf(item) + 1];
  const isImplOnly =
    mentions.length === 1 &&
    mentions[0].tokens === item.source.tokens &&
    impl?.peek('trait')?.first === mentions[0].index;
  if (!isImplOnly) return;
  const [first, second] = [removeItem(item), removeItem(impl)];
  const both = removeWithLines(item.source.text, { start: first.start, end: impl.end });
  const isAdjacent = item.source.text.slice(first.end, second.start).trim() === '';
  cx.report(name, {
    message: `no bound needs \`${name.word}\` any more`,
    impact: 'style',
    fixes: [automatic('Remove the trait and its impl', isAdjacent ? [both] : [first, second])],
  });
}

export const needlessCapturesTrait = defineLint({
  name: 'needless_captures_trait',
  edition: 2024,
  phase: 'after',
  needs: 'names',
  inRustc: 'unknown',
  guidePage: 'rpit-lifetime-capture',
  summary: 'A `Captures<…>` bound only served to capture a lifetime.',
  explanation:
    'An empty trait that every type implements let an `impl Trait` mention a lifetime without outliving it. Edition ' +
    '2024 captures the lifetime anyway. Once no bound is left, the imports go too, and so does the trait unless ' +
    'other crates can name it.',
  example: {
    before:
      "fn ids<'a>(rows: &'a [Row]) -> impl Iterator<Item = u32> + Captures<'a> {\n    rows.iter().map(Row::id)\n}",
    after: "fn ids<'a>(rows: &'a [Row]) -> impl Iterator<Item = u32> {\n    rows.iter().map(Row::id)\n}",
  },
  blindSpots: 'Such a trait that does not have `Capture` in its name.',
  visit: onEachReturnedOpaque((returned, cx) => {
    if (returned.bounds.some(isPreciseCapture)) return;
    for (const bound of returned.bounds.filter(({ text }) => text.includes(NAME))) {
      const { defs, rest } = cx.semantics.resolve(bound, 'type');
      const trait = rest.length === 0 && capturesTraitAmong(defs);
      const fix = trait && removeBound(returned, bound);
      if (!fix) continue;
      cx.report(bound, {
        message: 'edition 2024 captures every lifetime in scope without this bound',
        impact: 'style',
        fixes: [{ ...fix, affects: trait.scope.content.file }],
      });
    }
  }),
  scan(source, cx) {
    if (source.origin || !source.text.includes(NAME)) return;
    for (const item of itemsIn(source.root).filter(({ hasError }) => !hasError)) {
      if (item.kind === 'use_declaration') checkImport(item, cx);
      else if (item.kind === 'trait_item') checkTrait(item, cx);
    }
  },
});
