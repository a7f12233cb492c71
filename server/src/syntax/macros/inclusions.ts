import { attributesIn } from '../attributes/attributes';
import { stringValueAt } from '../tokens/literals';
import { attributeAround } from '../tokens/token-places';
import { TokenKind, type TokenRange, type Tokens } from '../tokens/tokens';

/** A part of the path in `include!` or `include_str!`: text, an `env!`, or code whose value is not known. */
export type PathPart = string | { readonly variable: string } | { readonly code: string };

/** The expressions that `concat!` joins to the value of this one, which may be just itself. */
export function concatenatedIn(tokens: Tokens, range: TokenRange): TokenRange[] {
  const name = tokens.calledNameAt(range.from);
  const open = tokens.opens(range.from, '(') ? range.from : tokens.words[name] === 'concat' ? name + 2 : -1;
  return open < 0 ? [range] : tokens.splitGroup(open).flatMap((part) => concatenatedIn(tokens, part));
}

function partOf(tokens: Tokens, { from, to }: TokenRange): PathPart {
  const text = tokens.kinds[from] === TokenKind.Number ? tokens.textOf(from) : stringValueAt(tokens, from);
  if (text !== undefined) return text;
  const name = tokens.calledNameAt(from);
  const variable = tokens.words[name] === 'env' ? stringValueAt(tokens, name + 3) : undefined;
  if (variable !== undefined) return { variable };
  if (tokens.words[name] === 'stringify' && tokens.partners[name + 2] === name + 4) return tokens.textOf(name + 3);
  return { code: Array.from({ length: to - from }, (_, at) => tokens.textOf(from + at)).join('') };
}

/** The path in the `include!` or `include_str!` whose name is here. */
export function includedPathAt(tokens: Tokens, name: number): PathPart[] {
  const parts = tokens.splitGroup(name + 2).flatMap((argument) => concatenatedIn(tokens, argument));
  return parts.map((part) => partOf(tokens, part));
}

export const isBuildOutputPath = (parts: readonly PathPart[]): boolean =>
  parts.some((part) => typeof part === 'object' && 'variable' in part && part.variable === 'OUT_DIR');

/** For messages, and to tell paths apart. */
export function spelledPath(parts: readonly PathPart[]): string {
  return parts
    .map((part) => (typeof part === 'string' ? part : `{${'variable' in part ? part.variable : part.code}}`))
    .join('');
}

/** Whether the token is in the value of a `doc = …` attribute. */
export function isInDocAttribute(tokens: Tokens, index: number): boolean {
  const bracket = attributeAround(tokens, index);
  return (
    bracket !== undefined &&
    attributesIn(tokens, bracket).some(
      ({ name, value, to }) => name === 'doc' && value >= 0 && value <= index && index < to,
    )
  );
}
