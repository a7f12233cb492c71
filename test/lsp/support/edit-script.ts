import { manifest } from '../../support/scratch';

/** Each `«a¦b»` is a choice that an edit can change. Most choices bring or take away a finding in another file. */
const TEMPLATES = {
  'Cargo.toml': manifest(
    '«2021¦2018¦2024»',
    '[workspace]\n[dependencies]\nhelper = { path = "helper" }\n«¦[lints.rust]\nkeyword_idents = "allow"\n»',
  ),
  'README.md': '# Demo\n\n```\nlet «count¦gen» = demo::items::values().into_iter();\n```\n',
  'src/lib.rs': `«#![doc = include_str!("../README.md")]¦»
«¦#![allow(boxed_slice_into_iter)]»
#[macro_use]
mod macros;
pub mod items;
pub mod bodies;
pub mod calls;
«pub mod extra;¦»
`,
  'src/macros.rs': `macro_rules! each {
    ($list:«expr¦tt¦ident») => {
        $list.«into_iter¦iter»().count()
    };
}
macro_rules! outer {
    ($list:ident) => { «each!($list)¦$list.len()» };
}
macro_rules! declare {
    ($name:ident: $kind:ty) => { pub fn $name() -> $kind { todo!() } };
}
`,
  'src/items.rs': `pub type List = «Vec<u8>¦Box<[u8]>»;
pub fn values() -> «Box<[u8]>¦Vec<u8>¦List» {
    «todo!()¦let gen = 1; todo!()¦let = ;»
}
pub struct Holder {
    pub list: «Vec<u8>¦Box<[u8]>»,
}
pub «struct¦trait» Shape {}
pub static «mut ¦»TOTAL: u32 = 0;
pub struct Guard;
«impl Drop for Guard { fn drop(&mut self) { println!("gone"); } }¦»
impl Guard { pub fn peek(&self) -> Option<u8> { None } }
declare!(
    made:
    «Vec<u8>¦Box<[u8]>»
);
`,
  'src/bodies.rs': `use «crate::items::values¦helper::values»;
use crate::items::{made, Guard, Holder, List, Shape, TOTAL};
«¦\n// A line that moves all below it.»
pub fn count(holder: Holder, list: List, _: &Shape) -> usize {
    let «total¦gen» = unsafe { &TOTAL };
    values().into_iter().count() + holder.list.into_iter().count() + list.into_iter().count()
}
pub fn declared() -> usize {
    made().«into_iter¦iter»().count()
}
pub fn dropped() {
    if let Some(_) = Guard.peek() {} else { «println!("else");¦» }
}
`,
  'src/calls.rs': `pub fn own_line(a: Vec<u8>, b: «Box<[u8]>¦crate::items::List») -> usize {
    each!(
        «a¦b»
    )
}
pub fn through_a_local(a: Vec<u8>, b: Box<[u8]>) -> usize {
    let chosen =
        «a¦b»;
    «outer!(chosen)¦each!(chosen)¦0»
}
pub fn foreign(a: Vec<u8>, b: Box<[u8]>) -> usize {
    helper::walk!(
        «a¦b»
    )
}
`,
  'src/extra.rs': 'pub fn f(a: Vec<u8>, b: Box<[u8]>) -> usize {\n    each!(«a¦b»)\n}\npub fn «gen¦make»() {}\n',
  'helper/Cargo.toml': manifest('2021', '', 'helper'),
  'helper/src/lib.rs': `pub fn values() -> «Vec<u8>¦Box<[u8]>» { todo!() }
#[macro_export]
macro_rules! walk { ($list:expr) => { $list.«into_iter¦iter»().count() }; }
`,
};

/** A workspace that a seeded sequence of edits can change, as `{ file: template }` with its choices apart. */
export const PARTS = Object.fromEntries(
  Object.entries(TEMPLATES).map(([file, template]) => [file, template.split(/[«»]/).map((part) => part.split('¦'))]),
);

/** Every choice, as a file and the index of its part. */
export const CHOICES = Object.entries(PARTS).flatMap(([file, parts]) =>
  parts.flatMap((options, part) => (options.length > 1 ? [{ file, part }] : [])),
);

/** `picks` has the option taken for each part; by default the first. */
export const textOf = (file, picks = [], partCount = undefined) =>
  PARTS[file]
    .slice(0, partCount)
    .map((options, part) => options[picks[part] ?? 0])
    .join('');
