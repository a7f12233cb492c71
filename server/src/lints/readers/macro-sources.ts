import type { SourceCrate } from '../../semantics/facade';
import { afterAnnotated } from '../../syntax/extents/items';

/** syn's types for the items that have bodies. */
const PARSED_ITEMS = new Set(['Item', 'ItemFn', 'ItemImpl', 'ItemTrait', 'ImplItem', 'ImplItemFn']);
/** With none of these, a parsed body can only be moved about and added to. */
const LOOKS_INTO_BODIES = ['Stmt', 'Visit', 'VisitMut', 'Fold', 'TokenTree'];
/** Libraries that are built on syn and read only attributes, or nothing. */
const HARMLESS_HELPERS = new Set(['darling', 'proc-macro-error', 'proc-macro-error2', 'synstructure']);

function parsesItem(crate: SourceCrate, name: string): boolean {
  const tokens = crate.world.sources.trySourceOf(crate.files.root.file, crate.edition)?.tokens;
  const at = tokens?.indicesOf(name).find((index) => tokens.words[index - 1] === 'fn');
  if (!tokens || at === undefined) return false;
  return tokens.words.slice(at, afterAnnotated(tokens, at - 1)).some((word) => PARSED_ITEMS.has(word));
}

function hasSupportLibrary({ world, files: { owner } }: SourceCrate): boolean {
  return owner!.dependencies.some((dependency) => {
    if (dependency.kind !== 'normal' || HARMLESS_HELPERS.has(dependency.packageName)) return false;
    const source = world.packages.sourceOf(owner!, dependency);
    return !source || source.dependencies.some(({ kind, packageName }) => kind === 'normal' && packageName === 'syn');
  });
}

/** Whether the source of an attribute macro shows that it hands on the bodies of functions unread. */
export function handsBodiesOn(crate: SourceCrate, name: string): boolean {
  // Statements can be kept whole without naming a variant of theirs.
  const isUsed = (word: string): boolean =>
    crate
      .sourcesMentioning(word)
      .some(({ tokens }) => tokens.indicesOf(word).some((at) => word !== 'Stmt' || tokens.words[at + 1] === '::'));
  return parsesItem(crate, name) && !LOOKS_INTO_BODIES.some(isUsed) && !hasSupportLibrary(crate);
}
