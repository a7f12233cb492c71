import { TokenFates, type Fate } from '../../semantics/facade';
import { attributesIn, type Attribute } from '../../syntax/attributes/attributes';
import type { Source } from '../../syntax/source';
import { wrap, type Span } from '../../syntax/text';
import { attributeAround } from '../../syntax/tokens/token-places';
import { automatic, defineLint } from '../lint';
import { armAfterEdits } from '../macro-rematch';

const AUDITS: Record<string, string> = {
  no_mangle: 'no other symbol in the program may have this name',
  export_name: 'no other symbol in the program may have this name',
  link_section: 'the section must suit what is put in it',
};

export const UNSAFE_ATTRIBUTES = Object.keys(AUDITS);

/** The attribute that the token ends up naming, if it lacks `unsafe(…)`. */
function bareAttributeAt({ kind, source: { tokens }, index }: Fate): Attribute | undefined {
  const bracket = kind === 'code' || kind === 'unseen' ? attributeAround(tokens, index) : undefined;
  if (bracket === undefined) return undefined;
  return attributesIn(tokens, bracket).find(
    ({ from, name, isUnsafe }) => from === index && UNSAFE_ATTRIBUTES.includes(name) && !isUnsafe,
  );
}

/** The attribute where it is written. As a macro's argument, it may have no brackets. */
function writtenSpan({ tokens }: Source, name: number): Span {
  const bracket = attributeAround(tokens, name);
  const written = bracket === undefined ? undefined : attributesIn(tokens, bracket).find(({ from }) => from === name);
  if (written) return tokens.span(name, written.to - 1);
  if (tokens.words[name + 1] !== '=') return tokens.span(name);
  const value = tokens.words[name + 2] === '$' ? name + 3 : name + 2;
  return tokens.span(name, tokens.isMacroCall(value) ? tokens.partners[value + 2] : value);
}

export const unsafeAttrOutsideUnsafe = defineLint({
  name: 'unsafe_attr_outside_unsafe',
  edition: 2024,
  phase: 'before-and-after',
  needs: 'syntax',
  guidePage: 'unsafe-attributes',
  summary: '`no_mangle`, `export_name` and `link_section` must be wrapped in `unsafe(…)`.',
  explanation:
    'These attributes can cause undefined behaviour at link time, for example by giving two symbols one name. ' +
    'Edition 2024 has them say so, inside `cfg_attr` as well.',
  example: {
    before: '#[no_mangle]\npub extern "C" fn start() {}',
    after: '#[unsafe(no_mangle)]\npub extern "C" fn start() {}',
  },
  blindSpots: 'An attribute that a procedural macro builds token by token is undecided, where its name is spelled.',
  scan(source, cx) {
    const fates = new TokenFates(source, cx.semantics);
    for (const [name, audit] of Object.entries(AUDITS)) {
      for (const at of source.tokens.indicesOf(name)) {
        const bare = fates.of(at).filter(bareAttributeAt);
        if (bare.length === 0) continue;
        const span = writtenSpan(source, at);
        const fix = automatic(`Write \`unsafe(${name})\``, wrap(span, 'unsafe(', ')'), { minRust: '1.82', audit });
        cx.report(source.at(at), {
          message: `\`${name}\` must be wrapped in \`unsafe(…)\` in edition 2024`,
          impact: 'error',
          certainty: bare.some(({ kind }) => kind === 'code') ? 'certain' : 'possible',
          // A macro that takes the attribute as `$name:ident` would refuse the wrapped form.
          fixes: bare.every((fate) => armAfterEdits(source, fate, fix.edits) === 'same') ? [fix] : [],
        });
      }
    }
  },
});
