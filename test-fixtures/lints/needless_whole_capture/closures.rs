//@ edition: 2024
//@ select: needless_whole_capture
//@ run
struct Entry {
    name: String,
    notes: Vec<String>,
}

struct Loud(u8);

impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped {}", self.0);
    }
}

struct Job {
    name: String,
    _guard: Loud,
}

struct Shared(*const u8, Vec<u8>);
unsafe impl Send for Shared {}

fn consume(text: String) {
    println!("{text}");
}

fn entry() -> Entry {
    Entry { name: "entry".into(), notes: Vec::new() }
}

fn main() {
    let one = entry();
    let run = || { let _ = &one; consume(one.name) }; //~ needless_whole_capture style
    run();

    let (two, three) = (entry(), entry());
    let run = move || {
        let _ = (&two, &three);
        consume(two.name); //~^ needless_whole_capture style
        consume(three.name);
    };
    run();

    let job = Job { name: "job".into(), _guard: Loud(1) };
    let run = || { let _ = &job; consume(job.name) };
    run();
    println!("after the job");

    let bytes = vec![7];
    let shared = Shared(bytes.as_ptr(), bytes);
    std::thread::spawn(move || { let _ = &shared; println!("{}", unsafe { *shared.0 }) }).join().unwrap();

    let unused = entry();
    let run = move || { let _ = &unused; println!("kept alive") };
    run();

    let explained = entry();
    let run = move || {
        // The notes must go with the closure.
        let _ = &explained;
        consume(explained.name)
    };
    run();

    let mixed = entry();
    let run: Box<dyn FnOnce() + 'static> = Box::new(|| {
        let _ = &mixed;
        println!("{}", mixed.notes.len());
        consume(mixed.name)
    });
    run();
}
