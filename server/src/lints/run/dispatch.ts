import { memo } from '../../project/memo';
import type { MethodCall } from '../../semantics/bodies/infer-calls';
import type { SyntaxNode } from '../../syntax/node';
import type { LintContext, SourceLint } from '../lint';

export interface Handler<Subject> {
  readonly lint: SourceLint;
  readonly handle: (subject: Subject, cx: LintContext) => void;
}

/** The visitors of several lints, by what they visit. */
export interface Dispatch {
  readonly byType: ReadonlyMap<string, readonly Handler<SyntaxNode>[]>;
  readonly methodCall: readonly Handler<MethodCall>[];
}

const known = new Map<string, Dispatch>();

export function dispatchFor(lints: readonly SourceLint[]): Dispatch {
  return memo(known, lints.map(({ name }) => name).join(), () => {
    const byType = new Map<string, Handler<SyntaxNode>[]>();
    const methodCall: Handler<MethodCall>[] = [];
    for (const lint of lints) {
      const { methodCall: handle, ...others } = lint.visit ?? {};
      if (handle) methodCall.push({ lint, handle });
      for (const [type, handle] of Object.entries(others)) memo(byType, type, () => []).push({ lint, handle });
    }
    return { byType, methodCall };
  });
}
