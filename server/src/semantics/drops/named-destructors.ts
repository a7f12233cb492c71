import { headerEnd } from '../../syntax/extents/headers';
import { LineIndex, type LineColumn } from '../../syntax/line-index';
import type { SourceCrate } from '../names/source-crate';
import { declaredTypeOf } from '../types/lowering';
import { Solver } from '../types/solver';
import { dropImplsOf } from './drop-impls';
import { dropEffectsOf, isKnown } from './effects/drop-effects';

/** A `generic` one does nothing itself, but may hold values that do. */
export type DestructorKind = 'inert' | 'generic' | 'noticeable';

/** Judges the `Drop` impl, or its function, that starts at a place. Undefined if none is written there, as in a macro. */
export function destructorAt(crate: SourceCrate, file: string, position: LineColumn): DestructorKind | undefined {
  const tokens = crate.outline.outlineOf(file).tokens();
  const at = tokens.indexAt(new LineIndex(tokens.text).offsetOf(position));
  const open = tokens.words[at] === 'impl' ? headerEnd(tokens, at + 1, tokens.count) : tokens.enclosing(at);
  const impls = dropImplsOf(crate).filter(
    ({ scope, declared }) =>
      scope.content.file === file &&
      'text' in declared &&
      tokens.text.endsWith(declared.text, tokens.ends[open - 1] ?? 0),
  );
  const type = impls.length === 1 ? declaredTypeOf(impls[0]) : undefined;
  if (type?.kind !== 'adt') return undefined;
  const effects = dropEffectsOf({ solver: new Solver(impls[0]), typesOwnedBy: () => [] }, type);
  if (effects.some(isKnown)) return 'noticeable';
  return effects.length > 0 || type.args.length > 0 ? 'generic' : 'inert';
}
