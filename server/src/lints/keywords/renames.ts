import { bindingsIn } from '../../semantics/bodies/bindings';
import { PATTERNS } from '../../semantics/bodies/patterns';
import type { Semantics } from '../../semantics/semantics';
import { stringLiteralAt } from '../../syntax/tokens/literals';
import type { SyntaxNode } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import { insert, replace, type TextEdit } from '../../syntax/text';
import { attributeAround, macroGroupsAround, nodeAt } from '../../syntax/tokens/token-places';
import { TokenKind, unraw, type Tokens } from '../../syntax/tokens/tokens';
import type { Fix } from '../declaration';
import { automatic } from '../lint';

const BEFORE_MEMBER = new Set(['.', '::', 'fn', '$']);

function freshName(tokens: Tokens, word: string): string {
  let name = `${word}_`;
  while (tokens.words.includes(name)) name += '_';
  return name;
}

/** Renames all at once, with those already made raw, since a lifetime and its uses must agree. */
export function renameLifetime(tokens: Tokens, word: string, places: readonly number[]): Fix {
  const name = freshName(tokens, word);
  const edits = [...places, ...tokens.indicesOf(`'r#${word.slice(1)}`)].map((at) => replace(tokens.span(at), name));
  return automatic(`Rename \`${word}\` to \`${name}\``, edits);
}

/** The whole pattern that a name is part of, if it is in one. */
function patternAround(name: SyntaxNode): SyntaxNode | undefined {
  let node = name;
  while (node.parent && PATTERNS.has(node.parent.kind) && node.field !== 'condition') node = node.parent;
  return node.field === 'pattern' || node.parent?.kind === 'closure_parameters' ? node : undefined;
}

/** Offers a new name for local variables, where every use in the function can be seen. */
export class LocalRenames {
  private readonly byFunction = new Map<SyntaxNode, Map<number, Fix>>();

  constructor(
    private readonly source: Source,
    private readonly semantics: Semantics,
    private readonly word: string,
  ) {}

  fixesAt(at: number): Fix[] {
    if (!this.mayBeLocal(at)) return [];
    const owner = nodeAt(this.source.root, at).closest('function_item');
    if (!owner || owner.hasError || owner.get('body')?.hasError) return [];
    if (!this.byFunction.has(owner)) this.byFunction.set(owner, this.renamesIn(owner));
    const fix = this.byFunction.get(owner)!.get(at);
    return fix ? [fix] : [];
  }

  private mayBeLocal(at: number): boolean {
    const { tokens } = this.source;
    const isMember = BEFORE_MEMBER.has(tokens.words[at - 1]) || tokens.words[at + 1] === '::';
    return !isMember && !tokens.isMacroCall(at) && attributeAround(tokens, at) === undefined;
  }

  /** By the token of each binding and use. */
  private renamesIn(owner: SyntaxNode): Map<number, Fix> {
    const { tokens } = this.source;
    const name = freshName(tokens, this.word);
    const variables = new Map<SyntaxNode, { places: number[]; edits: TextEdit[] }>();
    for (let at = owner.first; at <= owner.last; at++) {
      const isString = tokens.kinds[at] === TokenKind.String;
      const captures = isString ? this.capturesIn(at, name) : [];
      if (isString ? captures.length === 0 : unraw(tokens.words[at]) !== this.word || !this.mayBeLocal(at)) continue;
      const node = this.visibleNodeAt(owner, at);
      if (!node || node.closest('or_pattern')) return new Map();
      const role = isString ? this.formatRoleOf(node) : this.roleOf(node);
      if (role === 'unclear') return new Map();
      if (role === 'other') continue;
      const binding = role === 'binding' ? node : this.semantics.locals.bindingOf(node, this.word);
      if (!binding) continue;
      if (binding.source !== this.source) return new Map();
      if (!variables.has(binding)) variables.set(binding, { places: [], edits: [] });
      variables.get(binding)!.places.push(at);
      variables.get(binding)!.edits.push(...(isString ? captures : this.editsOf(node, name)));
    }
    const title = `Rename the variable to \`${name}\``;
    return new Map(
      [...variables.values()].flatMap(({ places, edits }) =>
        places.map((at) => [at, automatic(title, edits)] as const),
      ),
    );
  }

  /** The node of a token in plain code, or in the arguments of the standard library's macros. */
  private visibleNodeAt(owner: SyntaxNode, at: number): SyntaxNode | undefined {
    let node = nodeAt(owner, at);
    while (node.kind === 'macro_invocation') {
      const { kind, roots } = this.semantics.contentOf(node);
      const root = kind === 'std' ? roots.find(({ first, last }) => first <= at && at <= last) : undefined;
      if (!root) return undefined;
      node = nodeAt(root, at);
    }
    return node.first === at && node.last === at ? node : undefined;
  }

  private roleOf(node: SyntaxNode): 'binding' | 'use' | 'other' {
    const pattern = patternAround(node);
    if (pattern) return bindingsIn(pattern, this.semantics).includes(node) ? 'binding' : 'other';
    return node.kind === 'identifier' && node.field !== 'name' ? 'use' : 'other';
  }

  private formatRoleOf(literal: SyntaxNode): 'use' | 'other' | 'unclear' {
    if (macroGroupsAround(this.source.tokens, literal.first).length === 0) return 'other';
    const content = this.semantics.contentOf(literal.closest('macro_invocation')!);
    return content.kind === 'std' && content.args[content.macro.formatAt ?? -1] === literal ? 'use' : 'unclear';
  }

  /** The edits for `{name}` and `{:name$}`, if the string is a format string. */
  private capturesIn(at: number, name: string): TextEdit[] {
    const { tokens } = this.source;
    const { content } = stringLiteralAt(tokens, at)!;
    const use = new RegExp(`(?<=^\\{)${this.word}(?=\\s*[:}])|(?<![a-zA-Z_])${this.word}(?=\\$)`, 'g');
    return [...tokens.text.slice(content.start, content.end).matchAll(/\{\{|\{[^{}]*\}/g)].flatMap((field) =>
      [...field[0].matchAll(use)].map(({ index }) => {
        const start = content.start + field.index + index;
        return replace({ start, end: start + this.word.length }, name);
      }),
    );
  }

  /** A shorthand names a field too, which keeps its name. */
  private editsOf(node: SyntaxNode, name: string): TextEdit[] {
    const parent = node.parent!;
    if (node.kind !== 'shorthand_field_identifier' && parent.kind !== 'shorthand_field_initializer')
      return [replace(node, name)];
    const field = `r#${this.word}: `;
    return parent.start === node.start
      ? [replace(node, field + name)]
      : [insert(parent.start, field), replace(node, name)];
  }
}
