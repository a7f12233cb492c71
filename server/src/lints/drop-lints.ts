import type { SourceLint } from './lint';

export const DROP_LINTS: readonly SourceLint[] = [];
