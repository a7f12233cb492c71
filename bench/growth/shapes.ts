/** Generated code of one kind, in any amount. */
export interface Shape {
  readonly name: string;
  /** What one of the count stands for. */
  readonly unit: string;
  /** The larger of the two amounts that are timed. */
  readonly count: number;
  /** A command, or a request of an editor that has the file open. */
  readonly action: 'check' | 'fix' | 'lightbulb' | 'fix all';
  readonly code: (count: number) => string;
}

const times = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => make(index)).join('\n');

const GUARD = `pub struct Guard(u32);
impl Drop for Guard { fn drop(&mut self) { println!("{}", self.0) } }
impl Guard { fn next(&self) -> Guard { Guard(self.0 + 1) } fn value(&self) -> u32 { self.0 } }`;

const conversion = (n: number): string => `pub struct S${n};
impl From<S${n}> for D { fn from(_: S${n}) -> D { D } }
pub fn convert${n}() -> usize { D::from(S${n}).list().into_iter().count() }`;

const binding = (n: number): string => `#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct handle_${n} { pub flags: ::std::os::raw::c_uint, pub bits: [u8; 4usize] }
impl handle_${n} {
    #[inline]
    pub unsafe fn flags_raw(this: *const Self) -> u32 { (*this).flags }
}
#[test]
fn layout_of_handle_${n}() {
    assert_eq!(::std::mem::size_of::<handle_${n}>(), 8usize, concat!("Size of: ", stringify!(handle_${n})));
}
pub const HANDLE_${n}_VERSION: u32 = ${n};
extern "C" {
    #[link_name = "open_${n}"]
    pub fn handle_${n}_open(name: *const ::std::os::raw::c_char, out: *mut *mut handle_${n}) -> ::std::os::raw::c_int;
}`;

export const SHAPES: readonly Shape[] = [
  {
    name: 'impls',
    unit: '`impl From<Sn> for D`, with a call each',
    count: 4000,
    action: 'check',
    code: (count) => `pub struct D;\nimpl D { fn list(&self) -> Vec<u8> { Vec::new() } }\n${times(count, conversion)}`,
  },
  {
    name: 'globs',
    unit: '`pub use mN::*`, with a use each',
    count: 3200,
    action: 'check',
    code: (count) =>
      times(
        count,
        (n) => `pub mod m${n} { pub fn list${n}() -> Vec<u8> { Vec::new() } }
pub use m${n}::*;
pub fn count${n}() -> usize { list${n}().into_iter().count() }`,
      ),
  },
  {
    name: 'statements',
    unit: 'a guard and a tail temporary, in one function',
    count: 2400,
    action: 'check',
    code: (count) =>
      `${GUARD}\npub fn run() {\n${times(
        count,
        (n) => `    let _g${n} = Guard(${n});\n    let _v${n} = { let inner = Guard(1); inner.next().value() };`,
      )}\n}`,
  },
  {
    name: 'chain',
    unit: 'a call that returns a guard, in one tail',
    count: 600,
    action: 'check',
    code: (count) =>
      `${GUARD}\npub fn run() -> u32 {\n    let first = Guard(0);\n    first\n${times(count, () => '        .next()')}\n        .value()\n}`,
  },
  {
    name: 'bindings',
    unit: 'a type and a function as bindgen writes them',
    count: 12_000,
    action: 'fix',
    code: (count) => times(count, binding),
  },
  ...(['lightbulb', 'fix all'] as const).map((action) => ({
    name: 'findings',
    unit: 'a variable called `gen`',
    count: 6000,
    action,
    code: (count: number) => times(count, (n) => `pub fn step${n}(gen: u32) {}`),
  })),
];
