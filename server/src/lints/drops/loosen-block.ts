import { isBraceless, type Local } from '../../semantics/facade';
import { kindSet, tailOf, type SyntaxNode } from '../../syntax/node';
import { insert, remove, replace } from '../../syntax/text';
import type { Fix } from '../declaration';
import { WrittenRegion } from './written-region';

/** `unsafe { &make() }` as an argument: the borrow can stand outside. */
function borrowOutside(whole: SyntaxNode, tail: SyntaxNode, temporaries: readonly Local[]): Fix[] {
  const value = tail.kind === 'reference_expression' ? tail.get('value') : undefined;
  if (temporaries.length > 1 || temporaries[0].node !== value || whole.parent?.kind !== 'arguments') return [];
  return WrittenRegion.fix('Borrow the value outside the block', whole, (region) => {
    const operator = { start: region.at(tail).start, end: region.at(value).start };
    return [insert(region.place.start, region.slice(operator)), remove(operator)];
  });
}

const VALUES = kindSet('call_expression', 'reference_expression', 'tuple_expression', 'macro_invocation');

function withoutBraces(block: SyntaxNode, tail: SyntaxNode): Fix[] {
  // Braces around a place make a copy of it.
  if (!VALUES.has(tail.kind)) return [];
  const isInStatement = block.parent!.kind === 'expression_statement';
  const around = isInStatement ? block.parent!.parent! : block.parent!;
  const isWholeBody = isBraceless(around) && around.children.length === 1;
  return WrittenRegion.fix('Remove the braces', block, (region) => {
    const [{ start, end }, inner] = [region.place, region.at(tail)];
    const [opening, closing] = [
      { start, end: inner.start },
      { start: inner.end, end },
    ];
    if (isWholeBody && region.text[start] === '{')
      return [remove({ start, end: start + 1 }), remove({ start: end - 1, end })];
    if (!/^\{\s*\}$/.test(region.slice(opening) + region.slice(closing))) return undefined;
    if (isInStatement || around.kind === 'block' || region.slice(region.place).includes('\n')) return undefined;
    const isTight = tail.kind !== 'reference_expression' && !region.slice(inner).includes('{');
    const [open, close] = isTight || block.parent!.kind === 'arguments' ? ['', ''] : ['(', ')'];
    return [replace(opening, open), replace(closing, close)];
  });
}

/** Takes the temporaries out of a block, where that needs no variable. */
export function loosenBlock(block: SyntaxNode, temporaries: readonly Local[]): Fix[] {
  const tail = tailOf(block)!;
  if (block.parent?.kind === 'unsafe_block') return borrowOutside(block.parent, tail, temporaries);
  return block.children.length > 1 ? borrowOutside(block, tail, temporaries) : withoutBraces(block, tail);
}
