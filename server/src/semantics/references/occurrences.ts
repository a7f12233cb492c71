import { namesInFormatString } from '../../syntax/format-string';
import { macroDefinitionsIn, type MacroArm } from '../../syntax/macros/definition';
import { expansionOf } from '../../syntax/macros/expansion';
import { SyntaxNode, unparenthesized } from '../../syntax/node';
import type { Source } from '../../syntax/source';
import type { Span } from '../../syntax/text';
import { attributeAround, macroGroupsAround, nodeAt, opensQuotation } from '../../syntax/tokens/token-places';
import { TokenKind, unraw, type TokenRange, type Tokens } from '../../syntax/tokens/tokens';
import { isKeywordHere } from '../../syntax/tokens/weak-keywords';
import { armRootsOf } from '../bodies/macro-arms';
import { argumentRange, type MacroContent } from '../bodies/macro-content';
import type { Semantics } from '../semantics';
import { pathRef } from '../summaries/summary';
import { isReadAsCode, namesInAttributeString } from './attribute-names';
import { UNSEEN_TARGET } from './definition-ids';
import { found, inDoubt, kindsByNeighbours, NOTHING, type Meaning } from './meaning';
import { NameMeanings, type Role } from './name-meanings';
import { startsAbroad } from './path-meanings';
import { lifetimeScopeOf, lifetimeTarget, meaningOfValue, variableTarget } from './variables';

/** What else depends on how a name is spelled. */
export type Dependence =
  /** `stringify!` makes text of it. */
  | 'text'
  /** It is compared with a word in a macro's matcher. */
  | 'matcher'
  /** It is handed to a macro that cannot be seen into, or that drops it. */
  | 'unseen'
  /** It is part of what a procedural macro returns, so it may be used in any crate. */
  | 'quoted';

/** One role of a name at one place in the code, which may be an expansion. */
export interface Occurrence extends Role, Span {
  readonly semantics: Semantics;
  /** The name itself, or the nearest node around it. */
  readonly node: SyntaxNode;
  /** Its token, which may be a string. */
  readonly index: number;
  readonly dependence?: Dependence;
  /** It counts only if nothing else is known of its token: it is in an arm with placeholders, or a macro drops it. */
  readonly isGuess: boolean;
  /** It is a link in documentation, and `node` is what that documents. */
  readonly isLink?: boolean;
}

const lifetimeNameOf = (word: string): string | undefined => (word[0] === "'" ? unraw(word.slice(1)) : undefined);

function spells({ words, partners }: Tokens, arms: readonly MacroArm[], name: string): boolean {
  const isLiteral = (at: number): boolean => words[at] === name && words[at - 1] !== '$' && words[at - 3] !== '$';
  return arms.some(({ matcherOpen }) =>
    words.slice(matcherOpen, partners[matcherOpen]).some((_, at) => isLiteral(matcherOpen + at)),
  );
}

/** Finds a word in a source, and in the expansions of the macro calls that hold it or may write it. */
export class OccurrenceFinder {
  private readonly occurrences: Occurrence[] = [];
  private readonly names: NameMeanings;
  private readonly followed = new Set<SyntaxNode>();
  private isGuess = false;

  constructor(
    private readonly semantics: Semantics,
    private readonly word: string,
    /** The names of the macros whose expansion may have the word. */
    private readonly writers: ReadonlySet<string> = new Set(),
  ) {
    this.names = new NameMeanings(semantics);
  }

  /** In the whole source, or in one item of it. */
  find(source: Source, item?: SyntaxNode): Occurrence[] {
    const range = item ? { from: item.first, to: item.last + 1 } : { from: 0, to: source.tokens.count };
    this.search(item ?? source.root, range);
    this.isGuess = true;
    for (const definition of macroDefinitionsIn(source)) {
      if (definition.first < range.from || definition.first >= range.to || !definition.text.includes(this.word))
        continue;
      for (const root of armRootsOf(definition)) this.searchAll(root);
    }
    return this.occurrences;
  }

  private hitsIn({ tokens }: Source, { from, to }: TokenRange): number[] {
    const hits: number[] = [];
    for (let at = from; at < to; at++) {
      const isHit =
        tokens.kinds[at] === TokenKind.String ? tokens.textOf(at).includes(this.word) : this.isWord(tokens, at);
      if (isHit || (tokens.isMacroCall(at) && this.writers.has(unraw(tokens.words[at])))) hits.push(at);
    }
    return hits;
  }

  private isWord({ words }: Tokens, at: number): boolean {
    return (lifetimeNameOf(words[at]) ?? unraw(words[at])) === this.word && words[at - 1] !== '$';
  }

  private searchAll(root: SyntaxNode): void {
    this.search(root, { from: 0, to: root.source.tokens.count });
  }

  private search(root: SyntaxNode, range: TokenRange): void {
    const { tokens } = root.source;
    for (const at of this.hitsIn(root.source, range)) {
      const node = nodeAt(root, at);
      const call = tokens.isMacroCall(at) ? nodeAt(root, at + 2) : node;
      if (node.kind === 'macro_invocation') this.follow(node);
      else if (node.kind === 'macro_definition') {
        // The tree has no node for a macro's name.
        if (at === node.first + 2 && this.isWord(tokens, at))
          this.addName(
            new SyntaxNode('identifier', node.source, node, 'name', at, at, tokens.starts[at], tokens.ends[at]),
            at,
          );
      } else {
        if (call !== node && call.kind === 'macro_invocation') this.follow(call);
        if (!this.addIfInAttribute(node, at) && this.isWord(tokens, at)) this.addName(node, at);
      }
    }
  }

  private add(node: SyntaxNode, index: number, role: Role, dependence?: Dependence, span?: Span): void {
    const { semantics, isGuess } = this;
    const { starts, ends, kinds } = node.source.tokens;
    const { start, end } = span ?? {
      start: starts[index] + Number(kinds[index] === TokenKind.Lifetime),
      end: ends[index],
    };
    this.occurrences.push({ ...role, semantics, node, index, start, end, dependence, isGuess });
  }

  private addUse(
    node: SyntaxNode,
    at: number,
    meaningOf: Role['meaningOf'],
    dependence?: Dependence,
    span?: Span,
  ): void {
    this.add(node, at, { isDeclaration: false, meaningOf }, dependence, span);
  }

  private addName(node: SyntaxNode, at: number): void {
    if (node.source.tokens.kinds[at] === TokenKind.Lifetime) return this.addLifetime(node, at);
    for (const role of this.names.rolesOf(node, at)) this.add(node, at, role);
  }

  private addLifetime(node: SyntaxNode, at: number): void {
    const scope = lifetimeScopeOf(node);
    const isThere = (name: string): boolean => [`'${name}`, `'r#${name}`].some((word) => scope.hasWord(word));
    const meaningOf = (name: string): Meaning =>
      name === this.word || isThere(name) ? found(lifetimeTarget(this.semantics, node, name)) : NOTHING;
    this.add(node, at, { isDeclaration: true, meaningOf });
  }

  private addIfInAttribute(node: SyntaxNode, at: number): boolean {
    const { tokens } = node.source;
    const bracket = attributeAround(tokens, at);
    if (bracket === undefined) return false;
    if (!isReadAsCode(tokens, bracket, at)) return true;
    if (tokens.kinds[at] === TokenKind.String) {
      for (const name of namesInAttributeString(this.semantics, node, at, this.word))
        this.addUse(node, at, name.meaningOf, undefined, name);
    } else if (this.isWord(tokens, at)) this.addUnseen(node, at);
    return true;
  }

  /** Tokens that are no known code may use a variable that is in scope, or any item that fits their neighbours. */
  private addUnseen(node: SyntaxNode, at: number): void {
    const { semantics, word } = this;
    const { tokens, edition } = node.source;
    const variable = (name: string): Meaning => {
      const binding = semantics.locals.bindingOf(node, name);
      return binding ? found(variableTarget(semantics, binding)) : NOTHING;
    };
    const isQuoted = macroGroupsAround(tokens, at).some((open) => opensQuotation(tokens, open));
    if (tokens.kinds[at] === TokenKind.String) {
      for (const span of isQuoted ? [] : namesInFormatString(tokens, at))
        if (span.name === word) this.addUse(node, at, variable, 'unseen', span);
    } else if (!this.isWord(tokens, at) || isKeywordHere(tokens, at, edition)) return;
    else if (tokens.kinds[at] === TokenKind.Lifetime) {
      if (!isQuoted) this.addLifetime(node, at);
    } else if (isQuoted && tokens.words[at - 1] === '#') this.addUse(node, at, variable);
    else {
      const mayBeVariable =
        !isQuoted && ![tokens.words[at - 1], tokens.words[at + 1]].includes('::') && tokens.words[at - 1] !== '.';
      const meaningOf = (name: string): Meaning => ({
        targets: mayBeVariable ? variable(name).targets : [],
        doubts: this.isInDependencyPath(node, at) ? [] : kindsByNeighbours(tokens, at),
      });
      this.addUse(node, at, meaningOf, isQuoted ? 'quoted' : 'unseen');
    }
  }

  /** With other features the macro may use it. A recursive macro also drops spare copies of what it does use. */
  private addDropped(call: SyntaxNode, at: number): void {
    const { isGuess } = this;
    this.isGuess = true;
    this.addUnseen(call, at);
    this.isGuess = isGuess;
  }

  private isInDependencyPath(node: SyntaxNode, at: number): boolean {
    const { tokens } = node.source;
    let first = at;
    while (tokens.words[first - 1] === '::' && tokens.isName(first - 2)) first -= 2;
    return first < at && startsAbroad(this.semantics, node, pathRef(unraw(tokens.words[first])), false);
  }

  private follow(call: SyntaxNode): void {
    if (this.followed.has(call)) return;
    this.followed.add(call);
    const content = this.semantics.contentOf(call);
    const hits = this.hitsIn(call.source, argumentRange(call));
    if (content.kind === 'expansion') return content.roots.forEach((root) => this.followExpansion(call, root, hits));
    const roots = content.kind === 'unseen' ? [] : content.roots;
    for (const root of roots) this.search(root, { from: root.first, to: root.last + 1 });
    if (content.kind === 'std') this.addCaptures(content);
    for (const at of hits.filter((hit) => !roots.some(({ first, last }) => first <= hit && hit <= last))) {
      if (content.kind === 'std') this.addInStdMacro(call, at, content.name);
      else if (!this.addIfInAttribute(call, at)) this.addUnseen(call, at);
    }
  }

  private followExpansion(call: SyntaxNode, root: SyntaxNode, hits: readonly number[]): void {
    const { provenance, definition } = expansionOf(root.source)!;
    const isMatched = (name: string): boolean => spells(definition.source.tokens, definition.arms, name);
    for (const at of hits) {
      const isCopied = provenance.fromCall.includes(at);
      if (!this.isWord(call.source.tokens, at)) {
        if (!isCopied) this.addDropped(call, at);
      } else if (isMatched(this.word)) this.addUse(call, at, () => NOTHING, 'matcher');
      else if (!isCopied) this.addDropped(call, at);
      // Under another name it could send the call to another arm.
      else this.addUse(call, at, (name) => (isMatched(name) ? found(UNSEEN_TARGET) : NOTHING));
    }
    this.searchAll(root);
  }

  private addInStdMacro(call: SyntaxNode, at: number, macro: string): void {
    const { tokens } = call.source;
    if (!this.isWord(tokens, at) || this.addIfInAttribute(call, at)) return;
    if (
      macroGroupsAround(tokens, at).some(
        (open) => open >= call.first && (tokens.words[open - 2] === 'stringify' || macro === 'stringify'),
      )
    )
      this.addUse(call, at, () => NOTHING, 'text');
    else if (macro === 'offset_of') this.addUse(call, at, () => inDoubt('field', 'type', 'module'));
    else if (macro.endsWith('asm')) this.addUnseen(call, at);
  }

  private addCaptures({ macro, args }: Extract<MacroContent, { kind: 'std' }>): void {
    const literal = args[macro.formatAt ?? -1] && unparenthesized(args[macro.formatAt!]);
    if (literal?.kind !== 'literal') return;
    const { tokens } = literal.source;
    const isLabel = (name: string): boolean =>
      args.some(
        ({ first }) =>
          first > literal.last && tokens.words[first - 1] === '=' && unraw(tokens.words[first - 2]) === name,
      );
    if (isLabel(this.word)) return;
    const meaningOf = (name: string): Meaning =>
      isLabel(name) ? found({ ...UNSEEN_TARGET, kind: 'variable' }) : meaningOfValue(this.semantics, literal, name);
    for (const span of namesInFormatString(tokens, literal.first))
      if (span.name === this.word) this.addUse(literal, literal.first, meaningOf, undefined, span);
  }
}
