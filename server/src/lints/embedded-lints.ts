import { doctestNeedsStandalone } from './2024/doctest-needs-standalone';
import { doctestNestedInclude } from './2024/doctest-nested-include';
import type { SourceLint } from './lint';

export const EMBEDDED_LINTS: readonly SourceLint[] = [doctestNestedInclude, doctestNeedsStandalone];
