export const EDITIONS = [2015, 2018, 2021, 2024] as const;
export type Edition = (typeof EDITIONS)[number];

export const OLDEST_EDITION: Edition = EDITIONS[0];
export const NEWEST_EDITION: Edition = EDITIONS[EDITIONS.length - 1];

/** The first Rust release that knows each edition. */
export const FIRST_RUST_OF: Record<Edition, string> = { 2015: '1.0', 2018: '1.31', 2021: '1.56', 2024: '1.85' };

export function parseEdition(text: string): Edition | undefined {
  return EDITIONS.find((edition) => String(edition) === text);
}

/** The editions that a move from `from` to `to` arrives at, in order. */
export function editionsBetween(from: Edition, to: Edition): Edition[] {
  return EDITIONS.filter((edition) => edition > from && edition <= to);
}
