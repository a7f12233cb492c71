import type { SyntaxNode } from '../../syntax/node';
import { insert } from '../../syntax/text';
import type { Fix } from '../declaration';
import { layoutAt } from '../written';
import { needsParenthesesAsTail, WrittenRegion } from './written-region';

/** Starts the closure's body with a statement that names the variables as a whole. */
export function captureWhole(
  closure: SyntaxNode,
  code: SyntaxNode,
  variables: readonly { binding: SyntaxNode; mention: SyntaxNode }[],
): Fix[] {
  const title = `Capture all of ${variables.map(({ binding }) => `\`${binding.word}\``).join(' and ')}`;
  return WrittenRegion.fix(title, closure, (region) => {
    // A variable that is named only in a format string has no node of its own.
    const names = variables.map(({ binding, mention }) =>
      mention.kind === 'macro_invocation' ? binding.word : region.slice(region.at(mention)),
    );
    // In another call of the macro, an `expr` may be code, which would then run twice.
    const isExpression = (name: string): boolean => new RegExp(`\\${name}\\s*:\\s*expr`).test(region.text);
    if (names.some((name) => name.startsWith('$') && isExpression(name))) return undefined;
    const borrows = names.map((name) => `&${name}`).join(', ');
    const statement = `let _ = ${names.length > 1 ? `(${borrows})` : borrows};`;
    const place = region.at(code);
    const { lineEnd, indent, step } = layoutAt(place);
    const written = region.slice(place);
    const line = lineEnd + indent + step;
    if (code.kind !== 'block' || !written.startsWith('{')) {
      const [open, close] = needsParenthesesAsTail(code) ? ['(', ')'] : ['', ''];
      return [
        insert(place.start, `{${line}${statement}${line}${open}`),
        ...region.indented(place, step),
        insert(place.end, `${close}${lineEnd}${indent}}`),
      ];
    }
    const opening = /^\{[ \t]*(?:\/\/.*)?(\r?\n)(?:[ \t]*\r?\n)*([ \t]*)/.exec(written);
    if (!opening) return [insert(place.start + 1, ` ${statement}`)];
    return [insert(place.start + opening[0].length, statement + opening[1] + opening[2])];
  });
}
