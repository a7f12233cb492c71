import assert from 'node:assert/strict';
import { withoutShortcuts } from '../../server/src/query/shortcuts';
import { composeGreenTree } from '../../server/src/syntax/parsing/composed-trees';
import { ENTRY_POINTS } from '../../server/src/syntax/parsing/entry-points';
import { parseGreenTree } from '../../server/src/syntax/parsing/green-trees';
import { loadParser } from '../../server/src/syntax/parsing/parser';
import { treeOfPart } from '../../server/src/syntax/parsing/shared-trees';
import { terminalOf } from '../../server/src/syntax/parsing/terminals';
import { Source } from '../../server/src/syntax/source';
import { tokenize } from '../../server/src/syntax/tokens/lexer';
import { mutated } from '../properties/mutations';
import { SAMPLES, seedOf } from '../properties/samples';
import { randomFrom } from '../support/random';

const { statements } = ENTRY_POINTS;
const terminalsOf = (standIn) => Uint8Array.from(standIn.split(' '), (text) => terminalOf(text));

function shapeOf(unparsed) {
  const node = unparsed.kind === 'deferred' ? unparsed.source.parseDeferred(unparsed) : unparsed;
  return [node.kind, node.field, node.start, node.end, node.hasError, ...node.children.map(shapeOf)];
}

describe('a tree that is put together from its parts', () => {
  before(loadParser);

  for (const standIn of [
    'a . a ( a , a ( 0 , & a ) , ) . a ( | a , a | { a + a } ) ;',
    'a ( a :: < a , a > ( ) , a < a , a > 0 , a | a , a as a < a , a < a >> , 0 ) ;',
    'match a { a ( a ) | a => { a . a ( ) } 0 => a , [ a , a ] if a < a => { } ( a , _ ) => | a , a | a }',
    'let a { a , .. } = a { a , a : [ a , 0 , [ 0 ; 0 ] ] , .. a } ;',
    'if a { a . a } else { a [ a + 0 ] }',
    'fn a ( & self , ( a , a ) : a < a , a > , a : impl a ( a , a ) -> a ) { }',
    'enum a { a , a ( a , a ) , a { a : a , pub a : & [ a ] } }',
    'use a :: { self , a :: { a , a as _ } , * } ;',
  ]) {
    it(`is that of one parse, for ${standIn}`, () => {
      const terminals = terminalsOf(standIn);
      assert.deepEqual(composeGreenTree(statements, terminals, treeOfPart), parseGreenTree(statements, terminals));
    });
  }

  for (const standIn of [
    'a ( a , , a ) ;',
    'a ( , a , a ) ;',
    'fn a ( | a : a , , ) ;',
    '[ a , a ; 0 ] ;',
    'a ( a , + ) ;',
  ]) {
    it(`is not made for the error in ${standIn}`, () => {
      assert.equal(parseGreenTree(statements, terminalsOf(standIn)).hasError, true);
      assert.equal(composeGreenTree(statements, terminalsOf(standIn), treeOfPart), 'broken');
    });
  }

  it('is that of one parse in every fixture, and in damaged copies', () => {
    for (const sample of SAMPLES.filter(({ name }) => name.endsWith('.rs'))) {
      const random = randomFrom(seedOf(sample));
      for (const text of [sample.text, mutated(sample.text, random), mutated(sample.text, random)]) {
        const parse = () => shapeOf(new Source(tokenize(text), 2021).root);
        assert.deepEqual(parse(), withoutShortcuts(parse), sample.title);
      }
    }
  });
});
