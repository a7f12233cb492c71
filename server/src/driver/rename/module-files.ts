import { lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { isWithin, upFrom } from '../../project/files/paths';
import type { Placement } from '../../project/modules/crate-files';
import type { Reference } from '../../semantics/references/definitions';
import type { ReferenceSearch } from '../../semantics/references/search';
import type { Semantics } from '../../semantics/semantics';
import type { SyntaxNode } from '../../syntax/node';
import { nodeAt } from '../../syntax/tokens/token-places';
import { TokenKind } from '../../syntax/tokens/tokens';
import { obstacleAt, type Obstacle } from './obstacle';

export interface FileMove {
  readonly from: string;
  readonly to: string;
}

/** What the macros of `log` and `tracing` are called, for where their source is not on disk. */
const LOGGING = /^(trace|debug|info|warn|error|log|event|(\w+_)?span)$/;

/** A call below the node that makes text of the module's path, as logging macros do for their target. */
function pathWriterIn(root: SyntaxNode, semantics: Semantics): SyntaxNode | undefined {
  const { tokens } = root.source;
  const writesPath = (call: SyntaxNode): boolean => {
    const { kind, roots } = semantics.contentOf(call);
    if (call.hasWord('module_path')) return true;
    return kind === 'unseen'
      ? LOGGING.test(tokens.words[call.children[0].last])
      : roots.some((each) => pathWriterIn(each, semantics));
  };
  for (let at = root.first; at <= root.last; at++) {
    if (tokens.words[at] === 'instrument' && tokens.words[tokens.enclosing(at) - 1] === '#')
      return nodeAt(root, tokens.after(tokens.enclosing(at)));
    const call = tokens.isMacroCall(at) ? nodeAt(root, at + 2) : undefined;
    if (call?.kind !== 'macro_invocation') continue;
    if (writesPath(call)) return call;
    at = call.last;
  }
  return undefined;
}

/** Log filters name a module by its path, so a new name would silently turn them off. */
export function loggingObstacle(declaration: Reference, search: ReferenceSearch): Obstacle | undefined {
  const { node, semantics } = declaration.occurrence;
  const path = declaration.targets[0].path.slice(1);
  const isInside = (placement: Placement): boolean =>
    placement.crate.key === semantics.crate.files.key &&
    path.every((name, index) => search.semanticsOf(placement).module.path[index] === name);
  const parts = search.placements.filter((placement) => !placement.node.isDocumentation && isInside(placement));
  const bodies = [
    { root: node.parent!, semantics, file: declaration.place!.file },
    ...parts.map((placement) => ({
      root: search.sourceOf(placement)?.root,
      semantics: search.semanticsOf(placement),
      file: placement.node.file,
    })),
  ];
  for (const { root, semantics: own, file } of bodies) {
    const call = root && pathWriterIn(root, own);
    const place = call && (call.source.origin ? declaration.place : { file, start: call.start, end: call.end });
    if (call)
      return { cause: 'text', reason: "a macro makes text of the module's path, which log filters may name", place };
  }
  return undefined;
}

/** `name` for `name.rs` and `name/mod.rs`, and for the folder of an inline module's own modules. */
function stemsOf({ occurrence: { semantics, node } }: Reference, word: string): string[] {
  const linked = semantics.module.content.node?.children ?? [];
  const isOwn = node.parent!.peek('body')
    ? linked.filter(
        ({ link }) =>
          link!.kind === 'module' && link!.inside.some(({ name, folder }) => name === word && folder === word),
      )
    : linked.filter(({ link }) => link!.kind === 'module' && link!.name === word && link!.path === undefined);
  const stems = isOwn.flatMap(
    ({ file }) => [file.replace(/\.rs$/, ''), ...upFrom(dirname(file))].find((path) => basename(path) === word) ?? [],
  );
  return [...new Set(stems)];
}

function entriesAt(stem: string): string[] {
  const isThere = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  const below =
    isThere(stem) && lstatSync(stem).isDirectory()
      ? readdirSync(stem, { recursive: true, encoding: 'utf8' })
      : undefined;
  const paths = [`${stem}.rs`, ...(below?.map((name) => join(stem, name)) ?? [stem])];
  return paths.filter((path) => isThere(path) && !lstatSync(path).isDirectory());
}

/** A move writes the text anew, which would lose a link, a mode, a byte-order mark or bytes that are no UTF-8. */
function isPlainText(file: string, { world }: ReferenceSearch): boolean {
  const stats = lstatSync(file);
  const isExecutable = process.platform !== 'win32' && (stats.mode & 0o100) !== 0;
  return (
    stats.isFile() &&
    (file.endsWith('.rs') || (!isExecutable && Buffer.byteLength(world.sources.textOf(file)) === stats.size))
  );
}

/** The first string, in code or in the manifest, that spells the path of one of the module's files. */
function spelledPathOf(word: string, { occurrence }: Reference, search: ReferenceSearch): Obstacle['place'] {
  const pattern = new RegExp(`["'/\\\\]${word}(\\.rs|[/\\\\])`);
  const manifest = occurrence.semantics.crate.files.owner?.manifestFile;
  const inManifest = manifest && pattern.exec(search.world.sources.textOf(manifest));
  if (inManifest) return { file: manifest, start: inManifest.index, end: inManifest.index };
  for (const placement of search.placementsWith(word)) {
    const tokens = search.sourceOf(placement)?.tokens;
    const at = tokens
      ?.indicesOf('')
      .find((each) => tokens.kinds[each] === TokenKind.String && pattern.test(tokens.textOf(each)));
    if (at !== undefined) return { file: placement.node.file, ...tokens!.span(at) };
  }
  return undefined;
}

/** The files that go with a module's name, or why they cannot. */
export function movesFor(
  declaration: Reference,
  word: string,
  newName: string,
  search: ReferenceSearch,
): FileMove[] | Obstacle {
  const moves: FileMove[] = [];
  for (const stem of stemsOf(declaration, word)) {
    const newStem = join(dirname(stem), newName);
    const shown = (file: string): string => `\`${relative(dirname(stem), file)}\``;
    const [taken] = entriesAt(newStem);
    if (taken) return obstacleAt(declaration, 'collision', `${shown(taken)} exists already`);
    const files = entriesAt(stem);
    const isRoot = (file: string): boolean => search.placements.some(({ node }) => node.file === file && !node.parent);
    const stuck = files.find((file) => !isPlainText(file, search) || isRoot(file));
    if (stuck) return obstacleAt(declaration, 'files', `${shown(stuck)} cannot be moved`);
    const place = spelledPathOf(word, declaration, search);
    if (place) return { cause: 'files', reason: 'a string may spell the path of its files', place };
    for (const from of files)
      moves.push({ from, to: isWithin(stem, from) ? join(newStem, relative(stem, from)) : `${newStem}.rs` });
  }
  return moves;
}
