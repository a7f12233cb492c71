import { missingUnsafeOnExtern } from './2024/missing-unsafe-on-extern';
import { DROP_LINTS } from './drop-lints';
import { EMBEDDED_LINTS } from './embedded-lints';
import type { SourceLint } from './lint';
import { SYNTAX_LINTS } from './syntax-lints';

export const SOURCE_LINTS: readonly SourceLint[] = [
  missingUnsafeOnExtern,
  ...SYNTAX_LINTS,
  ...DROP_LINTS,
  ...EMBEDDED_LINTS,
];
