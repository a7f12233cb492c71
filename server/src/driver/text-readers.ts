import type { Edit, Fix } from '../lints/declaration';
import { forReview, untilProven } from '../lints/lint';
import { changeAt, macroReadersOf, spellingOf, type MacroReader } from '../lints/readers/macro-readers';
import { isOlderRust } from '../project/manifests/versions';
import type { Package } from '../project/model';
import type { Semantics } from '../semantics/semantics';
import type { World } from '../semantics/world';
import type { Source } from '../syntax/source';
import type { BuildScript } from './build-script';
import type { Draft } from './draft';
import type { FileReaders } from './file-readers';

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

interface Reader {
  readonly name: string;
  /** What a macro makes of the code is compiled, so a build can show it. */
  readonly isMacro: boolean;
  readonly cfg?: string;
}

function heldBack(fix: Fix, readers: readonly Reader[]): Fix {
  if (readers.length === 0) return fix;
  return readers.every(({ isMacro }) => isMacro)
    ? untilProven(
        fix,
        readers.flatMap(({ cfg }) => cfg ?? []),
      )
    : forReview(fix);
}

/** Whatever reads code as text can be broken by an equivalent spelling: a derive, an attribute macro, a build script. */
export class TextReaders {
  constructor(
    private readonly source: Source,
    private readonly semantics: Semantics,
    private readonly script?: BuildScript,
    private readonly fileReaders?: FileReaders,
  ) {}

  /** Leaves a fix automatic only if all that read its code are known to take it. */
  guard(draft: Draft): Draft {
    if (draft.fixes.length === 0) return draft;
    const readers = draft.fixes.map((fix) => {
      if ((fix.applicability !== 'automatic' && !fix.awaitsProof) || fix.suitsAnyReader) return [];
      // A fix that indents a body has an edit for each line, and the same readers for all.
      const edits = fix.edits.filter(({ start, end, newText }) => start < end || newText.trim() !== '');
      return edits.flatMap((edit) => this.readersOf(edit, fix, draft));
    });
    const fixes = draft.fixes.map((fix, index) => heldBack(fix, readers[index]));
    const [reader] = readers.filter((_, index) => draft.fixes[index].applicability === 'automatic').flat();
    if (!reader || fixes.some(({ applicability }) => applicability === 'automatic')) return { ...draft, fixes };
    return { ...draft, fixes, message: `${draft.message}; ${reader.name} reads this code, and may not take the fix` };
  }

  private readersOf(edit: Edit, { minRust }: Fix, { lint }: Draft): Reader[] {
    const { semantics } = this;
    const { world, edition } = semantics.crate;
    const source = edit.file ? world.sources.trySourceOf(edit.file, edition) : this.source;
    if (!source) return [];
    const { tokens } = source;
    const index = Math.max(tokens.indexAt(edit.start), 0);
    const isNewSyntax = minRust !== undefined && !isOlderRust(minRust, NEW_SYNTAX.rust);
    const takesIt = (reader: MacroReader): boolean => {
      const change = changeAt(tokens, index, reader, lint.isAboutTokens === true);
      const mayNotParse = isNewSyntax && change === 'signature' && reader.owner && hasOldParser(world, reader.owner);
      return reader.safe.includes(change) && !mayNotParse;
    };
    const macros = macroReadersOf(source, index, semantics).filter((reader) => !takesIt(reader));
    const [file, { owner }] = [edit.file ?? semantics.file!, semantics.crate.files];
    // What reads a whole file is after its declarations.
    const isInBody = (): boolean => changeAt(tokens, index, { from: -1, to: tokens.count }, false) === 'body';
    const ofFile =
      this.script?.readerOf(file, tokens, edit) ??
      (owner && !isInBody() ? this.fileReaders?.readerOf(file, owner) : undefined);
    return [
      ...macros.map((macro) => ({ name: spellingOf(macro), isMacro: true, cfg: macro.cfg })),
      ...(ofFile ? [{ name: ofFile, isMacro: false }] : []),
    ];
  }
}
