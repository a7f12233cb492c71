import assert from 'node:assert/strict';
import { project } from '../support/analysis';

/** Each as `lint: what is unknown`. The library imports from a dependency that is not on disk. */
async function undecidedIn(code, edition = 2018) {
  const { check } = await project({ 'src/lib.rs': `use missing::{Decode, Store};\n${code}` }, edition);
  const { findings, undecided } = check();
  assert.deepEqual(findings, []);
  return undecided.map(({ lint, message }) => `${lint.name}: ${message.split(';')[0]}`).sort();
}

const inFunction = (code) => `fn f(store: Store, list: Vec<Store>, pair: (Store, u8)) -> Option<()> { ${code} None }`;
const STORE = 'the type `Store` is unknown';

describe('places whose types are unknown', () => {
  for (const [code, ...expected] of [
    ['if let Some(ref name) = store.name() {}', `rust_2024_incompatible_pat: ${STORE}`],
    ['let items = store.items(); items.into_iter();', `array_into_iter: ${STORE}`, `boxed_slice_into_iter: ${STORE}`],
    ['store.save()?;', `dependency_on_unit_never_type_fallback: ${STORE}`],
    ['1u32.try_into();', 'rust_2021_prelude_collisions: the result of `try_into` on `1u32` is unknown'],
    ['u8::try_from(1);', 'rust_2021_prelude_collisions: the type of `u8::try_from` is unknown'],
    ['store.poll();', `rust_2024_prelude_collisions: ${STORE}`],
    [
      'fn make<T: Default>() -> Option<T> { None } store.keep(make()?);',
      'dependency_on_unit_never_type_fallback: the value goes into code whose types are unknown',
    ],
    [
      'fn read<T: Decode>() -> Option<T> { None } read()?;',
      'dependency_on_unit_never_type_fallback: a bound on this value is unknown',
    ],
  ]) {
    it(`are undecided in \`${code}\``, async () => assert.deepEqual(await undecidedIn(inFunction(code)), expected));
  }

  it('are not recorded where no type could make them matter', async () => {
    const code = inFunction(`
      use std::convert::TryInto;
      if let &Some(name) = store.name() {}
      let (ref first, mut second) = pair;
      list.into_iter();
      (&store).into_iter();
      store.try_into();
      let name = store.name()?;
      name.len();`);
    assert.deepEqual(await undecidedIn(code), []);
  });

  it('are not recorded for a known container of unknown values', async () => {
    const code =
      'let mut map = std::collections::HashMap::new(); map.insert(1u8, store.next()); for (&key, _) in &map {}';
    const all = await undecidedIn(inFunction(`${code} for (&key, _) in &store.index(map) {}`), 2021);
    assert.deepEqual(all, [`rust_2024_incompatible_pat: ${STORE}`]);
    assert.deepEqual(
      await undecidedIn('fn f(map: &std::collections::BTreeMap<u8, Store>) { for (&key, _) in map {} }'),
      [],
    );
  });

  it('do not come from a namesake of a macro that another function defines', async () => {
    const { check } = await project(
      {
        'src/lib.rs': `
          #[macro_export] macro_rules! t { ($e:expr) => { match $e { Ok(e) => e, Err(_) => panic!() } }; }
          mod local;
          mod by_path { pub fn f() { crate::t!(std::fs::remove_file("a")); } }`,
        'src/local.rs': `
          pub fn before() { t!(std::fs::remove_file("a")); }
          pub fn definer(n: Option<u8>) { macro_rules! t { ($e:expr) => { match $e { Some(e) => e, None => return } }; } t!(n); }
          pub fn after() { t!(std::fs::remove_file("a")); }`,
      },
      2021,
    );
    assert.deepEqual([check('src/lib.rs').undecided, check('src/local.rs').undecided], [[], []]);
  });

  it('are not recorded on the edition that decides them', async () =>
    assert.deepEqual(await undecidedIn(inFunction('let (ref a, _) = store.save()?; store.save()?;'), 2024), []));
});
