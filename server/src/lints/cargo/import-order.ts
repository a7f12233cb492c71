import { tokenize } from '../../syntax/tokens/lexer';

const IMPORT_WITH_LIST = /^[ \t]*(?:pub(?:\([^)]*\))? )?use [^;{]*\{[^;]*;/gm;
const PATH_KEYWORDS = new Set(['self', 'super', 'crate']);

/** Before 2024, rustfmt sorts a list of imports by this first: `snake_case`, `CamelCase`, `UPPER_CASE`. */
const caseRankOf = (name: string): number => (/^[a-z]/.test(name) ? 0 : /[a-z]/.test(name) ? 1 : 2);

/** Whether the text has a list of imports, such as `{stdin, Read}`, that is in order only in the style before 2024. */
export function hasImportsInOldOrder(text: string): boolean {
  for (const [statement] of text.matchAll(IMPORT_WITH_LIST)) {
    const tokens = tokenize(statement);
    for (const open of tokens.indicesOf('{').filter((index) => tokens.opens(index))) {
      const names = tokens
        .splitGroup(open)
        .map(({ from }) => tokens.words[from])
        .filter((name) => /^[a-zA-Z]/.test(name) && !PATH_KEYWORDS.has(name));
      const isSwapped = (name: string, at: number): boolean =>
        at > 0 && caseRankOf(names[at - 1]) < caseRankOf(name) && name[0] < names[at - 1][0];
      if (names.some(isSwapped)) return true;
    }
  }
  return false;
}
