import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { pathOf, uriOf } from '../../server/src/lsp/wire/positions';

describe('file URIs', () => {
  it('name one file however a client spells a Windows drive', () => {
    const spellings = [
      'file:///C:/a%20b/lib.rs',
      'file:///c:/a b/lib.rs',
      'file:///c%3A/a%20b/lib.rs',
      'file:/C%3a/a%20b/lib.rs',
    ];
    assert.equal(new Set(spellings.map(pathOf)).size, 1);
    assert.match(pathOf(spellings[0]), /c:[\\/]a b[\\/]lib\.rs$/);
  });

  it('keep the characters of a path that mean something in a URI', () => {
    const file = resolve('/a #1?/100% [é]+/lib.rs');
    assert.equal(pathOf(uriOf(file)), file);
  });

  it('have no path under another scheme, or when malformed', () => {
    assert.deepEqual(['untitled:1', 'git:/a.rs', '/a.rs', ''].map(pathOf), [
      undefined,
      undefined,
      undefined,
      undefined,
    ]);
  });
});
