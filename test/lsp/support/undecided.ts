/** The files of a package with one undecided place, which rustc rules out: only it sees that `Made` has no lifetime. */
export const undecidedIn = (folder) => ({
  [`${folder}/build.rs`]: `fn main() {
    let file = std::env::var("OUT_DIR").unwrap() + "/made.rs";
    std::fs::write(file, ["pub str", "uct Made;"].concat()).unwrap();
}
`,
  [`${folder}/src/lib.rs`]: 'include!(concat!(env!("OUT_DIR"), "/made.rs"));\npub fn f(_: Made) -> impl Sized {}\n',
});
