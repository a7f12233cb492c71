import { mayMention, type Span } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';

/** The tokens that a call of `quote!` or its like writes. */
export interface Quote extends Span {
  /** They take the given span, and with it the edition of whoever wrote the code there. */
  readonly isSpanned: boolean;
}

const QUOTING = ['quote', 'quote_spanned', 'parse_quote', 'parse_quote_spanned'];

/** The outermost ones, in order. */
export function quotesIn(tokens: Tokens): Quote[] {
  if (!mayMention(tokens.text, 'quote')) return [];
  const calls = QUOTING.flatMap((name) => tokens.indicesOf(name)).filter((at) => tokens.isMacroCall(at));
  const quotes: Quote[] = [];
  for (const name of calls.sort((a, b) => a - b)) {
    if (tokens.starts[name] < (quotes.at(-1)?.end ?? 0)) continue;
    const close = tokens.partners[name + 2];
    const isSpanned = tokens.words[name].endsWith('_spanned');
    let before = name + 2;
    if (isSpanned) for (before++; before < close && tokens.words[before] !== '=>';) before = tokens.after(before);
    if (before < close) quotes.push({ start: tokens.ends[before], end: tokens.starts[close], isSpanned });
  }
  return quotes;
}
