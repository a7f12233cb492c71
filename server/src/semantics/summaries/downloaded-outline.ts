import type { ModuleLink } from '../../project/modules/module-links';
import { hashOf } from '../../query/digest';
import type { Edition } from '../../syntax/edition';
import { macroDefinitionsIn, type MacroDefinition } from '../../syntax/macros/definition';
import { Source } from '../../syntax/source';
import type { Span } from '../../syntax/text';
import { tokenize } from '../../syntax/tokens/lexer';
import type { Tokens } from '../../syntax/tokens/tokens';
import type { DownloadedText } from './downloaded-text';
import { FileOutline } from './file-outline';
import type { FileHead } from './file-summary';
import { bodiesIn, type FunctionAddress } from './function-texts';
import { indexImpls, type ImplIndex } from './impl-index';
import { membersIn } from './splitter';
import type { Item } from './summary';

/** How a downloaded file is read. */
export interface Download {
  open(): DownloadedText;
  /** The part of the file with this id as JSON, from the cache if it is there. */
  stored(id: string, compute: () => unknown): string;
}

/** What a search of the whole crate needs of a file. */
interface Index {
  readonly links: readonly ModuleLink[];
  readonly head: FileHead;
  readonly impls: ImplIndex;
}

/**
 * Its parts are stored one by one, so that a later run loads only those it needs and does not open the file: the index,
 * the items, the members of each trait and impl, and each body. As JSON, they are cut loose from the text.
 */
export class DownloadedOutline extends FileOutline {
  private knownIndex: Index | undefined;
  private knownItems: readonly Item[] | undefined;

  constructor(private readonly download: Download) {
    super();
  }

  get head(): FileHead {
    return this.index.head;
  }

  get links(): readonly ModuleLink[] {
    return this.index.links;
  }

  get items(): readonly Item[] {
    return (this.knownItems ??= this.withStoredMembers(
      this.load('items', () => this.download.open().reading.summary.items),
    ));
  }

  tokens(): Tokens {
    return this.download.open().tokens;
  }

  bodiesAt(address: FunctionAddress): readonly string[] {
    return this.load(`body ${hashOf(JSON.stringify(address))}`, () => bodiesIn(this.tokens(), address));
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
    return (this.knownIndex ??= this.load('index', () => {
      const { links, summary } = this.download.open().reading;
      const { items, ...head } = summary;
      return { links, head, impls: indexImpls(items) };
    }));
  }

  private withStoredMembers(items: readonly Item[]): readonly Item[] {
    for (const item of items) {
      if (item.kind === 'module') this.withStoredMembers(item.items ?? []);
      else if ('body' in item && item.body) item.body.readMembers = this.membersAt.bind(this, item.body);
    }
    return items;
  }

  private membersAt({ start, end }: Span): readonly Item[] {
    return this.load(`members ${start}`, () => membersIn(this.download.open().text.slice(start, end)));
  }

  private load<Part>(id: string, compute: () => Part): Part {
    return JSON.parse(this.download.stored(id, compute)) as Part;
  }
}
