import { unlessRefused } from '../../project/files/source-store';
import { memo } from '../../project/memo';
import { takesShortcuts } from '../../query/shortcuts';
import { macrosMentionedIn } from '../../syntax/macros/called-names';
import type { Tokens } from '../../syntax/tokens/tokens';
import { EMPTY_SUMMARY, summarizeFile, type FileSummary } from './file-summary';
import { parseDeclaration } from './summarize';
import { childrenOf, type AliasItem, type Declaration, type Item } from './summary';
import { renamedBy, topicsOf, wordsOf } from './topics';

/** What a file has to say about impls, by word. */
interface ImplIndex {
  readonly headerWords: Set<string>;
  readonly renamings: Map<string, Item[]>;
  hasMacroCalls: boolean;
}

function indexImpls(items: readonly Item[], index: ImplIndex): ImplIndex {
  for (const item of items) {
    if (item.kind === 'impl') for (const word of wordsOf(item)) index.headerWords.add(word);
    else if (item.kind === 'macroCall') index.hasMacroCalls = true;
    else if (item.kind === 'module') indexImpls(childrenOf(item), index);
    else for (const word of renamedBy(item)) memo(index.renamings, word, () => []).push(item);
  }
  return index;
}

function isAliasOf(alias: Declaration | AliasItem, word: string): boolean {
  const { type } = 'text' in alias ? (parseDeclaration(alias) as AliasItem) : alias;
  return type?.kind === 'path' && type.names.at(-1) === word;
}

/** One version of a file as other files see it. It is summarized only when its text cannot rule a question out. */
export class FileOutline {
  private knownSummary: FileSummary | undefined;
  private knownTopics: Map<string, number> | undefined;
  private knownImpls: ImplIndex | undefined;
  private mentionedMacros: ReadonlySet<string> | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
    /** @throws LimitError */
    readonly tokens: () => Tokens,
    private readonly summarize = (): FileSummary => summarizeFile(tokens(), false),
  ) {}

  /** A file that is refused defines nothing. Its own check says why. */
  get summary(): FileSummary {
    return (this.knownSummary ??= unlessRefused(this.summarize) ?? EMPTY_SUMMARY);
  }

  get topics(): ReadonlyMap<string, number> {
    return (this.knownTopics ??= topicsOf(this.file, this.summary));
  }

  get macros(): FileSummary['macros'] {
    return this.mayHold('macro_rules') ? this.summary.macros : [];
  }

  /** At least those that it calls. */
  get calledMacros(): ReadonlySet<string> {
    return (this.mentionedMacros ??= macrosMentionedIn(this.text));
  }

  /** Whether an impl, or a macro call among its items, may have the word. */
  mayImplement(word: string): boolean {
    if (!this.mayHold(word)) return false;
    return this.impls.headerWords.has(word) || (this.impls.hasMacroCalls && this.text.includes(word));
  }

  /** The names that its imports and type aliases give to something of this name. */
  otherNamesOf(word: string): readonly string[] {
    const renamings = (this.mayHold(word) && this.impls.renamings.get(word)) || [];
    return renamings.flatMap((item) =>
      item.kind === 'import' || (item.kind === 'alias' && isAliasOf(item, word)) ? item.name : [],
    );
  }

  private get impls(): ImplIndex {
    return (this.knownImpls ??= indexImpls(this.summary.items, {
      headerWords: new Set(),
      renamings: new Map(),
      hasMacroCalls: false,
    }));
  }

  private mayHold(word: string): boolean {
    return this.knownSummary !== undefined || !takesShortcuts() || this.text.includes(word);
  }
}
