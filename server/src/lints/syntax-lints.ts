import type { SourceLint } from './lint';

export const SYNTAX_LINTS: readonly SourceLint[] = [];
