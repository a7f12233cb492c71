import { attributesIn } from '../../syntax/attributes/attributes';
import type { SyntaxNode } from '../../syntax/node';
import { stringLiteralAt } from '../../syntax/tokens/literals';
import type { Span } from '../../syntax/text';
import type { Tokens } from '../../syntax/tokens/tokens';
import { resolvePath } from '../names/resolve';
import type { Semantics } from '../semantics';
import { pathRef } from '../summaries/summary';
import { fieldsOf } from '../types/declarations';
import { declaredTypeOf } from '../types/lowering';
import { fieldTarget } from './definition-ids';
import { found, inDoubt, type Meaning } from './meaning';
import { meaningOfPath, NAMESPACES } from './path-meanings';

/** The compiler and its tools read no name of the crate in these. */
const NAMELESS =
  /^(cfg|doc|allow|expect|warn|deny|forbid|feature|deprecated|path|link\w*|export_name|should_panic|ignore|must_use|clippy|rustfmt)\b/;
/** The strings of serde and schemars that are paths. */
const PATH_KEYS =
  /^(default|with|serialize_with|deserialize_with|skip_serializing_if|getter|from|try_from|into|remote|crate|schema_with)$/;

/** Whether a procedural macro may take the token for code. */
export function isReadAsCode(tokens: Tokens, bracket: number, at: number): boolean {
  return attributesIn(tokens, bracket).some(({ name, from, to }) => from <= at && at < to && !NAMELESS.test(name));
}

/** A name in a path that is written as text, with what it refers to. */
export interface NameInText extends Span {
  meaningOf(name: string): Meaning;
}

/** The places of the word in `a::b::c`, which starts at `offset`. */
export function namesInPathText(
  semantics: Semantics,
  near: SyntaxNode,
  text: string,
  offset: number,
  word: string,
): NameInText[] {
  const segments = [...text.matchAll(/(?:r#)?([\p{L}_][\p{L}\d_]*)/gu)];
  return segments.flatMap(({ 0: written, 1: segment, index }, position) => {
    if (segment !== word) return [];
    const before = segments.slice(0, position).map(([, name]) => name);
    const namespaces = position === segments.length - 1 ? NAMESPACES : (['type'] as const);
    const meaningOf = (name: string): Meaning => {
      const meaning = meaningOfPath(semantics, near, pathRef(...before, name), namespaces);
      const owners =
        meaning.targets.length === 0 && before.length > 0
          ? resolvePath(semantics.scopeOf(near), pathRef(...before), 'type').defs
          : [];
      // Documentation may link to a field.
      const records = owners
        .map((def) => (def.is('impl', 'alias') ? declaredTypeOf(def).def : def))
        .filter((def) => def && fieldsOf(def).some((field) => field.name === name));
      return records.length > 0 ? found(...records.map((record) => fieldTarget(record!, name))) : meaning;
    };
    return { start: offset + index, end: offset + index + written.length, meaningOf };
  });
}

/** Where a string in an attribute uses the word as a name, as `#[serde(default = "name")]` does. */
export function namesInAttributeString(semantics: Semantics, near: SyntaxNode, at: number, word: string): NameInText[] {
  const { tokens } = near.source;
  const { start, end } = stringLiteralAt(tokens, at)!.content;
  const text = tokens.text.slice(start, end);
  if (PATH_KEYS.test(tokens.words[at - 2]) && /^[\p{L}\d_:#]+$/u.test(text))
    return namesInPathText(semantics, near, text, start, word);
  const asCode = new RegExp(`(?<=::|\\{|self\\.|')${word}\\b|\\b${word}(?=::|\\()`, 'g');
  return [...text.matchAll(asCode)].map(({ index }) => ({
    start: start + index,
    end: start + index + word.length,
    meaningOf: () =>
      text[index - 1] === "'" ? inDoubt('lifetime') : inDoubt('value', 'member', 'field', 'module', 'type'),
  }));
}
