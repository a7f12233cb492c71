// The calls of a dependency's logging macro are expanded only if their arguments give a reason.
import assert from 'node:assert/strict';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

const NOTES = `#[macro_export]
macro_rules! note {
    ($name:ident = % $value:expr, $($rest:tt)+) => {{ let _ = &$value; note!($($rest)+) }};
    ($($rest:tt)+) => {{ let _ = format!($($rest)+); }};
}
#[macro_export]
macro_rules! boxed {
    ($text:literal, $kind:ty) => {{ let _: Option<Box<$kind>> = None; }};
}
`;

async function lintsOf(statement) {
  const { findings } = await project({
    'Cargo.toml': manifest(2015, '[dependencies]\nnotes = { path = "vendor/notes" }\n'),
    'vendor/notes/.cargo-checksum.json': '{}',
    'vendor/notes/Cargo.toml': '[package]\nname = "notes"\nversion = "0.1.0"\n',
    'vendor/notes/src/lib.rs': NOTES,
    'src/lib.rs': `#[macro_use]
extern crate notes;
const LIMIT: u8 = 1;
trait Job {}
fn f(list: Box<[u8]>) {
    ${statement}
}
`,
  });
  return findings().map((finding) => finding.replace(/^6 /, ''));
}

describe('a log message', () => {
  const cases = [
    ['note!("{}", list.len());', []],
    ['note!("{}", ::LIMIT);', ['absolute_paths_not_starting_with_crate']],
    ['note!("{}", list.len() + ::LIMIT as usize);', ['absolute_paths_not_starting_with_crate']],
    ['note!(size = %list.into_iter().count(), "read");', ['boxed_slice_into_iter']],
    ['note!("{:?}", std::env::set_var("A", "b"));', ['deprecated_safe_2024']],
    ['note!("{}", matches!(list.len(), 1...5));', ['ellipsis_inclusive_range_patterns']],
    ['let _ = boxed!("job", Job);', ['bare_trait_objects']],
    ['boxed!("job", Job);', ['bare_trait_objects']],
  ];
  for (const [statement, lints] of cases) {
    it(`shows ${lints[0] ?? 'nothing'} in ${statement}`, async () => assert.deepEqual(await lintsOf(statement), lints));
  }
});
