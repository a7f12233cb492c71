// Each target makes a random input, and throws if the product mishandles it.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { codeBlocksOf } from '../../server/src/embedded/doctests/code-blocks';
import { docBlocksOf, mayHoldCode } from '../../server/src/embedded/doctests/doc-blocks';
import { markdownOf } from '../../server/src/embedded/doctests/doc-text';
import { Doctest } from '../../server/src/embedded/doctests/doctest';
import { Engine } from '../../server/src/engine/engine';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { macroDefinitionsIn } from '../../server/src/syntax/macros/definition';
import { expandCall, expandWithPlaceholders } from '../../server/src/syntax/macros/transcriber';
import { Source } from '../../server/src/syntax/source';
import { applyEdits, insert } from '../../server/src/syntax/text';
import { TokenKind } from '../../server/src/syntax/tokens/tokens';
import { COMPILED, NOT_COMPILED, spelled } from '../embedded/doctest-forms';
import { assertEditsLeaveNoTrace, editsOf } from '../properties/edit-session';
import { assertSound, assertWithin, closeAll } from '../properties/invariants';
import { mutated, SNIPPETS } from '../properties/mutations';
import { SAMPLES } from '../properties/samples';
import { scratch } from '../support/scratch';
import { macroWithCall } from './macros';

const soupOf = (pieces, random, most) => Array.from({ length: random(most) }, () => random.pick(pieces)).join('');

function mutatedOften(text, random, most) {
  for (let edits = random(most); edits >= 0; edits--) text = mutated(text, random, random.pick(SAMPLES).text);
  return text;
}

const LITERAL_PIECES = [...SNIPPETS, ...'b c r br cr 1 0x 1e . \\u{ \\x \0 \u2028 \uFEFF #!'.split(' '), ' '];

const tokenizer = {
  make: (random) => ({
    text: random(4) ? soupOf(LITERAL_PIECES, random, 40) : mutatedOften(random.pick(SAMPLES).text, random, 6),
  }),
  test({ text }) {
    const tokens = tokenize(text);
    for (let at = 0; at < tokens.count; at++) {
      assertWithin(text, tokens.span(at), 'a token');
      assert.ok(
        (tokens.ends[at - 1] ?? 0) <= tokens.starts[at] && tokens.starts[at] < tokens.ends[at],
        'tokens overlap',
      );
      assert.ok(tokens.isLiteral(at) || tokens.words[at] === tokens.textOf(at), 'a word differs from its text');
      if (!tokens.opens(at)) continue;
      const close = tokens.partners[at];
      assert.ok(
        close > at && tokens.kinds[close] === TokenKind.Close && tokens.partners[close] === at,
        'a bracket has no partner',
      );
      assert.ok(tokens.enclosing(at) < 0 || close < tokens.partners[tokens.enclosing(at)], 'brackets cross');
    }
    for (const comment of tokens.docComments) assertWithin(text, comment, 'a comment');
    assertWithin(text, new Source(tokens, 2021).root, 'the tree');
  },
};

const FORMS = Object.values({ ...COMPILED, ...NOT_COMPILED }).map((form) => spelled(form, 'let probe = 1;'));
const DOC_PIECES = [
  '\n/// ',
  '\n///',
  '\n * ',
  '\n',
  '\r\n',
  '\\n',
  '\\"',
  '```',
  '~~~',
  '# ',
  '##',
  '#',
  '> ',
  '- ',
  '1. ',
  '    ',
  '\t',
  '🦀',
  'probe',
  ' ',
];

function doctestsIn(text) {
  const source = new Source(tokenize(text), 2021);
  return docBlocksOf(source.tokens).flatMap((block) => {
    const blocks = markdownOf(source.tokens, block).flatMap(codeBlocksOf);
    assert.ok(blocks.length === 0 || mayHoldCode(text, block), 'the quick test misses a block');
    return blocks.map((code) => new Doctest(code, source, 'demo'));
  });
}

const programsOf = (doctests) => doctests.map(({ excerpt }) => excerpt.text.replace(/\s+/g, ' ')).join('\n');

const doctests = {
  make(random) {
    let text = random.pick(FORMS);
    for (let edits = random(4); edits >= 0; edits--) {
      const at = [...text].slice(0, random(text.length)).join('').length;
      text = random(3)
        ? applyEdits(text, [insert(at, soupOf(DOC_PIECES, random, 4))])
        : mutated(text, random, random.pick(FORMS));
    }
    return { text };
  },
  /** A word leads back to itself, and new lines put after it arrive in the same doctest. */
  test({ text }) {
    for (const { excerpt } of doctestsIn(text)) {
      for (const { index } of excerpt.text.matchAll(/(?<=let )probe(?= =)/g)) {
        const place = excerpt.locate({ start: index, end: index + 'probe'.length });
        assertWithin(text, place, 'a word');
        assert.match(text.slice(place.start, place.end), /^p.*e$/s);
        const added = excerpt.spell('\nfirst "a"\n\nlast', place.end);
        // A quote that is left open would take the new ones as its end.
        if (added === undefined || tokenize(text).brokenAt !== undefined) continue;
        const edited = applyEdits(text, [insert(place.end, added)]);
        assert.match(programsOf(doctestsIn(edited)), /probe first "a" last =/);
      }
    }
  },
};

const macros = {
  make(random) {
    const { text, tokens } = macroWithCall(random);
    return random(2) ? { text, tokens } : { text: mutatedOften(text, random, 3) };
  },
  /** A call that was written to fit is matched, and every token of an expansion leads back into the text. */
  test({ text, tokens: expected }) {
    const source = new Source(tokenize(text), 2021);
    const { tokens } = source;
    for (const definition of macroDefinitionsIn(source)) {
      const calls = [...tokens.indicesOf(definition.name)].filter((at) => tokens.isMacroCall(at));
      const expansions = calls.map((at) => expandCall(definition, source, at + 2));
      if (expected !== undefined)
        assert.equal(expansions[0]?.text.replace(/[\s()]/g, ''), expected.replace(/[\s()]/g, ''));
      const general = definition.arms.map((arm) => expandWithPlaceholders(definition, arm, false));
      for (const expansion of [...expansions, ...general].filter(Boolean)) {
        for (let at = 0; at < expansion.tokens.count; at++) {
          const place = expansion.origin.locate(expansion.tokens.span(at), expansion.tokens.span(at));
          if (place) assertWithin(text, place, 'a token of an expansion');
        }
      }
    }
  },
  /** What the call should expand to holds only for the text as it was made. */
  isReducible: ({ tokens }) => tokens === undefined,
};

const folders = new Map();
const folderOf = (sample) => folders.get(sample) ?? folders.set(sample, scratch(sample.files)).get(sample);
const sampleNamed = (title) => SAMPLES.find((sample) => sample.title === title);

const check = {
  make(random) {
    const { title, text } = random.pick(SAMPLES);
    return { title, text: mutatedOften(text, random, 8) };
  },
  async test({ title, text }) {
    const [sample, engine] = [sampleNamed(title), await Engine.create()];
    const file = join(folderOf(sample), sample.name);
    try {
      assertSound(engine, file, text, sample.options);
    } finally {
      closeAll(engine, [file]);
    }
  },
};

const edits = {
  make(random) {
    const sample = random.pick(SAMPLES);
    return { title: sample.title, edits: editsOf(sample, random, 8) };
  },
  test: ({ title, edits }) => assertEditsLeaveNoTrace(sampleNamed(title), folderOf(sampleNamed(title)), edits),
};

export const TARGETS = { tokenizer, doctests, macros, check, edits };
