import type { Edit, Fix } from '../lints/declaration';
import { forReview } from '../lints/lint';
import { changeAt, macroReadersOf, spellingOf, type MacroReader } from '../lints/readers/macro-readers';
import { isOlderRust } from '../project/manifests/versions';
import type { Package } from '../project/model';
import type { Semantics } from '../semantics/semantics';
import type { World } from '../semantics/world';
import type { Source } from '../syntax/source';
import type { BuildScript } from './build-script';
import type { Draft } from './draft';

/** Rust 1.82 brought `use<…>` and `unsafe(…)` attributes, which a macro can parse only with this syn or a later one. */
const NEW_SYNTAX = { rust: '1.82', syn: '2.0.87' };
/** From a facade to its macros, their support library and syn. */
const MAX_STEPS_TO_SYN = 3;

function hasOldParser(world: World, owner: Package, steps = MAX_STEPS_TO_SYN): boolean {
  if (owner.name === 'syn') return isOlderRust(owner.version, NEW_SYNTAX.syn);
  const [family] = owner.name.split(/[-_]/);
  return owner.dependencies.some((dependency) => {
    const { kind, packageName } = dependency;
    const isOnWay = steps > 0 && kind === 'normal' && (packageName === 'syn' || packageName.startsWith(family));
    const source = isOnWay ? world.packages.sourceOf(owner, dependency) : undefined;
    return source !== undefined && hasOldParser(world, source, steps - 1);
  });
}

/** Whatever reads code as text can be broken by an equivalent spelling: a derive, an attribute macro, a build script. */
export class TextReaders {
  constructor(
    private readonly source: Source,
    private readonly semantics: Semantics,
    private readonly script?: BuildScript,
  ) {}

  /** Leaves a fix automatic only if all that read its code are known to take it. */
  guard(draft: Draft): Draft {
    const readers = draft.fixes.map((fix) => {
      if (fix.applicability !== 'automatic' || fix.suitsAnyReader) return undefined;
      // A fix that indents a body has an edit for each line, and the same readers for all.
      const edits = fix.edits.filter(({ start, end, newText }) => start < end || newText.trim() !== '');
      return edits.map((edit) => this.readerOf(edit, fix, draft)).find(Boolean);
    });
    const reader = readers.find(Boolean);
    if (!reader) return draft;
    const fixes = draft.fixes.map((fix, index) => (readers[index] ? forReview(fix) : fix));
    if (fixes.some(({ applicability }) => applicability === 'automatic')) return { ...draft, fixes };
    return { ...draft, fixes, message: `${draft.message}; ${reader} reads this code, and may not take the fix` };
  }

  private readerOf(edit: Edit, { minRust }: Fix, { lint }: Draft): string | undefined {
    const { semantics } = this;
    const { world, edition } = semantics.crate;
    const source = edit.file ? world.sources.trySourceOf(edit.file, edition) : this.source;
    if (!source) return undefined;
    const { tokens } = source;
    const index = Math.max(tokens.indexAt(edit.start), 0);
    const isNewSyntax = minRust !== undefined && !isOlderRust(minRust, NEW_SYNTAX.rust);
    const takesIt = (reader: MacroReader): boolean => {
      const change = changeAt(tokens, index, reader, lint.isAboutTokens === true);
      const mayNotParse = isNewSyntax && change === 'signature' && reader.owner && hasOldParser(world, reader.owner);
      return reader.safe.includes(change) && !mayNotParse;
    };
    const macro = macroReadersOf(source, index, semantics).find((reader) => !takesIt(reader));
    return macro ? spellingOf(macro) : this.script?.readerOf(edit.file ?? semantics.file!, tokens, edit);
  }
}
