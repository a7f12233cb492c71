import assert from 'node:assert/strict';
import { evaluateCfg } from '../../bench/accuracy/cfg';

describe('bench: evaluating cfg', () => {
  const options = new Set(['unix', 'target_os="linux"', 'feature="std"', 'feature="a, (b"']);
  const cases = [
    ['unix', true],
    ['windows', false],
    ['feature', false],
    ['true', true],
    ['false', false],
    ['target_os = "linux"', true],
    ['feature="alloc"', false],
    ['all(unix, feature = "a, (b")', true],
    ['all(unix, not(any(windows, feature = "std")),)', false],
    ['all()', true],
    ['any()', false],
    ['all(unix, $meta)', undefined],
    ['all(windows, $meta)', false],
    ['any(unix, $($meta),*)', true],
    ['not(any($($meta),*))', undefined],
    ['feature = $name', undefined],
    ['version("1.50")', undefined],
    ['all(unix', undefined],
  ];
  for (const [predicate, expected] of cases) {
    it(`${predicate} is ${expected}`, () => assert.equal(evaluateCfg(predicate, options), expected));
  }
});
