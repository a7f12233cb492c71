import { basename } from 'node:path';
import { isGeneratedFile, saysItIsGenerated } from '../embedded/generated/generated-files';
import type { OutputInclusion } from '../embedded/generated/script-outputs';
import { isNamedBy, type Edit, type Fix, type LintDeclaration } from '../lints/declaration';
import { automatic } from '../lints/lint';
import type { Placement } from '../project/modules/crate-files';
import type { World } from '../semantics/world';
import { includedPathAt, spelledPath } from '../syntax/macros/inclusions';
import { indentAt, insert, lineEndAt, lineStartAt } from '../syntax/text';
import { groupsAround } from '../syntax/tokens/token-places';
import { unraw, type Tokens } from '../syntax/tokens/tokens';

function allowOnModule(file: string, tokens: Tokens, keyword: number, lint: LintDeclaration): Edit {
  const { text, words } = tokens;
  const visibility = words[keyword - 1] === ')' ? tokens.before(keyword - 1) : keyword - 1;
  const start = tokens.starts[words[visibility] === 'pub' ? visibility : keyword];
  const indent = indentAt(text, start);
  const gap = lineStartAt(text, start) + indent.length === start ? lineEndAt(text, start) + indent : ' ';
  return { ...insert(start, `#[allow(${lint.name})]${gap}`), file };
}

/** An attribute on `include!` itself has no effect, so it goes on the module around the call. */
function allowAroundInclusion(file: string, tokens: Tokens, at: number, lint: LintDeclaration): Edit {
  const module = groupsAround(tokens, at).findLast((open) => tokens.words[open - 2] === 'mod');
  if (module !== undefined) return allowOnModule(file, tokens, module - 2, lint);
  const { text } = tokens;
  let last = -1;
  while (tokens.attributeBracket(last + 1) === last + 3) last = tokens.partners[last + 3];
  const docs = tokens.docComments.filter(({ start }) => text[start + 2] === '!' && start < tokens.starts[last + 1]);
  const end = Math.max(tokens.ends[last] ?? 0, docs.at(-1)?.end ?? 0);
  const [attribute, lineEnd] = [`#![allow(${lint.name})]`, lineEndAt(text, end)];
  const nextLine = end === 0 ? 0 : text.indexOf('\n', end - 1) + 1;
  if (nextLine < end || nextLine > tokens.starts[last + 1]) return { ...insert(end, ` ${attribute}`), file };
  return { ...insert(nextLine, attribute + lineEnd + (end === 0 ? lineEnd : '')), file };
}

/** Allows the lint on the `mod` or around the `include!` that leads to a generated file, in the nearest written one. */
export function allowWhereLinked(world: World, { crate, node }: Placement, lint: LintDeclaration): Fix | undefined {
  const { parent, link } = node;
  const source = parent && world.sources.trySourceOf(parent.file, crate.edition);
  if (
    !parent ||
    !link ||
    !source ||
    node.surroundings.levels.some(({ name, allowed }) => allowed && isNamedBy(lint, name))
  )
    return undefined;
  if (isGeneratedFile(parent.file, source.text) || saysItIsGenerated(source.text))
    return allowWhereLinked(world, { crate, node: parent }, lint);
  const { tokens } = source;
  const edits =
    link.kind === 'module'
      ? tokens
          .indicesOf('mod')
          .filter((at) => unraw(tokens.words[at + 1] ?? '') === link.name && tokens.words[at + 2] === ';')
          .map((at) => allowOnModule(parent.file, tokens, at, lint))
      : tokens
          .indicesOf('include')
          .filter((at) => tokens.isMacroCall(at) && spelledPath(includedPathAt(tokens, at)) === link.name)
          .map((at) => allowAroundInclusion(parent.file, tokens, at, lint));
  return fixOf(edits);
}

/** Allows the lint around each `include!` of a build script's output that does not allow it yet. */
export function allowAtInclusions(inclusions: readonly OutputInclusion[], lint: LintDeclaration): Fix | undefined {
  const open = inclusions.filter(({ levels }) => !levels.findLast(({ name }) => isNamedBy(lint, name))?.allowed);
  return fixOf(open.map(({ file, tokens, at }) => allowAroundInclusion(file, tokens, at, lint)));
}

function fixOf(edits: readonly Edit[]): Fix | undefined {
  const unique = [...new Map(edits.map((edit) => [`${edit.file} ${edit.start}`, edit])).values()];
  if (unique.length === 0) return undefined;
  return automatic(`Allow it where the generated code is included, in ${basename(unique[0].file!)}`, unique);
}
