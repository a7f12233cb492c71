import assert from 'node:assert/strict';
import { project } from '../support/analysis';
import { assertSound } from './invariants';

// What the fuzzers have turned up, by edition.
const HALF_TYPED = [
  [2021, 'pub fn awaited( {\n.await?;\n}'],
  [2021, 'fn f(n: u8) { let _ = (n..=).into_iter(); }'],
  [2021, 'fn indices(&self) -> impl Iterator< usize{\n}'],
  [2015, 'type Failure = Box<let::error::Error +>;'],
  [2018, 'mod named { fn narrow(count: usize {\n    count.try_into()\n} mod named {\n}'],
  [2018, 'trait Plain {}\nimpl Plain { fn kind() {}\n}\npub calls(:) {\n    Plain::kind();\n}\n    T: +'],
];

describe('half-typed code', () => {
  for (const [edition, text] of HALF_TYPED) {
    it(`is checked and fixed soundly: ${JSON.stringify(text)}`, async () => {
      const { engine, path } = await project({ 'src/lib.rs': '' }, edition);
      assertSound(engine, path('src/lib.rs'), text, {});
    });
  }

  it('keeps the findings of a sound function whose brackets are oddly indented', async () => {
    const { findings } = await project({
      'src/lib.rs': 'fn f(a: &(u8,)) {\n    let _ = matches!(a, (ref n,)\n);\n}\nfn g( {}\n',
    });
    assert.deepEqual(findings(), ['2 rust_2024_incompatible_pat']);
  });

  it('is called incomplete when its error lies inside another', async () => {
    const { check } = await project({ 'src/lib.rs': 'pub calls(:) {\n    a();\n}\n    T: +' });
    assert.match(check('src/lib.rs').incomplete, /syntax error near line 1/);
  });
});
