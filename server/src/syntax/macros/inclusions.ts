import { attributesIn } from '../attributes/attributes';
import { stringValueAt } from '../tokens/literals';
import { attributeAround } from '../tokens/token-places';
import { TokenKind, type TokenRange, type Tokens } from '../tokens/tokens';

/** A part of the path in `include!` or `include_str!`: text, an `env!`, or code whose value is not known. */
export type PathPart = string | { readonly variable: string } | { readonly code: string };

/** The name of the macro that is called from this token on, by whatever path, or -1. */
export function calledNameAt(tokens: Tokens, from: number): number {
  let at = tokens.words[from] === '::' || tokens.words[from] === '$' ? from + 1 : from;
  while (tokens.words[at + 1] === '::') at += 2;
  return tokens.isMacroCall(at) && (at > from + 1 || tokens.words[from] !== '$') ? at : -1;
}

/** The expressions that `concat!` joins to the value of this one, which may be just itself. */
export function concatenatedIn(tokens: Tokens, range: TokenRange): TokenRange[] {
  const name = calledNameAt(tokens, range.from);
  const open = tokens.opens(range.from, '(') ? range.from : tokens.words[name] === 'concat' ? name + 2 : -1;
  return open < 0 ? [range] : tokens.splitGroup(open).flatMap((part) => concatenatedIn(tokens, part));
}

function partOf(tokens: Tokens, { from, to }: TokenRange): PathPart {
  const text = tokens.kinds[from] === TokenKind.Number ? tokens.textOf(from) : stringValueAt(tokens, from);
  if (text !== undefined) return text;
  const name = calledNameAt(tokens, from);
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
