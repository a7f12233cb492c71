import {
  declaredTypeOf,
  isRawBorrow,
  pathRef,
  resolveModulePath,
  signatureOf,
  UNKNOWN_DEF,
  type Def,
} from '../../semantics/facade';
import { namesInFormatString } from '../../syntax/format-string';
import { unparenthesized, type Located, type SyntaxNode } from '../../syntax/node';
import { insert, wrap, type TextEdit } from '../../syntax/text';
import type { Certainty, Fix } from '../declaration';
import { automatic, defineLint, reportUndecided, type LintContext } from '../lint';
import { readerAtRisk } from '../readers/macro-readers';
import { isPath, unsafeContextOf, walkBody } from '../shared/nodes';
import { isAddressTaken } from '../unsafe/operations';
import { allowanceUnderMacro, asPointer, audit, rawFixes, throughPointer } from '../fixes/raw-borrows';

const areMutableStatics = (defs: readonly Def[]): boolean =>
  defs.length > 0 && defs.every((def) => def.is('static') && def.item.isMutable);

/** Touching one takes `unsafe`, which spares nearly all code the lookup. A macro's arm gets it from its caller. */
const mayBeUnsafe = (node: SyntaxNode): boolean =>
  unsafeContextOf(node) !== undefined || node.closest('macro_definition') !== undefined;

/** The path of the `static mut` that the expression is, or is a field of. */
function staticIn(expression: SyntaxNode | undefined, cx: LintContext): SyntaxNode | undefined {
  let node = expression && unparenthesized(expression);
  while (node?.kind === 'field_expression') node = unparenthesized(node.children[0]);
  if (!node || !isPath(node)) return undefined;
  const defs = mayBeUnsafe(node) ? cx.semantics.valuesNamedBy(node) : [];
  return areMutableStatics(defs) && !(defs[0].scope.isBlock && isMadeVariable(node, cx)) ? node : undefined;
}

/** Of the items, only a `static mut` is worth a mutable borrow. */
function isUnknownItem(path: SyntaxNode | undefined, cx: LintContext): boolean {
  if (!path || !isPath(path) || path.word[0] === '$' || cx.edition >= 2024 || !unsafeContextOf(path)) return false;
  return cx.semantics.valuesNamedBy(path).includes(UNKNOWN_DEF);
}

/** The attributes of embedded runtimes turn a function's `static mut` into a reference. Then safe code uses it. */
function isMadeVariable(path: SyntaxNode, { semantics }: LintContext): boolean {
  const { source, first, word } = path;
  const reader = readerAtRisk(source, first, semantics);
  const body = path.closest('function_item')?.get('body');
  if (!reader || body?.source !== source) return false;
  let isUsedSafely = false;
  walkBody(body, semantics, (node) => {
    isUsedSafely ||= isPath(node) && node.word === word && !unsafeContextOf(node) && !isAddressTaken(node, semantics);
  });
  return isUsedSafely;
}

function report(
  node: SyntaxNode,
  isMutable: boolean,
  fixes: Fix[],
  cx: LintContext,
  { at = node, certainty }: { at?: Located; certainty?: Certainty } = {},
): void {
  const message = `edition 2024 denies a ${isMutable ? 'mutable' : 'shared'} reference to a \`static mut\``;
  cx.report(at, { message, impact: 'error', certainty, fixes: [...allowanceUnderMacro(at, node, cx), ...fixes] });
}

function checkBorrowedArgument(argument: SyntaxNode, cx: LintContext): void {
  const path = staticIn(argument, cx);
  if (!path) return;
  const type = cx.semantics.typeOf(argument);
  const isCopy = cx.semantics.solverAt(argument).implements(type, 'marker::Copy') === 'yes' && type.kind !== 'array';
  report(
    argument,
    false,
    isCopy ? [automatic('Use a copy', wrap(argument, '{ ', ' }'))] : throughPointer(path, false, cx),
    cx,
  );
}

/** `println!("{COUNT}")` borrows by name. */
function checkCaptures(call: SyntaxNode, format: SyntaxNode, cx: LintContext): void {
  const { source } = call;
  if (format.kind !== 'literal' || !unsafeContextOf(call)) return;
  const given = source.tokens.splitGroup(source.tokens.partners[call.last]);
  const seen = new Set(
    given.filter(({ from }) => source.tokens.words[from + 1] === '=').map(({ from }) => source.tokens.words[from]),
  );
  for (const { name, start, end } of namesInFormatString(source.tokens, format.first)) {
    if (seen.has(name) || cx.semantics.locals.bindingOf(format, name)) continue;
    const defs = resolveModulePath(cx.semantics.scopeOf(call), pathRef(name), 'value');
    if (!areMutableStatics(defs)) continue;
    seen.add(name);
    const argument = (value: string): TextEdit[] => [
      insert(source.tokens.ends[given.at(-1)!.to - 1], `, ${name} = ${value}`),
    ];
    const isCopy = cx.semantics.solverAt(call).implements(declaredTypeOf(defs[0]), 'marker::Copy') === 'yes';
    const fixes = isCopy
      ? [automatic('Use a copy', argument(`{ ${name} }`))]
      : rawFixes(call, false, cx, (before, after) => argument(`*${before}${name}${after}`), { audit });
    report(call, false, fixes, cx, { at: { source, start, end } });
  }
}

export const staticMutRefs = defineLint({
  name: 'static_mut_refs',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'types',
  allowCompiles: true,
  guidePage: 'static-mut-references',
  summary: 'A reference to a `static mut` is denied.',
  explanation:
    'A reference to a `static mut` is undefined behaviour as soon as anything else writes to it, so 2024 denies ' +
    'them: `&`, `&mut`, `ref`, methods that borrow their receiver, and format arguments. The fix uses a copy or a ' +
    'raw pointer where that will do. Otherwise it makes the same reference through `&raw`, which is no sounder ' +
    'than before, and lists it for audit. Under an attribute macro that is not known, it allows the lint instead.',
  example: { before: 'unsafe { LOG.push(line) }', after: 'unsafe { (*&raw mut LOG).push(line) }' },
  blindSpots:
    'A static from a dependency that is not on disk; a `&mut` of one is undecided. A method that cannot be resolved is `possible`.',
  visit: {
    reference_expression(borrow, cx) {
      if (isRawBorrow(borrow)) return;
      const path = staticIn(borrow.get('value'), cx);
      const isMutable = borrow.childOfKind('mutable_specifier') !== undefined;
      if (!path && isMutable && isUnknownItem(borrow.get('value'), cx))
        reportUndecided(cx, borrow, 'what is borrowed here is unknown, and may be a `static mut`');
      if (!path) return;
      const direct = asPointer(borrow, path, isMutable, cx);
      report(borrow, isMutable, direct.length > 0 ? direct : throughPointer(path, isMutable, cx), cx);
    },
    methodCall({ call, receiver }, cx) {
      const path = staticIn(receiver, cx);
      if (!path) return;
      const method = cx.semantics.methodOf(call)?.def;
      const self = method?.is('function') ? signatureOf(method).parameters[0] : undefined;
      if (self && self.kind !== 'reference') return;
      const isMutable = self?.isMutable ?? true;
      report(call, isMutable, throughPointer(path, isMutable, cx), cx, { certainty: self ? 'certain' : 'possible' });
    },
    let_declaration(declaration, cx) {
      const pattern = declaration.get('pattern');
      const path = pattern?.kind === 'ref_pattern' ? staticIn(declaration.get('value'), cx) : undefined;
      const isMutable = pattern?.children[0]?.kind === 'mut_pattern';
      if (path) report(declaration.get('value')!, isMutable, throughPointer(path, isMutable, cx), cx);
    },
    macro_invocation(call, cx) {
      const content = mayBeUnsafe(call) ? cx.semantics.contentOf(call) : undefined;
      if (content?.kind !== 'std' || content.macro.formatAt === undefined) return;
      const {
        name,
        args,
        macro: { formatAt, borrows = 0 },
      } = content;
      for (const argument of [...args.slice(0, borrows), ...args.slice(formatAt + 1)])
        checkBorrowedArgument(argument, cx);
      if (args[formatAt]) checkCaptures(call, args[formatAt], cx);
      const writer = name === 'write' || name === 'writeln' ? staticIn(args[0], cx) : undefined;
      if (writer) report(args[0], true, throughPointer(writer, true, cx), cx);
    },
  },
});
