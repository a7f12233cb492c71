// `module_path!()` spells a module that is named like a keyword with `r#`, and loggers filter by that text.

import type { ModuleFile } from '../../project/modules/module-tree';
import { definitionOf, moduleOf, type Def, type Module, type Semantics } from '../../semantics/facade';
import type { Source } from '../../syntax/source';
import { nodeAt } from '../../syntax/tokens/token-places';
import type { Tokens } from '../../syntax/tokens/tokens';
import { cratesOfMacroAt, macrosCalledAt } from './called-macros';

const LOGGERS = new Set(['log', 'tracing', 'slog', 'defmt']);
const LOGGING_MACROS = /^(log|event|span|(trace|debug|info|warn|error)(_span)?)$/;

/** The name of the first macro among the tokens that leads to `module_path!`. */
function readerAmong(tokens: Tokens, from: number, to: number, scope: Module, seen: Set<Def>): string | undefined {
  const { words } = tokens;
  const readsPath = (macro: Def): boolean => {
    if (seen.has(macro)) return false;
    seen.add(macro);
    const { source, open } = definitionOf(macro)!;
    const home = macro.crate === scope.crate ? scope : macro.crate!.root;
    return readerAmong(source.tokens, open, source.tokens.partners[open], home, seen) !== undefined;
  };
  for (let at = from; at < to; at++) {
    if (words[at] === 'instrument' && (words[at - 1] === '[' || words[at - 2] === 'tracing')) return '#[instrument]';
    if (!tokens.isMacroCall(at)) continue;
    const logs = LOGGING_MACROS.test(words[at]) && cratesOfMacroAt(tokens, at, scope).some((name) => LOGGERS.has(name));
    if (logs || words[at] === 'module_path' || macrosCalledAt(tokens, at, scope).some(readsPath))
      return `${words[at]}!`;
  }
  return undefined;
}

const withDescendants = (node: ModuleFile): ModuleFile[] =>
  node.isDocumentation ? [] : [node, ...node.children.flatMap(withDescendants)];

/** What makes text of the path of the module that is declared with this name, or of one inside it. */
export function readerOfModulePath(
  source: Source,
  name: number,
  word: string,
  semantics: Semantics,
): string | undefined {
  const { tokens } = source;
  const { crate } = semantics;
  const seen = new Set<Def>();
  if (tokens.opens(name + 1, '{')) {
    const scope = moduleOf(semantics.scopeOf(nodeAt(source.root, name + 1)));
    const inline = readerAmong(tokens, name + 1, tokens.partners[name + 1], scope, seen);
    if (inline) return inline;
  }
  const isInside = ({ link }: ModuleFile): boolean =>
    link!.name === word || link!.inside.some((each) => each.name === word);
  const declared = crate.files.all.get(semantics.file ?? '')?.children.filter(isInside) ?? [];
  for (const node of declared.flatMap(withDescendants)) {
    const inner = crate.world.sources.trySourceOf(node.file, crate.edition)?.tokens;
    const reader = inner && readerAmong(inner, 0, inner.count, crate.moduleOfFile(node), seen);
    if (reader) return reader;
  }
  return undefined;
}
