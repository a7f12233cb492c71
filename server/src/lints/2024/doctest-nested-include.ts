import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { stringValueAt } from '../../syntax/tokens/literals';
import { replace, type Span } from '../../syntax/text';
import type { Fix } from '../declaration';
import { defineDoctestLint, type DoctestContext } from '../doctest-lint';
import { automatic, review } from '../lint';

const INCLUDING = ['include', 'include_str', 'include_bytes'];

function literalFor(folder: string, file: string, prefix = ''): string {
  return `"${(prefix + relative(folder, file).split(sep).join('/')).replace(/["\\]/g, '\\$&')}"`;
}

function fixesFor(literal: Span, meant: string, cx: DoctestContext): Fix[] {
  const fromMarkdown = [replace(literal, literalFor(dirname(cx.file), meant))];
  const title = 'Start the path at this file';
  const shorter =
    cx.edition >= 2024 ? automatic(title, fromMarkdown) : review(`${title} (edition 2024 only)`, fromMarkdown);
  if (cx.edition >= 2024 || cx.manifestFolder === undefined) return [shorter];
  const fromManifest = `concat!(env!("CARGO_MANIFEST_DIR"), ${literalFor(cx.manifestFolder, meant, '/')})`;
  return [automatic('Start the path at `CARGO_MANIFEST_DIR`', [replace(literal, fromManifest)]), shorter];
}

export const doctestNestedInclude = defineDoctestLint({
  name: 'doctest_nested_include',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'rustdoc-nested-includes',
  inRustc: 'silent',
  summary: 'A doctest in an included Markdown file now includes other files from its own folder.',
  explanation:
    'With `#[doc = include_str!("../README.md")]`, a path in `include!`, `include_str!` or `include_bytes!` in the ' +
    "README's examples used to start at the folder of the Rust file. From edition 2024 it starts at that of the " +
    'README, unless the item has other documentation too. A path from `CARGO_MANIFEST_DIR` works on both.',
  example: {
    before: 'let logo = include_bytes!("../assets/logo.png");',
    after: 'let logo = include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/logo.png"));',
  },
  blindSpots: 'Paths that are not one string literal, and files that do not exist yet.',
  inspect(doctest, cx) {
    if (cx.soleIncluder === undefined) return;
    const { tokens } = doctest.source;
    for (const call of INCLUDING.flatMap((name) => [...tokens.indicesOf(name)])) {
      const path = tokens.isMacroCall(call) ? stringValueAt(tokens, call + 3) : undefined;
      const literal = path !== undefined && !isAbsolute(path) && doctest.excerpt.locate(tokens.span(call + 3));
      if (!literal) continue;
      const [before, after] = [cx.soleIncluder, cx.file].map((file) => resolve(dirname(file), path));
      const findsAnother = cx.exists(after);
      if (before === after || !cx.exists(before) || (findsAnother && cx.edition >= 2024)) continue;
      const outcome = findsAnother ? 'names another file' : 'names no file';
      cx.report(tokens.span(call + 3), {
        message: `in edition 2024 this path starts at the folder of the Markdown file, where it ${outcome}`,
        impact: findsAnother ? 'behavior' : 'error',
        fixes: fixesFor(literal, before, cx),
      });
    }
  },
});
