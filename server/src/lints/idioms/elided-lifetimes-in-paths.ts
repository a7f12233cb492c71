import { PATTERNS } from '../../semantics/facade';
import type { SyntaxNode } from '../../syntax/node';
import { insert } from '../../syntax/text';
import { automatic, defineLint, type LintContext } from '../lint';
import { quoted } from '../written';

/** Whether the path is a whole type or bound. In an expression or a pattern, lifetimes are inferred. */
function standsForType(type: SyntaxNode): boolean {
  const { parent, field } = type;
  if (!parent || field === 'name' || field === 'path' || parent.kind === 'generic_type_with_turbofish') return false;
  return !PATTERNS.has(parent.kind) && !(parent.kind === 'function_type' && field === 'trait');
}

function checkPath(path: SyntaxNode, cx: LintContext): void {
  const generic = path.parent?.kind === 'generic_type' && path.field === 'type' ? path.parent : undefined;
  const args = generic?.get('type_arguments');
  if (path.word === 'Self' || !standsForType(generic ?? path) || args?.childOfKind('lifetime')) return;
  const { defs, rest } = cx.semantics.resolve(path, 'type');
  const counts = new Set(defs.map((def) => def.lifetimeNames.length));
  const [count] = counts;
  if (rest.length > 0 || counts.size !== 1 || count === 0) return;
  const lifetimes = Array<string>(count).fill("'_").join(', ');
  const firstArgument = args?.children[0];
  const edit = firstArgument ? insert(firstArgument.start, `${lifetimes}, `) : insert(path.end, `<${lifetimes}>`);
  // `Name<>` has brackets that the tree leaves out.
  const isEmptyList = !firstArgument && path.source.tokens.words[path.last + 1] === '<';
  cx.report(generic ?? path, {
    message: `${quoted(path)} hides ${count === 1 ? 'a lifetime' : `${count} lifetimes`}`,
    impact: 'warning',
    fixes: [
      automatic(`Write \`${lifetimes}\``, [
        isEmptyList ? insert(path.source.tokens.ends[path.last + 1], lifetimes) : edit,
      ]),
    ],
  });
}

export const elidedLifetimesInPaths = defineLint({
  name: 'elided_lifetimes_in_paths',
  edition: 2018,
  phase: 'idiom',
  needs: 'names',
  summary: 'A type or trait is written without its lifetime.',
  explanation: "`'_` shows that the type borrows something, without naming the lifetime. The meaning stays the same.",
  example: {
    before: 'fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result;',
    after: "fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;",
  },
  blindSpots: 'Types of a dependency whose source is not on disk.',
  visit: { type_identifier: checkPath, scoped_type_identifier: checkPath },
});
