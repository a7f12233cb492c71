import type { CaptureChange } from '../../semantics/drops/capture-changes';
import type { SyntaxNode } from '../../syntax/node';
import { insert } from '../../syntax/text';
import type { Fix } from '../declaration';
import { layoutAt } from '../written';
import { WrittenRegion } from './written-region';

/** Starts the closure's body with a statement that names the variables as a whole. */
export function captureWhole(closure: SyntaxNode, code: SyntaxNode, changes: readonly CaptureChange[]): Fix[] {
  const mentions = [...new Map(changes.map(({ binding, mention }) => [binding, mention])).values()];
  const title = `Capture all of ${mentions.map(({ word }) => `\`${word}\``).join(' and ')}`;
  return WrittenRegion.fix(title, closure, (region) => {
    const names = mentions.map((mention) => region.slice(region.at(mention)));
    // An expression that a macro was given would run twice.
    if (
      mentions.some(
        (mention, index) => names[index].startsWith('$') && mention.parent?.type === 'parenthesized_expression',
      )
    )
      return undefined;
    const borrows = names.map((name) => `&${name}`).join(', ');
    const statement = `let _ = ${names.length > 1 ? `(${borrows})` : borrows};`;
    const place = region.at(code);
    const { lineEnd, indent, step } = layoutAt(place);
    const written = region.slice(place);
    const line = lineEnd + indent + step;
    if (code.type !== 'block' || !written.startsWith('{')) {
      return [
        insert(place.start, `{${line}${statement}${line}`),
        ...region.indented(place, step),
        insert(place.end, `${lineEnd}${indent}}`),
      ];
    }
    const opening = /^\{[ \t]*(?:\/\/.*)?(\r?\n)(?:[ \t]*\r?\n)*([ \t]*)/.exec(written);
    if (!opening) return [insert(place.start + 1, ` ${statement}`)];
    return [insert(place.start + opening[0].length, statement + opening[1] + opening[2])];
  });
}
