import type { Package } from '../../project/model';
import type { World } from '../../semantics/world';
import { joinSurroundings, surroundingsAt, type LintLevel } from '../../syntax/attributes/attribute-scopes';
import { includedPathAt, isBuildOutputPath } from '../../syntax/macros/inclusions';
import { stringValueAt } from '../../syntax/tokens/literals';
import { TokenKind, type Tokens } from '../../syntax/tokens/tokens';
import { tokensOfTargets } from '../package-tokens';

/** Stands for a file whose name is put together. */
const ANY_NAME = '*';
const CODE_FILE = /^[^\s"]*\.(rs|in|inc|h|hh|hpp|c|cc|cpp|cxx|m|s|js|ts|py|go|java|swift|md|html|txt)$/i;

const nameOf = (path: string): string =>
  /^[\w.-]+\.\w+$/.test(path.split(/[\\/]/).at(-1)!) ? path.split(/[\\/]/).at(-1)! : ANY_NAME;

/** An `include!` of a file in `OUT_DIR`, with the lint levels around it. */
export interface OutputInclusion {
  readonly name: string;
  readonly levels: readonly LintLevel[];
  readonly file: string;
  readonly tokens: Tokens;
  /** The token `include`. */
  readonly at: number;
}

export function outputInclusionsOf(world: World, owner: Package): OutputInclusion[] {
  const inclusions: OutputInclusion[] = [];
  for (const { node, tokens } of tokensOfTargets(world, owner, ({ kind }) => kind !== 'build', ['OUT_DIR'])) {
    for (const at of tokens.indicesOf('include')) {
      const parts = tokens.isMacroCall(at) ? includedPathAt(tokens, at) : [];
      const last = parts.at(-1);
      if (!isBuildOutputPath(parts)) continue;
      const { levels } = joinSurroundings(node.surroundings, surroundingsAt(tokens, tokens.starts[at]));
      inclusions.push({ name: nameOf(typeof last === 'string' ? last : ''), levels, file: node.file, tokens, at });
    }
  }
  return inclusions;
}

interface Statement {
  readonly first: number;
  /** The variables, constants and functions of the script that it mentions. */
  readonly names: Set<string>;
  readonly files: string[];
  /** The function that it stands in. */
  readonly owner: string | undefined;
  rewritesText: boolean;
}

function statementsOf(tokens: Tokens): Statement[] {
  const { words, kinds } = tokens;
  const declared = new Set(
    words.filter((_, at) => tokens.isName(at) && /^(let|mut|const|static|fn|for)$/.test(words[at - 1])),
  );
  const statements: Statement[] = [];
  let owner: string | undefined;
  for (let at = 0; at < tokens.count; at++) {
    if (words[at] === 'fn' && tokens.isName(at + 1)) owner = words[at + 1];
    if (at === 0 || /^[;{}]$/.test(words[at - 1]))
      statements.push({ first: at, names: new Set(), files: [], owner, rewritesText: false });
    if (words[at] === '!' && words[at + 1] === '{') {
      // The braces of `quote! {…}` hold no statements of the script.
      for (let inner = at; inner < tokens.partners[at + 1]; inner++)
        if (words[inner - 1] === '#' && declared.has(words[inner])) statements.at(-1)!.names.add(words[inner]);
      at = tokens.partners[at + 1];
    }
    const statement = statements.at(-1)!;
    const text = kinds[at] === TokenKind.String ? stringValueAt(tokens, at)! : '';
    if (CODE_FILE.test(text) && !text.startsWith('cargo:')) statement.files.push(nameOf(text));
    for (const [, name] of text.matchAll(/\{(\w+)[:}]/g)) if (declared.has(name)) statement.names.add(name);
    if (declared.has(words[at]) && words[at - 1] !== '.') statement.names.add(words[at]);
    statement.rewritesText ||= words[at - 1] === '.' && words[at].startsWith('replace');
  }
  return statements;
}

/** Tells which text of a build script ends up in a file that the package includes. */
export class ScriptOutputs {
  private readonly statements: Statement[];

  constructor(
    private readonly tokens: Tokens,
    private readonly included: ReadonlySet<string>,
  ) {
    this.statements = statementsOf(tokens);
  }

  /** Follows shared names from the statement at the offset to the nearest ones that name a file. */
  includes(offset: number): 'yes' | 'no' | 'perhaps' {
    const { included, statements } = this;
    const own = statements.findLast(({ first }) => this.tokens.starts[first] <= offset);
    if (included.size === 0 || !own) return 'no';
    const reached = new Set([own]);
    for (let ring = [own]; ring.length > 0; ring = this.around(ring, reached)) {
      const files = ring.flatMap((statement) => statement.files);
      if (files.length === 0) continue;
      const isIncluded = (file: string): boolean => file !== ANY_NAME && included.has(file);
      if (files.every(isIncluded)) return [...reached].some(({ rewritesText }) => rewritesText) ? 'perhaps' : 'yes';
      const mayBe = (file: string): boolean =>
        isIncluded(file) || file === ANY_NAME || (included.has(ANY_NAME) && file.endsWith('.rs'));
      return files.some(mayBe) ? 'perhaps' : 'no';
    }
    return 'perhaps';
  }

  /** The statements not yet reached that share a name with these; failing that, the callers of their functions. */
  private around(ring: readonly Statement[], reached: Set<Statement>): Statement[] {
    const sharing = (wanted: (string | undefined)[]): Statement[] => {
      const names = new Set(wanted);
      return this.statements.filter((other) => !reached.has(other) && [...other.names].some((name) => names.has(name)));
    };
    let next = sharing(ring.flatMap(({ names }) => [...names]));
    if (next.length === 0) next = sharing([...reached].map(({ owner }) => owner));
    for (const statement of next) reached.add(statement);
    return next;
  }
}
