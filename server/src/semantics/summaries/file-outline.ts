import { unlessRefused } from '../../project/files/source-store';
import { memo } from '../../project/memo';
import { takesShortcuts } from '../../query/shortcuts';
import type { Edition } from '../../syntax/edition';
import { macroDefinitionsIn, type MacroDefinition } from '../../syntax/macros/definition';
import { Source } from '../../syntax/source';
import type { Tokens } from '../../syntax/tokens/tokens';
import { EMPTY_SUMMARY, summarizeFile, type FileHead, type FileSummary } from './file-summary';
import { indexImpls, mayHaveImpl, type ImplIndex, type TraitNames } from './impl-index';
import type { Item } from './summary';
import { topicsOf } from './topics';

/** One version of a file as other files see it. */
export abstract class FileOutline {
  private otherNames: Map<string, string[]> | undefined;

  /** A file that is refused defines nothing. Its own check says why. */
  abstract get head(): FileHead;
  abstract get items(): readonly Item[];
  /** @throws LimitError */
  abstract tokens(): Tokens;
  /** All that `macros` lists. */
  abstract macroDefinitions(edition: Edition): readonly MacroDefinition[];
  protected abstract get impls(): ImplIndex;
  /** False if the word is known not to be there, with no need for a summary. */
  protected abstract mayHold(word: string): boolean;

  get macros(): FileHead['macros'] {
    return this.mayHold('macro_rules') ? this.head.macros : [];
  }

  /** Whether an impl's header, or a macro call among its items, may have the word. With `traits`, an impl of one of them. */
  mayImplement(word: string, traits?: TraitNames): boolean {
    return this.mayHold(word) && mayHaveImpl(this.impls, word, traits);
  }

  /** The names that its imports and type aliases give to something of this name. */
  otherNamesOf(word: string): readonly string[] {
    if (!this.mayHold(word)) return [];
    if (!this.otherNames) {
      this.otherNames = new Map();
      for (const [from, to] of this.impls.renames) memo(this.otherNames, from, () => []).push(to);
    }
    return this.otherNames.get(word) ?? [];
  }
}

/**
 * Of a text that is in memory anyway: one of the user's files, or a doctest. It is summarized only when its text cannot
 * rule a question out.
 */
export class OwnOutline extends FileOutline {
  private knownSummary: FileSummary | undefined;
  private knownTopics: Map<string, number> | undefined;
  private knownImpls: ImplIndex | undefined;

  constructor(
    private readonly text: string,
    private readonly tokenize: () => Tokens,
  ) {
    super();
  }

  tokens(): Tokens {
    return this.tokenize();
  }

  get length(): number {
    return this.text.length;
  }

  get head(): FileSummary {
    return (this.knownSummary ??= unlessRefused(() => summarizeFile(this.tokens(), false)) ?? EMPTY_SUMMARY);
  }

  get items(): readonly Item[] {
    return this.head.items;
  }

  get topics(): ReadonlyMap<string, number> {
    return (this.knownTopics ??= topicsOf(this.head));
  }

  /** In their file, whose layout a fix in one of them follows. */
  macroDefinitions(edition: Edition): readonly MacroDefinition[] {
    return macroDefinitionsIn(new Source(this.tokens(), edition));
  }

  protected get impls(): ImplIndex {
    return (this.knownImpls ??= indexImpls(this.items));
  }

  protected mayHold(word: string): boolean {
    return this.knownSummary !== undefined || !takesShortcuts() || this.text.includes(word);
  }
}
