import { keywordIdents2018 } from '../lints/2018/keyword-idents-2018';
import { keywordIdents2024 } from '../lints/2024/keyword-idents-2024';
import { tailExprDropOrder } from '../lints/2024/tail-expr-drop-order';
import { unsafeAttrOutsideUnsafe, UNSAFE_ATTRIBUTES } from '../lints/2024/unsafe-attr-outside-unsafe';
import { keywordMessage } from '../lints/keywords/keyword-scan';
import type { SourceLint } from '../lints/lint';
import { NO_SURROUNDINGS } from '../syntax/attributes/attribute-scopes';
import { EDITION_FACTS, type Edition } from '../syntax/edition';
import { kindSet, tailOf, unparenthesized, type SyntaxNode } from '../syntax/node';
import type { Source } from '../syntax/source';
import type { Span } from '../syntax/text';
import { stringValueAt } from '../syntax/tokens/literals';
import type { Tokens } from '../syntax/tokens/tokens';
import type { CheckedFile } from './checked-file';
import type { Draft } from './draft';
import { callerThatNames } from './respelled-keywords';

// What a procedural macro does to its callers, which no lint can judge from the template alone.

/** Their value may hold on to that of a part. */
const CARRIERS = kindSet(
  'call_expression',
  'arguments',
  'struct_expression',
  'field_initializer_list',
  'field_initializer',
  'tuple_expression',
  'array_expression',
  'parenthesized_expression',
);
const NEW_VALUES = kindSet('call_expression', 'array_expression', 'struct_expression', 'tuple_expression', 'block');

function undecided(lint: SourceLint, { start, end }: Span, message: string): Draft {
  const nothing = { fixes: [], related: [], surroundings: NO_SURROUNDINGS, context: 'generated' } as const;
  return { ...nothing, lint, edition: 2024, span: { start, end }, message, impact: 'error', certainty: 'undecided' };
}

const hasHole = ({ source, first, last }: SyntaxNode): boolean =>
  source.tokens.words.slice(first, last + 1).some((word) => word[0] === '$');

function borrowedTemporaryIn(node: SyntaxNode): SyntaxNode | undefined {
  const value = node.kind === 'reference_expression' ? node.get('value') : undefined;
  if (value)
    return hasHole(value) && (NEW_VALUES.has(unparenthesized(value).kind) || value.word === '(') ? node : undefined;
  // The value of a method is nearly always its own, or borrows from the receiver.
  const isMethodCall = node.kind === 'call_expression' && node.children[0].kind === 'field_expression';
  return CARRIERS.has(node.kind) && !isMethodCall ? node.children.map(borrowedTemporaryIn).find(Boolean) : undefined;
}

/** A template that is one block, whose value is made from a borrow of what its caller passes in. */
export function escapingBorrowsIn(template: Source): Draft[] {
  const body = template.root.children[0].get('body')!;
  const whole = body.children.length === 1 ? tailOf(body) : undefined;
  const block = whole?.kind === 'unsafe_block' ? whole.childOfKind('block') : whole;
  const tail = block?.kind === 'block' ? tailOf(block) : undefined;
  const borrow = tail && borrowedTemporaryIn(tail);
  const message = 'edition 2024 drops this temporary at the end of its block, and the caller may still borrow it';
  return borrow ? [undecided(tailExprDropOrder, borrow, message)] : [];
}

/** For a format string with holes that a procedural macro parses. */
export function respelledKeywordsAt(span: Span, file: CheckedFile): Draft[] {
  return [keywordIdents2018, keywordIdents2024].flatMap((lint) => {
    const edition = lint.edition as Edition;
    const isAhead = file.crate.edition < edition && edition <= file.settings.target;
    return (isAhead ? EDITION_FACTS[edition].keywords : []).flatMap((word): Draft[] => {
      const caller = callerThatNames(word, file);
      const message = `${keywordMessage(word, edition)}, and this parses text made from names; ${caller} hands it one`;
      return caller ? [{ ...undecided(lint, span, message), edition, certainty: 'certain' }] : [];
    });
  });
}

/** `Ident::new("no_mangle", span)`, where no `unsafe` is spelled in the same way. */
export function builtAttributesIn(tokens: Tokens): Draft[] {
  const { words } = tokens;
  const isName = (at: number): boolean =>
    (words[at - 4] === 'Ident' && words[at - 2] === 'new') || words[at - 3] === 'format_ident';
  const names = tokens.indicesOf('').filter(isName);
  if (names.some((at) => stringValueAt(tokens, at) === 'unsafe')) return [];
  return names.flatMap((at) => {
    const name = stringValueAt(tokens, at) ?? '';
    const message = `if this builds \`#[${name}]\`, it needs \`unsafe(…)\` once the code that lends its span is on edition 2024`;
    return UNSAFE_ATTRIBUTES.includes(name) ? undecided(unsafeAttrOutsideUnsafe, tokens.span(at), message) : [];
  });
}
