import { MANIFEST_LINTS } from './cargo/manifest-lints';
import type { LintDeclaration } from './declaration';
import { SOURCE_LINTS } from './source-lints';

export const ALL_LINTS: readonly LintDeclaration[] = [...SOURCE_LINTS, ...MANIFEST_LINTS];
