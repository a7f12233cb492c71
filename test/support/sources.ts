import { manifest } from './scratch';

/** One certain error on 2024, with an automatic fix. */
export const GEN = 'pub fn gen() {}\n';
export const GEN_FIXED = 'pub fn r#gen() {}\n';

/** One certain error on 2024 whose fix needs review, since the name becomes a string. */
export const STRINGIFIED = `macro_rules! key { ($name:ident) => { pub fn $name() -> &'static str { stringify!($name) } }; }
key!(gen);
`;

/** Its fix needs Rust 1.82. */
export const EXTERN = 'extern "C" {\n    pub fn abs(n: i32) -> i32;\n}\n';

export const crate = (source, edition = '2021', rest = '') => ({
  'Cargo.toml': manifest(edition, rest),
  'src/lib.rs': source,
});

/** Members `a` and `b` inherit edition 2021; `c` names its own. */
export function workspace(sources) {
  const heir = (name) => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition.workspace = true\n`;
  return {
    'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b", "c"]\n\n[workspace.package]\nedition = "2021"\n',
    'a/Cargo.toml': heir('a'),
    'b/Cargo.toml': heir('b'),
    'c/Cargo.toml': manifest('2021', '', 'c'),
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}/src/lib.rs`, sources[name] ?? GEN])),
  };
}

/** A library on 2021 in the folder of its name. */
export const member = (name, source, rest = '') => ({
  [`${name}/Cargo.toml`]: manifest('2021', rest, name),
  [`${name}/src/lib.rs`]: source,
});

/** An empty library, as if from the registry. */
export const vendored = (name, version, rest = '') => ({
  [`vendor/${name}-${version}/Cargo.toml`]: `[package]\nname = "${name}"\nversion = "${version}"\n${rest}`,
  [`vendor/${name}-${version}/src/lib.rs`]: '',
  [`vendor/${name}-${version}/.cargo-checksum.json`]: '{"files":{}}',
  '.cargo/config.toml': '[source.crates-io]\nreplace-with = "here"\n[source.here]\ndirectory = "vendor"\n',
});

/** A build script that spells a keyword which only the compiler can see, and the module that includes it. */
export const HIDDEN_GEN =
  'fn main() { std::fs::write(std::env::var("OUT_DIR").unwrap() + "/g", ["pub fn g", "en() {}"].concat()).unwrap(); }';
export const INCLUDE_HIDDEN = 'pub mod m { include!(concat!(env!("OUT_DIR"), "/g")); }\n';

/** rustfmt sorts these names in another order on 2024. */
export const OLD_STYLE = 'pub use std::fmt::{format, Debug};\n';
