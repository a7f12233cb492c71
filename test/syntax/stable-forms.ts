// Stable syntax, after the grammar of the Rust reference. One form a line, for edition 2024 unless it starts with another.

const lines = (text) => text.trim().split(/\s*\n\s*/);

export const ITEMS = lines(String.raw`
  pub(in crate::a) const _: () = ();
  pub(in ::a) struct S(pub (u8, u8), pub(crate) (u8,), pub (crate::T), pub (self::T), pub (super::T,), pub ());
  struct S(crate::T, crate::U<u8>, pub crate::V, pub ::a::B, pub(crate) ::a::B);
  struct S { pub(crate) a: crate::T, #[a] pub b: <T>::U, union: u8, r#fn: u8 }
  struct S<T>(T) where T: Copy,;
  struct S where;
  struct S<> {}
  struct S<T:= u8, const N: i8 = -1, const M: u8 = { 1 }, const B: bool = true> where {}
  struct S<'a:, 'b: 'a +, T: 'a + ?Sized +, U: (Copy) + (?Sized) + (for<'c> F<'c>)>;
  struct S<T: A<B>= u8, U: A<B<C>>= u8>;
  enum E { A = 1, B(u8) = 2, C { a: u8 } = 1 << 2, pub D, F(), G {} }
  extern crate self as _;
  unsafe extern { #![a] safe fn f(_: u8, ...); pub safe static mut A: u8; unsafe fn g(a: u8, b: ...); m!(); }
  unsafe extern "C" { pub type A; pub(crate) type B<T>; }
  unsafe extern r"C" { fn f(a: u8, #[a] ...); }
  pub const async unsafe extern "C" fn f() {}
  fn f(#[a] #[b] &'a mut self, #[c] (a, b): (u8, u8), &c: &u8, S { d }: S, [e]: [u8; 1], ref mut f: u8, g @ _: u8) {}
  fn f(mut self: Box<Self>,) {}
  fn f(&&a: &&u8, &mut (b): &mut u8, S::<u8>(c): S<u8>, S::<u8> { d }: S<u8>, ::a::B(e): C, m!(): u8, (): ()) {}
  fn f() where for<'a> &'a T: A, for<'a> fn(&'a u8): A, fn(): A, fn() -> u8: A, 'a: 'b, 'a:, {}
  fn f() where dyn A: B, dyn A + C: B, m!(): A, !: A, [u8]: A, <T as A>::B: C, (T): A, *const T: A, _: A {}
  fn f() where unsafe extern "C" fn(): A, for<'a> dyn A<'a>: B, for<> T: A, T: for<> A, for<'a,> T: A {}
  fn f() where for<'a> (): A, for<'a> <T as A<'a>>::B: C, ::a::B: C, <<T as A>::B as C>::D: E {}
  fn f<F: Fn::(u8) -> u8, G: a::Fn(u8,) -> u8 + Send, H: for<'a> AsyncFn(&'a u8), I: Fn() -> !>() {}
  fn f<#[a] 'a, #[b] T, #[c] const N: usize>() {}
  fn f() -> impl Sized + use<> {}
  fn f() -> impl use<'a, '_, T, Self,> + Sized {}
  fn f() -> impl 'a + Sized {}
  fn f() -> impl for<'a> Fn(&'a u8) -> Box<dyn A + 'a> + 'static {}
  fn f<T: A + for<'a> B<'a>>(a: &(dyn Send + for<'a> A<'a>)) -> impl Send + for<'a> A<'a, B = impl C> {}
  fn f(a: impl ?Sized + A, b: &(impl A + ?Sized), c: impl (A), d: impl ::a::B, e: *const impl A, f: *mut impl A) {}
  fn f() -> A<{ 1 }> { }
  fn f() -> A<u8, { N }, { M },> where A<{ 1 }>: B<C = D<{ 1 }>> { }
  fn f() -> m! { a } { }
  fn f() -> [u8; { 1 }] { #![a] }
  fn f() -> fn() -> fn() {}
  fn union() {} fn auto() {} fn default() {} fn safe() {} fn raw() {} fn macro_rules() {}
  impl<T> A for [T] {} impl A for () {} impl A for ! {} impl A for fn() {} impl A for (dyn B + 'static) {}
  impl <T as A>::B {}
  impl<T> <T as A>::B {}
  impl<> A {}
  impl dyn A + Send {} impl<'a> dyn for<'b> A<'b> + 'a {} impl ::a::B for ::c::D {}
  impl<T> A for for<'a> fn(&'a T) {} impl A for &'static dyn B {} impl A for m!() {}
  impl<const N: usize> A<{ N }> for B<{ N }> { #![a] const C: u8 = 1; type D<'a> = u8 where Self: 'a; m!(); m![]; m! {} }
  impl A::<u8> for B::<u8> {}
  unsafe impl<T: ?Sized> A for B<T> where {}
  unsafe mod a;
  static A: A<B<u8>>= 1;
  const A: A<u8>= A { a: 1 };
  const A: fn() = || {};
  const A: bool = 1 < 2 && 3 > 2;
  const A: u8 = if a { 1 } else { 2 };
  trait A: {} trait B: where {} trait C<T = Self>: for<'a> D<'a> + 'static + {}
  trait A { type B: C = D; type E<T>: F where T: G; type H:; type I: J where Self: K = L; const M: u8; fn n(&self); }
  type A<T> where T: B = C<T>;
  type A<T>= B<T>;
  union U<T> where T: Copy { a: T }
  use {}; use ::{a, b}; use ::*; use *; use a::{self, self as b, c::{}, *, {d}}; use a as _; use crate as c;
  use super::super::a; use self::super::a; use {::a, self::b, crate::*};
  macro_rules! m ( () => () ); macro_rules! n [ () => [] ]; macro_rules! r#try { () => {} }
  ::m!(); ::a::m![]; crate::m! {} self::m!(); super::m!(); r#try!(); macro_rules!(); union!(); default! {}
  m! {} ::m! {} ::m!(); fn f() {} ::a::m!(); struct S {} crate::m!(); mod a {} super::m!();
  2015 trait A { fn f(u8, &u8, Vec<u8>, &mut [u8], (u8, u8), fn(u8), *const u8, <T>::U, ::a::B, &'a A, &&u8); }
  2015 type A = Box<B + Send + 'static>; type C = &'a (D + E); type F = Box<for<'a> Fn(&'a u8) + Send>;
  2015 type A = Box<'static + B>; type C = Box<(D) + E>; type F = dyn::G; type H = dyn<u8>; type I = Box<dyn (::J)>;
  2015 impl<'a> A + 'a {} impl A for for<'a> B<'a> {} type C = &for<'a> Fn(&'a u8);
  2015 struct S(for<'a> A<'a>); struct T { a: u8, b: for<'a> A<'a> } fn f(a: *const for<'a> A<'a>) {}
  2015 fn async() {} fn await() {} fn dyn() {} fn try() {} struct async { dyn: try } impl async {} impl A for async {}
  2018 fn f(a: &dyn::a::B, b: &dyn ::a::B, c: Box<dyn(A)>, d: &'a dyn(A)) {} type E = dyn (A); impl dyn (A) {}
`);

export const TYPES = lines(String.raw`
  A<>
  A<B<>>
  A::<u8>::B<u8>::C::<>
  A::<<T as B>::C>
  A<<T as B>::C, <<T>::D>::E>
  <A::<u8> as B::<u8>>::C::<u8>
  &'a mut A::<u8>
  (A::<u8>, [A::<u8>; 1], *const A::<u8>, fn(A::<u8>) -> A::<u8>)
  A<u8, B::<u8>, C = D::<u8>>
  A<'a, 1, -1, -1.0, 'c', "s", true, { 1 }, N, _,>
  A<B<'a> = u8, C<u8>: D + 'a, E: F<G: H>, I:>
  A<B<u8>= u8>
  for<'a> unsafe extern "C" fn(a: &'a u8, _: u8, #[a] u8, ...) -> !
  extern fn()
  dyn for<'a> A<'a> + Send + 'static
  dyn Send + for<'a> Fn(&'a u8) -> u8
  Box<dyn A +>
  &(dyn A +)
  (dyn A +, [Box<dyn B +>; 1])
  Box<dyn (A) + (B)>
  Box<dyn Fn::(u8)>
  Box<dyn ::a::B>
  &&mut &'a &'_ *mut *const [[u8; 1]]
  ((), (u8), (u8,), _, !)
  <[u8]>::A
  <(u8, u8) as A>::B
  <dyn A + B>::C
  <fn() -> u8>::A
  <_>::A
  ::m!()
  &::a::m![]
  A<m!(), ::m! {}>
  Self::A
  self::super::A
  [u8; A::<u8>::N + f::<u8>() + <u8>::N]
  A<&'r#fn u8>
`);

export const PATTERNS = lines(String.raw`
  Pair::<u8> { left }
  a::Pair::<A<u8>, { 1 }> { left, .. }
  E::<u8>::V { a }
  E::V::<u8> { a }
  E::V::<u8>(a)
  E::<u8>::V::<>
  None::<u8>
  (None::<u8>, Some::<A<u8>>(_), S::<> {})
  Self { 0: a, 1: ref mut b, #[c] ref mut d, mut e, ref f, .. }
  ::a::S { a }
  <T>::A
  <T as A>::B
  <T>::A..=<T as B>::C
  A::<u8>::B..A::<u8>::C
  (| A | B, [| C, .., D | E], S { a: | F }, T(| G))
  (-1, -1.0, "s", b"s", c"s", r#"s"#, b'c', 'c', true)
  (..=1, ..1, 1.., -1..=-1, ..=-1, ..-1, -2..-1, 'a'..'z', A..=B, ::A..=::B, ..=a::B)
  [a, b @ .., ref c, ref mut d @ .., mut e @ (1..), (2..)]
  ref a @ (A | B)
  mut a @ b @ 1..=2
  &mut &&mut (mut a)
  &(1..=2)
  (..)
  (a, ..,)
  ((a))
  ::m!()
  (m![], a::m! {}, &::m!())
  (union, default, auto, safe, raw, macro_rules, r#box)
  2018 (1...2, -2...-1, &(A...B))
`);

export const EXPRESSIONS = lines(String.raw`
  [#[a] 1, #[b] 2,]
  (#[a] 1,)
  (1., 1.0e-3, 1e3f32, 1_f32, 0x1e-1, 1.max(2), 1..2, 1.0.max(2.), a.0.1, a.0.1.b, a. 0, a.0 .1)
  (c"a", cr#"a"#, br"a", b'\'', '\u{1F980}', '"')
  (&raw const a, &raw mut a.b, &&raw const a, &raw, &raw[0], & &mut a, &&&a)
  (async {}, async move {}, async || 1, async move |a: u8| -> u8 { a }, async { 1 }.await)
  (const { 1 }, [const { None }; 2], const { a }.b(), unsafe { a }.b)
  (|| {}, | | 1, |a,| 1, |(a | b)| 1, |&a, S { b }: S, _: _| 1, move || || 1, |a| |b| 1, || -> ! { loop {} })
  (|a: A<u8>| 1, |a: A::<u8>| 1, |S::<u8> { a }| 1, |a: &dyn A| 1, |a: fn() -> u8| 1, || .., || return, |a| a = 1)
  (.., ..a, a.., ..=a, a..=b, ..-a, ..&a, ..*a, ..!a, ..(a), ..[a], a..(b), a..[b][0], a..&b, a..&&b, a..-1)
  (a..|| 1, a..<T>::B, ..<T>::B, a..::b, .. ..a, a..{ b }, a..if b { c } else { d })
  (a as u8 as u16, a as *const u8 as usize, a as fn() -> u8, a as _, a as &dyn A, a as A<u8>, a as A::<u8>)
  (a as u8 + 1, a as u8 + (b), a as u8 + -1, a as u8 + *b, a as u8 + &b, a as u8 + b.c(), a as u8 + !b)
  (a as u8 * b, a as u8 & b, a as u8 && b, a as u8 > b, a as u8 >> b, a as u8 >= b, a as u8 <= b, a as u8..b)
  (a as u8 != b, a as u8 == b, a as u8 | b, a as *const u8 == b, (a as u8) < b, (a as u8) << b)
  (a < b, c > d, a < <T>::B, a << <T>::B, a < -1, b > 1, f(a < b, -1, c), a < b && c > ::d)
  (a.b::<u8>(), a.b::<>(), a.b::<<T>::A>(), a.b::<{ 1 }, -1>(), a.await.await?, a??, a.r#await, a.union)
  (<T>::a, <T as A>::b::<u8>(), <<T>::A>::b, <[u8]>::len, <&T>::a, <()>::a, <_>::a(), <dyn A>::b, <m!()>::a)
  (A::<u8>::b::<u8>, ::a::<u8>, f::<u8>, self::a, self::super::a, Self, Self(1), crate::a, f::<u8> == g)
  (S {}, S { a, b: 1, 0: 1, ..c }, S::<u8> { a }, a::S::<u8> { a }, E::<u8>::V { a }, ::S { a }, Self { #[a] a })
  (S { ..a }, S { a: .. }, S { a: ..b, ..c }, crate::S { a }.a, S { union }, union { a }, default { a })
  (_ = 1, (a, _) = b, [a, .., _] = b, S { a, .. } = b, S { .. } = b, T(_, ..) = b, (..) = b, a = b = c)
  (return, return 1, return -1, return *a, return &a, return (a), return [a], return || 1, return |a| 1, return ..)
  (return <T>::a, return ::a, return !a, return { 1 }, return &&a, return ..a, return return, return a = b)
  (break, break 'a, break 'a 1, break -1, break ::a, break !a, break { 1 }, continue, continue 'a, break ..=a)
  (break 'a 'b: loop {}, break ('b: { 1 }), break break, break if a { b } else { c }, break <<T>::A>::b)
  ('a: { 1 }, 'a: loop {}, 'a: while a {}, 'r#fn: for a in b {}, 1 + 'a: loop {})
  if let A = b && let C = d && e && !f {} else if a && let | B | C = d {} else {}
  if let A = a.b(S { c }) && #[a] let B = (c || d) {}
  if a == (S { b }) {} else if { a } {} else if if a { b } else { c } {} else if match a { _ => b } {}
  if unsafe { a } {} else if || -> u8 { 1 }() == 1 {} else if return {} {} else if a as u8 == b {}
  if a::<u8> {} else if None::<u8> == a {} else if a == None::<u8> { b } else if let A = B::<u8> { c }
  while let A = b && c {}
  for a in 0.. {}
  for a in .. { b; }
  for a in 0.. { b }
  for | A | B in a..b {}
  for S::<u8> { a } in None::<u8> { b }
  match a { #![a] #[b] | A | B if c => {} C => {}, D => if a {} else {} E => loop {} F => unsafe {} _ => return, }
  match a { A => {} (B) => {} [C] => {} -1 => {} &D => {} <T>::E => {} ::F => {} ..=1 => {} | G => {} &&H => {} }
  match a { A => match b {} (B) => if a {} [C] => { a }.b(), D => { a }?, E => m! {}, F => const { 1 } _ => async {} }
  match a { A if let B = c && d => 1, B if S { a } == b => 1, S::<u8> { a } => 1, C => .., D => |a| 1, E => break }
  match a.. { _ => {} }
  (::m!(), a::m![], m! {}.a(), -::m!(), &::m!(), m!()(), m!()[0], m!()?, 1 + ::m!())
  (union, default, auto, safe, raw, macro_rules, default(), union.a, safe as u8, auto::a(), raw & a)
  (-a as u8, --a, !!a, **a, -&a, *&mut a, a - -b, a & &b, a && &&b, a | |b| 1, a * *b)
  2015 (async, await, dyn, try, async(), a.await(), dyn::a, try { a }, async { a: 1 }, async | a, async || b)
`);

export const STATEMENTS = lines(String.raw`
  ;;
  let a; let b: u8; let c: A<u8>= d; let e: A<B<u8>>= f; #[a] let (A | B) = g;
  let A = b else { return }; let S { a }: S = (S { a }) else { return; }; let A = m!() else { loop {} };
  let a = if b { c } else { d }.e(); let f = match g {} + 1; let h = { i } as u8; let j = unsafe { k }[0];
  {} (a); {} [a]; {} *a = 1; {} -a; {} &a; {} || a; {} |a| b; {} <T>::a(); {} ::a(); {} !a; {} ..a;
  if a {} (b, c) = d; match a {} [b, c] = d; loop {} *a += 1; while a {} <T>::b(); for a in b {} ::c();
  match a {}.b(); { a }?; unsafe { a }.b = 1; if a { b } else { c }.d();
  m! {} (a); m! {} *a = 1; m! {}.a(); m! {}?; m!() + 1; m! {} ::n! {} ::n!(); m! {} [a]
  const { 1 }; const { 1 } const A: u8 = 1; async {}; async fn f() {} unsafe {} unsafe fn g() {}
  fn f() {} (a); struct S {} [a]; impl S {} *a = 1; mod a {} ::b(); enum E {} -1
  union U { a: u8 } union.a; union = 1; union { a }; auto = 1; default = 1; safe = 1; macro_rules = 1;
  #[a] a; #[a] {} #[a] m!(); #[a] if a {} #[a] #[b] a.b(); #[a] 'a: loop {} #[a] -a
  macro_rules! m { () => {} } (a); macro_rules! n ( () => {} ); ::m!(); ::m![]; ::m!()
  static A: u8 = 1; use a::b; extern crate a; unsafe extern {} type A = B; trait A {} pub(crate) fn f() {} crate::f()
  2015 ::m!(); let a = ::m!(); if a {} ::m!(); { ::m!() } ::m! {} return ::m!(); a = ::m!()
`);

/** Each form as a file, in every place where it may stand. */
export const STABLE_FORMS = [
  [ITEMS, (form) => [form, `fn f() { ${form} }`]],
  [TYPES, (form) => [`type A = ${form};`, `fn f(a: ${form}) { let a: ${form}; f::<${form} >(); }`]],
  [PATTERNS, (form) => [`fn f(${form}: u8) { let ${form} = a; match a { ${form} => {} } if let ${form} = a {} }`]],
  [EXPRESSIONS, (form) => [`fn f() { ${form}; g(${form}); }`, `const A: u8 = ${form};`]],
  [STATEMENTS, (form) => [`fn f() { ${form} }`]],
].flatMap(([forms, placed]) =>
  forms.flatMap((line) => {
    const [, edition = '2024', form] = /^(?:(20\d\d) )?(.*)/.exec(line);
    return placed(form).map((text) => ({ text, edition: Number(edition) }));
  }),
);
