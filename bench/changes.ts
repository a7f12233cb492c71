// Changes real crates on purpose, and counts the changes that the comparison of compiled code objects to.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../server/src/engine/engine';
import { headerEnd } from '../server/src/syntax/extents/headers';
import { LineIndex } from '../server/src/syntax/line-index';
import { applyEdits, type TextEdit } from '../server/src/syntax/text';
import { tokenize } from '../server/src/syntax/tokens/lexer';
import { attributeAround, macroGroupsAround } from '../server/src/syntax/tokens/token-places';
import type { Tokens } from '../server/src/syntax/tokens/tokens';
import { CrateComparison } from '../server/src/verify/bodies/compare-crate';
import { Edits } from '../server/src/verify/bodies/edits';
import { MIR_FLAGS, MirFile } from '../server/src/verify/bodies/mir-file';
import { resolveDependencies, unpack } from './corpus/fetch';
import { featureFlags, idOf, type Release } from './corpus/releases';
import { withScratch } from './support/cache';
import { table } from './support/figures';
import { progress, run } from './support/process';

/** They are on edition 2021, and between them have loops, generics, unsafe and async code. */
export const CHANGED_BY_DEFAULT = ['indexmap', 'chrono', 'tokio'];

/** A function that the build compiles. `open` is the token of its body's brace. */
interface Site {
  file: string;
  tokens: Tokens;
  open: number;
  first: number;
  last: number;
}

/** The edits of one function for the two builds, if it has a place for the change. No line moves. */
type Change = (site: Site) => { before: TextEdit[]; after: TextEdit[] } | undefined;

const GUARD = `
#[doc(hidden)] pub static LAST_ENDED: core::sync::atomic::AtomicU8 = core::sync::atomic::AtomicU8::new(0);
#[doc(hidden)] pub struct Planted(pub u8);
impl Drop for Planted { fn drop(&mut self) { LAST_ENDED.store(self.0, core::sync::atomic::Ordering::Relaxed) } }
`;
/** Their strings are read while compiling. */
const COMPILER_MACROS = new Set(['cfg', 'env', 'option_env', 'include', 'include_str', 'include_bytes', 'asm']);

const planting =
  (before: string, after: string): Change =>
  ({ tokens: { ends }, open }) => {
    const edits = (newText: string): TextEdit[] => [{ start: ends[open], end: ends[open], newText }];
    return { before: edits(before), after: edits(after) };
  };

const replacing =
  (replacement: (text: string) => string | undefined): Change =>
  ({ tokens, open }) => {
    for (let at = open; at < tokens.partners[open]; at++) {
      const span = tokens.span(at);
      const newText = replacement(tokens.text.slice(span.start, span.end));
      if (newText === undefined || tokens.words[at - 1] === 'extern' || attributeAround(tokens, at) !== undefined)
        continue;
      if (!macroGroupsAround(tokens, at).some((group) => COMPILER_MACROS.has(tokens.words[group - 2])))
        return { before: [], after: [{ ...span, newText }] };
    }
    return undefined;
  };

const CAPTURE = (whole: string): string =>
  `let pair = (crate::Planted(1), 0u8); ::core::mem::drop(move || { ${whole} pair.1 });`;

const CHANGES: Record<string, Change> = {
  'Swap two guards': planting(
    'let _one; let _two; _one = crate::Planted(1); _two = crate::Planted(2);',
    'let _two; let _one; _one = crate::Planted(1); _two = crate::Planted(2);',
  ),
  'Take a field out of a capture': planting(
    CAPTURE('let _ = &pair;').replaceAll('pair', '_pair'),
    CAPTURE('').replaceAll('pair', '_pair'),
  ),
  'Alter a string': replacing((text) => (text[0] === '"' ? `"x${text.slice(1)}` : undefined)),
  'Negate a comparison': replacing((text) => (text === '==' ? '!=' : undefined)),
};

export interface ChangeCount {
  crate: string;
  change: string;
  made: number;
  /** Each as `file:line`. */
  missed: string[];
  /** Objections to functions that were left alone. */
  needless: string[];
}

async function mirOf(release: Release, tree: string, name: string): Promise<MirFile> {
  const args = ['rustc', '--lib', '--profile=check', ...featureFlags(release), '--', '--cap-lints=allow', ...MIR_FLAGS];
  const { status, stdout, stderr } = await run('cargo', args, tree, { RUSTC_BOOTSTRAP: '1' });
  writeFileSync(join(tree, name), stdout);
  const mir = status === 0 ? await MirFile.read(join(tree, name)) : undefined;
  if (!mir) throw new Error(`rustc printed no MIR for ${idOf(release)}:\n${stderr.slice(-3000)}`);
  return mir;
}

/** The outermost functions that are not `const` and not in a macro, and at whose first line the build has a body. */
function sitesIn(file: string, text: string, compiled: ReadonlySet<string>): Site[] {
  const [tokens, lines] = [tokenize(text), new LineIndex(text)];
  const { words, starts, partners } = tokens;
  const sites: Site[] = [];
  for (const at of tokens.indicesOf('fn')) {
    const open = tokens.isName(at + 1) ? headerEnd(tokens, at + 1, tokens.count) : -1;
    if (words[open] !== '{' || words[open + 2] === '!' || words.slice(at - 2, at).includes('const')) continue;
    const [first, brace, last] = [at, open, partners[open]].map((token) => lines.lineOf(starts[token]));
    const isCompiled = Array.from({ length: brace - first + 1 }).some((_, more) =>
      compiled.has(`${file}:${first + more}`),
    );
    if (isCompiled && first > (sites.at(-1)?.last ?? 0) && macroGroupsAround(tokens, at).length === 0)
      sites.push({ file, tokens, open, first, last });
  }
  return sites;
}

async function measureCrate(release: Release, tree: string): Promise<ChangeCount[]> {
  await unpack(release, tree);
  await resolveDependencies(tree);
  const files = readdirSync(join(tree, 'src'), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.rs'),
  );
  const texts = new Map(files.map((name) => [`src/${name}`, readFileSync(join(tree, 'src', name), 'utf8')]));
  const plain = await mirOf(release, tree, 'plain.mir');
  const compiled = new Set(
    plain.bodies.flatMap((body) => /return place in scope 0 at (.*?:\d+)/.exec(plain.textOf(body))?.[1] ?? []),
  );
  const sites = [...texts].flatMap(([file, text]) => sitesIn(file, text, compiled));

  const counts: ChangeCount[] = [];
  for (const [change, editsOf] of Object.entries(CHANGES)) {
    progress(`${idOf(release)}: ${change}`);
    const edited = sites.flatMap((site) => {
      const edits = editsOf(site);
      return edits ? { site, ...edits } : [];
    });
    // Every other function is left as it is in the first build, to show needless objections.
    const changed = edited.filter((_, at) => at % 2 === 0);
    const build = (side: 'before' | 'after'): Promise<MirFile> => {
      for (const [file, text] of texts) {
        const edits = edited.flatMap((each) =>
          each.site.file === file ? each[changed.includes(each) ? side : 'before'] : [],
        );
        writeFileSync(join(tree, file), applyEdits(text, edits) + (file === 'src/lib.rs' ? GUARD : ''));
      }
      return mirOf(release, tree, `${side}.mir`);
    };
    const [before, after] = [await build('before'), await build('after')];
    const { sources } = await Engine.create();
    const circumstances = { edits: new Edits([]), changesCaptures: false, isGenerated: () => false };
    const comparison = new CrateComparison(
      before,
      after,
      () => sources.crateAt(join(tree, 'src/lib.rs'))!,
      circumstances,
    );
    const objections = comparison.pairs
      .flatMap((pair) => comparison.compare(pair).differences)
      .filter(({ outcome }) => outcome === 'changed');
    const isIn = ({ positions }: (typeof objections)[number], { file, first, last }: Site): boolean =>
      positions.some((place) => place.file === file && first <= place.line && place.line <= last);
    counts.push({
      ...{ crate: idOf(release), change, made: changed.length },
      missed: changed
        .filter(({ site }) => !objections.some((each) => isIn(each, site)))
        .map(({ site }) => `${site.file}:${site.first}`),
      needless: objections.filter((each) => !changed.some(({ site }) => isIn(each, site))).map(({ body }) => body),
    });
  }
  return counts;
}

export async function measureChanges(releases: Release[]): Promise<ChangeCount[]> {
  const counts: ChangeCount[] = [];
  for (const release of releases) counts.push(...(await withScratch((tree) => measureCrate(release, tree))));
  return counts;
}

export function renderChanges(counts: ChangeCount[], lists = false): string {
  const rows = Object.keys(CHANGES).map((change) => {
    const own = counts.filter((count) => count.change === change);
    const made = own.reduce((sum, count) => sum + count.made, 0);
    return [
      change,
      made,
      made - own.flatMap(({ missed }) => missed).length,
      own.flatMap(({ needless }) => needless).length,
    ];
  });
  const listed = counts.flatMap(({ crate, change, missed, needless }) => [
    ...missed.map((place) => `${crate}: ${change}: missed at ${place}`),
    ...needless.map((body) => `${crate}: ${change}: needless in ${body}`),
  ]);
  return [...(lists ? listed : []), table(['Change', 'Made', 'Caught', 'Objections elsewhere'], rows)].join('\n');
}
