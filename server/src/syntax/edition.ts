export const EDITIONS = [2015, 2018, 2021, 2024] as const;
export type Edition = (typeof EDITIONS)[number];

export const OLDEST_EDITION: Edition = EDITIONS[0];
export const NEWEST_EDITION: Edition = EDITIONS[EDITIONS.length - 1];

/** What an edition brings, where that is a plain list or value. */
export interface EditionFacts {
  /** The first Rust release that knows it. */
  readonly firstRust: string;
  /** The words that it reserves, beyond those of the edition before. */
  readonly keywords: readonly string[];
  /** The traits that it adds to the prelude. */
  readonly preludeTraits: readonly { readonly name: string; readonly module: string }[];
  /** Its chapter of the edition guide. */
  readonly guideFolder: string;
  /** Cargo's resolver where the manifest names none. */
  readonly resolver: '1' | '2' | '3';
}

export const EDITION_FACTS: Readonly<Record<Edition, EditionFacts>> = {
  2015: { firstRust: '1.0', keywords: [], preludeTraits: [], guideFolder: 'rust-2015', resolver: '1' },
  2018: {
    firstRust: '1.31',
    keywords: ['async', 'await', 'dyn', 'try'],
    preludeTraits: [],
    guideFolder: 'rust-2018',
    resolver: '1',
  },
  2021: {
    firstRust: '1.56',
    keywords: [],
    preludeTraits: [
      { name: 'TryFrom', module: 'convert' },
      { name: 'TryInto', module: 'convert' },
      { name: 'FromIterator', module: 'iter' },
    ],
    guideFolder: 'rust-2021',
    resolver: '2',
  },
  2024: {
    firstRust: '1.85',
    keywords: ['gen'],
    preludeTraits: [
      { name: 'Future', module: 'future' },
      { name: 'IntoFuture', module: 'future' },
    ],
    guideFolder: 'rust-2024',
    resolver: '3',
  },
};

export const FIRST_RUST_OF = Object.fromEntries(
  EDITIONS.map((edition) => [edition, EDITION_FACTS[edition].firstRust]),
) as Record<Edition, string>;

/** Whether this edition or an earlier one has made a keyword of the word. */
export const isReservedIn = (edition: Edition, word: string): boolean =>
  EDITIONS.some((each) => each <= edition && EDITION_FACTS[each].keywords.includes(word));

export function parseEdition(text: string): Edition | undefined {
  return EDITIONS.find((edition) => String(edition) === text);
}

/** The editions that a move from `from` to `to` arrives at, in order. */
export function editionsBetween(from: Edition, to: Edition): Edition[] {
  return EDITIONS.filter((edition) => edition > from && edition <= to);
}
