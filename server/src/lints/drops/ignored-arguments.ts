// `#[async_trait]` moves a method's body into an async block on the user's edition, and some of its releases let that
// block take apart the arguments.

import { isOlderRust } from '../../project/manifests/versions';
import { afterMatch, isKnown, Ownership, typedPatternOf, type Ty } from '../../semantics/facade';
import { hasModifier, kindSet, type SyntaxNode } from '../../syntax/node';
import { insert, replace, type TextEdit } from '../../syntax/text';
import type { Fix } from '../declaration';
import { automatic, forReview, reportUndecided, type LintContext } from '../lint';
import { macroReadersOf, type MacroReader } from '../readers/macro-readers';
import { layoutAt, quoted, writtenText } from '../written';

/** The first release that has the fault, and the first without it for `_` and for any other pattern. */
const RELEASES = { since: '0.1.43', wildcards: '0.1.55', patterns: '0.1.63' };

const WHOLE = kindSet('identifier', 'mut_pattern', 'ref_pattern', 'self');

/** Undefined if the release cannot be told. */
function leavesBehind(pattern: SyntaxNode, { owner }: MacroReader, cx: LintContext): boolean | undefined {
  const required = cx.package?.dependencies.find(({ packageName }) => packageName === 'async-trait')?.requirement;
  const [, operator, least] = /^\s*([=^~]?)\s*([\d.]+)\s*$/.exec(required ?? '') ?? [];
  const mended = pattern.kind === 'wildcard' ? RELEASES.wildcards : RELEASES.patterns;
  const version = owner?.version ?? (operator === '=' ? least : undefined);
  if (version) return !isOlderRust(version, RELEASES.since) && isOlderRust(version, mended);
  return least && !isOlderRust(least, mended) ? false : undefined;
}

/** Gives the argument a name, and takes it apart in the body. */
function nameArgument(pattern: SyntaxNode, index: number, method: SyntaxNode): Fix[] {
  const body = method.get('body')!;
  let name = `${pattern.kind === 'wildcard' ? '_' : ''}argument${index}`;
  while (method.hasWord(name)) name += '_';
  const edits: TextEdit[] = [replace(pattern, name)];
  if (pattern.kind !== 'wildcard') {
    const written = writtenText(pattern);
    if (!written) return [];
    const { lineEnd, indent, step } = layoutAt(method);
    const space = layoutAt(body).isMultiline ? lineEnd + indent + step : ' ';
    edits.push(insert(body.start + 1, `${space}let ${written} = ${name};`));
    if (pattern.hasWord('ref') && pattern.hasWord('mut')) edits[0] = replace(pattern, `mut ${name}`);
  }
  return [automatic('Name the argument, so that the future owns all of it', edits)];
}

export function checkIgnoredArguments(method: SyntaxNode, cx: LintContext): void {
  if (!hasModifier(method, 'async') || method.hasError || !method.peek('body')) return;
  const parameters = method.get('parameters')?.children ?? [];
  const patterns = parameters.map((each) =>
    each.kind === 'parameter' ? each.get('pattern') : each.childOfKind('self'),
  );
  if (patterns.every((pattern) => !pattern || WHOLE.has(pattern.kind)) || !cx.semantics.isOwnToken(method)) return;
  const reader = macroReadersOf(method.source, method.first, cx.semantics).find(
    ({ id }) => id === 'async-trait async_trait',
  );
  if (!reader) return;
  patterns.forEach((pattern, index) => {
    const isAffected = pattern && !WHOLE.has(pattern.kind) ? leavesBehind(pattern, reader, cx) : false;
    if (!pattern || isAffected === false) return;
    const ownership = Ownership.around(cx.semantics, method.get('body')!);
    const { body, solver } = ownership;
    const typeOf = (each: SyntaxNode): Ty => typedPatternOf(body, each).type;
    const effects = ownership.effectsOfRest(
      afterMatch(solver, { type: typeOf(pattern) }, typedPatternOf(body, pattern)),
    );
    if (effects.length === 0) return;
    const change = `\`#[async_trait]\` drops what ${quoted(pattern)} ignores before the future runs`;
    if (!isAffected || !effects.some(isKnown)) {
      const doubt = isAffected ? 'what that does is unknown' : 'the release in use is unknown';
      return reportUndecided(
        cx,
        pattern,
        `in edition 2021, ${change} in releases before ${RELEASES.patterns}; ${doubt}`,
        'behavior',
      );
    }
    // A named argument is dropped before those to its left, and an ignored one after all that are named.
    const isOvertaken = (other: SyntaxNode | undefined, place: number): boolean =>
      other !== undefined &&
      other !== pattern &&
      (place < index || !WHOLE.has(other.kind)) &&
      ownership.isObservable(typeOf(other));
    const fixes = nameArgument(pattern, index, method);
    cx.report(pattern, {
      message: `in edition 2021, ${change}; async-trait ${RELEASES.patterns} does not`,
      impact: 'behavior',
      fixes: patterns.some(isOvertaken) ? fixes.map(forReview) : fixes,
    });
  });
}
