// `«gen»` becomes `fresh`, `«old|new»` becomes `new`, and all else stays. `kept` has the cause for each definition that
// keeps its name. A case with no `dependencies` is also built and tested by cargo, before and after.

const lib = (text) => ({ 'src/lib.rs': text });
const PRIVATE = 'publish = false\n';

export const CASES = {
  'variables, with their shadows, alternatives and format strings': {
    files: lib(`
pub enum E { A(u8), B(u8) }
pub fn f(«gen»: usize, e: E) -> String {
    let «r#gen» = «gen» + 1;
    let other = match e { E::A(«gen») | E::B(«gen») if «gen» > 0 => «gen», _ => 0 };
    let _text = "{gen}";
    #[cfg(unix)]
    let «gen» = «gen» + 1;
    let double = |«gen»: usize| «gen» * 2;
    format!("{«gen»:?} {{gen}} {0:«gen»$} {other}", double(1)) + &format!("{gen}", gen = «gen»)
}`),
  },
  'fields, with shorthands': {
    files: lib(`
pub struct Slot { pub «gen»: u32 }
pub enum Event { Freed { «gen»: u32 } }
pub fn new(«gen»: u32) -> Slot { Slot { «gen» } }
pub fn from(fresh: u32) -> Box<Slot> { Box::new(Slot { «gen: fresh|fresh» }) }
pub fn get(Event::Freed { ref «gen» }: Event) -> u32 { from(*«gen»).«gen» }
pub fn both(«gen»: u32) -> Slot { Slot { «gen: gen|fresh» } }`),
    manifest: PRIVATE,
  },
  'a variable, but not the public field of its shorthand': {
    files: lib(`
pub struct Slot { pub gen: u32 }
pub fn next(Slot { «mut gen|r#gen: mut fresh» }: Slot) -> Slot { «gen» += 1; Slot { «gen|r#gen: fresh» } }`),
    kept: { 'demo::Slot::gen': 'public' },
  },
  'a field, but not the variable of its shorthand': {
    files: lib(`
pub struct Slot { pub «gen»: u32 }
pub fn new(gen: u32) -> Slot { Slot { «gen|fresh: r#gen» } }`),
    rename: 'Slot::gen=fresh',
  },
  'functions and methods under every cfg, with traits and imports': {
    files: lib(`
#[cfg(unix)]
mod imp { pub fn «gen»() -> u8 { 1 } }
#[cfg(not(unix))]
mod imp { pub fn «gen»() -> u8 { 2 } }
use imp::{«gen», «gen» as make};
trait Source { fn «gen»(&self) -> u8; }
struct Dice;
impl Source for Dice { fn «gen»(&self) -> u8 { «gen»() + make() + crate::imp::«gen»() } }
struct Coin;
impl Coin { fn «gen»<T: Source>(source: &T) -> u8 { source.«gen»() + T::«gen»(source) + <Dice as Source>::«gen»(&Dice) } }
pub fn roll() -> u8 { [&Dice].into_iter().map(Coin::«gen»).sum() }`),
  },
  'macros, their bodies and their arguments': {
    files: lib(`
macro_rules! «gen» { ($gen:expr) => { helper::«gen»($gen) }; }
macro_rules! outer { ($slot:expr) => {{ let «gen» = $slot.«gen»; «gen»!(«gen») }}; }
#[allow(unused_macros)]
macro_rules! uncalled { () => { $crate::helper::«gen»(1) }; }
macro_rules! record { ($name:ident) => { struct Slot { $name: u8 } fn slot($name: u8) -> Slot { Slot { $name } } }; }
record!(«gen»);
macro_rules! munch { (($value:expr) $spare:tt) => { $value }; ($($all:tt)*) => { munch!(($($all)*) ($($all)*)) }; }
pub fn munched(«gen»: u8) -> u8 { munch!(«gen» + 1) }
mod helper { pub fn «gen»(n: u8) -> u8 { n } }
pub fn run() -> u8 { assert!(slot(1).«gen» > 0); outer!(slot(2)) }`),
  },
  'lifetimes and labels': {
    files: lib(`
pub struct View<'«gen»>(pub &'«gen» str);
impl<'«r#gen»> View<'«gen»> { pub fn text(&self) -> &'«gen» str { self.0 } }
pub fn spin() { '«gen»: loop { break '«gen»; } }
pub fn both<'gen, 'fresh>(_: &'gen u8, _: &'fresh u8) {}`),
    kept: { "demo::both::'gen": 'collision' },
  },
  'types, constants, variants and aliases': {
    files: lib(`
#![allow(nonstandard_style)]
mod a { pub struct «gen»(pub u8); pub fn f() -> «gen» { let «gen»(n) = «gen»(1); «gen»(n) } }
mod b { pub const «gen»: usize = 1; pub fn f(n: usize) -> [u8; «gen»] { match n { «gen» => [1], _ => [0] } } }
mod c { pub enum E { «gen» } impl E { pub fn f() -> Self { Self::«gen» } } }
mod d { use std::cmp::max as «gen»; pub fn f() -> u8 { «gen»(1, 2) } }
pub fn all<«gen»: Default>() -> «gen» { (a::f().0, b::f(1), c::E::f(), d::f()); «gen»::default() }`),
  },
  'doctests and links': {
    files: {
      'src/lib.rs': `#![doc = include_str!("../README.md")]
/// See [\`Slot::«gen»\`], [\`«gen»()\`], [the function](crate::«gen») and [\`«gen»\`][short], but not [\`rand::gen\`] or gen.
///
/// [short]: fn@«gen»
///
/// \`\`\`
/// # use demo::*;
/// let «gen» = «gen»();
/// assert_eq!(«gen».«gen», 1);
/// \`\`\`
pub fn «gen»() -> Slot { Slot { «gen»: 1 } }
pub struct Slot { pub «gen»: u8 }`,
      'README.md': 'Call [`«gen»`]:\n\n```\ndemo::«gen»();\n```\n',
    },
    manifest: PRIVATE,
  },
  'the uses in dependents of dependents, and in tests': {
    files: {
      'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b", "c"]\n',
      ...member('a', '', 'pub fn «gen»() -> u8 { 1 }'),
      ...member('b', 'a = { path = "../a" }', 'pub use a::*;'),
      ...member('c', 'b = { path = "../b" }', 'pub fn f() -> u8 { b::«gen»() }'),
      'a/tests/it.rs': '#[test]\nfn works() { assert_eq!(a::«gen»(), 1); }',
    },
  },
  'nothing that a dependency defines': {
    files: {
      ...lib(`
use dice::Rng;
struct Own;
impl Rng for Own { fn gen(&self) -> u8 { 1 } }
pub fn roll() -> u8 { let «gen» = dice::gen::new(); «gen».gen() + Own.gen() }`),
      'dice/Cargo.toml': '[package]\nname = "dice"\nedition = "2021"\n',
      'dice/src/lib.rs':
        'pub trait Rng { fn gen(&self) -> u8 { 4 } }\nimpl Rng for u8 {}\npub mod gen { pub fn new() -> u8 { 0 } }',
    },
    manifest: '[dependencies]\ndice = { path = "dice" }\n[workspace]\nexclude = ["dice"]\n',
  },
  'nothing that other people can reach, also through a signature': {
    files: lib(`
mod hidden {
    pub struct Handed; impl Handed { pub fn gen(&self) {} }
    pub struct Inner; impl Inner { pub fn «gen»(&self) {} }
    pub fn gen() -> Handed { Inner.«gen»(); Handed }
}
pub use hidden::gen;
#[macro_export]
macro_rules! gen { () => {}; }
pub mod open { pub(crate) fn «gen»() {} pub fn run() { «gen»() } }`),
    kept: { 'demo::hidden::Handed::gen': 'public', 'demo::hidden::gen': 'public', 'demo::gen': 'public' },
  },
  'a public function that is named by its path': {
    files: lib('pub mod a { pub fn «gen»() {} }\npub mod b { pub fn gen() { crate::a::«gen»() } }'),
    rename: 'demo::a::r#gen=fresh',
  },
  'nothing of which a macro makes text, or that one compares': {
    files: lib(`
macro_rules! show { ($name:ident) => { (stringify!($name), $name) }; }
macro_rules! pick { (gen) => { 0 }; ($other:ident) => { $other }; }
macro_rules! both { ($name:ident) => { pick!($name) + $name }; }
pub fn a(gen: u8) -> (&'static str, u8) { show!(gen) }
pub fn b(gen: u8) -> u8 { both!(gen) }
#[derive(Debug)]
struct Slot { gen: u8 }
pub fn c() -> String { format!("{:?}", Slot { gen: 1 }) }
mod gen { pub fn target() -> &'static str { module_path!() } }`),
    kept: { 'demo::a::gen': 'text', 'demo::b::gen': 'text', 'demo::Slot::gen': 'text', 'demo::gen': 'text' },
  },
  'nothing where the new name would collide': {
    files: lib(`
pub fn shadowed(gen: u8) -> u8 { let fresh = 1; gen + fresh }
pub fn capturing(fresh: u8) -> u8 { let gen = 1; gen + fresh }
pub fn siblings(gen: u8, fresh: u8) {}
pub fn harmless(all: &[u8]) { for fresh in all.iter().filter(|«gen»| **«gen» > 0) { drop(fresh) } }
mod items { pub fn gen() {} pub fn fresh() {} }
mod hiding { fn gen() -> u8 { 1 } pub fn f(fresh: u8) -> u8 { gen() + fresh } }
struct Pair { gen: u8, fresh: u8 }
struct Wrapper(Vec<u8>);
trait Fresh { fn fresh(&self) {} }
impl<T> Fresh for T {}
impl Wrapper { fn gen(&self) { self.fresh() } }
pub fn label(gen: u8) -> String { format!("{gen}{fresh}", fresh = 1) }`),
    kept: Object.fromEntries(
      'shadowed capturing siblings items hiding Pair Wrapper label'
        .split(' ')
        .map((name) => [`demo::${name}::gen`, 'collision']),
    ),
  },
  'nothing that an unresolved use may mean': {
    files: lib(`
mod a { struct Dice; impl Dice { fn gen(&self) {} } fn f() { unseen::make().gen() } }
mod b { struct Dice; impl Dice { fn «gen»(&self) {} } fn f(_: unseen::gen::Kind) { Dice.«gen»() } }
fn logged(gen: u8) { unseen::info!("{gen}") }
fn quoted() { let «gen» = 1; quote::quote!(#«gen») }
#[unseen::traced]
fn traced(gen: u8) {}`),
    dependencies: 'unseen = "1"\nquote = "1"',
    kept: { 'demo::a::Dice::gen': 'unresolved', 'demo::logged::gen': 'unresolved', 'demo::traced::gen': 'text' },
  },
  'what serde reads, keeping the serialized names': {
    files: lib(`
use serde::{Deserialize, Serialize};
#[derive(Serialize, Deserialize)]
struct Plain {
    «gen|#[serde(rename = "gen")]\n    fresh»: u8,
    #[serde(default = "«gen»")]
    other: u8,
}
fn «gen»() -> u8 { 1 }
#[cfg_attr(feature = "serde", derive(Serialize), serde(rename_all = "PascalCase"))]
struct Cased { «gen|#[cfg_attr(feature = "serde", serde(rename = "Gen"))] fresh»: u8 }
#[derive(Serialize)]
struct Named { #[serde(rename = "g")] «gen»: u8 }
#[derive(Serialize, Deserialize)]
struct Half { #[serde(rename(serialize = "g"))] gen: u8 }`),
    dependencies: 'serde = "1"',
    kept: { 'demo::Half::gen': 'text' },
  },
  'what clap reads, keeping the flags': {
    files: lib(`
#[derive(clap::Parser)]
struct Flags { #[arg(«short, long|id = "gen", value_name = "GEN", short = 'g', long = "gen"»)] «gen»: u8 }
#[derive(clap::Args)]
struct Positional { «gen|#[arg(id = "gen", value_name = "GEN")] fresh»: u8 }`),
    dependencies: 'clap = "4"',
  },
  'what the linker knows, keeping the symbols': {
    files: lib(`
mod ours { #[«no_mangle|export_name = "gen"»] pub extern "C" fn «gen»() -> u8 { 7 } }
mod theirs { extern "C" { «pub fn gen|#[link_name = "gen"] pub fn fresh»() -> u8; } }
#[test]
fn links() { assert_eq!(unsafe { theirs::«gen»() }, 7); }`),
  },
  'the keywords of 2018': {
    files: lib(`
pub fn run(«async»: u8) -> Result<u8, ()> { let n = try!(Ok::<u8, ()>(«async»)); Ok(n + inner::«async»()) }
mod inner { pub fn «async»() -> u8 { ::inner::other() } pub fn other() -> u8 { 1 } }`),
    edition: 2015,
    rename: 'async=fresh',
  },
  'a raw name beside its keyword': {
    files: lib('pub async fn run(«r#async»: u8) -> u8 { async move { «r#async» }.await }'),
    rename: 'async=fresh',
  },
};

function member(name, dependencies, text) {
  return {
    [`${name}/Cargo.toml`]: `[package]\nname = "${name}"\nedition = "2021"\n${PRIVATE}[dependencies]\n${dependencies}\n`,
    [`${name}/src/lib.rs`]: text,
  };
}
