import { incompatibleClosureCaptures } from './2021/rust-2021-incompatible-closure-captures';
import { ifLetRescope } from './2024/if-let-rescope';
import { tailExprDropOrder } from './2024/tail-expr-drop-order';
import type { SourceLint } from './lint';

export const DROP_LINTS: readonly SourceLint[] = [incompatibleClosureCaptures, ifLetRescope, tailExprDropOrder];
