import type { SyntaxNode } from '../../syntax/node';
import { unraw } from '../../syntax/tokens/tokens';
import { agreedType } from '../types/lowering';
import {
  BOOL,
  NEVER,
  pointer,
  primitive,
  reference,
  stdType,
  UNIT,
  UNKNOWN,
  USIZE,
  variable,
  type Ty,
} from '../types/ty';
import { inferCondition } from './infer-control';
import { inferCoerced, inferExpression } from './infer-expressions';
import { BYTES, STR } from './infer-literals';
import { inferTry, relateOperands } from './infer-operators';
import { inferPattern } from './infer-patterns';
import { Join, type Inference } from './inference';
import type { MacroContent } from './macro-content';
import { lookupMethod } from '../types/members';
import { resultOf } from '../types/declarations';

const string = (): Ty => stdType('string::String');
const boxed = (path: string, inner: Ty): Ty => stdType(path, inner, stdType('alloc::Global'));

function inferVec(cx: Inference, call: SyntaxNode, args: readonly SyntaxNode[], expected: Ty | undefined): Ty {
  const isRepeat = args.length === 2 && call.source.tokens.words[args[0].last + 1] === ';';
  const element = new Join(cx, expected?.resolved.isStd('Vec') ? expected.resolved.inner : undefined);
  for (const arg of isRepeat ? args.slice(0, 1) : args) element.add(arg, inferExpression(cx, arg, element.expected));
  if (isRepeat) inferCoerced(cx, args[1], USIZE);
  return boxed('vec::Vec', args.length > 0 ? element.type : variable());
}

function inferStdMacro(
  cx: Inference,
  call: SyntaxNode,
  { name, macro, args }: Extract<MacroContent, { kind: 'std' }>,
  expected: Ty | undefined,
): Ty {
  if (macro.takes === 'vec') return inferVec(cx, call, args, expected);
  if (macro.takes === 'matches') {
    const [value, pattern] = args;
    const type = value ? inferExpression(cx, value) : UNKNOWN;
    if (pattern?.children[0]) inferPattern(cx, pattern.children[0], type);
    inferCondition(cx, pattern?.get('condition'));
    return name === 'matches' ? BOOL : UNIT;
  }
  const isTypedByArguments = macro.formatAt === undefined || name === 'write' || name === 'writeln';
  const types = args
    .slice(0, !cx.isPartial ? undefined : isTypedByArguments ? 1 : 0)
    .map((arg) => inferExpression(cx, arg));
  const [first = UNKNOWN] = types;
  if (macro.diverges) return NEVER;
  switch (name) {
    case 'compile_error':
      return NEVER;
    case 'format':
      return string();
    case 'format_args':
      return stdType('fmt::Arguments');
    case 'write':
    case 'writeln': {
      const method = args[0] && lookupMethod(cx.lookupSiteOf(args[0]), cx.known(first), 'write_fmt')?.def;
      return method?.is('function') ? resultOf(method) : stdType('result::Result', UNIT, UNKNOWN);
    }
    case 'dbg':
      return args.length === 1 ? first : UNKNOWN;
    case 'try':
      return inferTry(cx, first);
    case 'ready':
      return cx.known(first).isStd('Poll') ? first.resolved.inner : UNKNOWN;
    case 'pin':
      return stdType('pin::Pin', reference(first, true));
    case 'addr_of':
    case 'addr_of_mut':
      return pointer(first, name === 'addr_of_mut');
    case 'concat':
    case 'stringify':
    case 'env':
    case 'file':
    case 'module_path':
    case 'include_str':
      return STR;
    case 'option_env':
      return stdType('option::Option', STR);
    case 'include_bytes':
      return BYTES;
    case 'line':
    case 'column':
      return primitive('u32');
    case 'offset_of':
      return USIZE;
    case 'include':
    case 'asm':
      relateMentioned(cx, call);
      return UNKNOWN;
    default:
      if (macro.borrows) relateOperands(cx, ...types.slice(0, macro.borrows));
      else if (macro.formatAt === 1) cx.solver.unify(first, BOOL);
      return macro.takes === 'tokens' ? BOOL : UNIT;
  }
}

/** The variables that a macro names may be given any type by it. */
function relateMentioned(cx: Inference, call: SyntaxNode): void {
  const { tokens } = call.source;
  for (let at = call.first + 2; at < call.last && !cx.isPartial; at++) {
    const binding = tokens.isName(at) ? cx.locals.bindingOf(call, unraw(tokens.words[at])) : undefined;
    if (binding) cx.result.related.push(cx.result.typeOf(binding));
  }
}

export function inferMacro(cx: Inference, call: SyntaxNode, expected: Ty | undefined): Ty {
  const content = cx.scopes.contentOf(call);
  if (content.kind === 'std') return inferStdMacro(cx, call, content, expected);
  if (content.kind !== 'unseen') {
    const types = content.roots.map((root) => (root.kind === 'block' ? inferExpression(cx, root, expected) : UNKNOWN));
    if (types.length === 1) return types[0];
    cx.result.related.push(...types);
    return cx.solver.normalize(agreedType(types));
  }
  if (content.roots.length === 0) relateMentioned(cx, call);
  for (const root of cx.isPartial ? [] : content.roots) {
    const parts = root.kind === 'arguments' ? root.children : root.kind === 'block' ? [root] : [];
    for (const part of parts) cx.solver.forget(cx.known(inferExpression(cx, part, UNKNOWN)));
  }
  return UNKNOWN;
}
