import { joinSurroundings, NO_SURROUNDINGS, surroundingsAt, type Surroundings } from '../../syntax/attribute-scopes';
import type { Tokens } from '../../syntax/tokens';
import { isNamedBy, type FindingContext, type Report } from '../declaration';
import type { Draft } from './draft';

const macroSpans = new WeakMap<Tokens, { start: number; end: number }[]>();

function isInMacro(tokens: Tokens, offset: number): boolean {
  let spans = macroSpans.get(tokens);
  if (!spans) {
    macroSpans.set(tokens, (spans = []));
    for (const bang of tokens.indicesOf('!')) {
      const open = tokens.isMacroCall(bang - 1) ? bang + 1 : tokens.isMacroDefinition(bang - 1) ? bang + 2 : -1;
      if (open >= 0 && tokens.starts[open] >= (spans.at(-1)?.end ?? 0))
        spans.push(tokens.span(open, tokens.partners[open]));
    }
  }
  return spans.some(({ start, end }) => start < offset && offset < end);
}

/**
 * Completes a draft that has reached its file. `tokens` are the file's, unless it is Markdown; `outer` is what the
 * modules above say; `context` overrules the draft's own.
 */
export function toReport(
  draft: Draft,
  tokens: Tokens | undefined,
  outer: Surroundings,
  context?: FindingContext,
): Report {
  const { lint, edition, span, message, impact, certainty, fixes, related, surroundings } = draft;
  const all = joinSurroundings(
    outer,
    tokens ? surroundingsAt(tokens, draft.span.start) : NO_SURROUNDINGS,
    surroundings,
  );
  const cfgs = [...new Set(all.cfgs)];
  // A doctest is a crate of its own, which the attributes of the documented code do not reach.
  const { levels } = draft.context === 'doctest' ? surroundings : all;
  const own = levels.findLast(({ name }) => isNamedBy(lint, name));
  const isDenied =
    impact === 'warning' &&
    lint.allowCompiles &&
    !own?.allowed &&
    levels.findLast(({ name }) => name === 'warnings')?.isDenied;
  return {
    lint,
    edition,
    span,
    message,
    impact: isDenied ? 'error' : impact,
    certainty,
    fixes,
    related,
    context: context ?? draft.context ?? (tokens && isInMacro(tokens, draft.span.start) ? 'macro' : 'code'),
    cfg: cfgs.length === 0 ? null : cfgs.length === 1 ? cfgs[0] : `all(${cfgs.join(', ')})`,
    allowedByAttribute: own?.allowed,
  };
}
