import { firstAttributeBefore } from '../../syntax/attributes/attributes';
import { stdNameIn } from '../../semantics/facade';
import { withParentheses, type Located, type SyntaxNode } from '../../syntax/node';
import { insert, replace, wrap, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, type LintContext } from '../lint';
import { readerAtRisk } from '../readers/macro-readers';
import { layoutAt } from '../written';

export const audit = 'nothing else may write to the static, or borrow it mutably, while this reference lives';

/** An attribute macro may give the name another meaning, so the only fix that is sure leaves the code as it is. */
export function allowanceUnderMacro(at: Located, near: SyntaxNode, cx: LintContext): Fix[] {
  const owner = near.closest('function_item');
  if (owner?.source !== at.source || !readerAtRisk(near.source, near.first, cx.semantics)) return [];
  // `--all` fixes allowed findings too.
  const { tokens } = owner.source;
  if (tokens.words.slice(firstAttributeBefore(tokens, owner.first), owner.first).includes('static_mut_refs')) return [];
  const { lineEnd, indent, startsLine } = layoutAt(owner);
  const edit = insert(owner.start, `#[allow(static_mut_refs)]${startsLine ? lineEnd + indent : ' '}`);
  return [automatic('Allow it in this function', [edit], { audit, minRust: '1.77', suitsAnyReader: true })];
}

/** Two ways to write one fix: with `&raw`, and with the macro for older compilers. */
export function rawFixes(
  at: SyntaxNode,
  isMutable: boolean,
  cx: LintContext,
  edit: (before: string, after: string) => TextEdit[],
  notes?: { audit: string },
): Fix[] {
  const operator = isMutable ? '&raw mut' : '&raw const';
  const macro = isMutable ? 'addr_of_mut!' : 'addr_of!';
  return [
    automatic(`Go through \`${operator}\``, edit(`${operator} `, ''), { ...notes, minRust: '1.82' }),
    automatic(`Go through \`${macro}\``, edit(`${stdNameIn(cx.semantics.scopeOf(at))}::ptr::${macro}(`, ')'), {
      ...notes,
      minRust: '1.51',
    }),
  ];
}

/** Puts the static behind a raw pointer, and leaves what is done with it as it is. */
export function throughPointer(path: SyntaxNode, isMutable: boolean, cx: LintContext): Fix[] {
  const isOperand = path.parent?.kind === 'field_expression';
  return rawFixes(
    path,
    isMutable,
    cx,
    (before, after) => wrap(path, `${isOperand ? '(' : ''}*${before}`, `${after}${isOperand ? ')' : ''}`),
    { audit },
  );
}

/** A borrow that only serves to make a pointer can make it directly. */
export function asPointer(borrow: SyntaxNode, path: SyntaxNode, isMutable: boolean, cx: LintContext): Fix[] {
  const [value, outer] = [borrow.get('value')!, withParentheses(borrow)];
  const { semantics } = cx;
  const target =
    outer.parent?.kind === 'type_cast_expression' ? semantics.typeOf(outer.parent) : semantics.coercionOf(outer);
  const type = semantics.typeOf(value);
  if (target?.kind !== 'pointer' || type.isUnknown || (value !== path && semantics.baseStepsOf(value)?.length !== 1))
    return [];
  return rawFixes(borrow, isMutable, cx, (before, after) => [
    replace({ start: borrow.start, end: value.start }, before),
    insert(value.end, after),
  ]);
}
