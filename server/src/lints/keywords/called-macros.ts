import { definitionOf, isImport, pathRef, type Def, type Module, type SourceCrate } from '../../semantics/facade';
import { unraw, type Tokens } from '../../syntax/tokens/tokens';

/** The path that ends in this token, with `crate` for `$crate`. */
function pathEndingAt(tokens: Tokens, last: number): string[] {
  const names = [unraw(tokens.words[last])];
  for (let at = last; tokens.words[at - 1] === '::' && tokens.isPathSegment(at - 2); at -= 2)
    names.unshift(unraw(tokens.words[at - 2]));
  return names;
}

/** The `macro_rules!` that a call, given by the token of its name, may mean. */
export function macrosCalledAt(tokens: Tokens, name: number, scope: Module): readonly Def[] {
  const crate = scope.crate as SourceCrate;
  return crate.macros.resolve(scope, pathRef(...pathEndingAt(tokens, name)), crate).filter(definitionOf);
}

/** The crates that a called macro may come from. For one that is not on disk, its path or the imports say so. */
export function cratesOfMacroAt(tokens: Tokens, name: number, scope: Module): string[] {
  const known = macrosCalledAt(tokens, name, scope);
  if (known.length > 0) return known.map(({ crate }) => crate!.name);
  const path = pathEndingAt(tokens, name);
  if (path.length > 1) return [path[0]];
  const importedAs = (word: string): string[] =>
    [scope, scope.self].flatMap((module) =>
      module
        .writtenEntries(word)
        .filter(isImport)
        .map(({ item }) => item.path.names[0]),
    );
  const byMacroUse = scope.crate.root
    .openingEntries()
    .flatMap(({ item }) => (item.kind === 'externCrate' && item.marks?.includes('macro_use') ? item.crateName : []));
  return importedAs(path[0]).length > 0 ? importedAs(path[0]) : [...importedAs('*'), ...byMacroUse];
}
