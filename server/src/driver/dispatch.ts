import { memo } from '../project/memo';
import type { MethodCall } from '../semantics/bodies/infer-calls';
import type { Edition } from '../syntax/edition';
import type { SyntaxNode } from '../syntax/node';
import type { NodeKind } from '../syntax/node-kinds';
import { appliesTo } from '../lints/declaration';
import type { LintContext, SourceLint } from '../lints/lint';

export interface Handler<Subject> {
  readonly lint: SourceLint;
  readonly handle: (subject: Subject, cx: LintContext) => void;
}

/** The visitors of several lints, by what they visit. */
export interface Dispatch {
  readonly lints: readonly SourceLint[];
  readonly byKind: ReadonlyMap<NodeKind, readonly Handler<SyntaxNode>[]>;
  readonly methodCall: readonly Handler<MethodCall>[];
}

function build(lints: readonly SourceLint[]): Dispatch {
  const byKind = new Map<NodeKind, Handler<SyntaxNode>[]>();
  const methodCall: Handler<MethodCall>[] = [];
  for (const lint of lints) {
    const { methodCall: onMethodCall, ...onNodes } = lint.visit ?? {};
    if (onMethodCall) methodCall.push({ lint, handle: onMethodCall });
    for (const [kind, handle] of Object.entries(onNodes) as [NodeKind, Handler<SyntaxNode>['handle']][])
      memo(byKind, kind, () => []).push({ lint, handle });
  }
  return { lints, byKind, methodCall };
}

/** A file's doctests all use one list of lints. */
const known = new WeakMap<readonly SourceLint[], Map<string, Dispatch>>();

/** For those of the lints that apply to code on `edition` that is headed for `target`. */
export function dispatchFor(lints: readonly SourceLint[], edition: Edition, target: Edition): Dispatch {
  if (!known.has(lints)) known.set(lints, new Map());
  return memo(known.get(lints)!, `${edition} ${target}`, () =>
    build(lints.filter((lint) => appliesTo(lint, edition, target))),
  );
}
