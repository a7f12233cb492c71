import { unlessRefused } from '../../project/files/source-store';
import { linksOf, mayLink, type ModuleLink } from '../../project/modules/module-links';
import type { Edition } from '../../syntax/edition';
import { macroDefinitionsIn, type MacroDefinition } from '../../syntax/macros/definition';
import { Source } from '../../syntax/source';
import { tokenize } from '../../syntax/tokens/lexer';
import type { Tokens } from '../../syntax/tokens/tokens';
import { FileOutline } from './file-outline';
import { EMPTY_SUMMARY, summarizeFile, type FileHead, type FileSummary } from './file-summary';
import { indexImpls, type ImplIndex } from './impl-index';
import type { Item } from './summary';

/** How a downloaded file is read. */
export interface Download {
  bytes(): Buffer;
  /** A part of its outline, as JSON, from the cache if it is there. */
  stored(part: string, compute: () => unknown): string;
  /** Hears of the bytes that the outline has come to keep. */
  weigh(bytes: number): void;
}

/** A file's links and its summary are mostly wanted one after the other. */
let latest: { readonly outline: DownloadedOutline; readonly tokens: Tokens } | undefined;

/** Parsed items take about this much more room than their JSON. */
const PARSED_GROWTH = 3;

/**
 * Most files of dependencies are only searched, so this keeps as little as it can: the bytes until it is summarized,
 * and then its items as JSON until a lookup comes to its module. JSON also cuts all strings loose from the text.
 */
export class DownloadedOutline extends FileOutline {
  private knownBytes: Buffer | undefined;
  private knownIndex: { head: FileHead; impls: ImplIndex } | undefined;
  private knownItems: readonly Item[] | Buffer | undefined;

  constructor(private readonly download: Download) {
    super();
  }

  get text(): string {
    return (this.knownIndex ? this.download.bytes() : this.bytes).toString().replace(/^\uFEFF/, '');
  }

  get head(): FileHead {
    return this.index.head;
  }

  get items(): readonly Item[] {
    void this.index;
    if (this.knownItems && !Buffer.isBuffer(this.knownItems)) return this.knownItems;
    const json = this.knownItems?.toString() ?? this.download.stored('items', () => this.summarize().items);
    this.download.weigh(json.length * PARSED_GROWTH);
    return (this.knownItems = JSON.parse(json) as Item[]);
  }

  tokens(): Tokens {
    if (latest?.outline !== this) latest = { outline: this, tokens: tokenize(this.text) };
    return latest.tokens;
  }

  links(edition: Edition): ModuleLink[] {
    const read = (): ModuleLink[] => linksOf(new Source(this.tokens(), edition));
    return JSON.parse(
      this.download.stored('links', () => (mayLink(this.text) && unlessRefused(read)) || []),
    ) as ModuleLink[];
  }

  macroDefinitions(edition: Edition): readonly MacroDefinition[] {
    return this.head.macros.map(({ text }) => macroDefinitionsIn(new Source(tokenize(text), edition))[0]);
  }

  protected get impls(): ImplIndex {
    return this.index.impls;
  }

  protected includes(word: string): boolean {
    return this.knownIndex !== undefined || this.bytes.includes(word);
  }

  private get bytes(): Buffer {
    if (!this.knownBytes) this.download.weigh((this.knownBytes = this.download.bytes()).length);
    return this.knownBytes;
  }

  private get index(): { head: FileHead; impls: ImplIndex } {
    if (this.knownIndex) return this.knownIndex;
    const json = this.download.stored('index', () => {
      const { items, ...head } = this.summarize();
      this.knownItems = Buffer.from(this.download.stored('items', () => items));
      this.download.weigh(this.knownItems.length);
      return { head, impls: indexImpls(items) };
    });
    this.download.weigh(json.length - (this.knownBytes?.length ?? 0));
    this.knownBytes = undefined;
    return (this.knownIndex = JSON.parse(json) as { head: FileHead; impls: ImplIndex });
  }

  private summarize(): FileSummary {
    return unlessRefused(() => summarizeFile(this.tokens(), true)) ?? EMPTY_SUMMARY;
  }
}
