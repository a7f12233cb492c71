/* eslint-disable @typescript-eslint/no-require-imports */
// Many runs need none of these, and an import would evaluate them at start-up.

export const loadIgnore = (): typeof import('ignore') => require('ignore');
export const loadJsonParser = (): typeof import('jsonc-parser') => require('jsonc-parser');
export const loadPicomatch = (): typeof import('picomatch') => require('picomatch');
export const loadSatisfies = (): typeof import('semver/functions/satisfies') => require('semver/functions/satisfies');
export const loadCompare = (): typeof import('semver/functions/compare') => require('semver/functions/compare');
