//@ edition: 2024
//@ select: needless_if_let_match
fn read(name: &str) -> Result<String, Box<dyn std::error::Error>> {
    Ok(std::fs::read_to_string(name)?)
}

pub fn chain(tries: u8) -> usize {
    match read("first") {
        Ok(text) => { //~^ needless_if_let_match style
            println!(
                "{text}
        stays where it is"
            );
        }
        _ => match read("second") {
            Ok(text) => { //~^ needless_if_let_match style
                println!("{text}");
            }
            _ => {
                if tries > 1 {
                    println!("again");
                } else {
                    match read("third") {
                        Ok(text) => { //~^ needless_if_let_match style
                            println!("{text}");
                        }
                        _ => {}
                    }
                }
            }
        },
    }
    let short = match read("a") {
        Ok(text) => text,
        _ => name(),
    }; //~^^^ needless_if_let_match style
    match read(&short) {
        Ok(text) => text
            .lines()
            .count(),
        _ => 0,
    } //~^^^^^ needless_if_let_match style
}

fn name() -> String {
    String::new()
}

pub fn gives_up() -> Option<String> {
    let name = match read("first") {
        Ok(text) => text,
        _ => unreachable!(),
    };
    match read(&name) {
        Ok(text) => Some(text),
        _ => None,
    }
}

pub fn by_a_person(limit: Option<u8>) -> u8 {
    let limit = match limit {
        Some(limit) => limit,
        _ => 0,
    };
    match name().find('x') {
        Some(at) => {
            println!("{at}");
        }
        _ => {
            println!("rustc has no reason to rewrite this");
        }
    }
    match read("first") {
        Ok(text) => println!("{text}"),
        _ => println!("none"),
    }
    match read("first") {
        Ok(text) => {
            println!("{text}");
        }
        _ => {}
    }
    match read("first") {
        Ok(text) => {
            println!("{text}");
        }
        // Any error will do.
        _ => {
            println!("none");
        }
    }
    let text = match read("first") {
        Ok(text) => text,
        _ => return limit,
    };
    match read(&text) {
        Ok(text) if text.is_empty() => 1,
        _ => 0,
    }
}
