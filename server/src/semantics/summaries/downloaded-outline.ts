import { unlessRefused } from '../../project/files/source-store';
import { linksOf, type ModuleLink } from '../../project/modules/module-links';
import type { Edition } from '../../syntax/edition';
import { macroDefinitionsIn, type MacroDefinition } from '../../syntax/macros/definition';
import { Source } from '../../syntax/source';
import { tokenize } from '../../syntax/tokens/lexer';
import { skim } from '../../syntax/tokens/skimmer';
import type { Tokens } from '../../syntax/tokens/tokens';
import { FileOutline } from './file-outline';
import { EMPTY_SUMMARY, summarizeFile, type FileHead, type FileSummary } from './file-summary';
import { indexImpls, type ImplIndex } from './impl-index';
import type { Item } from './summary';

/** How a downloaded file is read. */
export interface Download {
  readonly edition: Edition;
  text(): string;
  /** Its index as JSON, from the cache if it is there. */
  stored(compute: () => Index): string;
  /** Hears of the bytes that the outline has come to keep. */
  weigh(bytes: number): void;
}

/** What a search of the whole crate needs of a file. */
interface Index {
  readonly links: readonly ModuleLink[];
  readonly head: FileHead;
  readonly impls: ImplIndex;
}

interface Reading {
  readonly tokens: Tokens;
  readonly summary: FileSummary;
}

/** A lookup that comes to a module wants its links, and then its items. */
let lastRead: { readonly outline: DownloadedOutline; readonly reading: Reading } | undefined;
/** The bodies that a drop calls are mostly in one file. */
let lastTokenized: { readonly outline: DownloadedOutline; readonly tokens: Tokens } | undefined;

/** Objects take about this much more room than the text or the JSON that they are made from. */
const GROWTH = 2;

/**
 * Most files of dependencies are only searched, so this keeps only an index until a lookup comes to its module. As
 * JSON, the index is cut loose from the text.
 */
export class DownloadedOutline extends FileOutline {
  private knownIndex: Index | undefined;
  private knownItems: readonly Item[] | undefined;

  constructor(private readonly download: Download) {
    super();
  }

  get text(): string {
    return this.download.text();
  }

  get head(): FileHead {
    return this.index.head;
  }

  get links(): readonly ModuleLink[] {
    return this.index.links;
  }

  get items(): readonly Item[] {
    if (this.knownItems) return this.knownItems;
    const { tokens, summary } = this.read();
    this.download.weigh(tokens.text.length * GROWTH);
    return (this.knownItems = summary.items);
  }

  tokens(): Tokens {
    if (lastTokenized?.outline !== this) lastTokenized = { outline: this, tokens: tokenize(this.text) };
    return lastTokenized.tokens;
  }

  macroDefinitions(edition: Edition): readonly MacroDefinition[] {
    return this.head.macros.map(({ text }) => macroDefinitionsIn(new Source(tokenize(text), edition))[0]);
  }

  protected get impls(): ImplIndex {
    return this.index.impls;
  }

  /** Its index is made anyway, for the links. */
  protected mayHold(): boolean {
    return true;
  }

  private get index(): Index {
    if (this.knownIndex) return this.knownIndex;
    const json = this.download.stored(() => {
      const { tokens, summary } = this.read();
      const { items, ...head } = summary;
      const links = unlessRefused(() => linksOf(new Source(tokens, this.download.edition))) ?? [];
      return { links, head, impls: indexImpls(items) };
    });
    this.download.weigh(json.length * GROWTH);
    return (this.knownIndex = JSON.parse(json) as Index);
  }

  private read(): Reading {
    if (lastRead?.outline === this) return lastRead.reading;
    const tokens = unlessRefused(() => skim(this.text)) ?? tokenize('');
    const reading = { tokens, summary: unlessRefused(() => summarizeFile(tokens, true)) ?? EMPTY_SUMMARY };
    lastRead = { outline: this, reading };
    return reading;
  }
}
