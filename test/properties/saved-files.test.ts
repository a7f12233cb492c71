import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Engine } from '../../server/src/engine/engine';
import { fixFile } from '../../server/src/engine/fixing';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { applyEdits, insert } from '../../server/src/syntax/text';
import { scratch } from '../support/scratch';
import { SAMPLES } from './samples';

const SHEBANG = '#!/usr/bin/env rust-script\n';
const EMOJI = '/*🦀é*/';

const withTabs = (text) => text.replace(/^( {4})+/gm, (indent) => '\t'.repeat(indent.length / 4));

function withMixedLineEnds(text) {
  let line = 0;
  return text.replaceAll('\n', () => (line++ % 3 === 0 ? '\r\n' : '\n'));
}

/** After common keywords, so that many findings have one before them on their line. */
function withEmoji(text) {
  const { words, ends } = tokenize(text);
  const places = words.flatMap((word, at) =>
    (word === 'let' || word === 'fn') && text[ends[at]] === ' ' && words[at - 1] !== 'if' ? [ends[at]] : [],
  );
  return applyEdits(
    text,
    places.map((at) => insert(at, EMOJI)),
  );
}

/** `save` writes a clean text that way. The fixed text must be the clean one saved so, or be it after `restore`. */
const WAYS = {
  CRLF: { save: (text) => text.replaceAll('\n', '\r\n') },
  'no final newline': { save: (text) => text.replace(/\n$/, '') },
  'a shebang': { save: (text) => SHEBANG + text, isForRust: true },
  tabs: { save: withTabs, isForRust: true, restore: (text) => text.replaceAll('\t', '    ') },
  'mixed line ends': { save: withMixedLineEnds, restore: (text) => text.replaceAll('\r', '') },
  emoji: { save: withEmoji, isForRust: true, restore: (text) => text.replaceAll(EMOJI, '') },
  // It is taken off on reading; the tests of the command see it written back.
  'a byte-order mark': { save: (text) => '\uFEFF' + text, restore: (text) => text },
};

const squeezed = (text) => text.replaceAll(EMOJI, '').replace(/\s+/g, '');

/** The lines whose end a fix has changed, of those that stand once and are followed by the same line as before. */
function withOtherEnds(before, after) {
  const [old, now] = [before, after].map((text) => text.split('\n'));
  const pairsOf = (lines) => lines.map((line, at) => `${line}\n${lines[at + 1]}`.replaceAll('\r', ''));
  const [oldPairs, newPairs] = [pairsOf(old), pairsOf(now)];
  const standsOnce = (pair, pairs) => pairs.includes(pair) && pairs.indexOf(pair) === pairs.lastIndexOf(pair);
  return old.filter((line, at) => {
    // A blank line cannot be told from one that a fix has added.
    if (line.trim() === '') return false;
    const pair = oldPairs[at];
    return standsOnce(pair, oldPairs) && standsOnce(pair, newPairs) && now[newPairs.indexOf(pair)] !== line;
  });
}

async function outcomeOf(sample, saved) {
  const [engine, file] = [await Engine.create(), join(scratch({ ...sample.files, [sample.name]: saved }), sample.name)];
  const { text, findings, skipped, incomplete } = engine.checkFile(file, sample.options);
  const found = findings.map(({ lint, span, message, impact, certainty, context, cfg, fixes }) => ({
    place: [
      squeezed(text.slice(0, span.start).replace(SHEBANG, '')).length,
      squeezed(text.slice(span.start, span.end)),
    ],
    traits: [
      lint.name,
      message.replace(/`.*`/, ''),
      impact,
      certainty,
      context,
      cfg,
      ...fixes.map(({ applicability }) => applicability),
    ],
  }));
  const fixed = fixFile(engine, file, sample.options).result.text;
  return {
    check: { found, skipped: skipped.length, incomplete: Boolean(incomplete) },
    fixed,
    changed: withOtherEnds(text, fixed),
  };
}

describe('a file as people save it', () => {
  for (const sample of SAMPLES.filter(({ text }) => !/[\r\t]|^#!\//.test(text))) {
    it(`has the findings and fixes of ${sample.title}`, async () => {
      const clean = await outcomeOf(sample, sample.text);
      for (const [way, { save, restore, isForRust }] of Object.entries(WAYS)) {
        if (isForRust && !sample.name.endsWith('.rs')) continue;
        const { check, fixed, changed } = await outcomeOf(sample, save(sample.text));
        assert.deepEqual({ way, check }, { way, check: clean.check });
        assert.equal(`${way}\n${restore?.(fixed) ?? fixed}`, `${way}\n${restore ? clean.fixed : save(clean.fixed)}`);
        assert.deepEqual(changed, [], way);
      }
    });
  }
});
