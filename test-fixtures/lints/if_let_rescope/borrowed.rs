//@ edition: 2021
//@ run
fn name() -> Option<String> {
    Some("name".to_owned())
}

fn show(text: &str) {
    println!("{text}");
}

fn main() {
    show(if let Some(found) = name().as_ref() { found } else { "none" }); //~ if_let_rescope ours-only: it looks only for destructors
    show(if let Some(ref found) = name() { found.trim() } else { "none" }); //~ if_let_rescope ours-only: it looks only for destructors
    show(if let Some(found) = &name() { found } else { "none" }); //~ if_let_rescope ours-only: it looks only for destructors
    show(if let Some(_) = name().as_ref() { "some" } else { "none" });
    show(&if let Some(found) = name() { found } else { String::new() });
    let kept = name();
    show(if let Some(found) = kept.as_ref() { found } else { "none" });
}
