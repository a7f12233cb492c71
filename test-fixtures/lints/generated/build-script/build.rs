use std::fs::{self, File};
use std::io::{Result, Write};
use std::path::PathBuf;

const SETUP: &str = r#"
pub fn setup() {
    std::env::set_var("READY", "1"); //~ deprecated_safe_2024 review ours-only: it is a string
}
"#;

fn main() -> Result<()> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    let mut table = File::create(out.join("table.rs"))?;
    table.write_all(SETUP.as_bytes())?;
    for name in ["demo_one", "demo_two"] {
        writeln!(table, "#[export_name = \"{name}\"]")?; //~ unsafe_attr_outside_unsafe review ours-only: it is a string
        writeln!(table, "pub extern \"C\" fn {name}(gen: u8) {{")?; //~ keyword_idents_2024 review ours-only: it is a string
        writeln!(table, "    std::env::remove_var({name:?});")?; //~ deprecated_safe_2024 possible review ours-only: it is a string
        writeln!(table, "}}")?;
    }

    let probe = "#[no_mangle] pub fn gen() {}";
    fs::write(out.join("probe.rs"), probe)
}
