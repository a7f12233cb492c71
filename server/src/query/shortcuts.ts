/** Any value turns off every shortcut and cache. That slow path is the reference for the fast one. */
export const REFERENCE_VARIABLE = 'RUST_EDITION_LSP_NO_SHORTCUTS';

let areOn = !process.env[REFERENCE_VARIABLE];

/** A shortcut may skip work only if the full path would find nothing, and only while this is true. */
export const takesShortcuts = (): boolean => areOn;

/** Runs synchronous work on the slow path. It should use an engine of its own. */
export function withoutShortcuts<T>(work: () => T): T {
  const wereOn = areOn;
  areOn = false;
  try {
    return work();
  } finally {
    areOn = wereOn;
  }
}
