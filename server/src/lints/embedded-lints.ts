import type { SourceLint } from './lint';

export const EMBEDDED_LINTS: readonly SourceLint[] = [];
