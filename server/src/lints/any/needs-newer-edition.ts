import { TokenFates, type Fate } from '../../semantics/facade';
import type { Edition } from '../../syntax/edition';
import type { Located, SyntaxNode } from '../../syntax/node';
import { attributeAround, trustedCount } from '../../syntax/tokens/token-places';
import { TokenKind } from '../../syntax/tokens/tokens';
import { isKeywordHere } from '../../syntax/tokens/weak-keywords';
import { defineLint, type LintContext, type ReportDetails } from '../lint';
import { isMeantAsOneToken, newPrefixLength, prefixCandidatesIn } from '../tokens-of-2021';
import {
  importFix,
  missingTraitNamed,
  missingTraitOfMethod,
  missingTraitOfPath,
  type MissingTrait,
} from './missing-prelude-traits';

function report(cx: LintContext, at: Located, what: string, edition: Edition, details?: Partial<ReportDetails>): void {
  cx.report(at, {
    message: `${what} needs edition ${edition}, and this crate is on ${cx.edition}; \`rust-edition-lsp migrate --to ${edition}\` moves it there`,
    // A bump that goes far enough mends it, so it must not hold that bump back.
    impact: cx.target < edition ? 'error' : 'warning',
    edition,
    ...details,
  });
}

function reportMissing(cx: LintContext, missing: MissingTrait | undefined): void {
  if (!missing) return;
  const { trait, at, certainty } = missing;
  const what = `\`${at.word}\` with no import${at.word === trait.name ? '' : ` of \`${trait.name}\``}`;
  report(cx, at, what, trait.edition, { certainty, ...importFix(missing, cx) });
}

function checkPath(path: SyntaxNode, cx: LintContext): void {
  const prefix = path.peek('path');
  if (prefix?.kind === 'identifier') reportMissing(cx, missingTraitNamed(prefix, cx));
  if (path.kind === 'scoped_identifier') reportMissing(cx, missingTraitOfPath(path, cx));
}

function isAsyncCode({ kind, source: { tokens }, index }: Fate): boolean {
  return kind === 'code' && isKeywordHere(tokens, index, 2015) && attributeAround(tokens, index) === undefined;
}

export const needsNewerEdition = defineLint({
  name: 'needs_newer_edition',
  edition: 'any',
  phase: 'ahead',
  needs: 'types',
  inRustc: 'unknown',
  summary: "The code uses something that the crate's edition does not have yet.",
  explanation:
    'These need edition 2018: `async` functions and blocks. These need 2021: C strings, raw lifetimes, and ' +
    '`TryFrom`, `TryInto` or `FromIterator` with no import. These need 2024: `let` chains, and `Future` or ' +
    '`IntoFuture` with no import. A trait can be imported on any edition; the rest needs a migration. The finding ' +
    'is an error only if the target edition is still too old.',
  example: {
    before: 'let small = u8::try_from(count);',
    after: 'use std::convert::TryFrom;\n\nlet small = u8::try_from(count);',
  },
  blindSpots:
    'A missing import where the type is not known, or where a glob or a macro brings in names that cannot be seen.',
  scan(source, cx) {
    if (cx.edition >= 2021 || source.origin?.kind === 'generated') return;
    const { tokens } = source;
    const fates = new TokenFates(source, cx.semantics);
    for (const at of prefixCandidatesIn(tokens)) {
      if (newPrefixLength(tokens, at) > 0 && isMeantAsOneToken(source, at, fates))
        report(cx, source.at(at), tokens.kinds[at] === TokenKind.String ? 'a C string' : 'a raw lifetime', 2021);
    }
    const end = trustedCount(tokens);
    for (const at of cx.edition < 2018 ? tokens.indicesOf('async') : []) {
      if (at < end && tokens.words[at - 1] !== '$' && fates.of(at).some(isAsyncCode))
        report(cx, source.at(at), '`async` code', 2018);
    }
  },
  visit: {
    let_chain(chain, cx) {
      const isCondition = chain.parent?.kind === 'if_expression' || chain.parent?.kind === 'while_expression';
      if (cx.edition >= 2024 || !isCondition || chain.source.origin?.kind === 'generated') return;
      const first = chain.childOfKind('let_condition');
      if (first) report(cx, first, 'a `let` chain', 2024);
    },
    type_identifier: (name, cx) => reportMissing(cx, missingTraitNamed(name, cx)),
    scoped_identifier: checkPath,
    scoped_type_identifier: checkPath,
    methodCall: (call, cx) => reportMissing(cx, missingTraitOfMethod(call, cx)),
  },
});
