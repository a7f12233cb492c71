use std::fs;

fn main() {
    let _ = fs::read_to_string("src/scanned.rs").unwrap();
    for entry in fs::read_dir("src").unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
        let _ = text.contains("#[no_mangle]");
    }
    if std::env::var_os("REGENERATE").is_some() {
        fs::write("src/written.rs", "").unwrap();
    }
}
