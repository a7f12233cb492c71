import type { ManifestLint } from './manifest-lint';

export const MANIFEST_LINTS: readonly ManifestLint[] = [];
