import { LimitError } from '../limits';
import { tokenize } from '../tokens/lexer';
import { unraw, type Tokens } from '../tokens/tokens';

/** The names of the macros that are called among the tokens. */
export function macrosCalledIn(tokens: Tokens, first = 0, last = tokens.count - 1): Set<string> {
  const names = new Set<string>();
  for (let at = first; at < last; at++) if (tokens.isMacroCall(at)) names.add(unraw(tokens.words[at]));
  return names;
}

const NAME_PART = /[\w\u0080-\uffff]/;
const SPACE = /\s/;
const AFTER_BANG = /\s*[([{/]/y;

/**
 * At least the names of the macros that a text calls, without splitting it into tokens. Only where a comment may stand
 * between a name and its `!` are the tokens needed.
 */
export function macrosMentionedIn(text: string): Set<string> {
  const names = new Set<string>();
  for (let bang = text.indexOf('!'); bang >= 0; bang = text.indexOf('!', bang + 1)) {
    AFTER_BANG.lastIndex = bang + 1;
    if (!AFTER_BANG.test(text)) continue;
    let end = bang;
    while (end > 0 && SPACE.test(text[end - 1])) end--;
    const lineBefore = text.slice(end, bang).includes('\n') ? text.slice(text.lastIndexOf('\n', end - 1) + 1, end) : '';
    if (text.startsWith('*/', end - 2) || lineBefore.includes('//')) return calledInText(text);
    let start = end;
    while (start > 0 && NAME_PART.test(text[start - 1])) start--;
    if (start < end) names.add(text.slice(start, end));
  }
  return names;
}

function calledInText(text: string): Set<string> {
  try {
    return macrosCalledIn(tokenize(text));
  } catch (error) {
    if (error instanceof LimitError) return new Set();
    throw error;
  }
}
