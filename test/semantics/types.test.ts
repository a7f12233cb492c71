import assert from 'node:assert/strict';
import { Semantics } from '../../server/src/semantics/semantics';
import { project } from '../support/analysis';
import { manifest } from '../support/scratch';

/** Checks each `let name = …; //: Type` in the library, by partial inference and by that of the whole body. */
async function assertTypes(files, edition) {
  const { engine, path } = await project(typeof files === 'string' ? { 'src/lib.rs': files } : files, edition);
  const { world } = engine.sources;
  const { crate: crateFiles, node: file } = world.trees.placementOf(path('src/lib.rs'));
  const [crate, source] = [world.crateOf(crateFiles), world.sources.sourceOf(file.file, crateFiles.edition)];
  const lets = (node) => {
    const parsed = node.kind === 'deferred' ? source.parseDeferred(node) : node;
    return [...(parsed.kind === 'let_declaration' ? [parsed] : []), ...parsed.children.flatMap(lets)];
  };
  const marked = lets(source.root).flatMap((node) => {
    const expected = /^ \/\/: (.*)/.exec(source.text.slice(node.end))?.[1];
    return expected ? [[node.get('pattern'), expected]] : [];
  });
  assert.equal(marked.length, source.text.split('//: ').length - 1);
  for (const ask of [
    (semantics, name) => semantics.typeOf(name),
    (semantics, name) => semantics.bodyOf(name).typeOf(name),
  ]) {
    const found = marked.map(([name]) =>
      `${name.text}: ${ask(new Semantics(crate, crate.root), name)}`.replace(/, (Global|RandomState)/g, ''),
    );
    assert.deepEqual(
      found,
      marked.map(([name, expected]) => `${name.text}: ${expected}`),
    );
  }
}

describe('type inference', () => {
  it('finds the methods of an impl whose header has an associated type', () =>
    assertTypes(`
      trait Link { type Target; }
      impl Link for u8 { type Target = char; }
      struct List<L, T>(L, T);
      impl<L: Link> List<L, L::Target> { fn pop(&mut self) -> Option<L::Target> { None } }
      fn f(list: &mut List<u8, char>) {
        let last = list.pop(); //: Option<char>
      }`));

  it('does not take the impl that is written for a cfg twin', () =>
    assertTypes(`
      mod shim {
        #[cfg(feature = "real")] use crate::real::Jobs;
        #[cfg(not(feature = "real"))] pub struct Jobs;
        #[cfg(not(feature = "real"))] impl Iterator for Jobs { type Item = (); fn next(&mut self) -> Option<()> { None } }
      }
      mod real {
        pub struct Jobs;
        impl Iterator for Jobs { type Item = u8; fn next(&mut self) -> Option<u8> { None } }
      }
      fn f(mut jobs: real::Jobs) {
        let job = jobs.next(); //: Option<u8>
      }`));

  it('sees the impls that std writes for the types of its own prelude', () =>
    assertTypes(`
      use std::io::{Error, Write};
      fn f(mut bytes: Vec<u8>, boxed: Box<[char]>, error: Error) {
        let written = bytes.write(b"a").ok(); //: Option<usize>
        let list = boxed.into_vec(); //: Vec<char>
        let code = error.raw_os_error(); //: Option<i32>
      }`));

  it('sees impls in the bodies of other functions', () =>
    assertTypes(`
      trait Sized8 { fn size(&self) -> u8; }
      struct Outer;
      fn elsewhere() { impl Sized8 for Outer { fn size(&self) -> u8 { 0 } } }
      impl Outer { fn method() { impl Outer { fn own(&self) -> u16 { 0 } } } }
      fn f() {
        let size = Outer.size(); //: u8
        let own = Outer.own(); //: u16
      }`));

  it('sees through async_trait and derived traits', () =>
    assertTypes(`
      trait Parser: Sized { fn parse() -> Self; }
      #[derive(Parser)] struct Options { level: u8 }
      #[async_trait::async_trait] trait Store { async fn get(&self) -> Vec<u8>; }
      async fn f(store: Box<dyn Store>) {
        let bytes = store.get().await; //: Vec<u8>
        let level = Options::parse().level; //: u8
      }`));

  it('tells variables from constants by what their names resolve to', () =>
    assertTypes(`
      const limit: u8 = 1;
      fn f(pair: (Option<char>, Option<u8>)) {
        match pair {
          (Some(Letter), Some(limit)) => {
            let bound = Letter; //: char
          }
          _ => {}
        }
      }`));

  it('waits for what later code says', () =>
    assertTypes(`
      fn take(_: Option<&[u8]>, _: String) {}
      fn f(flag: bool, text: &String) {
        let joined = if flag { text } else { "a" }; //: &str
        let converted = text.into(); //: String
        let length = text.len();
        take(None, converted);
      }`));

  it('expands a macro of the crate that has the name of one of std or of syn', () =>
    assertTypes(`
      macro_rules! write { ($name:ident) => { let $name = 'a'; }; }
      macro_rules! line { ($name:ident) => { struct $name(u8); }; }
      macro_rules! quote { () => { 1u16 }; }
      fn f() {
        write!(letter);
        line!(Local);
        let declared = letter; //: char
        let item = Local(1).0; //: u8
        let quoted = quote!(); //: u16
      }`));

  it('follows std through generics, derefs and iterator chains', () =>
    assertTypes(`
      use std::{collections::HashMap, io::{self, BufRead}, sync::{atomic::*, Arc, Mutex}};
      async fn byte() -> io::Result<u8> { Ok(1) }
      async fn f(shared: Arc<Mutex<HashMap<String, Vec<u8>>>>, names: &[String]) -> io::Result<()> {
          let guard = shared.lock().unwrap(); //: MutexGuard<HashMap<String, Vec<u8>>>
          let list = guard.get("a").cloned().unwrap_or_default(); //: Vec<u8>
          let sizes = names.iter().map(|name| name.len()).collect::<Vec<_>>(); //: Vec<usize>
          let pair = sizes.iter().zip(list).enumerate().next(); //: Option<(usize, (&usize, u8))>
          let rest = &sizes[1..]; //: &[usize]
          let read = byte().await?; //: u8
          let line = io::BufReader::new(std::fs::File::open("a")?).lines().next(); //: Option<Result<String, Error>>
          let count = AtomicUsize::new(0).load(Ordering::SeqCst); //: usize
          let joined = format!("a") + "b"; //: String
          let mut later = Vec::new(); //: Vec<char>
          later.push('a');
          for (key, value) in guard.iter() {
              let entry = (key, value[0]); //: (&String, u8)
          }
          Ok(())
      }`));

  it('knows fields, aliases, derives, bounds and associated types', () =>
    assertTypes(`
      #[derive(Clone, Default)]
      struct Pair<A, B = u8> { left: A, right: B }
      type Texts = Pair<String>;
      impl Texts { fn width(&self) -> u16 { 0 } }
      trait Store { type Key: Iterator<Item = char>; fn key(&self) -> Self::Key; }
      enum Tree { Leaf(u8), Node { below: Box<Tree> } }
      fn f<S: Store>(texts: &Texts, store: S, tree: &Tree, call: impl Fn(u8) -> bool) {
          let left = texts.clone().left; //: String
          let right = Pair::<char>::default().right; //: u8
          let width = texts.width(); //: u16
          let first = store.key().next(); //: Option<char>
          let called = call(1); //: bool
          if let Tree::Node { below } = tree {
              let inner = below; //: &Box<Tree>
          }
          let texts = 1u8;
          let shadowed = texts; //: u8
      }`));

  it('sees what macros define, and keeps their variables apart', () =>
    assertTypes(`
      macro_rules! unit { ($name:ident, $kind:ty) => { struct $name($kind); impl $name { fn get(&self) -> $kind { self.0 } } }; }
      macro_rules! units { () => { unit!(Meter, f32); }; }
      units!();
      macro_rules! beside { ($value:expr) => {{ let x = 'a'; (x, $value) }}; }
      macro_rules! declare { ($name:ident) => { let $name = true; }; }
      thread_local!(static DEPTH: u16 = 0);
      fn f(x: u8) {
          let length = Meter(1.0).get(); //: f32
          let both = beside!(x); //: (char, u8)
          declare!(flag);
          let declared = flag; //: bool
          let depth = DEPTH.with(|depth| *depth); //: u16
      }`));

  it('gives unknown where alternatives disagree or a dependency is missing', () =>
    assertTypes({
      'Cargo.toml': manifest(2021, '[dependencies]\nabsent = { path = "absent" }'),
      'src/lib.rs': `
        use absent::Vec;
        #[cfg(unix)] type Handle = i32;
        #[cfg(windows)] type Handle = usize;
        #[cfg(unix)] type Size = u64;
        #[cfg(windows)] type Size = u64;
        type Loop = Option<Loop>;
        fn f(handle: Handle, size: Size, looped: Loop) {
            let missing = Vec::new(); //: ?
            let differs = handle; //: ?
            let agrees = size; //: u64
            let cyclic = looped; //: Option<?>
        }`,
    }));

  it('reads dependencies through renames, globs and their macros', () =>
    assertTypes({
      'Cargo.toml': manifest(2015, '[dependencies]\nrenamed = { package = "tools", path = "tools" }'),
      'tools/Cargo.toml': manifest(2021, '[lib]\nname = "tool_lib"', 'tools'),
      'tools/src/lib.rs': `
        #[cfg(feature = "a")] pub mod kit;
        #[cfg(not(feature = "a"))] mod kit;
        pub mod prelude { pub use crate::kit::{Sharpen as _, *}; }
        #[macro_export] macro_rules! saw { () => { $crate::kit::Saw }; }`,
      'tools/src/kit.rs':
        'pub struct Saw; pub trait Sharpen { fn edge(&self) -> [u8; 2] { [0; 2] } } impl<T> Sharpen for T {}',
      'src/lib.rs': `
        #[macro_use] extern crate renamed;
        use renamed::prelude::*;
        fn g() {
            let saw = saw!(); //: Saw
            let edge = Saw.edge(); //: [u8; _]
        }`,
    }));
});
